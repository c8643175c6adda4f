/* Cyclic lists, whose reachability is kept through a spanning forest. */
/* flags: -fplugin-arg-phial-disable=all -fplugin-arg-phial-enable=shape */
#include "cells.h"

int length(const node *ring)
{
    PHIAL_ASSUME_CYCLIC_LIST(ring, next);
    int count = 0;
    for (const node *cell = ring; cell && (!count || cell != ring); cell = cell->next)
        count++;
    PHIAL_ASSERT_CYCLIC_LIST(ring, next);
    return count;
}

node *close_ring(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    node *last = head;
    while (last && last->next)
        last = last->next;
#ifdef FIXED
    if (last)
        last->next = head;
#endif
    PHIAL_ASSERT_CYCLIC_LIST(head, next); /* expect: shape */
    return head;
}

node *open_ring(node *ring)
{
    PHIAL_ASSUME_CYCLIC_LIST(ring, next);
    if (!ring)
        return NULL;
    node *head = ring->next;
#ifdef FIXED
    ring->next = NULL;
#endif
    PHIAL_ASSERT_LIST(head, next); /* expect: shape */
    return head;
}

node *josephus(node *ring, int step)
{
    PHIAL_ASSUME_CYCLIC_LIST(ring, next);
    while (ring && ring->next != ring) {
        for (int i = 0; i < step; i++)
            ring = ring->next;
        node *loser = ring->next;
        ring->next = loser->next;
        free(loser);
    }
    PHIAL_ASSERT_CYCLIC_LIST(ring, next);
    return ring;
}

node *reverse_ring(node *ring)
{
    PHIAL_ASSUME_CYCLIC_LIST(ring, next);
    if (!ring)
        return NULL;
    node *before = ring, *cell = ring->next;
    while (cell != ring) {
        node *after = cell->next;
        cell->next = before;
        before = cell;
        cell = after;
    }
    ring->next = before;
    PHIAL_ASSERT_CYCLIC_LIST(ring, next);
    return ring;
}

node *join_rings(node *a, node *b)
{
    PHIAL_ASSUME_CYCLIC_LIST(a, next);
    PHIAL_ASSUME_CYCLIC_LIST(b, next);
    PHIAL_ASSUME_THAT(a && b);
    node *first = a->next;
    a->next = b->next;
    b->next = first;
    PHIAL_ASSERT_CYCLIC_LIST(a, next);
    PHIAL_ASSERT_REACHES(a, b, next);
    return a;
}

void free_ring(node *ring)
{
    PHIAL_ASSUME_CYCLIC_LIST(ring, next);
    node *cell = ring;
#ifdef FIXED
    if (ring) {
        cell = ring->next;
        ring->next = NULL;
    }
#endif
    while (cell) {
        node *after = cell->next; /* expect: shape */
        free(cell);
        cell = after;
    }
}
