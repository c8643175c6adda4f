#include "models/describe.h"

static const char *handling_of(uint32_t flags)
{
    static const struct {
        uint32_t flags;
        const char *verb;
    } handlings[] = {
        {MODEL_RETAINS, "adds a reference to"},
        {MODEL_DROPS, "gives up a reference to"},
        {MODEL_RELEASES | MODEL_KEEPS, "frees, with all that it holds,"},
        {MODEL_RELEASES, "frees"},
        {MODEL_ALLOCATES, "stores a new object through"},
        {MODEL_REPLACES, "may reallocate the block stored at"},
        {MODEL_CALLS, "calls"},
        {MODEL_KEEPS, "may keep"},
        {MODEL_READS | MODEL_WRITES, "reads and writes through"},
        {MODEL_READS, "reads through"},
        {MODEL_WRITES, "writes through"},
        {MODEL_EXITS, "returns only if zero is passed as"},
    };
    for (size_t i = 0; i < COUNT_OF(handlings); i++)
        if ((flags & handlings[i].flags) == handlings[i].flags)
            return handlings[i].verb;
    return NULL;
}

static void describe_argument(struct text *out, uint32_t flags, const char *subject)
{
    if (handling_of(flags))
        text_format(out, "  %s %s\n", handling_of(flags), subject);
    if (flags & MODEL_NONNULL ||
        (flags & (MODEL_READS | MODEL_WRITES | MODEL_RELEASES) && !(flags & MODEL_NULLABLE)))
        text_format(out, "  requires %s not to be null\n", subject);
}

static void describe_result(struct text *out, const struct model *model)
{
    const char *or_null = model->flags & MODEL_MAY_FAIL ? ", or null" : "";
    unsigned argument = model->result_argument + 1;
    if (model->flags & MODEL_NORETURN)
        text_add(out, "  never returns\n");
    else if (model->result == MODEL_RESULT_NEW)
        text_format(out, "  returns a new object for '%s' to release%s\n", model->family, or_null);
    else if (model->result == MODEL_RESULT_RESIZED)
        text_format(out, "  frees argument %u and returns a new block%s\n", argument,
                    *or_null ? ", or returns null and frees nothing" : "");
    else if (model->result == MODEL_RESULT_STACK)
        text_add(out, "  returns memory in the caller's frame\n");
    else if (model->result == MODEL_RESULT_FRESH)
        text_format(out, "  returns new memory that the caller need not release%s\n", or_null);
    else if (model->result == MODEL_RESULT_ARGUMENT)
        text_format(out, "  returns argument %u%s\n", argument, or_null);
    else if (model->result == MODEL_RESULT_INSIDE)
        text_format(out, "  returns a pointer into argument %u%s\n", argument, or_null);
    else if (model->result == MODEL_RESULT_LENGTH)
        text_format(out, "  returns the length of argument %u\n", argument);
}

void model_describe(struct text *out, const struct model *model)
{
    struct arena arena = {0};
    for (uint32_t i = 0; i < model->argument_count; i++)
        describe_argument(out, model->arguments[i].flags,
                          string_format(&arena, "argument %u", i + 1));
    describe_argument(out, model->rest.flags,
                      model->argument_count ? "each further argument" : "each argument");
    describe_result(out, model);
    if (model->flags & MODEL_OPEN)
        text_add(out, "  may write globals and call back\n");
    arena_free(&arena);
}
