#include "checks/finding.h"

#include <stdlib.h>
#include <string.h>

const struct check check_catalogue[CHECK_COUNT] = {
    [CHECK_NULL_DEREFERENCE] = {"null-dereference", 476, true, "Wanalyzer-null-dereference",
                                "a null pointer is dereferenced"},
    [CHECK_USE_AFTER_FREE] = {"use-after-free", 416, true, "Wanalyzer-use-after-free",
                              "memory is used after it was released"},
    [CHECK_DOUBLE_FREE] = {"double-free", 415, true, "Wanalyzer-double-free",
                           "memory is released twice"},
    [CHECK_INVALID_FREE] = {"invalid-free", 590, true, "Wanalyzer-free-of-non-heap",
                            "what is released is not the start of an allocation"},
    [CHECK_MISMATCHED_FREE] = {"mismatched-free", 762, true, "Wanalyzer-mismatching-deallocation",
                               "a resource is released by the wrong function"},
    [CHECK_LEAK] = {"leak", 401, true, "Wanalyzer-malloc-leak",
                    "the last pointer to an allocation is lost"},
    [CHECK_DANGLING_STACK] = {"dangling-stack", 562, true,
                              "Wanalyzer-use-of-pointer-in-stale-stack-frame",
                              "a pointer to a local variable outlives it"},
    [CHECK_UNINITIALIZED_POINTER] = {"uninitialized-pointer", 824, true, "Wuninitialized",
                                     "a pointer is used before it is given a value"},
    [CHECK_OUT_OF_BOUNDS] = {"out-of-bounds", 119, true, "Warray-bounds",
                             "an access lies outside its object"},
    [CHECK_UNRELATED_POINTERS] = {"unrelated-pointers", 469, true, "Wpointer-compare",
                                  "pointers into different objects are subtracted or ordered"},
    [CHECK_OVERLAP] = {"overlap", 475, true, "Wrestrict",
                       "the source and destination of a copy overlap"},
    [CHECK_READ_ONLY_WRITE] = {"read-only-write", 758, true, "Wanalyzer-write-to-const",
                               "a string literal or const object is written"},
    [CHECK_ASSERTION] = {"assertion", 617, true, "Wattribute-warning",
                         "an assertion from phial.h is not proved"},
    [CHECK_UNCHECKED_RESULT] = {"unchecked-result", 690, false,
                                "Wanalyzer-possible-null-dereference",
                                "a result that is null on failure is used without a test"},
    [CHECK_CHECK_AFTER_DEREFERENCE] = {"check-after-dereference", 476, false, "Wnonnull-compare",
                                       "a pointer is tested for null after its use"},
    [CHECK_SHAPE] = {"shape", 707, false, "Wattribute-warning",
                     "a list or tree contract from phial.h is not proved"},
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
