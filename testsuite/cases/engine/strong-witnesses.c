/* Bugs whose witnesses look like weak ones, but assume nothing unlikely. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    int size;
};

int ask(void);

static int total(const struct node *const *list)
{
    int sum = 0;
    for (const struct node *node = *list; node; node = node->next)
        sum += node->size;
    return sum;
}

int freed_while_listed(void)
{
    struct node *node = calloc(1, sizeof *node);
    const struct node *list = node;
    free(node);
    return total(&list); /* expect: use-after-free */
}

static int size_of(const struct node *node)
{
    return node ? node->size : 0;
}

int undefined_is_not_null(void)
{
    struct node node;
    return size_of(node.next); /* expect: uninitialized-pointer */
}

static int add_after(struct node **tail)
{
    struct node *node = calloc(1, sizeof *node);
    if (!node)
        return -1;
    (*tail)->next = node;
    return 0;
}

int unless_memory_runs_out(struct node *tail)
{
    free(tail);
    return add_after(&tail); /* expect: use-after-free */
}

int bad_magic(FILE *in)
{
    struct node *header = malloc(sizeof *header);
    if (!header)
        return -1;
    fread(header, sizeof *header, 1, in);
    if (header->size != 42)
        return -1; /* expect: leak */
    free(header);
    return 0;
}

static int read_or_close(FILE **in, char *bytes)
{
    if (fread(bytes, 1, 4, *in) == 4)
        return 0;
    fclose(*in);
    return -1;
}

int closed_twice(const char *path)
{
    char bytes[4];
    FILE *in = fopen(path, "r");
    if (!in)
        return -1;
    int is_read = read_or_close(&in, bytes) == 0 && bytes[0] == 'R';
    fclose(in); /* expect: double-free */
    return is_read;
}

static int complain(char **why, const char *text)
{
    *why = strdup(text);
    return -1;
}

static int parse(const char *text, int *size, char **why)
{
    char *end;
    long number = strtol(text, &end, 10);
    if (end == text)
        return complain(why, "no number");
    *size = (int)number;
    return *size < 0 ? complain(why, "negative") : 0;
}

int message_dropped(const char *text)
{
    char *why = NULL;
    int size;
    if (parse(text, &size, &why) == 0)
        return size;
    puts(why ? why : "no memory");
    return 1; /* expect: leak */
}

int count_lines(FILE *in)
{
    char *line = NULL;
    size_t room = 0;
    int count = 0;
    while (getline(&line, &room, in) >= 0)
        count++;
    return count; /* expect: leak */
}

int count_lines_and_free(FILE *in)
{
    char *line = malloc(16);
    size_t room = line ? 16 : 0;
    int count = 0;
    while (getline(&line, &room, in) >= 0)
        count += line[40] == 'x';
    free(line);
    return count;
}

static void put(int *slots, int index)
{
    slots[index] = 1;
}

static int get(const int *slots, int index)
{
    return slots[index];
}

int element_in_a_callee(void)
{
    static const int fixed[3] = {1, 2, 3};
    int slots[3];
    put(slots, 2);
    put(slots, 3);                        /* expect: out-of-bounds */
    int last = get(fixed, 2);
    return last + get(fixed, -1); /* expect: out-of-bounds */
}

struct hooks {
    int (*flush)(void);
};

struct store {
    const struct hooks *hooks;
};

static int close_store(const struct store *store)
{
    return store->hooks->flush();
}

int hook_left_out(void)
{
    static const struct hooks none = {0};
    struct store store = {&none};
    return close_store(&store); /* expect: null-dereference */
}

int named_case_forgets(int type, struct node *first)
{
    struct node *chosen = NULL;
    if (type == 11)
        chosen = first;
    else if (type == 8)
        puts("second");
    else
        return -1;
    return chosen->size; /* expect: null-dereference */
}

int two_options(struct node *given, int is_sized, int is_verbose)
{
    struct node *node = NULL;
    if (is_sized)
        node = given;
    return is_verbose ? node->size : 0; /* expect: null-dereference */
}

static int two_private_options(struct node *given, int is_sized, int is_verbose)
{
    struct node *node = NULL;
    if (is_sized)
        node = given;
    return is_verbose ? node->size : 0;
}

int only_consistent_options(struct node *given)
{
    return two_private_options(given, 1, 1) + two_private_options(given, 0, 0);
}

int data_before_its_header(const char *in, struct node *header)
{
    struct node *current = NULL;
    int sum = 0;
    for (; *in; in++)
        if (*in == 'H')
            current = header;
        else if (*in == 'D')
            sum += current->size; /* expect: null-dereference */
    return sum;
}

void one_warning_for_a_bad_free(void)
{
    char *pair = malloc(2);
    if (!pair)
        return;
    free(pair + 1); /* expect: invalid-free */
    free(pair);
}

#define TEN(x) x x x x x x x x x x

/* Too long to keep its paths apart. */
static int long_size_of(const struct node *node, int *counts)
{
    int size = node ? node->size : 0;
    TEN(TEN(counts[1] += 2;))
    return size;
}

int undefined_and_tested_for_null(int *counts)
{
    struct node node;
    return long_size_of(node.next, counts); /* expect: uninitialized-pointer */
}
