#include "ir/verify.h"

#include "ir/syntax.h"

#include <string.h>

/* Finding dominators can take quadratic time on a CFG made for the purpose. */
#define DOMINATOR_STEPS_A_BLOCK 4096
#define DOMINATOR_STEPS_AT_LEAST ((int64_t)1 << 28)

struct dominance {
    uint32_t rank;     /* in postorder, from 1; 0 if the block is unreachable */
    uint32_t parent;   /* the immediate dominator */
    uint32_t first;    /* the blocks that it dominates are numbered from here... */
    uint32_t count;    /* ...and are this many */
    uint32_t numbered; /* of those, so far */
};

struct verifier {
    const struct ir_unit *unit;
    struct text *error;
    /* Where the verifier is. */
    const struct ir_symbol *symbol;
    const struct ir_function *function;
    const struct ir_instruction *instruction;
    uint32_t block;
    /* Of the function. */
    struct arena arena;
    uint32_t *block_of;
    index_vector postorder;
    struct dominance *tree;
};

static bool fail(struct verifier *verifier, const char *cause)
{
    struct text *error = verifier->error;
    if (verifier->symbol)
        text_format(error, "in '%.100s'", verifier->symbol->name);
    if (verifier->block != IR_NONE)
        text_format(error, ", block b%u", verifier->block);
    if (verifier->instruction && verifier->instruction->opcode < IR_OPCODE_COUNT)
        text_format(error, ", '%s'", ir_opcode_words[verifier->instruction->opcode]);
    text_format(error, "%s%s", verifier->symbol ? ": " : "", cause);
    return false;
}

#define REQUIRE(condition, cause)                                                                  \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return fail(verifier, cause);                                                          \
    } while (0)

static bool verify_type(struct verifier *verifier, struct ir_type type)
{
    REQUIRE(type.kind <= IR_POINTER, "a type is of no known kind");
    REQUIRE(type.kind != IR_INTEGER || (type.bits >= 1 && type.bits <= 64),
            "an integer does not have 1 to 64 bits");
    REQUIRE(type.kind != IR_POINTER || type.bits <= 64, "a pointer has more than 64 bits");
    return true;
}

static bool verify_place(struct verifier *verifier, ir_place place)
{
    REQUIRE(place < verifier->unit->positions.count, "a place is out of range");
    return true;
}

static bool verify_operand(struct verifier *verifier, struct ir_operand operand)
{
    const struct ir_function *function = verifier->function;
    REQUIRE(operand.kind <= IR_SYMBOL, "an operand is of no known kind");
    if (operand.kind == IR_VALUE)
        REQUIRE(function && operand.index < function->values.count, "a value is out of range");
    if (operand.kind == IR_LOCAL)
        REQUIRE(function && operand.index < function->locals.count, "a local is out of range");
    if (operand.kind == IR_SYMBOL)
        REQUIRE(operand.index < verifier->unit->symbols.count, "a symbol is out of range");
    return true;
}

static bool has_right_operand_count(const struct ir_instruction *instruction,
                                    const struct ir_block *block)
{
    uint32_t count = instruction->operand_count;
    switch (instruction->opcode) {
    case IR_PHI:
        return count && count == block->predecessors.count;
    case IR_OPAQUE:
        return true;
    case IR_UNDEFINED:
    case IR_UNREACHABLE:
    case IR_JUMP:
        return count == 0;
    case IR_COPY:
    case IR_CONVERT:
    case IR_NEGATE:
    case IR_NOT:
    case IR_LOAD:
    case IR_ZERO_MEMORY:
    case IR_END_SCOPE:
        return count == 1;
    case IR_CALL:
        return count >= 1;
    case IR_SWITCH:
        return count % 3 == 1;
    case IR_RETURN:
        return count <= 1;
    default:
        return count == 2;
    }
}

static bool verify_terminator(struct verifier *verifier, const struct ir_block *block)
{
    const struct ir_instruction *last = verifier->instruction;
    uint32_t count = block->successors.count;
    if (last->opcode == IR_BRANCH) {
        REQUIRE(last->comparison >= IR_EQUAL && last->comparison <= IR_GREATER_EQUAL,
                "its condition is not a comparison");
        REQUIRE(count == 2, "it needs two successors");
    } else if (last->opcode == IR_JUMP || last->opcode == IR_SWITCH) {
        REQUIRE(count, "it needs a successor");
    } else {
        REQUIRE(!count, "it cannot have successors");
    }
    for (uint32_t i = 1; last->opcode == IR_SWITCH && i < last->operand_count; i++) {
        REQUIRE(last->operands[i].kind == IR_NUMBER, "a case is not a number");
        REQUIRE(i % 3 || (uint64_t)last->operands[i].number < count,
                "a case's successor is out of range");
    }
    return true;
}

