/* GCC's attributes describe a library that has no models. */
#include <stdlib.h>

struct handle;
void handle_close(struct handle *handle);
__attribute__((malloc, malloc(handle_close))) struct handle *handle_open(void);
__attribute__((malloc)) void *scratch(size_t size);
__attribute__((nonnull)) void greet(const char *name, int times);

void wrong_releaser(void)
{
    free(handle_open()); /* expect: mismatched-free */
}

int forgotten(void)
{
    struct handle *handle = handle_open();
    return handle != NULL; /* expect: leak */
}

int nobody_need_release(void)
{
    return scratch(8) != NULL;
}

void nameless(void)
{
    const char *name = NULL;
    greet("you", 0);
    greet(name, 1); /* expect: null-dereference */
}
