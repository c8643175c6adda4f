/* Runs a script, and fails if that throws. */
#include <assert.h>
#include <stdio.h>

#include "duktape.h"

static char script[1 << 16];

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    assert(file);
    size_t size = fread(script, 1, sizeof script, file);
    fclose(file);
    duk_context *context = duk_create_heap_default();
    int failed = duk_peval_lstring(context, script, size);
    if (failed)
        fprintf(stderr, "%s\n", duk_safe_to_string(context, -1));
    duk_destroy_heap(context);
    return failed;
}
