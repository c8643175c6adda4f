/* What the search for bugs assumes, or a careless analysis would, proves nothing. */
#include "answers.h"

#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct node {
    struct node *next, *previous;
};

int a, b, *global;
int *unknown_pointer(void);

void parameters(struct node *p, struct node *q, int *x, char *bytes)
{
    MAY(p, q);
    MAY(x, &a);
    MAY(x, NULL);
    MAY(&p->next, &q->previous);
    p->next = p;
    q->previous = q;
    MAY(p->next, p);
    *bytes = 0;
    MAY(q->previous, q);
}

void unknown_calls(struct node *p)
{
    int local, *x = unknown_pointer(), *y = unknown_pointer();
    MAY(x, y);
    global = &a;
    p->next = p;
    unknown();
    MAY(global, &a);
    MAY(p->next, p);
    escape(&local);
    NO(x, &local);
    x = unknown_pointer();
    MAY(x, &local);
}

static int *hidden;

void reset_hidden(void)
{
    hidden = NULL;
}

void callbacks(void)
{
    hidden = &a;
    unknown();
    MAY(hidden, &a);
}

void freed_by_unknown_code(int *parameter)
{
    int *p = malloc(sizeof *p);
    escape(p);
    int *q = malloc(sizeof *q);
    MAY(p, q);
    MAY(parameter, q);
}

void freed(void)
{
    int *p = malloc(sizeof *p), *kept = malloc(sizeof *kept);
    free(p);
    NO(p, kept);
    int *q = malloc(sizeof *q);
    MAY(p, q);
    int *grown = realloc(kept, 64);
    MAY(grown, kept);
}

void volatiles(int *volatile *slot)
{
    int *volatile local = &a;
    MAY(local, &a);
    int *first = *slot;
    MAY(first, *slot);
}

static int *shared;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int flag;

static void *worker(void *unused)
{
    shared = &b;
    __atomic_store_n(&flag, 1, __ATOMIC_RELEASE);
    return unused;
}

void start(pthread_t *thread)
{
    pthread_create(thread, NULL, worker, NULL);
}

static int is_done(int rounds)
{
    return rounds ? is_done(rounds - 1) : __atomic_load_n(&flag, __ATOMIC_ACQUIRE);
}

void threads(int rounds)
{
    shared = &a;
    MUST(shared, &a);
    pthread_mutex_unlock(&lock);
    pthread_mutex_lock(&lock);
    MAY(shared, &a);
    shared = &a;
    if (is_done(rounds))
        MAY(shared, &a);
}

static jmp_buf again;

void jumps(void)
{
    int *p = &a, *in_memory[1] = {&a};
    if (setjmp(again)) {
        MAY(p, &a);
        MAY(p, &b);
        MAY(in_memory[0], &a);
        return;
    }
    p = in_memory[0] = &b;
    MUST(in_memory[0], p);
    longjmp(again, 1);
}

void unions(int *p)
{
    union {
        int *pointer;
        char *other;
        short halves[sizeof(int *) / sizeof(short)];
        unsigned bit : 1;
    } u;
    u.pointer = p;
    MUST(u.other, p);
    u.halves[1] = 7;
    MAY(u.pointer, p);
    u.pointer = p;
    u.bit = 1;
    MAY(u.pointer, p);
}

void partial_overlap(int *p, size_t n)
{
    int *slots[3] = {p, p, p};
    memset((char *)slots + 1, 1, sizeof p);
    MAY(slots[0], p);
    MAY(slots[1], p);
    MUST(slots[2], p);
    memset(slots, 0, n);
    MAY(slots[2], p);
    MAY(slots[2], NULL);
}

void integers(uintptr_t mask)
{
    int *slot = &a;
    int **disguised = (int **)((uintptr_t)&slot ^ mask);
    *disguised = &b;
    MAY(slot, &a);
    MAY(disguised, &slot);
}

void assembly(void)
{
    int *slot = &a;
    __asm__("" : "+m"(slot));
    MAY(slot, &a);
    global = &a;
    __asm__("" : : : "memory");
    MAY(global, &a);
}

extern int absent __attribute__((weak));
int one_name;
extern int other_name __attribute__((alias("one_name")));

__attribute__((weak)) int *replaceable(int *p)
{
    return p;
}

void linker(int *p)
{
    int *weak = &absent, *result = replaceable(p);
    MAY(weak, NULL);
    MAY(result, p);
    int *first = &other_name, *second = &one_name;
    MAY(first, second);
    const char *whole = "prefix", *tail = "fix";
    MAY(whole + 3, tail);
}

void neighbours(void)
{
    int first[2], second[2], *end = first + 2, *start = second;
    MAY(end, start);
    if (end == start)
        MUST(start, second);
}

void inside_a_buffer(void)
{
    char small[16], *large = malloc(64), *p = ANY ? small : large;
    if (!large || (p >= small && p < small + sizeof small))
        return;
    MAY(p, large);
}

void uninitialised(void)
{
    int *p, *q = p;
    MAY(p, q);
    MAY(p, &a);
}

void error_number(int *p)
{
    errno = 0;
    void *block = malloc(1);
    if (errno)
        MAY(p, &a);
    free(block);
}

void wrapping(unsigned char c, int *p)
{
    if (c > 250 && (unsigned char)(c + 10) < 10)
        MAY(p, &a);
}

void nested_functions(void)
{
    int *slot = &a;
    void set(void)
    {
        slot = &b;
    }
    set();
    MAY(slot, &a);
    slot = &a;
    escape(set);
    MAY(slot, &a);
}

struct pair {
    int *first, *second, *third;
} make_pair(int) __attribute__((const));

void aggregates(struct pair given, int *p)
{
    int **address = &p;
    MAY(given.first, &a);
    MAY(*address, &a);
    struct pair made = {&a, &a, &a};
    made = make_pair(1);
    MAY(made.first, &a);
}

static void set_all(int count, ...)
{
    va_list slots;
    va_start(slots, count);
    while (count--)
        *va_arg(slots, int **) = &b;
    va_end(slots);
}

void library(char *text)
{
    int *slot = &a;
    set_all(1, &slot);
    MAY(slot, &a);
    char *end = NULL;
    strtol(text, &end, 10);
    MAY(end, NULL);
    void *scanned = NULL;
    sscanf(text, "%p", &scanned);
    MAY(scanned, NULL);
    char buffer[4096], *resolved = realpath(text, buffer);
    MAY(resolved, buffer);
    int *exchanged = &a;
    __atomic_exchange_n(&exchanged, &b, __ATOMIC_RELAXED);
    MAY(exchanged, &a);
}
