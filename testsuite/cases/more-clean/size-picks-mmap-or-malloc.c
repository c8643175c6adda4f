/* The same size threshold picks the allocator and the deallocator, so mapped and heap blocks are never confused. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static int is_large(size_t size) { return size >> 16 != 0; }

static void *zeroed(size_t size)
{
    if (!is_large(size))
        return calloc(1, size);
    void *p = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return p == MAP_FAILED ? NULL : p;
}

static void give_back(void *p, size_t size)
{
    if (size <= 0xffff)
        free(p);
    else
        munmap(p, size);
}

long primes_below(size_t limit)
{
    long count = 0;
    if (limit < 3)
        return 0;
    char *composite = zeroed(limit);
    if (!composite)
        return -1;
    for (size_t i = 2; i < limit; i++) {
        if (composite[i])
            continue;
        count++;
        for (size_t j = 2 * i; j < limit; j += i)
            composite[j] = 1;
    }
    give_back(composite, limit);
    return count;
}

#ifdef DRIVER
int main(void) { return primes_below(100) != 25 || primes_below(65535) != 6542 || primes_below(65536) != 6542; }
#endif
