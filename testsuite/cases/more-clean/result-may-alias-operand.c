/* The result may be one of the operands, so their limbs are loaded only after the result has been resized. */
#include <stdint.h>
#include <stdlib.h>

struct big { uint8_t *limb; size_t n; };

static int big_add(struct big *r, const struct big *a, const struct big *b)
{
    size_t an = a->n, bn = b->n, n = an > bn ? an : bn;
    uint8_t *limb = realloc(r->limb, n + 1);
    unsigned carry = 0;
    if (!limb)
        return -1;
    r->limb = limb;
    for (size_t i = 0; i < n; i++) {
        carry += (i < an ? a->limb[i] : 0) + (i < bn ? b->limb[i] : 0);
        limb[i] = carry;
        carry >>= 8;
    }
    limb[n] = carry;
    r->n = n + carry;
    return 0;
}

int top_byte_of_power(unsigned exponent)
{
    const struct big one = { (uint8_t[]){ 1 }, 1 };
    struct big x = { NULL, 0 };
    int status = big_add(&x, &x, &one);
    while (!status && exponent--)
        status = big_add(&x, &x, &x);
    if (!status)
        status = x.limb[x.n - 1];
    free(x.limb);
    return status;
}

#ifdef DRIVER
int main(void) { return top_byte_of_power(0) != 1 || top_byte_of_power(19) != 8; }
#endif
