/* Each frame publishes a stack record in a thread-local chain and a cleanup handler withdraws it on every exit. */
#include <stdio.h>
#include <string.h>

struct context { const struct context *outer; const char *what; };
static _Thread_local const struct context *innermost;

static void leave(struct context *c) { innermost = c->outer; }
#define DOING(text) \
    struct context here __attribute__((cleanup(leave))) = { innermost, text }; \
    innermost = &here

size_t context_length(void)
{
    size_t n = 0;
    for (const struct context *c = innermost; c; c = c->outer)
        n += strlen(c->what);
    return n;
}

static size_t check_field(int index, int value)
{
    char label[24];
    snprintf(label, sizeof label, "field %d", index);
    DOING(label);
    if (value >= 0)
        return 0;
    return context_length();
}

size_t check_record(const int *fields, int n)
{
    DOING("record");
    for (int i = 0; i < n; i++) {
        size_t complaint = check_field(i, fields[i]);
        if (complaint)
            return complaint;
    }
    return 0;
}

#ifdef DRIVER
int main(void) { return check_record((int[]){ 1, -2 }, 2) != 13 || check_record(NULL, 0) || context_length(); }
#endif
