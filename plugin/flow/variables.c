#include "flow/variables.h"

#include "flow/solver.h"

#include <string.h>

/* How a value is grouped with others; each step is taken only if the one before clashes. */
enum grouping {
    BY_NAME,
    BY_PHIS,
    ALONE,
};

struct recovery {
    struct arena *arena, scratch;
    const struct ir_unit *unit;
    const struct ir_function *function;
    struct variables *out;
    uint8_t *groupings;        /* by value */
    uint32_t *webs;            /* by value: union-find over phis */
    uint32_t *blocks;          /* by value: the one block that mentions it, else IR_NONE */
    uint32_t *entering, *held; /* by block and variable: the value that it holds */
    bool *is_reached, *clashes;
};

static uint32_t web_of(const struct recovery *recovery, uint32_t value)
{
    uint32_t *webs = recovery->webs;
    while (webs[value] != value)
        value = webs[value] = webs[webs[value]];
    return value;
}

static void note_mention(struct recovery *recovery, const struct ir_instruction *step,
                         uint32_t block, uint32_t value)
{
    const struct ir_value *values = recovery->function->values.items;
    if (recovery->blocks[value] != block || step->opcode == IR_PHI)
        recovery->blocks[value] = IR_NONE;
    if (step->opcode == IR_PHI && values[value].name == values[step->result].name)
        recovery->webs[web_of(recovery, value)] = web_of(recovery, step->result);
}

static void survey(struct recovery *recovery)
{
    const struct ir_function *function = recovery->function;
    for (uint32_t value = 0; value < function->values.count; value++) {
        recovery->webs[value] = value;
        recovery->blocks[value] = IR_NONE;
    }
    for (uint32_t number = 0; number < function->blocks.count; number++) {
        const struct ir_block *block = &function->blocks.items[number];
        for (uint32_t i = block->first; i < block->first + block->count; i++)
            if (function->instructions.items[i].result != IR_NONE &&
                function->instructions.items[i].opcode != IR_PHI)
                recovery->blocks[function->instructions.items[i].result] = number;
    }
    for (uint32_t number = 0; number < function->blocks.count; number++) {
        const struct ir_block *block = &function->blocks.items[number];
        for (uint32_t i = block->first; i < block->first + block->count; i++) {
            const struct ir_instruction *step = &function->instructions.items[i];
            for (uint32_t j = 0; j < step->operand_count; j++)
                if (step->operands[j].kind == IR_VALUE)
                    note_mention(recovery, step, number, step->operands[j].index);
        }
    }
}

struct numbering {
    struct map by_key, name_counts;
    struct interner names;
};

enum key_kind {
    KEY_NAME,
    KEY_WEB,
    KEY_VALUE,
    KEY_TEMPORARY,
    KEY_LOCAL,
    KEY_GLOBAL,
};

static uint32_t name_number(struct numbering *numbering, const char *name)
{
    return intern_id(&numbering->names, name, strlen(name));
}

static uint32_t variable_for(struct recovery *recovery, struct numbering *numbering,
                             enum key_kind kind, uint32_t number, const char *name)
{
    uint32_t *variable = map_at(&numbering->by_key, (uint64_t)kind << 32 | number);
    if (*variable != MAP_MISSING)
        return *variable;
    if (name) {
        uint32_t *count = map_at(&numbering->name_counts, name_number(numbering, name));
        *count = *count == MAP_MISSING ? 1 : *count + 1;
        if (*count > 1)
            name = string_format(recovery->arena, "%s'%u", name, *count);
    }
    VECTOR_PUSH(recovery->arena, &recovery->out->list,
                {name, kind >= KEY_LOCAL, kind == KEY_GLOBAL, kind == KEY_TEMPORARY});
    return *variable = recovery->out->list.count - 1;
}

static void group_values(struct recovery *recovery, struct numbering *numbering)
{
    const struct ir_function *function = recovery->function;
    uint32_t *temporaries = ARENA_ARRAY(&recovery->scratch, uint32_t, function->blocks.count);
    for (uint32_t value = 0; value < function->values.count; value++) {
        const char *name = function->values.items[value].name;
        enum key_kind kind = KEY_WEB;
        uint32_t number = web_of(recovery, value);
        if (recovery->groupings[value] == ALONE)
            kind = KEY_VALUE, number = value;
        else if (name && recovery->groupings[value] == BY_NAME)
            kind = KEY_NAME, number = name_number(numbering, name);
        else if (!name && recovery->blocks[value] != IR_NONE)
            kind = KEY_TEMPORARY, number = temporaries[recovery->blocks[value]]++;
        recovery->out->of_value[value] = variable_for(recovery, numbering, kind, number, name);
    }
}

