/* Each function has a fault that the proof must not pass over. */
/* flags: -fplugin-arg-phial-disable=all -fplugin-arg-phial-enable=shape */
#include "cells.h"

int second_key(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    return head ? head->next->key : 0; /* expect: shape */
}

void read_after_free(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    for (; head; head = head->next)
        free(head); /* expect: shape */
}

int not_a_number(node *head, double weight)
{
    PHIAL_ASSUME_LIST(head, next);
    return weight != weight ? head->key : 0; /* expect: shape */
}

void free_twice(node *cell)
{
    PHIAL_ASSUME_CELL(cell);
    node *alias = cell;
    free(cell);
    free(alias); /* expect: shape */
}

void free_inside(node *cell)
{
    PHIAL_ASSUME_CELL(cell);
    free(&cell->next); /* expect: shape */
}

void skip_second(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (head && head->next)
        head->next = head->next->next; /* expect: shape */
}

node *drop_first(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    PHIAL_ASSUME_THAT(head);
    node *rest = head->next; /* expect: shape */
    PHIAL_ASSERT_LIST(rest, next);
    return rest;
}

node *forgets_the_rest(node *head)
{
    PHIAL_ASSUME_LIST(head, next); /* expect: shape */
    node *cell = calloc(1, sizeof *cell);
    PHIAL_ASSERT_LIST(cell, next);
    return cell;
}

node *forgets_the_other(node *a, node *b)
{
    PHIAL_ASSUME_LIST(a, next);
    PHIAL_ASSUME_LIST(b, next);
    PHIAL_ASSUME_THAT(a && b);
    a->key = b->key; /* expect: shape */
    PHIAL_ASSERT_LIST(a, next);
    return a;
}

node *unchecked_push(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    node *cell = malloc(sizeof *cell);
    cell->next = head; /* expect: shape */
    return cell;
}

node *unset_link(void)
{
    node *cell = malloc(sizeof *cell);
    PHIAL_ASSERT_LIST(cell, next); /* expect: shape */
    return cell;
}

void dangling_tail(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (head && head->next && !head->next->next)
        free(head->next);
    PHIAL_ASSERT_LIST(head, next); /* expect: shape */
}

void shared_tail(node *a, node *b)
{
    PHIAL_ASSUME_LIST(a, next);
    PHIAL_ASSUME_CELL(b);
    b->next = a ? a->next : NULL;
    PHIAL_ASSERT_DISJOINT(a, b, next); /* expect: shape */
}

static void link_to_local(node *cell)
{
    node local = {0};
    cell->next = &local;
}

int dead_local(node *cell)
{
    PHIAL_ASSUME_LIST(cell, next);
    PHIAL_ASSUME_THAT(cell && !cell->next);
    link_to_local(cell);
    return cell->next->key; /* expect: shape */
}

static void needs_order(node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
}

void breaks_precondition(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    needs_order(head); /* expect: shape */
}

void bump(node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    if (head)
        head->key++;
    PHIAL_ASSERT_SORTED(head, next, key); /* expect: shape */
}

void patch_one_byte(node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    if (head)
        *(char *)&head->key = 9;
    PHIAL_ASSERT_SORTED(head, next, key); /* expect: shape */
}

node *unsigned_order(node *head, node *cell)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    PHIAL_ASSUME_CELL(cell);
    PHIAL_ASSUME_THAT(head && (unsigned)cell->key <= (unsigned)head->key);
    cell->next = head;
    PHIAL_ASSERT_SORTED(cell, next, key); /* expect: shape */
    return cell;
}

void stale_key(node *a, node *b)
{
    PHIAL_ASSUME_CELL(a);
    PHIAL_ASSUME_CELL(b);
    a->next = b;
    b->next = NULL;
    int old = a->key;
    a->key = rand();
    b->key = old;
    PHIAL_ASSERT_SORTED(a, next, key); /* expect: shape */
}

link *forgets_back_link(link *head, link *cell)
{
    PHIAL_ASSUME_DOUBLY_LINKED(head, next, prev);
    PHIAL_ASSUME_CELL(cell);
    cell->next = head;
    cell->prev = NULL;
    PHIAL_ASSERT_DOUBLY_LINKED(cell, next, prev); /* expect: shape */
    return cell;
}
