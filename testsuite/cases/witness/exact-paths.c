/* Pairs that differ in one detail, which only an exact path can tell apart. */
#include <stdlib.h>
#include <string.h>

int between_bounds(int low, int high, int *other)
{
    int *chosen = other;
    if (low >= high)
        chosen = NULL;
    return high - low > 1 ? *chosen : 0;
}

int known_bits(unsigned flags, int *other)
{
    char *buffer = NULL;
    if (flags & 6)
        buffer = malloc(8);
    if ((flags & 2) || (flags & 4))
        free(buffer);
    return *other;
}

int overlooked_bit(unsigned flags)
{
    char *buffer = NULL;
    if (flags & 6)
        buffer = malloc(8);
    if (!(flags & 2))
        return -1; /* expect: leak */
    free(buffer);
    return 0;
}

struct table {
    char **names;
    int count, room;
};

static int append(struct table *table, char *name)
{
    if (table->count == table->room)
        return -1;
    table->names[table->count++] = name;
    return 0;
}

int refusal_is_handled(struct table *table, const char *text)
{
    char *name = strdup(text);
    if (name && append(table, name) == 0)
        return 0;
    free(name);
    return -1;
}

int refusal_is_passed_on(struct table *table, const char *text)
{
    char *name = strdup(text);
    if (!name || append(table, name) < 0)
        return -1; /* expect: leak */
    return 0;
}

static int open_buffer(char **buffer, int size)
{
    if (size <= 0)
        return -1;
    *buffer = calloc(1, size);
    return *buffer ? 0 : -2;
}

char every_failure_is_tested(int size)
{
    char *buffer;
    if (open_buffer(&buffer, size) < 0)
        return 0;
    char first = buffer[0];
    free(buffer);
    return first;
}

static void release_unless_busy(char *buffer, int is_busy)
{
    if (!is_busy)
        free(buffer);
}

void argument_rules_out_the_release(char *buffer)
{
    release_unless_busy(buffer, 1);
    free(buffer);
}

void argument_brings_the_release(char *buffer)
{
    release_unless_busy(buffer, 0);
    free(buffer); /* expect: double-free */
}
