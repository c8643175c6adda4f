/* Where a leak is reported, and what is none. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int ready(void);
void adopt(void *);

void overwritten(void)
{
    char *p = malloc(1);
    p = malloc(2); /* expect: leak */
    free(p);
}

void each_iteration(int n)
{
    for (int i = 0; i < n; i++) {
        char *p = strdup("x"); /* expect: leak */
        if (p)
            puts(p);
    }
}

int failed_realloc(char **out)
{
    char *p = malloc(1);
    if (!p)
        return -1;
    p = realloc(p, 100); /* expect: leak */
    if (!p)
        return -1;
    *out = p;
    return 0;
}

char *failed_realloc_ends_the_program(void)
{
    char *p = malloc(1);
    p = realloc(p, 100);
    if (!p)
        exit(1);
    return p;
}

int stream(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return -1;
    if (fgetc(file) == EOF)
        return 0; /* expect: leak */
    return fclose(file);
}

int formatted(int n)
{
    char *text;
    if (asprintf(&text, "%d", n) < 0)
        return -1;
    return puts(text); /* expect: leak */
}

int second_allocation_fails(char **a, char **b)
{
    char *first = malloc(1), *second = malloc(1);
    if (!first)
        abort();
    if (!second)
        return -1; /* expect: leak */
    *a = first;
    *b = second;
    return 0;
}

void handed_over(void)
{
    adopt(malloc(1));
}

struct context { FILE *file; };

static int context_open(struct context *context, const char *path)
{
    FILE *file = fopen(path, "w");
    context->file = file;
    return file != NULL;
}

int result_says_whether_it_opened(const char *path)
{
    struct context context;
    if (!context_open(&context, path))
        return 0;
    return fclose(context.file);
}

struct text { char *bytes; unsigned is_owned : 1; };

static void text_end(struct text *text)
{
    if (text->is_owned)
        free(text->bytes);
}

void flag_in_a_bit_field(void)
{
    struct text a = {strdup("a"), 1}, b = {strdup("b"), 1};
    text_end(&a);
    if (b.is_owned)
        free(b.bytes);
}

int main(void)
{
    char *held_to_the_end = malloc(1);
    return held_to_the_end == NULL;
}

void failed_reopen_closes_the_stream(void)
{
    FILE *file = fopen("a", "r");
    if (file && (file = freopen("b", "r", file)))
        fclose(file);
}

struct handle;
void handle_close(struct handle *);
struct handle *handle_reopen(struct handle *);
struct handle *handle_reopen(struct handle *) __attribute__((malloc(handle_close), malloc(handle_reopen)));
struct handle *handle_open(void) __attribute__((malloc(handle_close), malloc(handle_reopen)));

void attributes_promise_nothing_on_failure(void)
{
    struct handle *handle = handle_open();
    if (handle && (handle = handle_reopen(handle)))
        handle_close(handle);
}