static bool verify_result(struct verifier *verifier, uint32_t index)
{
    const struct ir_function *function = verifier->function;
    uint32_t result = verifier->instruction->result;
    enum ir_opcode opcode = verifier->instruction->opcode;
    if (result == IR_NONE) {
        REQUIRE(opcode > IR_LOAD, "it needs a result");
        return true;
    }
    REQUIRE(opcode <= IR_LOAD || opcode == IR_CALL, "it cannot have a result");
    REQUIRE(result < function->values.count, "its result is out of range");
    REQUIRE(result >= function->parameter_count &&
                function->values.items[result].definition == index,
            "its result is defined twice");
    return true;
}

static bool verify_instruction(struct verifier *verifier, const struct ir_block *block,
                               uint32_t index)
{
    const struct ir_instruction *instruction = &verifier->function->instructions.items[index];
    enum ir_opcode opcode = instruction->opcode;
    verifier->instruction = instruction;
    REQUIRE(opcode < IR_OPCODE_COUNT, "an operation is of no known kind");
    REQUIRE(has_right_operand_count(instruction, block), "the number of operands is wrong");
    for (uint32_t i = 0; i < instruction->operand_count; i++)
        if (!verify_operand(verifier, instruction->operands[i]))
            return false;
    REQUIRE(opcode != IR_PHI || index == block->first || instruction[-1].opcode == IR_PHI,
            "it is not at the start of its block");
    REQUIRE(opcode != IR_UNDEFINED || verifier->block == 0, "it is not in the entry block");
    REQUIRE(opcode != IR_END_SCOPE || instruction->operands[0].kind == IR_LOCAL,
            "its operand is not a local");
    REQUIRE(!(instruction->flags & IR_RETURNS_AGGREGATE) || instruction->operand_count > 1,
            "the address of its result is missing");
    REQUIRE(instruction->size >= IR_UNKNOWN_SIZE, "its size is negative");
    bool is_last = index == block->first + block->count - 1;
    REQUIRE(opcode < IR_JUMP || is_last, "it ends the block too early");
    REQUIRE(opcode >= IR_JUMP || !is_last, "it cannot end a block");
    return verify_type(verifier, instruction->type) && verify_place(verifier, instruction->place) &&
           verify_result(verifier, index) && (!is_last || verify_terminator(verifier, block));
}

static bool verify_blocks(struct verifier *verifier)
{
    const struct ir_function *function = verifier->function;
    uint32_t total = function->instructions.count, covered = 0;
    verifier->block_of = ARENA_ARRAY(&verifier->arena, uint32_t, total);
    memset(verifier->block_of, 0xff, total * sizeof(uint32_t));
    VECTOR_EACH (block, &function->blocks) {
        verifier->block = block - function->blocks.items;
        REQUIRE(block->count, "it is empty");
        REQUIRE(block->first < total && block->count <= total - block->first,
                "its instructions are out of range");
        for (uint32_t i = block->first; i < block->first + block->count; i++, covered++) {
            REQUIRE(verifier->block_of[i] == IR_NONE, "it overlaps another block");
            verifier->block_of[i] = verifier->block;
            if (!verify_instruction(verifier, block, i))
                return false;
        }
        verifier->instruction = NULL;
    }
    verifier->block = IR_NONE;
    REQUIRE(covered == total, "an instruction is in no block");
    return true;
}

/* Inverts the successor lists, and compares the outcome with each block's predecessors. */
static bool verify_edges(struct verifier *verifier)
{
    const struct ir_function *function = verifier->function;
    uint32_t count = function->blocks.count;
    index_vector *sources = ARENA_ARRAY(&verifier->arena, index_vector, count);
    for (verifier->block = 0; verifier->block < count; verifier->block++)
        VECTOR_EACH (edge, &function->blocks.items[verifier->block].successors) {
            REQUIRE(edge->block < count, "a successor does not exist");
            REQUIRE(edge->block, "it leads to the entry block");
            index_vector *known = &sources[edge->block];
            REQUIRE(!known->count || VECTOR_LAST(known) != verifier->block,
                    "a successor is repeated");
            VECTOR_PUSH(&verifier->arena, known, verifier->block);
            if (!verify_place(verifier, edge->place))
                return false;
        }
    uint32_t *leads_to = ARENA_ARRAY(&verifier->arena, uint32_t, count);
    for (verifier->block = 0; verifier->block < count; verifier->block++) {
        const index_vector *stated = &function->blocks.items[verifier->block].predecessors;
        REQUIRE(stated->count == sources[verifier->block].count,
                "its predecessors do not match the edges");
        VECTOR_EACH (source, &sources[verifier->block])
            leads_to[*source] = verifier->block;
        VECTOR_EACH (source, stated) {
            REQUIRE(*source < count && leads_to[*source] == verifier->block,
                    "its predecessors do not match the edges");
            leads_to[*source] = 0;
        }
    }
    return true;
}

