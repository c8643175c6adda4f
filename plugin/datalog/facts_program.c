/* The relations that say what the program is: its symbols, control flow and instructions. */
#include "datalog/extract.h"
#include "flow/graph.h"
#include "ir/syntax.h"

static const struct ir_symbol *symbol_at(const struct datalog_site *site)
{
    return &site->unit->symbols.items[site->symbol];
}

static uint32_t symbol_name(const struct datalog_site *site, uint32_t symbol)
{
    return datalog_name_symbol(&site->facts->names, symbol);
}

static uint32_t instruction_name(const struct datalog_site *site, uint32_t instruction)
{
    return datalog_name_instruction(&site->facts->names, site->function, instruction);
}

static uint32_t value_name(const struct datalog_site *site, uint32_t value)
{
    return datalog_site_variable(site, (struct ir_operand){IR_VALUE, value, 0});
}

static uint32_t local_name(const struct datalog_site *site, uint32_t local)
{
    return datalog_name_object(&site->facts->names, site->function,
                               (struct ir_operand){IR_LOCAL, local, 0});
}

static uint32_t operand_name(const struct datalog_site *site, uint32_t position)
{
    return datalog_site_variable(site, site->instruction->operands[position]);
}

static uint32_t result_name(const struct datalog_site *site)
{
    return value_name(site, site->instruction->result);
}

static bool is_address(struct ir_operand operand)
{
    return operand.kind == IR_LOCAL || operand.kind == IR_SYMBOL;
}

static const struct model *model_called(const struct datalog_site *site)
{
    uint32_t callee = ir_callee(site->instruction);
    return callee == IR_NONE ? NULL : site->facts->input.models[callee];
}

static bool allocates(const struct datalog_site *site)
{
    const struct model *model = model_called(site);
    return model && site->instruction->result != IR_NONE && model->result >= MODEL_RESULT_NEW &&
           model->result <= MODEL_RESULT_FRESH;
}

static uint32_t heap_name(const struct datalog_site *site)
{
    return datalog_name_heap(&site->facts->names, site->function, site->index);
}

static void functions(const struct datalog_site *site)
{
    DATALOG_EMIT(site, datalog_site_function(site));
}

static void exported(const struct datalog_site *site)
{
    if (symbol_at(site)->linkage != IR_STATIC && symbol_at(site)->flags & IR_DEFINED)
        DATALOG_EMIT(site, symbol_name(site, site->symbol));
}

static void replaceable(const struct datalog_site *site)
{
    uint8_t linkage = symbol_at(site)->linkage;
    if (linkage == IR_WEAK || linkage == IR_INLINE || site->facts->input.models[site->symbol])
        DATALOG_EMIT(site, datalog_site_function(site));
}

static void returns_twice(const struct datalog_site *site)
{
    const struct model *model = site->facts->input.models[site->symbol];
    if ((symbol_at(site)->flags & IR_RETURNS_TWICE) ||
        (model && (model->flags & MODEL_RETURNS_TWICE)))
        DATALOG_EMIT(site, symbol_name(site, site->symbol));
}

static void symbol_objects(const struct datalog_site *site)
{
    static const char *const kinds[] = {"function", "global", "string"};
    const struct ir_symbol *symbol = symbol_at(site);
    DATALOG_EMIT(site, symbol_name(site, site->symbol),
                 datalog_site_text(site, kinds[symbol->kind]),
                 datalog_site_text(site, symbol->name));
}

static void local_objects(const struct datalog_site *site)
{
    for (uint32_t i = 0; i < site->function->locals.count; i++) {
        const char *name = site->function->locals.items[i].name;
        DATALOG_EMIT(site, local_name(site, i), datalog_site_text(site, "local"),
                     datalog_site_text(site, name ? name : ""));
    }
}

static void heap_objects(const struct datalog_site *site)
{
    if (allocates(site))
        DATALOG_EMIT(site, heap_name(site), datalog_site_text(site, "heap"),
                     symbol_name(site, ir_callee(site->instruction)));
}

static void variables(const struct datalog_site *site)
{
    for (uint32_t i = 0; i < site->function->values.count; i++) {
        const char *name = site->function->values.items[i].name;
        DATALOG_EMIT(site, value_name(site, i), datalog_site_function(site),
                     datalog_site_text(site, name ? name : ""));
    }
}

static void pointers(const struct datalog_site *site)
{
    struct ir_operand operand = site->operand;
    if (operand.kind == IR_VALUE
            ? site->function->values.items[operand.index].type.kind == IR_POINTER
            : operand.kind == IR_NULL || is_address(operand))
        DATALOG_EMIT(site, datalog_site_variable(site, operand));
}

static void constants(const struct datalog_site *site)
{
    struct ir_operand operand = site->operand;
    if (operand.kind == IR_NUMBER && operand.number == (int32_t)operand.number)
        DATALOG_EMIT(site, datalog_site_variable(site, operand), (uint32_t)operand.number);
}

