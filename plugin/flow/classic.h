/* The four bit-vector analyses of Nielson, Nielson and Hankin (section 2.1), and the chains that
 * follow from reaching definitions. Each is a table of what every instruction kills and generates;
 * one framework solves them all. */
#ifndef PHIAL_FLOW_CLASSIC_H
#define PHIAL_FLOW_CLASSIC_H

#include "flow/expressions.h"
#include "flow/solver.h"

/* f(l) = (l \ killed) + generated */
struct bit_transfer {
    struct bitset killed, generated;
};

/* A definition that reaches: by an instruction, or IR_NONE for what the variable held on entry. */
struct definition {
    uint32_t variable, instruction;
};

struct bit_analysis {
    const struct variables *variables;
    enum flow_direction direction;
    bool is_must;   /* joins intersect, and the largest solution is wanted */
    uint32_t count; /* of facts: expressions, definitions or variables */
    struct bitset extremal;
    struct bit_transfer *transfers;       /* by instruction */
    struct bitset *entering;              /* by block, in the direction of flow */
    const struct definition *definitions; /* by fact, for reaching definitions */
};

struct bit_analysis classic_available(struct arena *arena, const struct variables *variables,
                                      const struct expressions *expressions);
struct bit_analysis classic_very_busy(struct arena *arena, const struct variables *variables,
                                      const struct expressions *expressions);
struct bit_analysis classic_reaching(struct arena *arena, const struct variables *variables);
struct bit_analysis classic_live(struct arena *arena, const struct variables *variables);

/* These two grow `facts` in the arena; the join says whether it changed. */
void classic_transfer(struct arena *arena, const struct bit_analysis *analysis,
                      uint32_t instruction, struct bitset *facts);
bool classic_join(struct arena *arena, const struct bit_analysis *analysis, struct bitset *facts,
                  const struct bitset *other);

/* What holds before each instruction of block `number`, and last what holds after them all. */
const struct bitset *classic_facts(struct arena *arena, const struct bit_analysis *analysis,
                                   uint32_t number);

/* The instruction `use` may read what `definition` left. */
struct chain {
    struct definition definition;
    uint32_t use;
};

typedef VECTOR_OF(struct chain) chain_vector;

/* Ordered by use. Read by definition, the same list gives the def-use chains. */
chain_vector classic_chains(struct arena *arena, const struct bit_analysis *reaching);

#endif
