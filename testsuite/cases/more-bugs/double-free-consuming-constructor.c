/* A node constructor frees its operand when it rejects the operator, and the parser frees it again. */
#include <stdio.h>
#include <stdlib.h>

struct expr { char op; int value; struct expr *operand; };

static struct expr *expr_literal(int value)
{
    struct expr *e = calloc(1, sizeof *e);
    if (e)
        e->value = value;
    return e;
}

/* Takes the operand, also on failure. */
static struct expr *expr_unary(char op, struct expr *operand)
{
    struct expr *e = op == '-' || op == '!' ? calloc(1, sizeof *e) : NULL;
    if (!e) {
        free(operand);
        return NULL;
    }
    e->op = op;
    e->operand = operand;
    return e;
}

struct expr *parse_unary(const char *src)
{
    if (!src[0])
        return NULL;
    struct expr *arg = expr_literal(atoi(src + 1));
    if (!arg)
        return NULL;
    struct expr *e = expr_unary(src[0], arg);
    if (!e) {
        fputs("bad unary expression\n", stderr);
#ifndef FIXED
        free(arg); /* expect: double-free */
#endif
    }
    return e;
}

#ifdef DRIVER
int main(void)
{
    struct expr *e = parse_unary("?4");
    if (e)
        free(e->operand);
    free(e);
    return 0;
}
#endif
