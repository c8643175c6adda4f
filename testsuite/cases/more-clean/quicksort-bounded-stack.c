/* Deferring the larger part keeps the explicit stack within the word size, and only pushed entries are popped. */
#include <limits.h>
#include <stddef.h>

static void exchange(int *a, int *b) { int t = *a; *a = *b; *b = t; }

void sort_ints(int *lo, size_t n)
{
    struct range { int *lo, *hi; } pending[sizeof n * CHAR_BIT], *top = pending;
    if (n < 2)
        return;
    int *hi = lo + n;
    for (;;) {
        while (hi - lo > 1) {
            int *split = lo;
            for (int *p = lo; p < hi - 1; p++)
                if (*p < hi[-1])
                    exchange(p, split++);
            exchange(split, hi - 1);
            if (split - lo > hi - split - 1) {
                *top++ = (struct range){ lo, split };
                lo = split + 1;
            } else {
                *top++ = (struct range){ split + 1, hi };
                hi = split;
            }
        }
        if (top == pending)
            return;
        top--;
        lo = top->lo;
        hi = top->hi;
    }
}

#ifdef DRIVER
int main(void)
{
    int v[101];
    for (int i = 0; i < 101; i++)
        v[i] = i * 37 % 101;
    sort_ints(v, 101);
    sort_ints(v, 101);
    sort_ints(NULL, 0);
    return v[0] || v[50] != 50 || v[100] != 100;
}
#endif