static void addresses(const struct datalog_site *site)
{
    struct ir_operand operand = site->operand;
    if (is_address(operand))
        DATALOG_EMIT(site, datalog_site_variable(site, operand),
                     datalog_name_object(&site->facts->names, site->function, operand),
                     datalog_number(operand.number));
}

/* Numbering passes over the hidden address of an aggregate result, which is -1. */
static void parameters(const struct datalog_site *site)
{
    for (uint32_t i = 0; i < site->function->parameter_count; i++)
        DATALOG_EMIT(site, datalog_site_function(site), i - site->function->returns_aggregate,
                     value_name(site, i));
}

static void initialisers(const struct datalog_site *site)
{
    VECTOR_EACH (entry, &symbol_at(site)->initialisers)
        if (entry->value.kind == IR_SYMBOL)
            DATALOG_EMIT(site, symbol_name(site, site->symbol), datalog_number(entry->offset),
                         symbol_name(site, entry->value.index));
}

static void emit_position(const struct datalog_site *site, uint32_t subject, ir_place place)
{
    const struct ir_position *position = &site->unit->positions.items[place];
    if (place)
        DATALOG_EMIT(site, subject, datalog_site_text(site, position->file), position->line,
                     position->column);
}

static void symbol_positions(const struct datalog_site *site)
{
    if (symbol_at(site)->alias_of == IR_NONE)
        emit_position(site, symbol_name(site, site->symbol), symbol_at(site)->place);
    for (uint32_t i = 0; site->function && i < site->function->locals.count; i++)
        emit_position(site, local_name(site, i), site->function->locals.items[i].place);
}

static void instruction_positions(const struct datalog_site *site)
{
    emit_position(site, datalog_site_instruction(site), site->instruction->place);
    if (site->instruction->opcode == IR_CALL && allocates(site))
        emit_position(site, heap_name(site), site->instruction->place);
}

static void instructions(const struct datalog_site *site)
{
    DATALOG_EMIT(site, datalog_site_instruction(site), datalog_site_function(site),
                 datalog_site_text(site, ir_opcode_words[site->instruction->opcode]));
}

static void entries(const struct datalog_site *site)
{
    DATALOG_EMIT(site, datalog_site_function(site),
                 instruction_name(site, site->function->blocks.items[0].first));
}

static void edges(const struct datalog_site *site)
{
    uint32_t self = datalog_site_instruction(site);
    if (site->instruction != ir_terminator(site->function, site->block)) {
        DATALOG_EMIT(site, self, instruction_name(site, site->index + 1));
        return;
    }
    VECTOR_EACH (edge, &site->block->successors)
        DATALOG_EMIT(site, self,
                     instruction_name(site, site->function->blocks.items[edge->block].first));
}

static void loops(const struct datalog_site *site)
{
    struct arena arena = {0};
    const struct flow_graph *graph = flow_graph_of_function(&arena, site->function);
    struct flow_components components = flow_graph_components(&arena, graph);
    for (uint32_t number = 0; number < graph->count; number++) {
        const struct ir_block *block = &site->function->blocks.items[number];
        bool is_in_loop = false;
        VECTOR_EACH (edge, &block->successors)
            is_in_loop |= components.of_node[edge->block] == components.of_node[number];
        for (uint32_t i = 0; is_in_loop && i < block->count; i++)
            DATALOG_EMIT(site, instruction_name(site, block->first + i));
    }
    arena_free(&arena);
}

static void results(const struct datalog_site *site)
{
    if (site->instruction->result != IR_NONE)
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site));
}

static void operands(const struct datalog_site *site)
{
    for (uint32_t i = 0; i < site->instruction->operand_count; i++)
        DATALOG_EMIT(site, datalog_site_instruction(site), i, operand_name(site, i));
}

static void allocations(const struct datalog_site *site)
{
    if (allocates(site))
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site), heap_name(site));
}

static void releases(const struct datalog_site *site)
{
    const struct model *model = model_called(site);
    for (uint32_t i = 0; model && i + 1 < site->instruction->operand_count; i++)
        if (model_argument(model, i)->flags & MODEL_RELEASES ||
            (model->result == MODEL_RESULT_RESIZED && model->result_argument == i))
            DATALOG_EMIT(site, datalog_site_instruction(site), operand_name(site, i + 1));
}

static void moves(const struct datalog_site *site)
{
    if (site->instruction->opcode == IR_COPY)
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site),
                     operand_name(site, 0));
}

static void offsets(const struct datalog_site *site)
{
    if (site->instruction->opcode == IR_OFFSET)
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site), operand_name(site, 0),
                     operand_name(site, 1));
}

static void phis(const struct datalog_site *site)
{
    for (uint32_t i = 0; site->instruction->opcode == IR_PHI && i < site->block->predecessors.count;
         i++) {
        const struct ir_block *from =
            &site->function->blocks.items[site->block->predecessors.items[i]];
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site), operand_name(site, i),
                     instruction_name(site, from->first + from->count - 1));
    }
}

