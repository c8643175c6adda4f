/* Odd words are immediate numbers and words tagged with two are boxes, which are untagged before use or free. */
#include <stdint.h>
#include <stdlib.h>

typedef uintptr_t value;
enum { FIXNUM = 1, BOXED = 2, TAGS = 3 };

static value make(uint64_t n)
{
    if (n < 1u << 30)
        return (value)n << 1 | FIXNUM;
    uint64_t *box = malloc(sizeof *box);
    if (!box)
        return 0;
    *box = n;
    return (value)box | BOXED;
}

static uint64_t number(value v) { return v & FIXNUM ? v >> 1 : *(uint64_t *)(v - BOXED); }

static void drop(value v)
{
    if ((v & TAGS) == BOXED)
        free((void *)(v & ~(value)TAGS));
}

uint64_t factorial(unsigned n)
{
    value acc = make(1);
    for (; n > 1; n--) {
        value next = make(number(acc) * n);
        drop(acc);
        if (!next)
            return 0;
        acc = next;
    }
    uint64_t result = number(acc);
    drop(acc);
    return result;
}

#ifdef DRIVER
int main(void) { return factorial(5) != 120 || factorial(15) != 1307674368000; }
#endif