/* The variable that a load or store accesses whole, or IR_NONE. */
static uint32_t variable_in_memory(struct recovery *recovery, struct numbering *numbering,
                                   const struct ir_instruction *step)
{
    struct ir_operand address = step->operands[0];
    if (address.number || step->offset || step->field || step->flags & (IR_VOLATILE | IR_BIT_FIELD))
        return IR_NONE;
    if (address.kind == IR_LOCAL) {
        const struct ir_local *local = &recovery->function->locals.items[address.index];
        if (local->name && local->size == step->size)
            return variable_for(recovery, numbering, KEY_LOCAL, address.index, local->name);
    } else if (address.kind == IR_SYMBOL) {
        const struct ir_symbol *symbol = &recovery->unit->symbols.items[address.index];
        if (symbol->kind == IR_VARIABLE && symbol->name && symbol->size == step->size &&
            symbol->alias_of == IR_NONE)
            return variable_for(recovery, numbering, KEY_GLOBAL, address.index, symbol->name);
    }
    return IR_NONE;
}

static bool is_within_variable(const struct variables *variables, const struct ir_instruction *phi)
{
    for (uint32_t i = 0; i < phi->operand_count; i++)
        if (phi->operands[i].kind != IR_VALUE ||
            variables->of_value[phi->operands[i].index] != variables->of_value[phi->result])
            return false;
    return true;
}

static struct statement describe(struct recovery *recovery, struct numbering *numbering,
                                 const struct ir_instruction *step)
{
    enum ir_opcode opcode = step->opcode;
    struct statement statement = {.assigned = IR_NONE, .loaded = IR_NONE};
    statement.is_inert =
        opcode == IR_UNDEFINED || (opcode == IR_PHI && is_within_variable(recovery->out, step));
    if (step->result != IR_NONE && !statement.is_inert)
        statement.assigned = recovery->out->of_value[step->result];
    if (opcode == IR_STORE)
        statement.assigned = variable_in_memory(recovery, numbering, step);
    if (opcode == IR_LOAD)
        statement.loaded = variable_in_memory(recovery, numbering, step);
    bool is_broad = opcode == IR_CALL || opcode == IR_COPY_MEMORY || step->flags & IR_VOLATILE;
    statement.may_write_memory = is_broad || opcode == IR_ZERO_MEMORY ||
                                 (opcode == IR_STORE && statement.assigned == IR_NONE);
    statement.may_read_memory = is_broad || (opcode == IR_LOAD && statement.loaded == IR_NONE);
    return statement;
}

static void number_variables(struct recovery *recovery)
{
    struct numbering numbering = {0};
    recovery->out->list.count = 0;
    group_values(recovery, &numbering);
    for (uint32_t i = 0; i < recovery->function->instructions.count; i++)
        recovery->out->statements[i] =
            describe(recovery, &numbering, &recovery->function->instructions.items[i]);
    map_free(&numbering.by_key);
    map_free(&numbering.name_counts);
    interner_free(&numbering.names);
}

static void check_use(struct recovery *recovery, struct ir_operand operand)
{
    if (operand.kind != IR_VALUE)
        return;
    uint32_t variable = recovery->out->of_value[operand.index];
    recovery->clashes[variable] |= recovery->held[variable] != operand.index;
}

