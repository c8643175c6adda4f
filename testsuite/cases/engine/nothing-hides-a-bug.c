/* Loops, wrappers, callbacks, flags and containers between a cause and its fault. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int sink(int);

int long_loop(void)
{
    int *p = malloc(sizeof *p), sum = 0;
    if (!p)
        return 0;
    for (int i = 0; i < 100; i++)
        sum += sink(i);
    free(p);
    for (int i = 0; i < 100; i++)
        sum += i;
    return sum + *p; /* expect: use-after-free */
}

void freed_in_one_iteration(char *p)
{
    for (int i = 0; i < 100; i++)
        if (i == 99)
            free(p);
    free(p); /* expect: double-free */
}

void freed_in_every_iteration(char *p)
{
    for (int i = 0; i < 100; i++)
        free(p); /* expect: double-free */
}

int null_after_counting(void)
{
    int *p = NULL, i;
    for (i = 0; i < 100; i++)
        sink(i);
    return i == 100 ? *p : 0; /* expect: null-dereference */
}

#define WRAP(outer, inner) static void outer(void *p) { inner(p); }
WRAP(w1, free) WRAP(w2, w1) WRAP(w3, w2) WRAP(w4, w3) WRAP(w5, w4)
WRAP(w6, w5) WRAP(w7, w6) WRAP(w8, w7) WRAP(w9, w8) WRAP(w10, w9)

void ten_wrappers(char *p)
{
    w10(p);
    w10(p); /* expect: double-free */
}

void apply(void (*action)(void *), void *p)
{
    action(p);
}

static void forward(void (*action)(void *), void *p)
{
    apply(action, p);
}

static void ignore(void *p)
{
    (void)p;
}

int callback(int *p)
{
    forward(ignore, p);
    *p = 1;
    forward(w1, p);
    return *p; /* expect: use-after-free */
}

static int visit(void (*action)(void *), int *p)
{
    action(p);
    return *p;
}

int callback_frees_too_early(int *p)
{
    return visit(ignore, p) + visit(free, p); /* expect: use-after-free */
}

static int always = 1, never;

void static_flags(void)
{
    char *p = malloc(1);
    if (never)
        return;
    if (always)
        free(p);
    if (always)
        free(p); /* expect: double-free */
}

void in_union(char *p)
{
    union { char *a; void *b; } u;
    u.a = p;
    free(u.b);
    free(p); /* expect: double-free */
}

void in_array(char *p)
{
    char *slots[5];
    slots[2] = p;
    free(p);
    free(slots[2]); /* expect: double-free */
}

struct box { int tag; char *text; };

static void open_box(struct box box)
{
    puts(box.text);
}

void in_struct(char *p)
{
    struct box box = {1, p};
    free(p);
    open_box(box); /* expect: use-after-free */
}

static char *held;

static void print_held(void)
{
    printf("%d %s\n", 1, held);
}

void in_static(char *p)
{
    held = p;
    free(p);
    print_held(); /* expect: use-after-free */
}

void in_integer(char *p)
{
    unsigned long bits = (unsigned long)p;
    free(p);
    free((void *)bits); /* expect: double-free */
}

#define TEN(n) B(n) B(n + 1) B(n + 2) B(n + 3) B(n + 4) B(n + 5) B(n + 6) B(n + 7) B(n + 8) B(n + 9)
#define B(n) if (sink(n)) sum += n;

int forty_branches(int *p, int early)
{
    int sum = 0;
    if (early)
        free(p);
    TEN(0) TEN(10) TEN(20) TEN(30)
    return sum + *p; /* expect: use-after-free */
}

static int total(const int *numbers, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += numbers[i];
    return sum;
}

int passed_to_a_reader(int *p, int count)
{
    free(p);
    return total(p, count); /* expect: use-after-free */
}

void only_the_address_is_printed(char *p)
{
    free(p);
    printf("%p\n", (void *)p);
}
