/* What the parts of one proof share. A function that takes a heap and a vector consumes the heap,
 * and appends the heaps that follow from it. */
#ifndef PHIAL_SHAPE_PROVER_H
#define PHIAL_SHAPE_PROVER_H

#include "shape/cells.h"
#include "shape/expansion.h"
#include "shape/heap.h"
#include "shape/shape.h"

/* What has a value besides the registers. */
enum holder_kind {
    HOLDER_SLOT,     /* `size` bytes of `type` at `offset` in the region `index` */
    HOLDER_CALLER,   /* the caller's copy of the pointer in the contract `index` */
    HOLDER_SENTINEL, /* the freed node that stands in links for the address `index`, `offset` */
    HOLDER_ESCAPED,  /* bound if unknown code may have the address of the region `index` */
    HOLDER_CLAIMED,  /* bound once an assumption has introduced the region `index` */
};

/* As the region of HOLDER_ESCAPED: some cell. As that of HOLDER_SENTINEL: a bare number. */
#define NO_REGION IR_NONE

struct holder {
    enum holder_kind kind;
    uint32_t index;
    int64_t offset, size;
    struct ir_type type;
    const char *name; /* for pictures; not part of its identity */
};

/* Something on the way to a heap that is worth telling. */
struct event {
    const struct event *before;
    const struct step *step;
    bool outcome; /* of a comparison */
};

struct contract_state {
    const struct meaning *meaning;
    bool is_reached, is_passed;
};

struct prover {
    const struct shape_request *request;
    const struct expansion *program;
    struct vocabulary vocabulary;
    struct logic logic;
    struct heap_pool heaps;
    int64_t cell_size;
    struct contract_state *contracts; /* by step.number */
    VECTOR_OF(struct holder) holders;
    struct table holder_index;

    const struct step *step; /* being executed */
    ir_place place;          /* the last one known */
    bool has_failed;
    bool has_unjudged_leaks; /* cells may be lost, but no relation says what is reachable */
    struct shape_result result;
    struct finding finding;
};

/* prover.c */

bool prover_has_stopped(const struct prover *prover);
uint64_t prover_holder(struct prover *prover, struct holder holder);
/* NULL for a register. */
const struct holder *prover_holder_at(const struct prover *prover, uint64_t holder);
struct value prover_value(struct prover *prover, struct heap *heap, struct ir_operand operand);
/* Binds the step's result, if it has one, and passes the heap on. */
void prover_yield(struct prover *prover, struct heap *heap, struct value result, heap_vector *out);
/* A heap for each case, with the bindings of `heap`, whose cells were taken. Frees `cases`. */
void prover_spread(struct prover *prover, struct heap *heap, case_vector *cases, heap_vector *out);
void prover_settle(struct prover *prover, struct heap *heap, heap_vector *out);
void prover_note(struct prover *prover, struct heap *heap, bool outcome);

/* explain.c */

/* Ends the proof, unless it has ended. `heap` may be NULL; `offenders` are nodes of it. */
void explain_failure(struct prover *prover, enum shape_verdict verdict, const struct heap *heap,
                     node_set offenders, const char *format, ...) PRINTF_LIKE(5, 6);
/* The operand in quotes, or "a pointer". */
const char *explain_operand(struct prover *prover, struct ir_operand operand);

/* sketch.c */

/* What pictures call the node. */
unsigned sketch_number(const struct structure *cells, unsigned node);
/* One line for each node. */
void sketch_describe(struct prover *prover, const struct heap *heap, string_vector *lines);
const char *sketch_draw(struct prover *prover, const struct heap *heap, node_set offenders);

/* scalars.c */

/* Sends each part of the heap to outcomes[0] or outcomes[1], as the comparison fails or holds. */
void scalars_compare(struct prover *prover, struct heap *heap, enum ir_opcode comparison,
                     struct value a, struct value b, heap_vector outcomes[2]);
/* The value as a place in the order `relation`. A new one is named, but bound only where the value
 * was held. The cells are not settled. */
struct value scalars_as_key(struct prover *prover, struct heap *heap, struct value value,
                            unsigned relation);
/* Every instruction that touches no memory. */
void scalars_execute(struct prover *prover, struct heap *heap, heap_vector *out);

/* regions.c */

/* IR_UNKNOWN_SIZE if it is not known. */
int64_t regions_size(const struct prover *prover, uint32_t region);
bool regions_is_local(const struct prover *prover, uint32_t region);
/* These two access what the step does. */
struct value regions_load(struct prover *prover, struct heap *heap, struct value address);
void regions_store(struct prover *prover, struct heap *heap, struct value address,
                   struct value value);
/* Forgets `size` bytes, or the whole region if the size or offset is unknown. */
void regions_forget(struct prover *prover, struct heap *heap, struct value address, int64_t size);
void regions_zero(struct prover *prover, struct heap *heap, struct value address, int64_t size);
void regions_copy(struct prover *prover, struct heap *heap, struct value to, struct value from,
                  int64_t size);
/* The regions from `first` up to `end` cease to exist. */
void regions_end(struct prover *prover, struct heap *heap, uint32_t first, uint32_t end);
/* Notes that the value has gone where the proof does not follow it. */
void regions_escape(struct prover *prover, struct heap *heap, struct value value);
/* Forgets all that unknown code may write. False if that code could reach a cell. */
bool regions_expose(struct prover *prover, struct heap *heap);

/* access.c */

/* Whether `size` bytes at `address` can be used; if not, the proof has failed. */
bool access_check(struct prover *prover, const struct heap *heap, struct ir_operand pointer,
                  struct value address, int64_t size);
/* Loads, stores, copies and zeroes. */
void access_execute(struct prover *prover, struct heap *heap, heap_vector *out);
void access_zero(struct prover *prover, struct heap *heap, struct value address, int64_t size,
                 heap_vector *out);
/* Bytes that are read as something else may carry the addresses in them anywhere. */
void access_read_blindly(struct prover *prover, struct heap *heap, struct value address,
                         int64_t size);
/* Writes unknown data to a cell, but to none of its links. */
void access_clobber(struct prover *prover, struct heap *heap, struct value address, int64_t size,
                    heap_vector *out);
void access_free(struct prover *prover, struct heap *heap, unsigned cell, heap_vector *out);

/* calls.c: those that are neither followed nor markers. */

void calls_execute(struct prover *prover, struct heap *heap, heap_vector *out);

/* obligations.c */

void obligations_execute(struct prover *prover, struct heap *heap, heap_vector *out);
/* Makes an unknown `pointer` the step's object, and returns its value. */
struct value obligations_assume_object(struct prover *prover, struct heap *heap,
                                       struct ir_operand pointer);
void obligations_check_leaks(struct prover *prover, struct heap *heap);

/* fixpoint.c */

/* With `is_fine`, loop heads join fewer heaps. */
void fixpoint_solve(struct prover *prover, bool is_fine);

#endif
