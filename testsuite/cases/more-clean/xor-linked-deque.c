/* Inner nodes are reachable only through xor-ed addresses, and popping from either end recovers and frees them all. */
#include <stdint.h>
#include <stdlib.h>

struct link { uintptr_t both; char c; };
struct deque { struct link *end[2]; };

static int push(struct deque *d, int side, char c)
{
    struct link *n = malloc(sizeof *n), *old = d->end[side];
    if (!n)
        return 0;
    *n = (struct link){ (uintptr_t)old, c };
    if (old)
        old->both ^= (uintptr_t)n;
    else
        d->end[!side] = n;
    d->end[side] = n;
    return 1;
}

static char pop(struct deque *d, int side)
{
    struct link *n = d->end[side], *next = (struct link *)n->both;
    char c = n->c;
    if (next)
        next->both ^= (uintptr_t)n;
    else
        d->end[!side] = NULL;
    d->end[side] = next;
    free(n);
    return c;
}

int is_palindrome(const char *s)
{
    struct deque d = { { NULL, NULL } };
    int same = 1;
    while (*s && push(&d, 1, *s))
        s++;
    while (d.end[0]) {
        char first = pop(&d, 0);
        if (d.end[0])
            same &= first == pop(&d, 1);
    }
    return *s ? -1 : same;
}

#ifdef DRIVER
int main(void) { return is_palindrome("level") != 1 || is_palindrome("abca") || is_palindrome("") != 1; }
#endif
