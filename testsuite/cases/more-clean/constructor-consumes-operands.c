/* The constructor owns its operands even when it fails, so nested calls need no clean-up, and folding frees what it replaces. */
#include <stdlib.h>

struct expr { char op; union { unsigned value; struct { struct expr *l, *r; }; }; };

static void expr_free(struct expr *e)
{
    if (e && e->op) {
        expr_free(e->l);
        expr_free(e->r);
    }
    free(e);
}

static struct expr *literal(unsigned value)
{
    struct expr *e = malloc(sizeof *e);
    if (e)
        *e = (struct expr){ .value = value };
    return e;
}

static struct expr *binary(char op, struct expr *l, struct expr *r)
{
    struct expr *e = l && r ? malloc(sizeof *e) : NULL;
    if (e) {
        *e = (struct expr){ .op = op, .l = l, .r = r };
        return e;
    }
    expr_free(l);
    expr_free(r);
    return NULL;
}

static unsigned fold(struct expr *e)
{
    if (e->op) {
        unsigned l = fold(e->l), r = fold(e->r);
        free(e->l);
        free(e->r);
        e->value = e->op == '+' ? l + r : l * r;
        e->op = 0;
    }
    return e->value;
}

unsigned affine(unsigned a, unsigned x, unsigned b)
{
    struct expr *e = binary('+', binary('*', literal(a), literal(x)), literal(b));
    unsigned value = e ? fold(e) : 0;
    expr_free(e);
    return value;
}

#ifdef DRIVER
int main(void) { return affine(3, 4, 5) != 17; }
#endif