static void loads(const struct datalog_site *site)
{
    if (site->instruction->opcode == IR_LOAD)
        DATALOG_EMIT(site, datalog_site_instruction(site), result_name(site), operand_name(site, 0),
                     datalog_number(site->instruction->offset));
}

static void stores(const struct datalog_site *site)
{
    if (site->instruction->opcode == IR_STORE)
        DATALOG_EMIT(site, datalog_site_instruction(site), operand_name(site, 0),
                     datalog_number(site->instruction->offset), operand_name(site, 1));
}

static void fields(const struct datalog_site *site)
{
    if (site->instruction->field)
        DATALOG_EMIT(site, datalog_site_instruction(site),
                     datalog_site_text(site, site->instruction->field));
}

static void access_sizes(const struct datalog_site *site)
{
    if (site->instruction->opcode >= IR_LOAD && site->instruction->opcode <= IR_ZERO_MEMORY)
        DATALOG_EMIT(site, datalog_site_instruction(site), datalog_number(site->instruction->size));
}

static void volatiles(const struct datalog_site *site)
{
    if (site->instruction->flags & IR_VOLATILE)
        DATALOG_EMIT(site, datalog_site_instruction(site));
}

static void direct_calls(const struct datalog_site *site)
{
    if (ir_callee(site->instruction) != IR_NONE)
        DATALOG_EMIT(site, datalog_site_instruction(site),
                     symbol_name(site, ir_callee(site->instruction)));
}

static void indirect_calls(const struct datalog_site *site)
{
    if (ir_callee(site->instruction) == IR_NONE)
        DATALOG_EMIT(site, datalog_site_instruction(site), operand_name(site, 0));
}

static void arguments(const struct datalog_site *site)
{
    uint32_t first = site->instruction->flags & IR_RETURNS_AGGREGATE ? 2 : 1;
    for (uint32_t i = 1; i < site->instruction->operand_count; i++)
        DATALOG_EMIT(site, datalog_site_instruction(site), i - first, operand_name(site, i));
}

static void returns(const struct datalog_site *site)
{
    if (site->instruction->opcode == IR_RETURN && site->instruction->operand_count)
        DATALOG_EMIT(site, datalog_site_instruction(site), operand_name(site, 0));
}

const struct datalog_extractor *datalog_program_extractors(void)
{
    static const struct datalog_extractor extractors[] = {
        {"function", DATALOG_OF_FUNCTION, functions},
        {"exported", DATALOG_OF_SYMBOL, exported},
        {"replaceable", DATALOG_OF_FUNCTION, replaceable},
        {"returns_twice", DATALOG_OF_SYMBOL, returns_twice},
        {"object", DATALOG_OF_SYMBOL, symbol_objects},
        {"object", DATALOG_OF_FUNCTION, local_objects},
        {"object", DATALOG_OF_CALL, heap_objects},
        {"variable", DATALOG_OF_FUNCTION, variables},
        {"pointer", DATALOG_OF_OPERAND, pointers},
        {"constant", DATALOG_OF_OPERAND, constants},
        {"address", DATALOG_OF_OPERAND, addresses},
        {"parameter", DATALOG_OF_FUNCTION, parameters},
        {"initialiser", DATALOG_OF_SYMBOL, initialisers},
        {"position", DATALOG_OF_SYMBOL, symbol_positions},
        {"position", DATALOG_OF_INSTRUCTION, instruction_positions},
        {"instruction", DATALOG_OF_INSTRUCTION, instructions},
        {"entry", DATALOG_OF_FUNCTION, entries},
        {"next", DATALOG_OF_INSTRUCTION, edges},
        {"in_loop", DATALOG_OF_FUNCTION, loops},
        {"result", DATALOG_OF_INSTRUCTION, results},
        {"operand", DATALOG_OF_INSTRUCTION, operands},
        {"alloc", DATALOG_OF_CALL, allocations},
        {"release", DATALOG_OF_CALL, releases},
        {"move", DATALOG_OF_INSTRUCTION, moves},
        {"offset", DATALOG_OF_INSTRUCTION, offsets},
        {"phi", DATALOG_OF_INSTRUCTION, phis},
        {"load", DATALOG_OF_INSTRUCTION, loads},
        {"store", DATALOG_OF_INSTRUCTION, stores},
        {"field", DATALOG_OF_INSTRUCTION, fields},
        {"access_size", DATALOG_OF_INSTRUCTION, access_sizes},
        {"volatile", DATALOG_OF_INSTRUCTION, volatiles},
        {"call", DATALOG_OF_CALL, direct_calls},
        {"indirect_call", DATALOG_OF_CALL, indirect_calls},
        {"argument", DATALOG_OF_CALL, arguments},
        {"return", DATALOG_OF_INSTRUCTION, returns},
        {0},
    };
    return extractors;
}
