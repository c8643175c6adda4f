/* A macro that provides for null is no evidence, wherever it is used. */
#include <stddef.h>

struct context {
    int key;
};

struct handle {
    struct context *context;
};

#define CONTEXT_OF(handle) ((handle) ? (handle)->context : NULL)

void report(int);

static int key_of(const struct context *context)
{
    return context->key;
}

static struct context *same(struct context *context)
{
    return context;
}

int in_a_condition(struct handle *handle)
{
    if (key_of(CONTEXT_OF(handle)))
        return 1;
    return 0;
}

int in_a_return(struct handle *handle)
{
    return key_of(CONTEXT_OF(handle));
}

void in_an_initialiser(struct handle *handle)
{
    int key = key_of(CONTEXT_OF(handle));
    report(key);
}

void in_nested_calls(struct handle *handle)
{
    report(key_of(same(CONTEXT_OF(handle))));
}

int written_out(struct handle *handle)
{
    return key_of(handle ? handle->context : NULL); /* expect: null-dereference */
}
