/* The writer never overtakes the reader, and the leading slash stops the backward scan. */
#include <stdlib.h>
#include <string.h>

char *absolute_clean(const char *path)
{
    size_t len = strlen(path);
    char *buf = malloc(len + 2), *w = buf;
    if (!buf)
        return NULL;
    buf[0] = '/';
    memcpy(buf + 1, path, len + 1);
    for (const char *r = buf; *r;) {
        r += strspn(r, "/");
        size_t n = strcspn(r, "/");
        if (n == 2 && r[0] == '.' && r[1] == '.') {
            if (w != buf)
                while (*--w != '/')
                    continue;
        } else if (n > 1 || (n == 1 && *r != '.')) {
            *w++ = '/';
            w = (char *)memmove(w, r, n) + n;
        }
        r += n;
    }
    w += w == buf;
    *w = '\0';
    char *fitted = realloc(buf, strrchr(buf, '\0') - buf + 1);
    return fitted ? fitted : buf;
}

#ifdef DRIVER
static int differs(const char *in, const char *want)
{
    char *got = absolute_clean(in);
    int bad = !got || strcmp(got, want);
    free(got);
    return bad;
}
int main(void) { return differs("a/./bb/../c//", "/a/c") || differs("../..", "/") || differs("", "/"); }
#endif