static bool verify_reachability(struct verifier *verifier)
{
    const struct ir_function *function = verifier->function;
    struct arena *arena = &verifier->arena;
    verifier->tree = ARENA_ARRAY(arena, struct dominance, function->blocks.count);
    uint32_t *edges_taken = ARENA_ARRAY(arena, uint32_t, function->blocks.count);
    index_vector stack = {0};
    VECTOR_PUSH(arena, &stack, 0);
    verifier->postorder = (index_vector){0};
    while (stack.count) {
        uint32_t top = VECTOR_LAST(&stack);
        const struct ir_block *block = &function->blocks.items[top];
        if (edges_taken[top] == block->successors.count) {
            VECTOR_PUSH(arena, &verifier->postorder, VECTOR_POP(&stack));
            verifier->tree[top].rank = verifier->postorder.count;
            continue;
        }
        uint32_t next = block->successors.items[edges_taken[top]++].block;
        if (!verifier->tree[next].count) {
            verifier->tree[next] = (struct dominance){.parent = top, .count = 1};
            VECTOR_PUSH(arena, &stack, next);
        }
    }
    verifier->tree[0].count = 1;
    for (verifier->block = 0; verifier->block < function->blocks.count; verifier->block++)
        REQUIRE(verifier->tree[verifier->block].rank, "it is unreachable");
    verifier->block = IR_NONE;
    return true;
}

/* Cooper, Harvey and Kennedy's iteration, started from the search tree. */
static bool find_dominators(struct verifier *verifier)
{
    struct dominance *tree = verifier->tree;
    const uint32_t *order = verifier->postorder.items;
    uint32_t others = verifier->postorder.count - 1; /* the entry comes last */
    int64_t steps = DOMINATOR_STEPS_AT_LEAST + (int64_t)DOMINATOR_STEPS_A_BLOCK * others;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = others; i-- > 0;) {
            uint32_t parent = tree[order[i]].parent;
            VECTOR_EACH (source, &verifier->function->blocks.items[order[i]].predecessors)
                for (uint32_t other = *source; steps--, other != parent;)
                    if (tree[other].rank < tree[parent].rank)
                        other = tree[other].parent;
                    else
                        parent = tree[parent].parent;
            REQUIRE(steps > 0, "its control flow is too tangled to verify");
            changed |= parent != tree[order[i]].parent;
            tree[order[i]].parent = parent;
        }
    }
    for (uint32_t i = 0; i < others; i++)
        tree[tree[order[i]].parent].count += tree[order[i]].count;
    for (uint32_t i = others; i-- > 0;) {
        struct dominance *node = &tree[order[i]], *parent = &tree[node->parent];
        node->first = parent->first + 1 + parent->numbered;
        parent->numbered += node->count;
    }
    return true;
}

/* Whether `value` is at hand in `block`, before the instruction with the index `before`. */
static bool verify_use(struct verifier *verifier, uint32_t value, uint32_t block, uint32_t before)
{
    if (value < verifier->function->parameter_count)
        return true;
    uint32_t definition = verifier->function->values.items[value].definition;
    REQUIRE(definition != IR_NONE, "it uses a value that is never defined");
    const struct dominance *home = &verifier->tree[verifier->block_of[definition]];
    REQUIRE(verifier->block_of[definition] == block
                ? definition < before
                : verifier->tree[block].first - home->first < home->count,
            "it uses a value whose definition does not dominate it");
    return true;
}

static bool verify_uses(struct verifier *verifier)
{
    const struct ir_function *function = verifier->function;
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *user = &function->instructions.items[i];
        verifier->instruction = user;
        verifier->block = verifier->block_of[i];
        const uint32_t *sources = function->blocks.items[verifier->block].predecessors.items;
        bool is_phi = user->opcode == IR_PHI;
        for (uint32_t k = 0; k < user->operand_count; k++)
            if (user->operands[k].kind == IR_VALUE &&
                !verify_use(verifier, user->operands[k].index,
                            is_phi ? sources[k] : verifier->block, is_phi ? IR_NONE : i))
                return false;
    }
    verifier->instruction = NULL;
    verifier->block = IR_NONE;
    return true;
}