static void transfer(void *context, uint32_t node)
{
    struct recovery *recovery = context;
    const struct ir_block *block = &recovery->function->blocks.items[node];
    size_t width = recovery->out->list.count;
    memcpy(recovery->held, recovery->entering + node * width, width * sizeof(uint32_t));
    for (uint32_t i = block->first; i < block->first + block->count; i++) {
        const struct ir_instruction *step = &recovery->function->instructions.items[i];
        for (uint32_t j = 0; step->opcode != IR_PHI && j < step->operand_count; j++)
            check_use(recovery, step->operands[j]);
        if (step->result != IR_NONE)
            recovery->held[recovery->out->of_value[step->result]] = step->result;
    }
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct recovery *recovery = context;
    const struct ir_block *block = &recovery->function->blocks.items[to];
    const struct ir_instruction *first = &recovery->function->instructions.items[block->first];
    size_t width = recovery->out->list.count;
    uint32_t *entering = recovery->entering + to * width;
    bool grew = !recovery->is_reached[to];
    (void)edge;
    for (uint32_t i = 0; i < block->predecessors.count; i++)
        for (const struct ir_instruction *phi = first;
             block->predecessors.items[i] == from && phi->opcode == IR_PHI; phi++)
            check_use(recovery, phi->operands[i]);
    if (grew)
        memcpy(entering, recovery->held, width * sizeof *entering);
    recovery->is_reached[to] = true;
    for (size_t i = 0; i < width; i++)
        if (entering[i] != recovery->held[i] && entering[i] != IR_NONE) {
            entering[i] = IR_NONE;
            grew = true;
        }
    return grew;
}

/* Finds the variables that do not hold a value where it is used, and groups theirs more finely. */
static bool split_clashes(struct recovery *recovery)
{
    const struct ir_function *function = recovery->function;
    struct arena arena = {0};
    size_t width = recovery->out->list.count;
    bool any = false;
    recovery->entering = ARENA_ARRAY(&arena, uint32_t, width * function->blocks.count);
    recovery->held = ARENA_ARRAY(&arena, uint32_t, width);
    recovery->clashes = ARENA_ARRAY(&arena, bool, width);
    recovery->is_reached = ARENA_ARRAY(&arena, bool, function->blocks.count);
    memset(recovery->entering, 0xff, width * sizeof(uint32_t));
    for (uint32_t value = 0; value < function->parameter_count; value++)
        recovery->entering[recovery->out->of_value[value]] = value;
    flow_solve(&(struct flow_problem){recovery->out->graph, FLOW_FORWARD, true, 0, recovery,
                                      transfer, join});
    for (uint32_t value = 0; value < function->values.count; value++)
        if (recovery->clashes[recovery->out->of_value[value]] &&
            recovery->groupings[value] != ALONE) {
            recovery->groupings[value]++;
            any = true;
        }
    arena_free(&arena);
    return any;
}

const struct variables *variables_new(struct arena *arena, const struct ir_unit *unit,
                                      const struct ir_function *function)
{
    if (function->instructions.count > VARIABLES_MOST_INSTRUCTIONS)
        return NULL;
    uint32_t count = function->values.count;
    struct variables *variables = ARENA_NEW(arena, struct variables);
    variables->function = function;
    variables->graph = flow_graph_of_function(arena, function);
    variables->of_value = ARENA_ARRAY(arena, uint32_t, count);
    variables->statements = ARENA_ARRAY(arena, struct statement, function->instructions.count);

    struct recovery recovery = {
        .arena = arena, .unit = unit, .function = function, .out = variables};
    recovery.groupings = ARENA_ARRAY(&recovery.scratch, uint8_t, count);
    recovery.webs = ARENA_ARRAY(&recovery.scratch, uint32_t, count);
    recovery.blocks = ARENA_ARRAY(&recovery.scratch, uint32_t, count);
    survey(&recovery);
    do
        number_variables(&recovery);
    while (split_clashes(&recovery));
    arena_free(&recovery.scratch);
    return variables;
}

static void add_use(const struct variables *variables, index_vector *used, uint32_t variable)
{
    VECTOR_EACH (other, used)
        if (*other == variable)
            return;
    if (variables->list.items[variable].name)
        VECTOR_PUSH(NULL, used, variable);
}

void variables_used(const struct variables *variables, uint32_t instruction, index_vector *used)
{
    const struct ir_instruction *step = &variables->function->instructions.items[instruction];
    const struct statement *statement = &variables->statements[instruction];
    used->count = 0;
    for (uint32_t i = 0; !statement->is_inert && i < step->operand_count; i++)
        if (step->operands[i].kind == IR_VALUE)
            add_use(variables, used, variables->of_value[step->operands[i].index]);
    if (statement->loaded != IR_NONE)
        add_use(variables, used, statement->loaded);
    if (!statement->may_read_memory && step->opcode != IR_RETURN)
        return;
    for (uint32_t i = 0; i < variables->list.count; i++)
        if (statement->may_read_memory ? variables->list.items[i].in_memory
                                       : variables->list.items[i].is_global)
            VECTOR_PUSH(NULL, used, i);
}
