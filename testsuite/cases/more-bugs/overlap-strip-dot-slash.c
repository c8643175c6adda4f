/* A path is normalised in place by a copy helper built on strcpy. */
#include <stdio.h>
#include <string.h>

struct entry { char path[64]; int normalised; };

static void entry_set_path(struct entry *e, const char *path)
{
#ifdef FIXED
    memmove(e->path, path, strlen(path) + 1);
#else
    strcpy(e->path, path);
#endif
    e->normalised = 1;
}

int print_member(const char *dir)
{
    struct entry e = { "./docs/readme.txt", 0 };
    const char *p = e.path;
    if (p[0] == '.' && p[1] == '/')
        entry_set_path(&e, p + 2); /* missed: overlap */
    return printf("%s/%s\n", dir, e.path);
}

#ifdef DRIVER
int main(void)
{
    if (print_member("out") < 0)
        return 1;
    return 0;
}
#endif
