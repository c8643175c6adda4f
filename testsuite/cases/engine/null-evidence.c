/* Nulls that are evidence of a bug, and nulls that only look like it. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct item { int kind; const char *name; struct item *next; };
struct table { unsigned count; struct item *items; };

struct item *find(int);
void fatal(const char *);
extern void (*on_failure)(void);

int logged_and_used(int key)
{
    struct item *item = find(key);
    if (!item)
        puts("missing");
    return item->kind; /* expect: null-dereference */
}

int one_decision(struct item *other, int use_other)
{
    struct item *item = NULL;
    if (use_other)
        item = other;
    return item->kind; /* expect: null-dereference */
}

int wrong_operator(struct item *item)
{
    return item == NULL && item->kind; /* expect: null-dereference */
}

int member_tested(struct item *item)
{
    if (item->next == NULL)
        puts("last");
    return item->next->kind; /* expect: null-dereference */
}

int separator_may_be_missing(char *line)
{
    char *colon = strchr(line, ':');
    if (!colon)
        puts("no colon");
    return colon[1]; /* expect: null-dereference */
}

static struct item *by_name(struct item *list, const char *name)
{
    for (; list; list = list->next)
        if (strcmp(list->name, name) == 0)
            return list;
    return NULL;
}

int any_name_from_outside(struct item *list, const char *name)
{
    return by_name(list, name)->kind; /* expect: null-dereference */
}

int name_that_the_caller_knows(struct item *list)
{
    return by_name(list, "root")->kind;
}

int handler_may_not_return(int key)
{
    struct item *item = find(key);
    if (!item)
        fatal("missing");
    struct item *other = NULL;
    if (key > 0 && key < 9)
        other = find(key + 1);
    if (!other)
        on_failure();
    return item->kind + other->kind;
}

static struct item *at(struct table *table, unsigned index)
{
    return index < table->count ? &table->items[index] : NULL;
}

int index_that_the_caller_knows(struct table *table, unsigned index)
{
    return at(table, index)->kind;
}

#define CHECKED_CAST(item) ((item)->kind > 0 && (item)->kind < 9 ? (item)->next : NULL)

int macro_provides_for_null(struct item *item)
{
    return CHECKED_CAST(item)->kind;
}

int equal_to_a_null_variable(struct item **items, int count)
{
    struct item *last = NULL;
    int sum = 0;
    for (int i = 0; i < count; i++) {
        struct item *item = items[i];
        if (item != last)
            last = item;
        sum += item->kind;
    }
    return sum;
}

int cautious_about_a_member(struct item *item)
{
    if (item->name != NULL && item->name[0] == '_')
        puts("hidden");
    return (int)strlen(item->name);
}

int exhaustive_chain(int kind, struct item *a, struct item *b)
{
    struct item *item = NULL;
    if (kind == 1)
        item = a;
    else if (kind == 2)
        item = b;
    return item->kind;
}

int set_in_an_earlier_iteration(const int *codes, int count)
{
    struct item *current = NULL;
    int sum = 0;
    for (int i = 0; i < count; i++)
        if (codes[i] < 0)
            sum += current->kind;
        else
            current = find(codes[i]);
    return sum;
}

void failure_is_another_check(void)
{
    char *p = malloc(1);
    *p = 0;
    free(p);
}

int second_return_of_setjmp(jmp_buf *jump, struct table *table)
{
    table->items = NULL;
    if (setjmp(*jump))
        return table->items->kind;
    fatal("working");
    return 0;
}

int cautious_within_a_condition(struct item *item, int kind)
{
    if (kind && item != NULL && item->kind != kind)
        abort();
    return item->kind;
}

int guarded_once_only(struct item *item)
{
    if (item)
        puts(item->name);
    return item->kind; /* expect: null-dereference */
}

int comparison_as_a_number(struct item *item, int *flags)
{
    int is_missing = item == NULL;
    if (is_missing * 2)
        flags[0] = 1;
    flags[1] = item == NULL || flags[2];
    return item->kind;
}
