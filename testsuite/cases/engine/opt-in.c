/* flags: -fplugin-arg-phial-enable=unchecked-result,check-after-dereference */
#include <stdlib.h>
#include <string.h>

static char *allocate(size_t size)
{
    char *p = malloc(size);
    if (!p)
        return NULL;
    return memset(p, 0, size);
}

char *direct(void)
{
    char *p = malloc(2);
    p[0] = 0; /* expect: unchecked-result */
    p[1] = 0;
    return p;
}

char *through_a_wrapper(void)
{
    char *p = allocate(2);
    p[0] = 1; /* expect: unchecked-result */
    return p;
}

int search(const char *s)
{
    return strchr(s, ':')[1]; /* expect: unchecked-result */
}

char *tested(void)
{
    char *p = malloc(1);
    if (p)
        *p = 0;
    return p;
}

int too_late(const int *p)
{
    int value = *p;
    return p ? value : 0; /* expect: check-after-dereference */
}

int in_time_on_one_path(const int *p, int is_set)
{
    int value = is_set ? *p : 0;
    return p ? value : 1;
}
