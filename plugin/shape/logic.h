/* A vocabulary made ready to run: its layout, its rules as inferences, and the transformer of each
 * change, which is derived and compiled on first use. */
#ifndef PHIAL_SHAPE_LOGIC_H
#define PHIAL_SHAPE_LOGIC_H

#include "shape/coerce.h"
#include "shape/differencing.h"

#define LOGIC_MOST_BYTES (1 << 29)

struct transformer;

struct logic {
    struct vocabulary *vocabulary;
    struct layout layout;
    struct planner planner;
    inference_vector rules;
    const struct transformer *transformers[RELATION_LIMIT][CHANGE_KINDS];
    const struct structure *blanks[2]; /* one cell without links: alive, and freed */
    bool is_full;                      /* some structure needed more than NODE_LIMIT nodes */
};

/* The vocabulary must be complete. Its arena holds the structures. */
void logic_init(struct logic *logic, struct vocabulary *vocabulary, int64_t work);
void logic_free(struct logic *logic);

/* Once this holds, structures have been dropped or blurred, and nothing may be concluded. */
static inline bool logic_has_stopped(const struct logic *logic)
{
    return logic->is_full || logic->planner.work_left < 0 || logic->vocabulary->is_stale ||
           logic->vocabulary->pool.is_exhausted ||
           logic->vocabulary->pool.arena.reserved > LOGIC_MOST_BYTES;
}

/* These return false if the structure stands for no heap. */
bool logic_coerce(struct logic *logic, struct structure *structure);
/* Narrows the structure towards the heaps in which `f`, about the cells x and y, holds. */
bool logic_impose(struct logic *logic, struct structure *structure, formula f, unsigned x,
                  unsigned y);

/* Changes a core relation, and maintains the others. If that may break what a closure takes for
 * granted, it weakens the vocabulary instead, which stops the logic. */
void logic_change(struct logic *logic, struct structure *structure, unsigned relation,
                  enum change_kind kind, unsigned x, unsigned y);

/* The definitions, and the derived formulas of every change. */
void logic_print(struct text *text, struct logic *logic);

#endif
