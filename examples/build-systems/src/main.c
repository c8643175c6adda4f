/* Prints its arguments, which are numbers, in reverse. */
#include "stack.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments)
{
    struct stack *stack = NULL;
    for (int i = 1; i < count; i++)
        stack = stack_push(stack, atoi(arguments[i]));
    while (stack)
        printf("%d\n", stack_pop(&stack));
    return 0;
}
