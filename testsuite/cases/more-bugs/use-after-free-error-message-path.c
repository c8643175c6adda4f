/* An error message prints a file name that points into the joined path freed just above. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *path_join(const char *dir, const char *name)
{
    size_t n = strlen(dir) + strlen(name) + 2;
    char *p = malloc(n);
    if (p)
        snprintf(p, n, "%s/%s", dir, name);
    return p;
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

FILE *open_include(const char *dir, const char *name)
{
    char *path = path_join(dir, name);
    if (!path)
        return NULL;
    const char *shown = base_name(path);
    FILE *f = fopen(path, "r");
#ifndef FIXED
    free(path);
#endif
    if (!f)
        fprintf(stderr, "cannot include %s\n", shown); /* expect: use-after-free */
#ifdef FIXED
    free(path);
#endif
    return f;
}

#ifdef DRIVER
int main(void)
{
    FILE *f = open_include("no-such-dir", "site.conf");
    if (f)
        fclose(f);
    return 0;
}
#endif
