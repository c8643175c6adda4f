/* One function for each row of the verdict table. test_assumptions.py checks that the line marked
 * `assumes` gets that row; this case checks that only the rows of level 1 give a warning. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct node {
    struct node *next, **back;
    int key, references, is_open;
    char *name;
};

void complain(const char *message);
void inspect(const void *object);
void wipe(char *text);
void notify(struct node *node);

char *copy_pair(const char *text)
{
    char *first = strdup(text);
    char *second = malloc(8);
    if (!second)
        return NULL; /* expect: leak */ /* assumes: an allocation fails */
    free(first);
    return second;
}

void release_each_round(char *buffer, int count)
{
    for (int i = 0; i < count; i++)
        free(buffer); /* expect: double-free */ /* assumes: a loop runs more than once */
}

int longest(const char *const *words)
{
    char *scratch = malloc(8);
    int count = 0;
    for (; *words; words++)
        count++;
    if (!count)
        return 0; /* expect: leak */ /* assumes: a loop runs no times */
    free(scratch);
    return count;
}

int last_item(int **items, int count)
{
    int *last = NULL;
    for (int i = 0; i < count; i++)
        last = items[i];
    return *last; /* assumes: a loop has not yet done */
}

char by_kind(int kind)
{
    const char *name = NULL;
    switch (kind) {
    case 1:
        name = "one";
        break;
    case 2:
        name = "two";
        break;
    }
    return *name; /* assumes: a value fits none */
}

int key_or_stop(struct node *node)
{
    if (!node)
        complain("no node");
    return node->key; /* assumes: an error handler returns */
}

static const char *skip_sign(const char *text)
{
    return text ? text + (*text == '-') : NULL;
}

char first_digit(const char *text)
{
    return *skip_sign(text); /* assumes: an argument is null */
}

static struct node *if_open(struct node *node)
{
    return node->is_open ? node : NULL;
}

int open_key(struct node *node)
{
    return if_open(node)->key; /* assumes: a callee or a macro gives a bad value */
}

static void set_name(struct node *node, char *name)
{
    if (node->is_open)
        node->name = name;
}

void name_node(struct node *node)
{
    set_name(node, strdup("new"));
} /* assumes: a callee or a macro declines */

static void drop(struct node *node)
{
    if (--node->references == 0)
        free(node);
}

int key_after_drop(struct node *node)
{
    drop(node);
    return node->key; /* assumes: a count or a flag */
}

int two_tests(struct node *node, int *other)
{
    int *chosen = NULL;
    if (node->is_open)
        chosen = other;
    return node->references ? *chosen : 0; /* assumes: two tests on related data */
}

static void report_key(const struct node *node, int *key)
{
    if (node->is_open)
        *key = node->key;
}

void ignore_key(struct node *node)
{
    report_key(node, NULL); /* assumes: a callee uses a pointer */
}

void lend(void)
{
    inspect(calloc(1, 1));
} /* assumes: an unknown function does not keep */

void open_and_close(struct node *node)
{
    char *buffer = NULL;
    if (node->is_open)
        buffer = malloc(8);
    notify(node);
    if (node->is_open)
        free(buffer);
} /* assumes: unknown code changes */

struct queue {
    struct node *first, **last;
    int size;
};

static void finish(struct queue *queue, struct node *node)
{
    if (node->next)
        node->next->back = node->back;
    else
        queue->last = node->back;
    *node->back = node->next;
    if (node->is_open)
        close(node->key);
    queue->size--;
    wipe(node->name);
    free(node);
}

void finish_all(struct queue *queue)
{
    for (struct node *node; (node = queue->first);)
        finish(queue, node); /* assumes: a store through another pointer */
}

int by_table(int *other, int index)
{
    static const int is_valid[] = {1, 2, 3, 4};
    int *chosen = NULL;
    if (is_valid[index])
        chosen = other;
    return *chosen; /* assumes: a value that phial does not follow */
}

static int first_key(struct node *node, int is_empty)
{
    if (is_empty > 0)
        node = NULL;
    return node->key; /* assumes: a caller passes */
}

int never_empty(struct node *node)
{
    return first_key(node, 0);
}

void mark_second(const char *text)
{
    char small[1], large[2], *marks = large;
    while (*text++)
        marks = small;
    marks[1] = 0; /* assumes: a loop runs for more rounds */
    inspect(marks);
}

int by_difference(int low, int high, int *other)
{
    int *chosen = NULL;
    if (low < high)
        chosen = other;
    return high - low > 1 ? *chosen : 0; /* assumes: a path exists, though every one */
}
