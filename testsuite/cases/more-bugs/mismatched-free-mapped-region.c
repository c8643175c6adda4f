/* Large work areas come from mmap, but the error path releases every area with free. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

struct area { void *base; size_t size; int mapped; };

static int area_get(struct area *a, size_t size)
{
    a->size = size;
    a->mapped = size >= 65536;
    if (!a->mapped)
        return (a->base = malloc(size)) ? 0 : -1;
    a->base = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return a->base == MAP_FAILED ? -1 : 0;
}

static void area_put(struct area *a)
{
    if (a->mapped)
        munmap(a->base, a->size);
    else
        free(a->base);
}

int load_block(FILE *in, size_t size)
{
    struct area a;
    if (area_get(&a, size) < 0)
        return -1;
    if (fread(a.base, 1, size, in) != size) {
#ifdef FIXED
        area_put(&a);
#else
        free(a.base); /* missed: mismatched-free */
#endif
        return -1;
    }
    area_put(&a);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    FILE *in = fopen("/dev/null", "rb");
    if (in) {
        load_block(in, 1 << 20);
        fclose(in);
    }
    return 0;
}
#endif
