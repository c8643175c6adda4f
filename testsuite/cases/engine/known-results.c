/* Outcomes of a call that its arguments rule out, each beside a real bug. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct class {
    long size;
};

void *pool_take(long size);

void *take(long size, int *error)
{
    void *block = NULL;
    *error = 0;
    if (size > 0 && !(block = pool_take(size)))
        *error = 1;
    return block;
}

void *take_too(long size, int *error)
{
    return take(size, error);
}

int size_comes_from_a_table(const struct class *class)
{
    int error, *object = take_too(class->size, &error);
    if (!error)
        *object = 1;
    return error;
}

int size_is_zero(void)
{
    int error, *object = take_too(0, &error);
    if (!error)
        *object = 1; /* expect: null-dereference */
    return error;
}

void default_has_no_separator(char *name)
{
    if (!name)
        name = ".text";
    char *comma = strchr(name, ','), *blank = strpbrk(name, " \t");
    if (comma)
        *comma = 0;
    if (blank)
        *blank = 0;
}

void default_has_a_separator(char *name)
{
    if (!name)
        name = "code,.text";
    char *comma = strchr(name, ',');
    if (comma)
        *comma = 0; /* expect: read-only-write */
}

static int print_or_exit(char **text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(text, format, arguments);
    va_end(arguments);
    if (length < 0)
        exit(1);
    return length;
}

void prints_something(const char *name)
{
    char *text;
    if (print_or_exit(&text, "dear %s", name) > 0) {
        puts(text);
        free(text);
    }
}

void prints_and_forgets(const char *name)
{
    char *text;
    if (print_or_exit(&text, "dear %s", name) > 0)
        puts(text);
} /* expect: leak */

int *returns_local_from_a_case(int kind)
{
    int local = kind;
    switch (kind) {
    case 1:
        return &local; /* expect: dangling-stack */
    }
    return NULL;
}

struct pool {
    int exhausted;
    int *spare;
};

static int *take_spare(struct pool *pool)
{
    if (pool->exhausted)
        return NULL;
    return pool->spare;
}

static void require(int condition)
{
    if (!condition)
        exit(1);
}

void another_null_joins(struct pool *pool, int wanted)
{
    int *items, count;
    if (wanted) {
        count = 1;
        items = take_spare(pool);
    } else {
        count = 0;
        items = NULL;
    }
    require(count);
    items[0] = 1;
}
