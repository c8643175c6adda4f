/* Types, values, locals and addresses: the parts that every statement is made of. */
#include "gcc/lowering.h"

#include "tree-dfa.h"

namespace phial
{

enum {
    WIDEST_INTEGER = 64
};

ir_type type_of(tree type)
{
    if (POINTER_TYPE_P(type))
        return {IR_POINTER, static_cast<uint8_t>(TYPE_PRECISION(type)), false};
    if (INTEGRAL_TYPE_P(type) && TYPE_PRECISION(type) && TYPE_PRECISION(type) <= WIDEST_INTEGER)
        return {IR_INTEGER, static_cast<uint8_t>(TYPE_PRECISION(type)), !TYPE_UNSIGNED(type)};
    return {IR_OTHER, 0, false};
}

static ir_type offset_type()
{
    return {IR_INTEGER, pointer_type().bits, true};
}

int64_t size_of(tree type)
{
    tree size = TYPE_SIZE_UNIT(type);
    return size && tree_fits_shwi_p(size) ? tree_to_shwi(size) : IR_UNKNOWN_SIZE;
}

const char *source_name(tree declaration)
{
    if (!declaration || !DECL_NAME(declaration) || DECL_ARTIFICIAL(declaration))
        return nullptr;
    return IDENTIFIER_POINTER(DECL_NAME(declaration));
}

ir_operand constant_of(tree constant)
{
    ir_type type = type_of(TREE_TYPE(constant));
    if (TREE_CODE(constant) != INTEGER_CST || type.kind == IR_OTHER)
        return operand(IR_UNKNOWN);
    if (type.kind == IR_POINTER && integer_zerop(constant))
        return operand(IR_NULL);
    uint64_t bits = TREE_INT_CST_LOW(constant);
    return number(type.is_signed ? sext_hwi(bits, type.bits) : zext_hwi(bits, type.bits));
}

ir_instruction *emit(function_lowering *lowering, ir_opcode opcode, uint32_t operand_count)
{
    ir_instruction instruction = {};
    instruction.opcode = opcode;
    instruction.result = IR_NONE;
    instruction.place = lowering->place;
    instruction.operand_count = operand_count;
    if (operand_count)
        instruction.operands =
            ARENA_ARRAY(&lowering->shared->unit->arena, ir_operand, operand_count);
    VECTOR_PUSH(nullptr, &lowering->instructions, instruction);
    return &VECTOR_LAST(&lowering->instructions);
}

ir_instruction *emit_unary(function_lowering *lowering, ir_opcode opcode, ir_operand a)
{
    ir_instruction *instruction = emit(lowering, opcode, 1);
    instruction->operands[0] = a;
    return instruction;
}

ir_instruction *emit_binary(function_lowering *lowering, ir_opcode opcode, ir_operand a,
                            ir_operand b)
{
    ir_instruction *instruction = emit(lowering, opcode, 2);
    instruction->operands[0] = a;
    instruction->operands[1] = b;
    return instruction;
}

ir_instruction *emit_list(function_lowering *lowering, ir_opcode opcode,
                          const vec<ir_operand> &operands)
{
    ir_instruction *instruction = emit(lowering, opcode, operands.length());
    if (instruction->operands)
        memcpy(instruction->operands, operands.address(), operands.length() * sizeof(ir_operand));
    return instruction;
}

ir_instruction *emit_escape(function_lowering *lowering, ir_operand argument)
{
    return emit_binary(lowering, IR_CALL, operand(IR_UNKNOWN), argument);
}

void emit_copy_memory(function_lowering *lowering, ir_operand to, ir_operand from, int64_t size)
{
    if (size)
        emit_binary(lowering, IR_COPY_MEMORY, to, from)->size = size;
}

static const char *interned(function_lowering *lowering, const char *name)
{
    return name ? intern_string(&lowering->shared->unit->strings, name) : nullptr;
}

uint32_t value_new(function_lowering *lowering, ir_type type, const char *name)
{
    VECTOR_PUSH(nullptr, &lowering->value_list, {type, IR_NONE, interned(lowering, name)});
    return lowering->value_list.count - 1;
}

uint32_t value_of(function_lowering *lowering, tree name)
{
    uint32_t *known = &lowering->values[SSA_NAME_VERSION(name)];
    if (!*known)
        *known = 1 + value_new(lowering, type_of(TREE_TYPE(name)), source_name(SSA_NAME_VAR(name)));
    return *known - 1;
}

void define(function_lowering *lowering, ir_instruction *instruction, uint32_t value)
{
    instruction->result = value;
    bool is_comparison = instruction->opcode >= IR_EQUAL && instruction->opcode <= IR_GREATER_EQUAL;
    if (!is_comparison && instruction->opcode != IR_CONVERT)
        instruction->type = lowering->value_list.items[value].type;
}

ir_operand result_new(function_lowering *lowering, ir_instruction *instruction, ir_type type)
{
    define(lowering, instruction, value_new(lowering, type, nullptr));
    return operand(IR_VALUE, instruction->result);
}

ir_operand local_new(function_lowering *lowering, const char *name, int64_t size, ir_place place)
{
    VECTOR_PUSH(&lowering->shared->unit->arena, &lowering->body->locals,
                {interned(lowering, name), size, place, false});
    return operand(IR_LOCAL, lowering->body->locals.count - 1);
}

ir_operand local_of(function_lowering *lowering, tree declaration)
{
    uint32_t *known = map_at(&lowering->locals, DECL_UID(declaration));
    if (*known == MAP_MISSING) {
        tree type = TREE_TYPE(declaration);
        *known = local_new(lowering, source_name(declaration), size_of(type),
                           place_of(lowering->shared, DECL_SOURCE_LOCATION(declaration)))
                     .index;
        if (lowering->origins)
            note_origin(lowering->shared->origins, &lowering->origins->locals, *known, declaration);
        VECTOR_LAST(&lowering->body->locals).is_read_only = VAR_P(declaration) &&
                                                            source_name(declaration) &&
                                                            TYPE_READONLY(strip_array_types(type));
    }
    return operand(IR_LOCAL, *known);
}

ir_operand operand_of(function_lowering *lowering, tree expression)
{
    if (TREE_CODE(expression) == SSA_NAME)
        return operand(IR_VALUE, value_of(lowering, expression));
    if (TREE_CODE(expression) == ADDR_EXPR)
        return pointer_to(lowering, address_of(lowering, TREE_OPERAND(expression, 0)));
    if (DECL_P(expression) || REFERENCE_CLASS_P(expression))
        return result_new(lowering, emit_load(lowering, expression),
                          type_of(TREE_TYPE(expression)));
    return constant_of(expression);
}

static ir_operand as_offset(function_lowering *lowering, tree integer)
{
    ir_operand value = operand_of(lowering, integer);
    if (value.kind == IR_NUMBER)
        return number(sext_hwi(value.number, offset_type().bits));
    ir_type type = type_of(TREE_TYPE(integer));
    if (type.kind == IR_OTHER)
        return result_new(lowering, emit_unary(lowering, IR_OPAQUE, value), offset_type());
    if (type.is_signed && type.bits == offset_type().bits)
        return value;
    ir_instruction *conversion = emit_unary(lowering, IR_CONVERT, value);
    conversion->type = type;
    return result_new(lowering, conversion, offset_type());
}

ir_operand offset_of(function_lowering *lowering, tree bytes)
{
    bool is_full_width = type_of(TREE_TYPE(bytes)).bits == WIDEST_INTEGER;
    return is_full_width ? operand_of(lowering, bytes) : as_offset(lowering, bytes);
}

static bool is_fixed_address(ir_operand pointer)
{
    return pointer.kind == IR_LOCAL || pointer.kind == IR_SYMBOL || pointer.kind == IR_NUMBER;
}

static int64_t wrapping_sum(int64_t a, uint64_t b)
{
    return static_cast<int64_t>(a + b);
}

ir_instruction *emit_offset(function_lowering *lowering, address target)
{
    ir_instruction *instruction =
        emit_binary(lowering, IR_OFFSET, target.base, number(target.offset));
    instruction->field = target.field;
    return instruction;
}

ir_operand pointer_to(function_lowering *lowering, address target)
{
    if (is_fixed_address(target.base)) {
        target.base.number = wrapping_sum(target.base.number, target.offset);
        return target.base;
    }
    if (target.base.kind == IR_UNKNOWN || (!target.offset && !target.field))
        return target.base;
    return result_new(lowering, emit_offset(lowering, target), pointer_type());
}

/* What the members are selected from. A value that is viewed as memory gets a temporary. */
static address base_address(function_lowering *lowering, tree base)
{
    unit_lowering *shared = lowering->shared;
    address result = {};
    if (TREE_CODE(base) == MEM_REF) {
        result.base = operand_of(lowering, TREE_OPERAND(base, 0));
        result.offset = sext_hwi(TREE_INT_CST_LOW(TREE_OPERAND(base, 1)), offset_type().bits);
    } else if (TREE_CODE(base) == STRING_CST) {
        result.base = operand(IR_SYMBOL, symbol_of_literal(shared, base));
    } else if (TREE_CODE(base) == FUNCTION_DECL || (VAR_P(base) && is_global_var(base))) {
        result.base = operand(IR_SYMBOL, symbol_of(shared, base));
    } else if (VAR_P(base) || TREE_CODE(base) == PARM_DECL || TREE_CODE(base) == RESULT_DECL) {
        result.base = local_of(lowering, base);
    } else if (TREE_CODE(base) == SSA_NAME || CONSTANT_CLASS_P(base)) {
        int64_t size = size_of(TREE_TYPE(base));
        result.base = local_new(lowering, nullptr, size, lowering->place);
        ir_instruction *store =
            emit_binary(lowering, IR_STORE, result.base, operand_of(lowering, base));
        store->type = type_of(TREE_TYPE(base));
        store->size = size;
    }
    return result;
}

/* Interns the members named since the last call. */
static const char *take_field(function_lowering *lowering)
{
    struct text *field = &lowering->shared->field;
    if (!field->length)
        return nullptr;
    interner *strings = &lowering->shared->unit->strings;
    uint32_t id = intern_id(strings, field->bytes, field->length);
    field->length = 0;
    return strings->strings.items[id];
}

/* Moves `target` on by `count` times `stride` bytes. What was selected so far gets an offset of
 * its own, so that the element can be named as `p->slots[i]`. */
static void add_variable_offset(function_lowering *lowering, address *target, ir_operand count,
                                ir_operand stride)
{
    target->field = take_field(lowering);
    ir_operand array = target->field
                           ? result_new(lowering, emit_offset(lowering, *target), pointer_type())
                           : pointer_to(lowering, *target);
    if (stride.kind != IR_NUMBER || stride.number != 1)
        count =
            result_new(lowering, emit_binary(lowering, IR_MULTIPLY, count, stride), offset_type());
    *target = {};
    target->base =
        result_new(lowering, emit_binary(lowering, IR_OFFSET, array, count), pointer_type());
}

static void add_bits(address *target, uint64_t bits)
{
    bits += target->first_bit;
    target->offset = wrapping_sum(target->offset, bits / BITS_PER_UNIT);
    target->first_bit = bits % BITS_PER_UNIT;
}

/* A size that is computed at run time, and counted in units of `alignment` bits. */
static ir_operand variable_size(function_lowering *lowering, tree units, unsigned alignment)
{
    if (!units)
        return operand(IR_UNKNOWN);
    ir_operand count = as_offset(lowering, units), unit = number(alignment / BITS_PER_UNIT);
    return result_new(lowering, emit_binary(lowering, IR_MULTIPLY, count, unit), offset_type());
}

static void select_member(function_lowering *lowering, address *target, tree reference)
{
    tree field = TREE_OPERAND(reference, 1);
    if (has_constant_position(field)) {
        target->offset = wrapping_sum(target->offset, tree_to_shwi(DECL_FIELD_OFFSET(field)));
    } else {
        ir_operand bytes =
            variable_size(lowering, TREE_OPERAND(reference, 2), DECL_OFFSET_ALIGN(field));
        add_variable_offset(lowering, target, bytes, number(1));
    }
    add_bits(target, TREE_INT_CST_LOW(DECL_FIELD_BIT_OFFSET(field)));
    if (!DECL_NAME(field))
        return;
    struct text *path = &lowering->shared->field;
    if (path->length)
        text_append(path, ".", 1);
    text_append(path, IDENTIFIER_POINTER(DECL_NAME(field)), IDENTIFIER_LENGTH(DECL_NAME(field)));
}

static void select_element(function_lowering *lowering, address *target, tree reference)
{
    tree element = TREE_TYPE(TREE_TYPE(TREE_OPERAND(reference, 0)));
    ir_operand index = as_offset(lowering, TREE_OPERAND(reference, 1));
    int64_t size = size_of(element);
    if (size == IR_UNKNOWN_SIZE) {
        add_variable_offset(
            lowering, target, index,
            variable_size(lowering, TREE_OPERAND(reference, 3), TYPE_ALIGN(element)));
    } else if (index.kind != IR_NUMBER) {
        add_variable_offset(lowering, target, index, number(size));
    } else {
        target->offset = wrapping_sum(target->offset, static_cast<uint64_t>(index.number) * size);
        text_format(&lowering->shared->field, "[%" PRId64 "]", index.number);
    }
}

address address_of(function_lowering *lowering, tree reference)
{
    if (TREE_CODE(reference) == WITH_SIZE_EXPR)
        reference = TREE_OPERAND(reference, 0);
    auto_vec<tree, 8> selections;
    for (; handled_component_p(reference); reference = TREE_OPERAND(reference, 0))
        selections.safe_push(reference);
    address target = base_address(lowering, reference);
    while (!selections.is_empty()) {
        tree selection = selections.pop();
        if (TREE_CODE(selection) == COMPONENT_REF)
            select_member(lowering, &target, selection);
        else if (TREE_CODE(selection) == ARRAY_REF || TREE_CODE(selection) == ARRAY_RANGE_REF)
            select_element(lowering, &target, selection);
        else if (TREE_CODE(selection) == IMAGPART_EXPR)
            target.offset = wrapping_sum(target.offset, size_of(TREE_TYPE(selection)));
        else if (TREE_CODE(selection) == BIT_FIELD_REF)
            add_bits(&target, constant_lower_bound(bit_field_offset(selection)));
    }
    target.field = take_field(lowering);
    return target;
}

/* The width of a reference that is measured in bits, else 0. */
static int64_t bit_width(tree reference)
{
    tree width = NULL_TREE;
    if (TREE_CODE(reference) == BIT_FIELD_REF)
        width = TREE_OPERAND(reference, 1);
    else if (TREE_CODE(reference) == COMPONENT_REF &&
             DECL_BIT_FIELD_TYPE(TREE_OPERAND(reference, 1)))
        width = DECL_SIZE(TREE_OPERAND(reference, 1));
    return width && tree_fits_shwi_p(width) ? tree_to_shwi(width) : 0;
}

static void describe_access(ir_instruction *access, tree reference, address target)
{
    int64_t width = bit_width(reference);
    access->type = type_of(TREE_TYPE(reference));
    access->offset = target.offset;
    access->field = target.field;
    access->size =
        width ? CEIL(target.first_bit + width, BITS_PER_UNIT) : size_of(TREE_TYPE(reference));
    /* Swapped bytes are not the value either. */
    if (target.first_bit || width % BITS_PER_UNIT ||
        reverse_storage_order_for_component_p(reference))
        access->flags |= IR_BIT_FIELD;
    if (TREE_THIS_VOLATILE(reference))
        access->flags |= IR_VOLATILE;
}

/* `register int x asm("sp")`: the machine has a say in its value. */
static bool is_machine_register(tree reference)
{
    return VAR_P(reference) && DECL_HARD_REGISTER(reference);
}

ir_instruction *emit_load(function_lowering *lowering, tree reference)
{
    if (is_machine_register(reference))
        return emit_unary(lowering, IR_CALL, operand(IR_UNKNOWN));
    address source = address_of(lowering, reference);
    ir_instruction *load = emit_unary(lowering, IR_LOAD, source.base);
    describe_access(load, reference, source);
    return load;
}

void emit_store(function_lowering *lowering, tree reference, ir_operand value)
{
    if (is_machine_register(reference)) {
        emit_escape(lowering, value);
        return;
    }
    address target = address_of(lowering, reference);
    describe_access(emit_binary(lowering, IR_STORE, target.base, value), reference, target);
}

} // namespace phial
