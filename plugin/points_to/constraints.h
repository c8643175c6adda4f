/* A unit as inclusion constraints: all that the solver reads. Their meaning is the least solution
 * of the rules below, which are Andersen's (Tekle and Liu, R1 to R8) with byte offsets.
 *
 * pt(N, L): node N may hold the address L. held(W, L): the word W may. `?` is the location
 * {0, 0, 1}, any(O) is {O, 0, 1}, and moved, words and same are location_moved, location_words and
 * location_overlap(a, 1, b, 1) within one object. Node CONSTRAINT_ESCAPED is written `esc`.
 *
 *   ADDRESS     pt(to, moved({from, 0, 0}, offset, stride)).
 *   COPY        pt(to, L) :- pt(from, L).
 *   MOVE        pt(to, moved(L, offset, stride)) :- pt(from, L).
 *   LOAD        pt(to, X) :- pt(from, L), V in words(moved(L, offset, 0), size), same(V, W),
 *                            held(W, X).
 *   STORE       held(W, X) :- pt(to, L), L's object is writable and not 0,
 *                             W in words(moved(L, offset, 0), size), pt(from, X).
 *               pt(esc, X) :- pt(to, ?), pt(from, X).
 *   INITIALISE  held(W, X) :- W in words(moved({to, 0, 0}, offset, stride), size), pt(from, X).
 *
 *   calls       calls(C, B) :- pt(C.callee, L), L's object is B.object.
 *               pt(B.parameter[i], X) :- calls(C, B), pt(C.argument[i], X).
 *               pt(B.rest, X) :- calls(C, B), i >= B.parameter_count, pt(C.argument[i], X).
 *               pt(C.result, X) :- calls(C, B), pt(B.result, X).
 *               pt(esc, X) :- pt(C.callee, ?), pt(C.argument[i], X).
 *               pt(C.result, ?) :- pt(C.callee, ?).
 *
 *   escape      escaped(O) :- pt(esc, L), L's object is O.          escaped(0).
 *               held(any(O), ?) :- escaped(O), O is writable.       (object 0 is writable)
 *               pt(esc, X) :- escaped(O), held(W, X), W's object is O.
 *               pt(B.parameter[i], ?), pt(B.rest, ?) :- escaped(B.object).
 *               pt(esc, X) :- escaped(B.object), pt(B.result, X).
 *
 * A rule that would name the node IR_NONE does not apply. What the unit exports is copied to `esc`
 * by ordinary constraints, and so are the effects of library functions. */
#ifndef PHIAL_POINTS_TO_CONSTRAINTS_H
#define PHIAL_POINTS_TO_CONSTRAINTS_H

#include "models/models.h"
#include "points_to/location.h"

enum {
    CONSTRAINT_ESCAPED, /* the node of all that unknown code may hold */
    CONSTRAINT_UNKNOWN, /* a node that holds just `?` */
};

enum constraint_kind {
    CONSTRAINT_ADDRESS, /* `from` is an object */
    CONSTRAINT_COPY,
    CONSTRAINT_MOVE,
    CONSTRAINT_LOAD,
    CONSTRAINT_STORE,
    CONSTRAINT_INITIALISE, /* `to` is an object */
};

struct constraint {
    uint8_t kind;
    uint32_t to, from;
    int32_t offset, size; /* `size` may be IR_UNKNOWN_SIZE */
    uint32_t stride;
};

/* Entries `first` to `first + count - 1` of some list. */
struct constraint_run {
    uint32_t first, count;
};

/* Any call but a direct one to a modelled function, whose effects are spelled out in place. */
struct constraint_call {
    uint32_t callee, result;         /* nodes */
    struct constraint_run arguments; /* in constraints.operands */
    uint32_t instruction;            /* IR_NONE in a library function's body */
};

/* Memory that an instruction reads or writes: for mod/ref, and no part of the rules. */
struct constraint_access {
    uint32_t instruction, address; /* `address` is a node */
    int32_t offset, size;
    bool writes;
};

/* A function of the unit, or a modelled one whose address is taken. */
struct constraint_body {
    uint32_t object;
    const struct ir_function *function; /* NULL if modelled */
    struct constraint_run parameters;   /* in constraints.operands */
    uint32_t rest, result;              /* nodes */
    struct constraint_run nodes, constraints, calls, accesses;
    uint32_t first_value, first_local; /* in constraints.value_nodes and constraints.objects */
};

struct constraints {
    uint32_t word_size, node_count;
    VECTOR_OF(struct points_to_object) objects;
    VECTOR_OF(struct constraint) inside;  /* the bodies' constraints */
    VECTOR_OF(struct constraint) outside; /* the rest: addresses, initialisers and exports */
    VECTOR_OF(struct constraint_call) calls;
    VECTOR_OF(struct constraint_access) accesses;
    VECTOR_OF(struct constraint_body) bodies;
    index_vector operands;       /* nodes, or IR_NONE for what holds no address */
    index_vector value_nodes;    /* likewise; values that are plain copies share a node */
    index_vector symbol_objects; /* by symbol; an alias has the object of its target */
    index_vector symbol_bodies;  /* by symbol; IR_NONE if it has none */
};

void constraints_generate(struct constraints *constraints, const struct ir_unit *unit,
                          const struct model *const *models);
static inline bool points_to_is_literal(const struct ir_unit *unit,
                                        const struct points_to_object *object)
{
    return object->kind == POINTS_TO_SYMBOL && unit->symbols.items[object->index].kind == IR_STRING;
}

/* Ignores offsets, and takes all literals as one object. */
void constraints_coarsen(struct constraints *constraints, const struct ir_unit *unit);
void constraints_free(struct constraints *constraints);

#endif
