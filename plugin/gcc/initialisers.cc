/* Static initialisers, flattened into entries by byte offset. Zero takes no entry, and a long
 * table that holds no address takes a single unknown one. */
#include "gcc/lowering.h"

#include "output.h"
#include "tree-dfa.h"

/* Its signature varies with GCC's target: see audit.cc. */
// NOLINTNEXTLINE(readability-redundant-declaration)
extern decltype(get_addr_base_and_unit_offset) get_addr_base_and_unit_offset __attribute__((weak));

namespace phial
{

enum {
    LONGEST_PLAIN_TABLE = 64,
    MOST_ENTRIES = 1 << 20,
    DEEPEST_NESTING = 64,
};

struct flattening {
    unit_lowering *lowering;
    VECTOR_OF(ir_initialiser) entries;
    bool is_partial;
};

static void add_entry(flattening *flat, int64_t offset, int64_t size, ir_operand value)
{
    const ir_initialiser *last = flat->entries.count ? &VECTOR_LAST(&flat->entries) : nullptr;
    int64_t end = last ? last->offset + last->size : 0;
    if (offset < end) { /* bit-fields that share a byte */
        size -= end - offset;
        offset = end;
        value = operand(IR_UNKNOWN);
    }
    if (size > 0)
        VECTOR_PUSH(nullptr, &flat->entries, {offset, size, value});
}

static tree expose_symbol(tree *node, int *, void *data)
{
    auto *lowering = static_cast<unit_lowering *>(data);
    if (VAR_OR_FUNCTION_DECL_P(*node) && is_global_var(*node)) {
        uint32_t symbol = symbol_of(lowering, *node);
        lowering->unit->symbols.items[symbol].flags |= IR_USED_UNSEEN;
    }
    return NULL_TREE;
}

/* The addresses in what cannot be followed may turn up anywhere. */
static void give_up(flattening *flat, tree value)
{
    flat->is_partial = true;
    walk_tree_without_duplicates(&value, expose_symbol, flat->lowering);
}

/* A symbol's address plus a constant, through any casts; else IR_UNKNOWN. */
static ir_operand constant_address(unit_lowering *lowering, tree value)
{
    uint64_t offset = 0;
    for (; TREE_CODE(value) != ADDR_EXPR; value = TREE_OPERAND(value, 0)) {
        bool adds = TREE_CODE(value) == POINTER_PLUS_EXPR || TREE_CODE(value) == PLUS_EXPR;
        if (adds && TREE_CODE(TREE_OPERAND(value, 1)) == INTEGER_CST)
            offset += sext_hwi(TREE_INT_CST_LOW(TREE_OPERAND(value, 1)), pointer_type().bits);
        else if (!CONVERT_EXPR_P(value) && TREE_CODE(value) != NON_LVALUE_EXPR)
            return operand(IR_UNKNOWN);
    }
    poly_int64 inner;
    tree base = get_addr_base_and_unit_offset(TREE_OPERAND(value, 0), &inner);
    if (!base || !inner.is_constant())
        return operand(IR_UNKNOWN);
    offset += inner.to_constant();
    if (TREE_CODE(base) == COMPOUND_LITERAL_EXPR)
        base = COMPOUND_LITERAL_EXPR_DECL(base);
    if (TREE_CODE(base) == STRING_CST)
        return operand(IR_SYMBOL, symbol_of_literal(lowering, base), offset);
    if (VAR_OR_FUNCTION_DECL_P(base) && is_global_var(base))
        return operand(IR_SYMBOL, symbol_of(lowering, base), offset);
    return operand(IR_UNKNOWN);
}

static void flatten_string(flattening *flat, tree string, int64_t offset, int64_t size)
{
    tree character = TREE_TYPE(TREE_TYPE(string));
    int64_t length = TREE_STRING_LENGTH(string);
    length = size < 0 ? length : std::min(length, size);
    if (length > LONGEST_PLAIN_TABLE || size_of(character) != 1) {
        add_entry(flat, offset, length, operand(IR_UNKNOWN));
        return;
    }
    for (int64_t i = 0; i < length; i++) {
        unsigned char byte = TREE_STRING_POINTER(string)[i];
        if (byte)
            add_entry(flat, offset + i, 1,
                      number(TYPE_UNSIGNED(character) ? byte : sext_hwi(byte, BITS_PER_UNIT)));
    }
}

static void flatten(flattening *flat, tree value, int64_t offset, int depth);

static void flatten_array(flattening *flat, tree array, int64_t offset, int depth)
{
    int64_t stride = size_of(TREE_TYPE(TREE_TYPE(array))), next = 0;
    unsigned i;
    tree index, element;
    FOR_EACH_CONSTRUCTOR_ELT(CONSTRUCTOR_ELTS(array), i, index, element)
    {
        int64_t first = next, last = next;
        if (index) {
            bool is_range = TREE_CODE(index) == RANGE_EXPR;
            first = TREE_INT_CST_LOW(is_range ? TREE_OPERAND(index, 0) : index);
            last = is_range ? TREE_INT_CST_LOW(TREE_OPERAND(index, 1)) : first;
        }
        int64_t packed = packed_length(element);
        next = packed ? first + packed : last + 1;
        if (packed)
            add_entry(flat, offset + first * stride, packed * stride, operand(IR_UNKNOWN));
        else if (last - first > MOST_ENTRIES - int64_t{flat->entries.count})
            give_up(flat, element);
        else
            for (int64_t at = first; at <= last; at++)
                flatten(flat, element, offset + at * stride, depth);
    }
}

static void flatten_record(flattening *flat, tree record, int64_t offset, int depth)
{
    unsigned i;
    tree field, member;
    FOR_EACH_CONSTRUCTOR_ELT(CONSTRUCTOR_ELTS(record), i, field, member)
    {
        if (!field || TREE_CODE(field) != FIELD_DECL || !has_constant_position(field) ||
            TYPE_REVERSE_STORAGE_ORDER(TREE_TYPE(record))) {
            give_up(flat, member);
        } else if (!DECL_BIT_FIELD_TYPE(field)) {
            flatten(flat, member, offset + int_bit_position(field) / BITS_PER_UNIT, depth);
        } else if (!integer_zerop(member)) {
            int64_t bit = int_bit_position(field), width = tree_to_shwi(DECL_SIZE(field));
            add_entry(flat, offset + bit / BITS_PER_UNIT,
                      CEIL(bit % BITS_PER_UNIT + width, BITS_PER_UNIT), operand(IR_UNKNOWN));
        }
    }
}

static void flatten(flattening *flat, tree value, int64_t offset, int depth)
{
    if (TREE_CODE(value) == COMPOUND_LITERAL_EXPR)
        value = DECL_INITIAL(COMPOUND_LITERAL_EXPR_DECL(value));
    if (!value || value == error_mark_node) {
        flat->is_partial = true;
        return;
    }
    tree type = TREE_TYPE(value);
    int64_t size = size_of(type);
    if (TREE_CODE(value) == STRING_CST) {
        flatten_string(flat, value, offset, size);
    } else if (CONSTANT_CLASS_P(value)) {
        if (!integer_zerop(value))
            add_entry(flat, offset, size, constant_of(value));
    } else if (TREE_CODE(value) != CONSTRUCTOR) {
        ir_operand target = constant_address(flat->lowering, value);
        if (target.kind == IR_UNKNOWN)
            give_up(flat, value);
        else
            add_entry(flat, offset, size, target);
    } else if (depth > DEEPEST_NESTING || !is_aggregate(type)) {
        give_up(flat, value);
    } else if (TREE_CODE(type) != ARRAY_TYPE) {
        flatten_record(flat, value, offset, depth + 1);
    } else if (CONSTRUCTOR_NELTS(value) > LONGEST_PLAIN_TABLE && size > 0 &&
               !compute_reloc_for_constant(value)) {
        add_entry(flat, offset, size, operand(IR_UNKNOWN));
    } else {
        flatten_array(flat, value, offset, depth + 1);
    }
}

void lower_initialiser(unit_lowering *lowering, tree variable)
{
    flattening flat = {};
    flat.lowering = lowering;
    if (DECL_INITIAL(variable))
        flatten(&flat, DECL_INITIAL(variable), 0, 0);
    ir_symbol *symbol = &lowering->unit->symbols.items[symbol_of(lowering, variable)];
    move_into(&lowering->unit->arena, &symbol->initialisers, &flat.entries);
    if (flat.is_partial)
        symbol->flags |= IR_PARTLY_KNOWN;
}

} // namespace phial
