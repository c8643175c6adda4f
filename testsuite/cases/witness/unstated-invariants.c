/* Correct code whose faulty paths are ruled out by what no single path shows. */
#include <stdlib.h>
#include <string.h>

struct value {
    int tag;
    char *text;
};

struct stack {
    struct value *values;
    unsigned size;
    int is_strict;
};

static const struct value unused = {0, NULL};

static const struct value *value_at(struct stack *stack, unsigned index)
{
    return index < stack->size ? &stack->values[index] : &unused;
}

static char *tagged(struct stack *stack, unsigned index, int tag)
{
    const struct value *value = value_at(stack, index);
    if (value->tag != tag)
        return NULL;
    return value->text;
}

char constant_object_is_a_choice(struct stack *stack, unsigned index)
{
    return *tagged(stack, index, 3);
}

struct reference {
    struct value *value, *holder;
};

static int resolve(struct stack *stack, unsigned index, struct reference *found)
{
    if (index >= stack->size)
        return 0;
    found->value = stack->values + index;
    found->holder = NULL;
    return 1;
}

int second_output_guards_the_first(struct stack *stack, unsigned index)
{
    struct reference found;
    if (!resolve(stack, index, &found))
        return 0;
    return found.value ? found.value->tag : found.holder->tag;
}

long table_size(void);
long table_read(int *table);

int size_excuses_a_null_buffer(void)
{
    long size = table_size();
    int *table = malloc(size);
    if (!table && size != 0)
        return -1;
    int first = table_read(table) > 0 ? table[0] : 0;
    free(table);
    return first;
}

void one_loop_counts_and_the_next_fills(const char *text, char **out)
{
    char *copy = NULL;
    size_t count = 0;
    for (const char *at = text; *at; at++)
        count++;
    if (count && !(copy = malloc(count)))
        return;
    for (char *to = copy; text[1]; text++)
        *to++ = *text;
    *out = copy;
}

static struct value *attach(struct stack *stack, char **complaint)
{
    if (stack->is_strict) {
        *complaint = strdup("no room");
        return NULL;
    }
    return stack->values;
}

struct value *message_only_on_a_failure_that_cannot_be(struct stack *stack)
{
    char *complaint;
    return attach(stack, &complaint);
}

int case_from_a_table(unsigned row, int *target)
{
    static const unsigned char actions[] = {0, 1, 2, 1};
    int *indirect = NULL, count = 0;
    if (row & 4)
        indirect = target;
    switch (actions[row & 3]) {
    case 1:
        count++;
        /* fall through */
    case 2:
        return count + *indirect;
    default:
        return 0;
    }
}

static int rows_read, status;

static void fetch(void)
{
    status = ++rows_read > 1 ? 100 : 0;
}

struct value *callee_ends_the_loop_in_time(void)
{
    struct value *rows = malloc(sizeof *rows), *row = rows;
    if (!rows)
        return NULL;
    for (fetch(); status == 0; fetch())
        *row++ = unused;
    return rows;
}
