/* Correct list code in the ways that people write it: all of it is proved. */
/* flags: -fplugin-arg-phial-disable=all -fplugin-arg-phial-enable=shape */
#include "cells.h"

node *registry;
void log_event(const char *text);

static node *new_node(int key, node *next)
{
    node *cell = calloc(1, sizeof *cell);
    if (!cell) {
        fprintf(stderr, "out of memory\n");
        exit(1);
    }
    cell->key = key;
    cell->next = next;
    return cell;
}

static bool is_before(const node *a, const node *b)
{
    return a->key <= b->key;
}

void remove_all(node **head, int key)
{
    PHIAL_ASSUME_LIST(*head, next);
    for (node **at = head; *at;) {
        node *cell = *at;
        if (cell->key == key) {
            *at = cell->next;
            free(cell);
        } else {
            at = &cell->next;
        }
    }
    PHIAL_ASSERT_LIST(*head, next);
}

void register_key(int key)
{
    PHIAL_ASSUME_LIST(registry, next);
    registry = new_node(key, registry);
    PHIAL_ASSERT_LIST(registry, next);
}

int print_all(const node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    int count = 0;
    for (; head; head = head->next, count++) {
        printf("%d %s\n", head->key, head->name);
        log_event("printed");
    }
    return count;
}

const node *skip_negative(const node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    while (head && head->key < 0)
        head = head->next;
    PHIAL_ASSERT_LIST(head, next);
    return head;
}

node *push(node *head, int key)
{
    PHIAL_ASSUME_LIST(head, next);
    node *cell = malloc(sizeof *cell);
    if (!cell)
        return head;
    *cell = (node){.key = key, .next = head};
    PHIAL_ASSERT_LIST(cell, next);
    return cell;
}

node *copy(node *from)
{
    PHIAL_ASSUME_LIST(from, next);
    node *head = NULL, **end = &head;
    for (; from; from = from->next) {
        *end = new_node(from->key, NULL);
        strcpy((*end)->name, "copy");
        end = &(*end)->next;
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}

void enqueue(struct queue *queue, int key)
{
    PHIAL_ASSUME_LIST(queue->head, next);
    node *cell = new_node(key, NULL);
    if (queue->head) {
        PHIAL_ASSUME_REACHES(queue->head, queue->tail, next);
        PHIAL_ASSUME_THAT(!queue->tail->next);
        queue->tail->next = cell;
    } else {
        queue->head = cell;
    }
    queue->tail = cell;
    queue->length++;
    PHIAL_ASSERT_LIST(queue->head, next);
    PHIAL_ASSERT_REACHES(queue->head, queue->tail, next);
}

node *insert_cell(node *head, node *cell)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    PHIAL_ASSUME_CELL(cell);
    node start = {0}, *before = &start;
    start.next = head;
    while (before->next && is_before(before->next, cell))
        before = before->next;
    cell->next = before->next;
    before->next = cell;
    PHIAL_ASSERT_SORTED(start.next, next, key);
    return start.next;
}

/* The helper's assumption is this function's to prove. */
node *insertion_sort(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    node *sorted = NULL;
    while (head) {
        node *cell = head;
        head = head->next;
        sorted = insert_cell(sorted, cell);
    }
    PHIAL_ASSERT_SORTED(sorted, next, key);
    return sorted;
}

void selection_sort(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    for (node *a = head; a; a = a->next)
        for (node *b = a->next; b; b = b->next)
            if (b->key < a->key) {
                int key = a->key;
                a->key = b->key;
                b->key = key;
            }
    PHIAL_ASSERT_SORTED(head, next, key);
}

node *split(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    if (!head)
        return NULL;
    node *slow = head;
    for (node *fast = head->next; fast && fast->next; fast = fast->next->next)
        slow = slow->next;
    node *second = slow->next;
    slow->next = NULL;
    PHIAL_ASSERT_LIST(head, next);
    PHIAL_ASSERT_LIST(second, next);
    PHIAL_ASSERT_DISJOINT(head, second, next);
    return second;
}

void deal(node *head, node **odd, node **even)
{
    PHIAL_ASSUME_LIST(head, next);
    PHIAL_ASSUME_OBJECT(odd);
    PHIAL_ASSUME_OBJECT(even);
    *odd = *even = NULL;
    for (node *rest; head; head = rest) {
        node **pile = head->key & 1 ? odd : even;
        rest = head->next;
        head->next = *pile;
        *pile = head;
    }
    PHIAL_ASSERT_DISJOINT(*odd, *even, next);
}

/* The cells form a cycle for a moment. */
node *swap_pairs(node *head)
{
    PHIAL_ASSUME_LIST(head, next);
    for (node **at = &head; *at && (*at)->next; at = &(*at)->next->next) {
        node *first = *at, *second = first->next, *rest = second->next;
        second->next = first;
        first->next = rest;
        *at = second;
    }
    PHIAL_ASSERT_LIST(head, next);
    return head;
}

void remove_repeats(node *head)
{
    PHIAL_ASSUME_SORTED(head, next, key);
    for (node *cell = head; cell && cell->next;) {
        node *after = cell->next;
        switch (cell->key == after->key) {
        case 1:
            cell->next = after->next;
            memset(after, 0, sizeof *after);
            free(after);
            break;
        default:
            cell = after;
        }
    }
    PHIAL_ASSERT_SORTED(head, next, key);
}

struct queue singleton(int key)
{
    struct queue queue = {new_node(key, NULL), NULL, 1};
    queue.tail = queue.head;
    PHIAL_ASSERT_LIST(queue.head, next);
    return queue;
}

link *add_back_links(link *head)
{
    PHIAL_ASSUME_LIST(head, next);
    link *before = NULL;
    for (link *cell = head; cell; before = cell, cell = cell->next)
        cell->prev = before;
    PHIAL_ASSERT_DOUBLY_LINKED(head, next, prev);
    return head;
}

link *reverse_both_ways(link *head)
{
    PHIAL_ASSUME_DOUBLY_LINKED(head, next, prev);
    link *last = NULL;
    while (head) {
        link *rest = head->next;
        head->next = head->prev;
        head->prev = rest;
        last = head;
        head = rest;
    }
    PHIAL_ASSERT_DOUBLY_LINKED(last, next, prev);
    return last;
}

void free_backwards(link *head)
{
    PHIAL_ASSUME_DOUBLY_LINKED(head, next, prev);
    while (head && head->next)
        head = head->next;
    while (head) {
        link *before = head->prev;
        free(head);
        head = before;
    }
}
