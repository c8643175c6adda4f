/* Writing to shared text first swaps in a private copy, and the reference given up then cannot be the last. */
#include <stdlib.h>
#include <string.h>

struct text { size_t users; char s[]; };

static struct text *text_new(const char *s)
{
    struct text *t = malloc(sizeof *t + strlen(s) + 1);
    if (t) {
        t->users = 1;
        strcpy(t->s, s);
    }
    return t;
}

static struct text *text_share(struct text *t) { t->users++; return t; }
static void text_drop(struct text *t) { if (!--t->users) free(t); }

static char *text_writable(struct text **handle)
{
    struct text *old = *handle;
    if (old->users > 1) {
        struct text *own = text_new(old->s);
        if (!own)
            return NULL;
        old->users--;
        *handle = own;
    }
    return (*handle)->s;
}

int changed_by_initial(const char *s, char initial)
{
    struct text *before = text_new(s);
    if (!before)
        return -1;
    struct text *after = text_share(before);
    char *w;
    if (*s && (w = text_writable(&after)))
        *w = initial;
    int changed = strcmp(before->s, after->s) != 0;
    text_drop(before);
    if (after->s[0] && (w = text_writable(&after)))
        *w = '\0';
    text_drop(after);
    return changed;
}

#ifdef DRIVER
int main(void) { return changed_by_initial("cat", 'b') != 1 || changed_by_initial("", 'b'); }
#endif
