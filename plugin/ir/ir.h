/* phial's own SSA form, which every analysis reads.
 *
 * Scalars whose address is never taken are values, each defined once. Everything else is memory,
 * addressed in bytes, so unions and casts need no rules of their own. An aggregate is never a
 * value: it is passed as its address (the callee copies it to a local first), and returned through
 * a hidden first parameter. What cannot be modelled is IR_UNKNOWN, IR_OPAQUE or a call to
 * IR_UNKNOWN. Block 0 is the entry and has no predecessors; every block is reachable from it.
 *
 * A unit owns all its parts and strings, and is read-only once built. */
#ifndef PHIAL_IR_IR_H
#define PHIAL_IR_IR_H

#include "support/text.h"

#define IR_NONE UINT32_MAX
#define IR_UNKNOWN_SIZE (-1)

/* An index into ir_unit.positions. 0 is nowhere. */
typedef uint32_t ir_place;

struct ir_position {
    const char *file;
    uint32_t line, column;
    bool in_system_header;
    uint64_t handle; /* the compiler's own location; 0 once read back from text */
};

enum ir_type_kind {
    IR_OTHER, /* floating point, vectors, integers wider than 64 bits */
    IR_INTEGER,
    IR_POINTER,
};

struct ir_type {
    uint8_t kind, bits;
    bool is_signed;
};

enum ir_operand_kind {
    IR_UNKNOWN, /* any value that holds no address */
    IR_VALUE,   /* function.values[index] */
    IR_NUMBER,  /* `number`, extended to 64 bits as its type is */
    IR_NULL,
    IR_LOCAL,  /* the address of function.locals[index], plus `number` bytes */
    IR_SYMBOL, /* the address of unit.symbols[index], plus `number` bytes */
};

struct ir_operand {
    uint8_t kind;
    uint32_t index;
    int64_t number;
};

/* a, b are the first two operands. */
enum ir_opcode {
    IR_PHI,       /* one operand for each predecessor, in order; phis come first in a block */
    IR_UNDEFINED, /* a variable that was never assigned; in the entry block */
    IR_OPAQUE,    /* an unknown function of any number of operands; touches no memory */
    IR_COPY,      /* also a cast between pointers */
    IR_CONVERT,   /* a, of `type`, to the result's type */
    IR_NEGATE,
    IR_NOT,
    IR_ADD,
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_DIVIDE,
    IR_REMAINDER,
    IR_AND,
    IR_OR,
    IR_XOR,
    IR_SHIFT_LEFT,
    IR_SHIFT_RIGHT,
    IR_MINIMUM,
    IR_MAXIMUM,
    IR_EQUAL, /* comparisons: both operands are of `type`; the result is 0 or 1 */
    IR_NOT_EQUAL,
    IR_LESS,
    IR_LESS_EQUAL,
    IR_GREATER,
    IR_GREATER_EQUAL,
    IR_OFFSET,      /* pointer a plus b bytes, read as signed; with `field`, &a->field */
    IR_DIFFERENCE,  /* pointer a minus pointer b, in bytes */
    IR_LOAD,        /* `size` bytes of `type` at a + `offset` */
    IR_STORE,       /* b into `size` bytes of `type` at a + `offset` */
    IR_COPY_MEMORY, /* `size` bytes from b to a; `size` may be IR_UNKNOWN_SIZE */
    IR_ZERO_MEMORY, /* `size` bytes at a */
    IR_END_SCOPE,   /* the life of local a ends; a loop may start it again */
    IR_CALL,        /* a is the callee, the rest are arguments; the result is optional */
    /* Each block ends with exactly one of these. */
    IR_JUMP,   /* to any one successor: several for a computed goto or asm goto */
    IR_BRANCH, /* successor 0 if `a comparison b`, of `type`, else successor 1 */
    IR_SWITCH, /* on a, of `type`; then a (low, high, successor number) triple of IR_NUMBERs for
                  each case; the default is successor 0 */
    IR_RETURN, /* a, if there is an operand */
    IR_UNREACHABLE,
    IR_OPCODE_COUNT,
};

enum ir_instruction_flag {
    IR_VOLATILE = 1 << 0,          /* a volatile or atomic access */
    IR_BIT_FIELD = 1 << 1,         /* the access covers only some bits of its `size` bytes */
    IR_FROM_MACRO = 1 << 2,        /* spelled inside a macro's body */
    IR_IMPLICIT_DEFAULT = 1 << 3,  /* a switch's default is not meant to be taken */
    IR_RETURNS_AGGREGATE = 1 << 4, /* a call whose first argument is the hidden result address */
};

struct ir_instruction {
    uint8_t opcode;
    uint8_t comparison; /* of IR_BRANCH: IR_EQUAL to IR_GREATER_EQUAL */
    uint8_t flags;
    struct ir_type type;
    uint32_t result; /* a value, or IR_NONE */
    ir_place place;
    uint32_t operand_count;
    struct ir_operand *operands;
    int64_t offset, size;
    /* The members that a load, store or offset selects, as written: "next", "u.large", "slot[2]",
     * "slot[]". NULL for a plain `*p` or a whole variable. Interned. */
    const char *field;
};

struct ir_edge {
    uint32_t block;
    ir_place place; /* of the goto, break or return that takes it, or 0 */
};

/* No two edges join the same pair of blocks. */
struct ir_block {
    uint32_t first, count; /* its run of function.instructions */
    VECTOR_OF(struct ir_edge) successors;
    index_vector predecessors;
};

