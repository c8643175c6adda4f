#include "checks/finding.h"

#include <stdlib.h>
#include <string.h>

const struct check check_catalogue[CHECK_COUNT] = {
    {"null-dereference", 476, true, "a null pointer is dereferenced"},
    {"use-after-free", 416, true, "memory is used after it was released"},
    {"double-free", 415, true, "memory is released twice"},
    {"invalid-free", 590, true, "what is released is not the start of an allocation"},
    {"mismatched-free", 762, true, "a resource is released by the wrong function"},
    {"leak", 401, true, "the last pointer to an allocation is lost"},
    {"dangling-stack", 562, true, "a pointer to a local variable outlives it"},
    {"uninitialized-pointer", 824, true, "a pointer is used before it is given a value"},
    {"out-of-bounds", 119, true, "an access lies outside its object"},
    {"unrelated-pointers", 469, true, "pointers into different objects are subtracted or ordered"},
    {"overlap", 475, true, "the source and destination of a copy overlap"},
    {"read-only-write", 758, true, "a string literal or const object is written"},
    {"assertion", 617, true, "an assertion from phial.h is not proved"},
    {"unchecked-result", 690, false, "a result that is null on failure is used without a test"},
    {"check-after-dereference", 476, false, "a pointer is tested for null after its use"},
    {"shape", 707, false, "a list or tree contract from phial.h is not proved"},
};

enum check_id check_named(const char *name)
{
    enum check_id id = 0;
    while (id < CHECK_COUNT && strcmp(check_catalogue[id].name, name) != 0)
        id++;
    return id;
}

check_set check_defaults(void)
{
    check_set set = 0;
    for (enum check_id id = 0; id < CHECK_COUNT; id++)
        if (check_catalogue[id].is_on_by_default)
            set |= CHECK_BIT(id);
    return set;
}

struct placed_finding {
    struct ir_position position;
    struct finding finding;
    uint32_t arrival;
};

static int compare_numbers(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int compare_identity(const struct placed_finding *a, const struct placed_finding *b)
{
    int order = strcmp(a->position.file, b->position.file);
    order = order ? order : compare_numbers(a->position.line, b->position.line);
    order = order ? order : compare_numbers(a->position.column, b->position.column);
    order = order ? order : compare_numbers(a->finding.check, b->finding.check);
    return order ? order : strcmp(a->finding.message, b->finding.message);
}

static int compare_placed(const void *left, const void *right)
{
    const struct placed_finding *a = left, *b = right;
    int order = compare_identity(a, b);
    order = order ? order : a->finding.level - b->finding.level;
    return order ? order : compare_numbers(a->arrival, b->arrival);
}

void findings_sort(finding_vector *findings, const struct ir_unit *unit)
{
    uint32_t count = findings->count;
    struct placed_finding *placed = heap_resize(NULL, count * sizeof *placed);
    for (uint32_t i = 0; i < count; i++)
        placed[i] = (struct placed_finding){unit->positions.items[findings->items[i].place],
                                            findings->items[i], i};
    qsort(placed, count, sizeof *placed, compare_placed);
    findings->count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (i == 0 || compare_identity(&placed[i - 1], &placed[i]) != 0)
            findings->items[findings->count++] = placed[i].finding;
    free(placed);
}
