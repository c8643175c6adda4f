/* Pointer arithmetic, and what kind of object a pointer is in. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void use(void *);

int one_past_the_end(void)
{
    int a[4] = {0}, *end = a + 4;
    use(a);
    return end[-1] + *end; /* expect: out-of-bounds */
}

int before_the_start(void)
{
    int a[4] = {0}, *p = a;
    use(a);
    p--;
    return *p; /* expect: out-of-bounds */
}

void last_iteration(void)
{
    int a[100];
    for (int i = 0; i <= 100; i++)
        a[i] = i; /* expect: out-of-bounds */
    use(a);
}

void every_iteration_fits(void)
{
    int a[100];
    for (int i = 0; i < 100; i++)
        a[i] = i;
    for (int *p = a; p != a + 100; p++)
        *p = 0;
    use(a);
}

char *no_room_for_the_terminator(const char *s)
{
    char *copy = malloc(strlen(s));
    if (copy)
        strcpy(copy, s); /* expect: out-of-bounds */
    return copy;
}

int *element_at_the_count(int n)
{
    int *a = malloc(n * sizeof *a);
    if (a)
        a[n] = 0; /* expect: out-of-bounds */
    return a;
}

static void clear(void *p, size_t n)
{
    memset(p, 0, n);
}

void cleared_by_a_helper(void)
{
    char a[8];
    clear(a, 9); /* expect: out-of-bounds */
    use(a);
}

static long distance(const char *a, const char *b)
{
    return a - b;
}

long different_arrays(void)
{
    char a[4], b[4], *p = a, *q = b;
    use(a);
    use(b);
    if (p < q) /* expect: unrelated-pointers */
        return distance(a + 2, a);
    return q - p; /* expect: unrelated-pointers */
}

void overlapping(char *p)
{
    memcpy(p + 64, p, 64);
    memmove(p + 1, p, 64);
    memcpy(p + 1, p, 64); /* expect: overlap */
}

void overlapping_string(char *p)
{
    strcpy(p, p + 1); /* expect: overlap */
}

static void capitalise(char *s)
{
    s[0] &= ~0x20;
}

void literal(void)
{
    char own[] = "text";
    capitalise(own);
    use(own);
    capitalise("text"); /* expect: read-only-write */
}

static const int limit = 3;

void constant(void)
{
    const struct { int a[4]; } initialised = {{1, 2, 3, 4}};
    use((void *)&initialised);
    int *p = (int *)&limit;
    *p = 4; /* expect: read-only-write */
}

void not_on_the_heap(int which)
{
    static char global[4];
    char local[4], *p = malloc(4);
    if (which == 0)
        free(global); /* expect: invalid-free */
    else if (which == 1)
        free(local); /* expect: invalid-free */
    else if (p)
        free(p + 1), p = NULL; /* expect: invalid-free */
    free(p);
}

void wrong_family(const char *path)
{
    FILE *file = fopen(path, "r");
    free(file); /* expect: mismatched-free */
    DIR *directory = opendir(path);
    if (directory)
        fclose((FILE *)directory); /* expect: mismatched-free */
}

int out_of_scope(int n)
{
    int *p = &n;
    if (n) {
        int inner = n;
        use(&inner);
        p = &inner;
    }
    return *p; /* expect: dangling-stack */
}

int *returned(void)
{
    int x = 0;
    return &x; /* expect: dangling-stack */
}