struct ir_value {
    struct ir_type type;
    uint32_t definition; /* an instruction, or IR_NONE for a parameter */
    const char *name;    /* the programmer's variable, or NULL for a temporary */
};

struct ir_local {
    const char *name; /* NULL for a temporary */
    int64_t size;
    ir_place place;
    bool is_read_only;
};

struct ir_function {
    uint32_t symbol;
    uint32_t parameter_count; /* the first values, the hidden result address included */
    bool is_variadic, returns_aggregate;
    struct ir_type result_type;
    ir_place end; /* the closing brace */
    VECTOR_OF(struct ir_value) values;
    VECTOR_OF(struct ir_local) locals;
    VECTOR_OF(struct ir_block) blocks;
    VECTOR_OF(struct ir_instruction) instructions;
};

enum ir_symbol_kind {
    IR_FUNCTION,
    IR_VARIABLE,
    IR_STRING, /* a literal; `name` is its text up to the first NUL */
};

enum ir_linkage {
    IR_STATIC,
    IR_EXTERNAL,
    IR_WEAK,   /* another definition may win, and an undefined one may be null */
    IR_INLINE, /* a body that stands for an external definition elsewhere */
    IR_COMMON,
};

enum ir_symbol_flag {
    IR_DEFINED = 1 << 0,
    IR_READ_ONLY = 1 << 1,
    IR_USED_UNSEEN = 1 << 2, /* by asm, a section, an alias or as a constructor */
    IR_THREAD_LOCAL = 1 << 3,
    IR_PARTLY_KNOWN = 1 << 4, /* bytes without an initialiser entry are unknown, not zero */
    IR_NORETURN = 1 << 5,
    IR_PURE = 1 << 6,
    IR_CONST = 1 << 7,
    IR_MALLOC = 1 << 8,
    IR_RETURNS_NONNULL = 1 << 9,
    IR_RETURNS_TWICE = 1 << 10, /* setjmp; the edges by which it returns again are left out */
    IR_INTRINSIC = 1 << 11,     /* a `__phial_` marker from phial.h: no effect at run time */
    IR_SYSTEM = 1 << 12,        /* declared in a system header, or built in */
};

/* Initialiser entries are sorted by offset and do not overlap. */
struct ir_initialiser {
    int64_t offset, size;
    struct ir_operand value;
};

struct ir_deallocator {
    uint32_t symbol, argument;
};

/* attribute access: argument numbers, `size_argument` IR_NONE if absent. */
struct ir_access {
    uint32_t argument, size_argument;
    bool reads, writes;
};

/* Arguments are numbered from 0 as IR_CALL passes them; masks cover the first 64. */
struct ir_symbol {
    const char *name;      /* as in the source; a built-in loses its `__builtin_` */
    const char *link_name; /* as the linker sees it, where that differs; else NULL */
    uint8_t kind, linkage;
    uint32_t flags;
    ir_place place;
    int64_t size;
    uint32_t alias_of;            /* a symbol, or IR_NONE */
    struct ir_function *function; /* the body, or NULL */
    VECTOR_OF(struct ir_initialiser) initialisers;
    uint64_t nonnull_arguments, const_arguments; /* const: a pointer to const */
    uint64_t size_arguments;                     /* alloc_size: the product of these */
    VECTOR_OF(struct ir_deallocator) deallocators;
    VECTOR_OF(struct ir_access) accesses;
    const char *annotation; /* its phial_model attributes, joined by ';', or NULL */
};

struct ir_unit {
    struct arena arena;
    struct interner strings;
    const char *source; /* the main file */
    uint8_t pointer_size;
    VECTOR_OF(struct ir_position) positions; /* these three vectors are on the heap */
    VECTOR_OF(struct ir_symbol) symbols;
    VECTOR_OF(struct ir_function *) functions;
};

struct ir_unit *ir_unit_new(const char *source, uint8_t pointer_size);
void ir_unit_free(struct ir_unit *unit);
/* Both intern the strings that they are given. */
ir_place ir_add_position(struct ir_unit *unit, struct ir_position position);
uint32_t ir_add_symbol(struct ir_unit *unit, const char *name, enum ir_symbol_kind kind);
/* An empty body for `symbol`; grow its vectors in the unit's arena. */
struct ir_function *ir_add_function(struct ir_unit *unit, uint32_t symbol);
/* Sets each value's definition, once the instructions are in place. */
void ir_link_definitions(struct ir_function *function);

/* The comparison that holds when this one does not, and the one with its operands swapped. */
enum ir_opcode ir_negated(enum ir_opcode comparison);
enum ir_opcode ir_swapped(enum ir_opcode comparison);

/* The symbol that a call names directly, or IR_NONE. */
static inline uint32_t ir_callee(const struct ir_instruction *call)
{
    return call->operands[0].kind == IR_SYMBOL ? call->operands[0].index : IR_NONE;
}

/* Whether the callee, which may be IR_NONE, declares that argument as a pointer to const. */
static inline bool ir_takes_const(const struct ir_unit *unit, uint32_t callee, uint32_t position)
{
    return callee != IR_NONE && position < 64 &&
           (unit->symbols.items[callee].const_arguments >> position & 1);
}

static inline const struct ir_instruction *ir_terminator(const struct ir_function *function,
                                                         const struct ir_block *block)
{
    return &function->instructions.items[block->first + block->count - 1];
}

static inline const char *ir_function_name(const struct ir_unit *unit,
                                           const struct ir_function *function)
{
    return unit->symbols.items[function->symbol].name;
}

#endif