static bool verify_variables(struct verifier *verifier)
{
    const struct ir_function *function = verifier->function;
    REQUIRE(function->parameter_count <= function->values.count, "a parameter has no value");
    REQUIRE(function->parameter_count || !function->returns_aggregate,
            "the parameter for its result is missing");
    for (uint32_t i = 0; i < function->values.count; i++) {
        const struct ir_value *value = &function->values.items[i];
        REQUIRE(value->definition == IR_NONE ||
                    (value->definition < function->instructions.count &&
                     function->instructions.items[value->definition].result == i),
                "a value's definition is wrong");
        if (!verify_type(verifier, value->type))
            return false;
    }
    VECTOR_EACH (local, &function->locals) {
        REQUIRE(local->size >= IR_UNKNOWN_SIZE, "a local's size is negative");
        if (!verify_place(verifier, local->place))
            return false;
    }
    return true;
}

static bool verify_function(struct verifier *verifier, const struct ir_function *function)
{
    verifier->symbol = NULL;
    REQUIRE(function->symbol < verifier->unit->symbols.count, "a body has no symbol");
    verifier->symbol = &verifier->unit->symbols.items[function->symbol];
    verifier->function = function;
    REQUIRE(verifier->symbol->function == function, "it has two bodies");
    REQUIRE(verifier->symbol->kind == IR_FUNCTION, "it has a body but is not a function");
    REQUIRE(function->blocks.count, "it has no blocks");
    bool is_sound = verify_type(verifier, function->result_type) &&
                    verify_place(verifier, function->end) && verify_variables(verifier) &&
                    verify_edges(verifier) && verify_reachability(verifier) &&
                    verify_blocks(verifier) && find_dominators(verifier) && verify_uses(verifier);
    arena_free(&verifier->arena);
    return is_sound;
}

static bool verify_symbol(struct verifier *verifier, const struct ir_symbol *symbol)
{
    uint32_t count = verifier->unit->symbols.count;
    verifier->symbol = symbol;
    REQUIRE(symbol->kind <= IR_STRING && symbol->linkage <= IR_COMMON, "it is of no known kind");
    REQUIRE(symbol->size >= IR_UNKNOWN_SIZE, "its size is negative");
    REQUIRE(symbol->alias_of == IR_NONE || symbol->alias_of < count,
            "it is an alias of a symbol that is out of range");
    VECTOR_EACH (deallocator, &symbol->deallocators)
        REQUIRE(deallocator->symbol < count, "a deallocator is out of range");
    int64_t end = 0;
    VECTOR_EACH (entry, &symbol->initialisers) {
        REQUIRE(entry->offset >= end, "its initialisers overlap or are out of order");
        REQUIRE(entry->size >= 0 && !__builtin_add_overflow(entry->offset, entry->size, &end),
                "an initialiser's size is out of range");
        if (!verify_operand(verifier, entry->value))
            return false;
    }
    return verify_place(verifier, symbol->place);
}

static bool verify_aliases(struct verifier *verifier)
{
    const struct ir_symbol *symbols = verifier->unit->symbols.items;
    uint32_t count = verifier->unit->symbols.count;
    uint32_t *walk_of = ARENA_ARRAY(&verifier->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t at = i;
        for (; at != IR_NONE && !walk_of[at]; at = symbols[at].alias_of)
            walk_of[at] = i + 1;
        verifier->symbol = &symbols[i];
        REQUIRE(at == IR_NONE || walk_of[at] != i + 1, "its aliases form a cycle");
    }
    return true;
}

static bool verify_unit(struct verifier *verifier)
{
    const struct ir_unit *unit = verifier->unit;
    REQUIRE(unit->pointer_size >= 1 && unit->pointer_size <= 8, "a pointer is not 1 to 8 bytes");
    VECTOR_EACH (symbol, &unit->symbols)
        if (!verify_symbol(verifier, symbol))
            return false;
    if (!verify_aliases(verifier))
        return false;
    VECTOR_EACH (function, &unit->functions)
        if (!verify_function(verifier, *function))
            return false;
    return true;
}

bool ir_verify(const struct ir_unit *unit, struct text *error)
{
    struct verifier verifier = {.unit = unit, .error = error, .block = IR_NONE};
    bool is_sound = verify_unit(&verifier);
    arena_free(&verifier.arena);
    return is_sound;
}
