/* From GIMPLE in SSA form to phial's IR.
 *
 * Lowering only reads: it builds no tree and asks for no assembler name, either of which could
 * change the object code. Between passes it remembers declarations by DECL_UID, not by address,
 * since GCC collects garbage there. */
#ifndef PHIAL_GCC_LOWERING_H
#define PHIAL_GCC_LOWERING_H

#include "gcc/locations.h"

namespace phial
{

const char MODEL_ATTRIBUTE[] = "phial_model";

/* A variable whose address a `return` takes. */
struct returned_local {
    uint32_t declaration;
    const char *name;
    int64_t size;
    location_t location;
};

/* What the parser knows and GIMPLE has lost. Each map is keyed by a statement's location. */
struct source_facts {
    struct arena arena;
    struct map returns; /* to an index into `returned` */
    VECTOR_OF(returned_local) returned;
    struct map macro_conditions;
    struct map vacant_defaults;
    struct bitset system_functions; /* by DECL_UID: a later declaration hides where the first was */
};

/* Where a statement can be inserted that runs just as an instruction is about to. */
struct anchor {
    gimple *statement; /* null if there is no such place */
    bool is_after;
};

/* The GIMPLE behind a function's IR, by index; entries are null where there is none. */
struct function_origins {
    tree declaration;
    VECTOR_OF(anchor) instructions;
    VECTOR_OF(tree) values;
    VECTOR_OF(tree) locals;
};

/* For `audit`, which keeps these alive through garbage collections. */
struct unit_origins {
    struct arena arena;
    VECTOR_OF(tree) symbols;
    VECTOR_OF(function_origins) functions; /* by symbol */
};

struct unit_lowering {
    ir_unit *unit;
    const source_facts *source;
    unit_origins *origins; /* null unless they are wanted */
    ir_place last_place;
    const char *last_file;      /* of `last_place`, as GCC spells it */
    struct map places;          /* by location */
    struct map by_declaration;  /* symbols, by DECL_UID */
    struct map by_name;         /* public symbols, by their interned name's number */
    struct map by_text;         /* literals, likewise */
    VECTOR_OF(tree) unfinished; /* variables whose initialisers are still to be lowered */
    struct text field;          /* the members selected so far by the reference in hand */
};

struct function_lowering {
    unit_lowering *shared;
    ir_function *body;
    function *source;
    struct arena scratch;
    uint32_t *values;  /* by SSA version: the value plus one */
    struct map locals; /* by DECL_UID */
    /* These grow on the heap and move into the unit when the function is done. */
    VECTOR_OF(ir_instruction) instructions;
    VECTOR_OF(ir_value) value_list;
    function_origins *origins; /* null unless they are wanted */
    ir_place place;            /* of the statement in hand */
};

/* `offset` bytes past `base`. */
struct address {
    ir_operand base;
    int64_t offset;
    const char *field;
    uint32_t first_bit; /* within the first byte */
};

/* source_facts.cc */
void source_facts_collect(source_facts *facts, tree function);
void source_facts_note_declaration(source_facts *facts, tree declaration);
void source_facts_free(source_facts *facts);

/* symbols.cc */
void unit_begin(unit_lowering *lowering, const source_facts *source, unit_origins *origins);
void unit_add_function(unit_lowering *lowering, function *source);
/* A position in each of the project's files, since one with only types in it matters too. */
void unit_add_included_files(unit_lowering *lowering);
/* Leaves only `unit`, complete. */
void unit_finish(unit_lowering *lowering);
ir_place place_of(unit_lowering *lowering, location_t location);
uint32_t symbol_of(unit_lowering *lowering, tree declaration);
uint32_t symbol_of_literal(unit_lowering *lowering, tree literal);
/* A bodiless function that stands for a construct of the language. */
uint32_t symbol_of_builtin(unit_lowering *lowering, const char *name);
bool has_lowered_body(tree function);
bool is_marker(tree function);

/* initialisers.cc */
void lower_initialiser(unit_lowering *lowering, tree variable);

/* operands.cc */
ir_type type_of(tree type);
int64_t size_of(tree type);
const char *source_name(tree declaration);
ir_operand constant_of(tree constant);
ir_instruction *emit(function_lowering *lowering, ir_opcode opcode, uint32_t operand_count);
ir_instruction *emit_unary(function_lowering *lowering, ir_opcode opcode, ir_operand a);
ir_instruction *emit_binary(function_lowering *lowering, ir_opcode opcode, ir_operand a,
                            ir_operand b);
ir_instruction *emit_list(function_lowering *lowering, ir_opcode opcode,
                          const vec<ir_operand> &operands);
uint32_t value_new(function_lowering *lowering, ir_type type, const char *name);
uint32_t value_of(function_lowering *lowering, tree name);
/* These give `instruction` its result: a value made before, or a new temporary. */
void define(function_lowering *lowering, ir_instruction *instruction, uint32_t value);
ir_operand result_new(function_lowering *lowering, ir_instruction *instruction, ir_type type);
ir_operand local_new(function_lowering *lowering, const char *name, int64_t size, ir_place place);
ir_operand local_of(function_lowering *lowering, tree declaration);
/* These two emit whatever instructions the expression takes. */
ir_operand operand_of(function_lowering *lowering, tree expression);
address address_of(function_lowering *lowering, tree reference);
ir_operand pointer_to(function_lowering *lowering, address target);
ir_instruction *emit_offset(function_lowering *lowering, address target);
/* A byte count as IR_OFFSET takes it. */
ir_operand offset_of(function_lowering *lowering, tree bytes);
ir_instruction *emit_load(function_lowering *lowering, tree reference);
void emit_store(function_lowering *lowering, tree reference, ir_operand value);
void emit_copy_memory(function_lowering *lowering, ir_operand to, ir_operand from, int64_t size);
/* A call to who knows what, which is given `argument`. */
ir_instruction *emit_escape(function_lowering *lowering, ir_operand argument);

/* assignments.cc */
void lower_assignment(function_lowering *lowering, gassign *statement);
ir_instruction *emit_conversion(function_lowering *lowering, tree value, tree to_type);
/* IR_OPAQUE if the operands are neither integers nor pointers. */
ir_opcode comparison_of(tree_code code, tree operand);

/* calls.cc */
void lower_call(function_lowering *lowering, gcall *call);
void lower_asm(function_lowering *lowering, gasm *statement);
/* The argument that a hint such as __builtin_expect returns unchanged, or NULL_TREE. */
tree hinted_value(const gimple *statement);

/* blocks.cc */
void lower_function(unit_lowering *shared, uint32_t symbol, function *source);

inline ir_operand operand(ir_operand_kind kind, uint32_t index = 0, int64_t number = 0)
{
    return {static_cast<uint8_t>(kind), index, number};
}

inline ir_operand number(int64_t value)
{
    return operand(IR_NUMBER, 0, value);
}

inline ir_type pointer_type()
{
    return type_of(ptr_type_node);
}

/* Whether the IR passes and returns this type through memory. */
inline bool is_aggregate(tree type)
{
    return AGGREGATE_TYPE_P(type);
}

inline bool has_constant_position(tree field)
{
    return DECL_FIELD_OFFSET(field) && tree_fits_shwi_p(DECL_FIELD_OFFSET(field));
}

/* Moves a vector from the heap into an arena, where it takes no more room than it fills. */
template <typename Kept, typename Grown>
void move_into(struct arena *arena, Kept *kept, Grown *grown)
{
    if (grown->count)
        kept->items = static_cast<decltype(kept->items)>(
            arena_copy(arena, grown->items, grown->count * sizeof *grown->items));
    kept->count = kept->capacity = grown->count;
    VECTOR_FREE(grown);
}

/* Sets an entry of a vector of origins, with null entries before it as needed. */
template <typename Vector, typename Origin>
void note_origin(unit_origins *origins, Vector *vector, uint32_t index, Origin origin)
{
    while (vector->count <= index)
        VECTOR_PUSH(&origins->arena, vector, {});
    vector->items[index] = origin;
}

/* A compiler's temporary that one statement alone reads. */
inline bool is_used_once(tree name)
{
    return TREE_CODE(name) == SSA_NAME && !source_name(SSA_NAME_VAR(name)) && has_single_use(name);
}

} // namespace phial

#endif
