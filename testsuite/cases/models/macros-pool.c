/* A pool allocator, described by phial.h's macros. */
#include <phial.h>
#include <stdlib.h>

struct pool;
PHIAL_ALLOCATOR(pool_put) PHIAL_SIZE(2) void *pool_get(struct pool *pool, size_t size);
PHIAL_RELEASES(2) void pool_put(struct pool *pool, void *block);
void show(const int *number) PHIAL_BORROWS(1);
void adopt(int *number) PHIAL_KEEPS(1);
PHIAL_NORETURN void die(const char *message);

int used_after(struct pool *pool, int *number)
{
    pool_put(pool, number);
    return *number; /* expect: use-after-free */
}

void wrong_releaser(struct pool *pool)
{
    free(pool_get(pool, 4)); /* expect: mismatched-free */
}

int only_lent(struct pool *pool)
{
    int *number = pool_get(pool, sizeof *number);
    show(number);
    return 0; /* expect: leak */
}

void handed_over(struct pool *pool)
{
    int *number = pool_get(pool, sizeof *number);
    if (!number)
        die("out of memory");
    *number = 1;
    adopt(number);
}
