/* A planted sentinel ends each scan, so the loops stay in bounds without testing the index. */
#include <limits.h>
#include <string.h>

#define MAX 8

int rank_of(const int *values, size_t n, int wanted)
{
    int work[MAX + 2];
    if (n > MAX)
        return -1;
    work[0] = INT_MIN;
    for (size_t i = 0; i < n; i++) {
        int *p = &work[i + 1];
        for (; p[-1] > values[i]; p--)
            *p = p[-1];
        *p = values[i];
    }
    work[n + 1] = wanted;
    const int *hit = work + 1;
    while (*hit != wanted)
        hit++;
    return hit == work + n + 1 ? -1 : (int)(hit - work) - 1;
}

const char *size_class(unsigned long bytes)
{
    static const struct { unsigned long limit; const char *name; } classes[] = {
        { 64, "tiny" }, { 4096, "small" }, { ULONG_MAX, "large" },
    };
    int i = 0;
    while (bytes > classes[i].limit)
        i++;
    return classes[i].name;
}

#ifdef DRIVER
int main(void)
{
    int v[MAX] = { 5, INT_MIN, 9, 1, 7, 3, 8, 2 };
    return rank_of(v, MAX, 5) != 4 || rank_of(v, MAX, 6) != -1 || strcmp(size_class(-1ul), "large");
}
#endif
