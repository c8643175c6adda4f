/* Each fault shows only with 1.summaries or 1.models. */
#include "library.h"

void free(void *);

void allocates(void)
{
    message_new();
} /* expect: leak */

int frees_through_a_table(struct message *message)
{
    message_operations.destroy(message);
    return message->length; /* expect: use-after-free */
}

void frees_on_failure(struct message *message)
{
    if (message_send(message) < 0)
        free(message); /* expect: double-free */
}

void stores(struct message *message)
{
    message_adopt(message, "text");
    message_free(message); /* expect: invalid-free */
}

int requires(void)
{
    return message_length(0); /* expect: null-dereference */
}

char returns_null(void)
{
    return *message_no_text(); /* expect: null-dereference */
}

void copies(char *bytes)
{
    bytes_copy(bytes, bytes + 1, 4); /* expect: overlap */
}

int indexes(void)
{
    static const int table[2] = {1, 2};
    return table_get(table, 2); /* expect: out-of-bounds */
}

char *pool_get(unsigned size);
void pool_put(void *block);
int line_open(const char *name, void **line);
void line_close(void *line);

void modelled_allocator(void)
{
    char *block = pool_get(4);
    block[4] = 0; /* expect: out-of-bounds */
    free(block);  /* expect: mismatched-free */
}

void modelled_out_parameter(void)
{
    void *line;
    if (line_open("a", &line) != 0)
        return;
    line_close(line);
    line_close(line); /* expect: double-free */
}
