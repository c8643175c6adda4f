#include "stack.h"

#include <stdlib.h>

struct stack {
    struct stack *rest;
    int value;
};

struct stack *stack_push(struct stack *stack, int value)
{
    struct stack *top = malloc(sizeof *top);
    if (!top)
        abort();
    top->rest = stack;
    top->value = value;
    return top;
}

static void discard_top(struct stack **stack)
{
    struct stack *top = *stack;
    *stack = top->rest;
    free(top);
}

int stack_pop(struct stack **stack)
{
    struct stack *top = *stack;
#ifdef WITH_BUG
    discard_top(stack);
    int value = top->value;
#else
    int value = top->value;
    discard_top(stack);
#endif
    return value;
}
