#include "tool/link_inputs.h"

#include "report/path.h"
#include "tool/inputs.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* A link touches most of its memory once, so page faults would be half the time of a relink. This
 * reserves address space for the heap and asks for large pages in it; it may fail without harm. */
static void prefer_large_pages(void)
{
#if defined M_TOP_PAD && defined MADV_HUGEPAGE
    enum {
        MEGABYTE = 1 << 20
    };
    char *start = sbrk(0);
    mallopt(M_MMAP_THRESHOLD, 32 * MEGABYTE);
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_TOP_PAD, 512 * MEGABYTE);
    void *volatile beyond_the_heap = malloc(4 * MEGABYTE);
    free(beyond_the_heap);
    mallopt(M_TOP_PAD, 8 * MEGABYTE);
    char *end = sbrk(0);
    start += -(uintptr_t)start % (2 * MEGABYTE);
    if (end > start)
        madvise(start, end - start, MADV_HUGEPAGE);
#endif
}

struct collector {
    struct arena arena;
    struct reporter *reporter;
    VECTOR_OF(struct program_input) inputs;
    VECTOR_OF(struct known_finding) findings;
};

static struct known_finding copy_finding(struct arena *arena, struct known_finding finding)
{
    finding.file = string_format(arena, "%s", finding.file);
    finding.function = string_format(arena, "%s", finding.function);
    finding.message = string_format(arena, "%s", finding.message);
    return finding;
}

static bool collect(void *context, const struct sidecar *sidecar, struct text *error)
{
    struct collector *collector = context;
    (void)error;
    if (!sidecar->ir)
        return true;
    if (collector->reporter)
        reporter_add_suppressions(collector->reporter, sidecar);
    VECTOR_EACH (record, &sidecar->records)
        if (check_named(record->check) != CHECK_COUNT && record_is_live(record))
            VECTOR_PUSH(&collector->arena, &collector->findings,
                        copy_finding(&collector->arena,
                                     (struct known_finding){check_named(record->check),
                                                            record->level, record->location.line,
                                                            path_base(record->location.file),
                                                            record->function, record->message}));
    struct program_input input = {
        .origin = string_format(&collector->arena, "%s", sidecar->origin),
        .directory = string_format(&collector->arena, "%s", sidecar->directory),
    };
    text_append(&input.ir, sidecar->ir, sidecar->ir_length);
    VECTOR_PUSH(&collector->arena, &collector->inputs, input);
    return true;
}

struct program *link_inputs(const struct link_request *request)
{
    struct collector collector = {.reporter = request->reporter};
    struct models *models = models_new();
    struct program *program = NULL;
    struct text error = {0};
    prefer_large_pages();
    VECTOR_EACH (path, &request->models)
        if (!models_load(models, *path, &error))
            break;
    if (!error.length && inputs_read(request->paths, request->path_count, collect, &collector))
        program = program_link(collector.inputs.items, collector.inputs.count, models,
                               request->threads, &error);
    for (uint32_t i = 0; program && i < collector.findings.count; i++)
        VECTOR_PUSH(&program->unit->arena, &program->known_findings,
                    copy_finding(&program->unit->arena, collector.findings.items[i]));
    if (error.length)
        command_fail("%s", text_string(&error));
    VECTOR_EACH (input, &collector.inputs)
        text_free(&input->ir);
    text_free(&error);
    models_free(models);
    arena_free(&collector.arena);
    return program;
}
