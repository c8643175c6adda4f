/* What a witness had to assume, and whether that is worth a warning. This is the only place that
 * decides a fault's level; doc/design.md shows the same table. */
#ifndef PHIAL_VERDICT_VERDICT_H
#define PHIAL_VERDICT_VERDICT_H

#include <stdint.h>

enum assumption {
    ASSUME_FAILURE,
    ASSUME_REPEAT,
    ASSUME_EMPTY_LOOP,
    ASSUME_IDLE_LOOP,
    ASSUME_OVERRUN,
    ASSUME_NO_CASE,
    ASSUME_RETURN,
    ASSUME_NULL_ARGUMENT,
    ASSUME_UNTESTED,
    ASSUME_REFUSAL,
    ASSUME_LAST_REFERENCE,
    ASSUME_LINE_UP,
    ASSUME_USE,
    ASSUME_BORROWING,
    ASSUME_CHANGE,
    ASSUME_APART,
    ASSUME_FORGOTTEN,
    ASSUME_OTHER_CALLER,
    ASSUME_PATH,
    ASSUME_IMPOSSIBLE,
    ASSUMPTION_COUNT,
};

typedef uint32_t assumption_set;

#define ASSUMPTION_BIT(assumption) ((assumption_set)1 << (assumption))

enum {
    LEVEL_SILENT = 3
};

struct assumption_row {
    int level;
    const char *words; /* that complete "it assumes that" */
};

extern const struct assumption_row verdict_table[ASSUMPTION_COUNT];

/* 1, 2 or LEVEL_SILENT: the worst of the assumptions' levels. */
int verdict_level(assumption_set assumptions);

#endif
