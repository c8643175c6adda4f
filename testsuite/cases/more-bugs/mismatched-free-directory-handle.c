/* A scanner's destructor gives its directory stream to free. */
#include <dirent.h>
#include <stdlib.h>

struct scan { DIR *dir; unsigned entries; };

static int scan_begin(struct scan *s, const char *path)
{
    s->entries = 0;
    s->dir = opendir(path);
    return s->dir ? 0 : -1;
}

static void scan_end(struct scan *s)
{
#ifdef FIXED
    closedir(s->dir);
#else
    free(s->dir);
#endif
}

int count_entries(const char *path)
{
    struct scan s;
    if (scan_begin(&s, path) < 0)
        return -1;
    while (readdir(s.dir))
        s.entries++;
    scan_end(&s); /* expect: mismatched-free */
    return (int)s.entries;
}

#ifdef DRIVER
int main(void)
{
    count_entries(".");
    return 0;
}
#endif
