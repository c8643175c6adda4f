/* The must-alias paper's rules, one at a time. */
#include "answers.h"

#include <stdint.h>
#include <string.h>

struct node {
    struct node *next, *previous;
    int key;
};

void move(int *p, int *other)
{
    int *q = p;
    void *r = q;
    MUST(r, p);
    q = other;
    MAY(q, p);
    MUST(p + 1, (char *)r + sizeof *p);
    NO(p + 1, r);
}

void phi(int *p, int *q)
{
    int *a, *b, *c;
    if (ANY) {
        a = p;
        b = p + 2;
        c = p;
    } else {
        a = q;
        b = q + 2;
        c = p;
    }
    MUST(a + 2, b);
    MUST(c, p);
    MAY(a, p);
}

void load_and_store(struct node *p, struct node *q)
{
    struct node *first = p->next;
    MUST(first, p->next);
    p->previous = q;
    MUST(p->previous, q);
    MUST(first, p->next);
    MUST(p->previous->next->next, q->next->next);
}

void loop(struct node *list)
{
    struct node *last = list, *p = list->next, *start = list;
    while (p) {
        MUST(last->next, p);
        last = p;
        p = p->next;
    }
    MUST(last->next, NULL);
    MUST(start, list);
    MAY(last, list);
}

void swapped_in_a_loop(int *a, int *b)
{
    int *x = a, *y = b, *z = a;
    for (int i = 0; i < 9; i++) {
        int *spare = x;
        x = z = y;
        y = spare;
    }
    MUST(x, z);
    MAY(x, a);
}

static struct node *next_of(struct node *node)
{
    return node->next;
}

static struct node *second_of(struct node *node)
{
    return next_of(next_of(node));
}

static struct node *too_deep(struct node *node)
{
    return second_of(node);
}

void context_is_fuel(struct node *p)
{
    struct node *second = second_of(p);
    MUST(second, p->next->next);
    struct node *again = too_deep(p);
    MAY(again, second);
    MUST(second, p->next->next); /* the frame rule: it writes nothing */
}

static void always_the_same(int *a, int *b)
{
    MUST(a, b);
}

static void passes_on(int *a, int *b)
{
    always_the_same(b, a);
}

static void not_always(int *a, int *b)
{
    MAY(a, b);
}

void exported(int *a, int *b)
{
    MAY(a, b);
}

static void called_by_pointer(int *a, int *b)
{
    MAY(a, b);
}

void (*hook)(int *, int *) = called_by_pointer;

void callers(int *p, int *q)
{
    always_the_same(q, q);
    passes_on(p, p);
    not_always(p, p);
    not_always(p, q);
    exported(p, p);
    called_by_pointer(p, p);
}

void through_a_pointer(struct node *p)
{
    struct node *(*step)(struct node *) = next_of;
    struct node *q = step(p);
    MUST(q, p->next);
}

static struct node *hidden;

void frame_rule(struct node *p, struct node *q)
{
    struct node local = {p, q, 0};
    hidden = p;
    q->next = q;
    MUST(hidden, p);
    unknown();
    MUST(local.next, p);
    escape(&local);
    MAY(local.next, p);
}

void copies(struct node *p)
{
    struct node a = {0}, b, c;
    a.next = p;
    b = a;
    MUST(b.next, p);
    MUST(b.previous, NULL);
    memcpy(&c, &b, sizeof c);
    MUST(c.next, p);
    memset(&c, 0, sizeof c);
    MUST(c.next, NULL);
    struct node *moved;
    memcpy(&moved, &p, sizeof moved);
    MUST(moved, p);
    uintptr_t bits = (uintptr_t)p;
    MUST((struct node *)bits, p);
}

void blocks(int *parameter)
{
    int local, *p = malloc(sizeof *p), *q = malloc(sizeof *q);
    NO(p, q);
    NO(p, parameter);
    NO(p + ANY, q + ANY);
    NO(&local, parameter);
    MAY(p, NULL);
    struct node *zeroed = calloc(1, sizeof *zeroed);
    if (zeroed)
        MUST(zeroed->previous, NULL);
}

void recency(void)
{
    struct node *list = NULL;
    while (ANY) {
        struct node *fresh = malloc(sizeof *fresh);
        if (!fresh)
            return;
        NO(fresh, list);
        fresh->next = list;
        MUST(fresh->next, list);
        list = fresh;
    }
    if (list && list->next)
        MAY(list->next, list->next->next);
}

static int a, b;
static int *const table[] = {&a, &b};

void constants(int i)
{
    int *const *entry = table;
    MUST(entry[1], &b);
    MAY(entry[i], &b);
}

void distinct(struct node *p, struct node *q)
{
    if (p == q)
        return;
    p->next = p;
    q->next = q;
    MUST(p->next, p);
    q->previous = q; /* q may lie just before p */
    MAY(p->next, p);
}

void conditions(int *p, int *q, int k)
{
    if (p == q)
        MUST(p, q);
    else
        NO(p, q);
    MAY(p, q);
    switch (k) {
    case 3:
        MUST(p + k, p + 3);
        break;
    default:
        MAY(p + k, p + 3);
    }
    *q = 0;
    NO(q, NULL);
}

static int first_entry, second_entry;
static int *const first_table[] = {&first_entry}, *const second_table[] = {&second_entry};

void constant_tables(void)
{
    int *const *table = first_table;
    int *entry = table[0];
    if (ANY) {
        table = second_table;
        entry = table[0];
    }
    MUST(entry, table[0]);
    MAY(entry, &first_entry);
}

extern int optional[2] __attribute__((weak));

void weak_address(void)
{
    int *p = optional;
    unknown();
    MUST(p, optional);
    MUST(p + 1, &optional[1]);
    MAY(p, NULL);
}

static const char *last_format;

static void note(const char *format, ...)
{
    last_format = format;
}

void variadic_callee(const char *format)
{
    note(format, 1, 2);
    MUST(last_format, format);
}
