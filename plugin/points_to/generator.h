/* What the parts of constraint generation share.
 *
 * A node that these functions return may stand for many equal expressions, so nothing more may be
 * made to flow into it. IR_NONE stands for what holds no address, and is accepted everywhere. */
#ifndef PHIAL_POINTS_TO_GENERATOR_H
#define PHIAL_POINTS_TO_GENERATOR_H

#include "points_to/constraints.h"

struct generator {
    struct constraints *out;
    const struct ir_unit *unit;
    const struct model *const *models;
    const struct ir_function *function; /* NULL in a library function's body */
    struct constraint_body body;        /* the one being generated */
    uint32_t instruction;
    struct table seen;       /* the body's constraints, by what they compute */
    index_vector anywhere;   /* for each of the body's nodes, whether it only holds "anywhere" */
    index_vector pointed_to; /* modelled functions whose address is taken */
    uint32_t largest_offset;
};

uint32_t generate_node(struct generator *generator);
uint32_t generate_address(struct generator *generator, uint32_t object, int64_t offset);
uint32_t generate_move(struct generator *generator, uint32_t from, int64_t offset, uint32_t stride);
uint32_t generate_load(struct generator *generator, uint32_t address, int64_t offset, int64_t size);
uint32_t generate_union(struct generator *generator, uint32_t a, uint32_t b);
void generate_copy(struct generator *generator, uint32_t to, uint32_t from);
void generate_store(struct generator *generator, uint32_t address, int64_t offset, int64_t size,
                    uint32_t from);
void generate_memory_copy(struct generator *generator, uint32_t to, uint32_t from, int64_t size);
void generate_access(struct generator *generator, uint32_t address, int64_t offset, int64_t size,
                     bool writes);
void generate_call(struct generator *generator, uint32_t callee, struct constraint_run arguments,
                   uint32_t result);

/* Applies the model of `symbol` to the argument nodes, and returns the node of the result.
 * `instruction` is NULL in the body that serves calls by pointer. */
uint32_t generate_library_call(struct generator *generator, uint32_t symbol,
                               const struct ir_instruction *instruction,
                               struct constraint_run arguments);

#endif
