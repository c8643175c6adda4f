/* A stack of numbers. */
#ifndef STACK_H
#define STACK_H

#ifdef __cplusplus
extern "C" {
#endif

struct stack;

struct stack *stack_push(struct stack *stack, int value);
/* The stack must not be empty. */
int stack_pop(struct stack **stack);

#ifdef __cplusplus
}
#endif

#endif
