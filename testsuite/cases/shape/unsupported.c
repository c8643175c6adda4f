/* What the prover cannot follow is a warning too, never a proof. */
/* flags: -fplugin-arg-phial-disable=all -fplugin-arg-phial-enable=shape */
#include "cells.h"

#include <setjmp.h>

node *registry;
void *stash;
jmp_buf retry;
void consume(void *pointer);
void consume_number(uintptr_t number);
void tick(void);

void unknown_function(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    consume(head); /* expect: shape */
}

void callback(node *head, void (*visit)(node *))
{
    PHIAL_ASSUME_LIST(head, next);
    visit(head); /* expect: shape */
}

int recursive(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    return head ? 1 + recursive(head->next) : 0; /* expect: shape */
}

void reaches_global(void)
{
    PHIAL_ASSUME_LIST(registry, next);
    tick(); /* expect: shape */
}

void through_integer(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    consume_number((uintptr_t)head); /* expect: shape */
}

void through_escaped_local(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    node *local = NULL;
    consume(&local);
    local = head;
    tick(); /* expect: shape */
}

void through_two_locals(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    node *local = head;
    stash = &local;
    tick(); /* expect: shape */
}

void not_assumed(node *head, int *count)
{
    PHIAL_ASSUME_LIST(head, next);
    *count = 0; /* expect: shape */
}

void only_asserted(node *head)
{
    PHIAL_ASSERT_LIST(head, next); /* expect: shape */
}

void copies_links(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (head && head->next)
        *head = *head->next; /* expect: shape */
}

void scribbles(node *head, const char *bytes, size_t size)
{
    PHIAL_ASSUME_LIST(head, next);
    if (head)
        memcpy(head, bytes, size); /* expect: shape */
}

node *too_small(void)
{
    node *cell = calloc(1, sizeof cell); /* expect: shape */
    PHIAL_ASSERT_LIST(cell, next);
    return cell;
}

node *reallocates(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    return realloc(head, 2 * sizeof *head); /* expect: shape */
}

void jumps(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (setjmp(retry)) /* expect: shape */
        tick();
}

void assembly(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    __asm__ volatile("" : : "r"(head) : "memory"); /* expect: shape */
}

void contradiction(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    PHIAL_ASSUME_THAT(head);
    PHIAL_ASSUME_CYCLIC_LIST(head, next); /* expect: shape */
}

void through_bytes(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    char bytes[sizeof *head];
    if (head)
        memmove(bytes, head, sizeof bytes);
    consume(bytes); /* expect: shape */
}

void through_format(node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    if (head)
        printf("%d%n", 1, &head->key); /* expect: shape */
}

struct small {
    struct small *next;
};

void two_types(node *head, struct small *other)
{
    PHIAL_ASSUME_LIST(head, next);
    PHIAL_ASSUME_LIST(other, next); /* expect: shape */
}
