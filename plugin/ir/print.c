#include "ir/print.h"

#include "ir/scanner.h"
#include "ir/syntax.h"

struct printer {
    struct text *out;
    const struct ir_unit *unit;
    const struct ir_function *function;
    /* These are NULL in dumps, which are not read back. */
    uint32_t *file_of_place;
    bool *goes_by_name; /* by symbol */
    uint32_t file;      /* of the place printed last */
};

static void put(struct printer *printer, const char *string)
{
    text_add(printer->out, string);
}

static void put_number(struct printer *printer, const char *prefix, int64_t number)
{
    put(printer, prefix);
    print_number(printer->out, number);
}

static void put_quoted(struct printer *printer, const char *prefix, const char *string)
{
    put(printer, prefix);
    print_quoted(printer->out, string);
}

static void put_mask(struct printer *printer, const char *word, uint64_t mask)
{
    if (mask)
        text_format(printer->out, " %s 0x%llx", word, (unsigned long long)mask);
}

static void put_flags(struct printer *printer, uint32_t flags, const char *const *words,
                      uint32_t count)
{
    for (uint32_t bit = 0; bit < count && flags >> bit; bit++)
        if (flags >> bit & 1) {
            put(printer, " ");
            put(printer, words[bit]);
        }
    put_mask(printer, "flags", flags >> count << count);
}

static void put_type(struct printer *printer, const char *prefix, struct ir_type type)
{
    put(printer, prefix);
    if (ir_same_type(type, ir_plain_pointer(printer->unit)))
        put(printer, "ptr");
    else if (ir_same_type(type, (struct ir_type){0}))
        put(printer, "other");
    else
        put_number(printer, (char[]){IR_TYPE_LETTERS[type.kind * 2 + type.is_signed], 0},
                   type.bits);
}

static void put_place(struct printer *printer, ir_place place)
{
    if (!place || !printer->file_of_place)
        return;
    const char *prefix = " !";
    if (printer->file_of_place[place] != printer->file) {
        printer->file = printer->file_of_place[place];
        put_number(printer, prefix, printer->file);
        prefix = ":";
    }
    put_number(printer, prefix, printer->unit->positions.items[place].line);
    put_number(printer, ":", printer->unit->positions.items[place].column);
}

static bool is_identifier(const char *name)
{
    if (!name || !*name || is_decimal_digit(*name))
        return false;
    while (is_word_character(*name))
        name++;
    return !*name;
}

static void put_label(struct printer *printer, const char *sign, const char *name, uint32_t index)
{
    bool is_named = is_identifier(name);
    if (is_named) {
        put(printer, sign);
        put(printer, name);
    }
    put_number(printer, is_named ? "." : sign, index);
}

static void put_odd_name(struct printer *printer, const char *name)
{
    if (name && !is_identifier(name))
        put_quoted(printer, " ", name);
}

static void put_symbol(struct printer *printer, uint32_t index)
{
    const struct ir_symbol *symbol = &printer->unit->symbols.items[index];
    if (printer->goes_by_name ? printer->goes_by_name[index] : symbol->kind != IR_STRING) {
        put(printer, "@");
        put(printer, symbol->name);
    } else {
        put_label(printer, "@", symbol->kind == IR_STRING ? NULL : symbol->name, index);
    }
}

static void put_definition(struct printer *printer, uint32_t index)
{
    const struct ir_value *value = &printer->function->values.items[index];
    put_label(printer, "%", value->name, index);
    put_type(printer, ":", value->type);
    put_odd_name(printer, value->name);
}

static void put_operand(struct printer *printer, struct ir_operand operand)
{
    switch (operand.kind) {
    case IR_VALUE:
        put_label(printer, "%", printer->function->values.items[operand.index].name, operand.index);
        return;
    case IR_NUMBER:
        print_number(printer->out, operand.number);
        return;
    case IR_LOCAL:
        put_label(printer, "&", printer->function->locals.items[operand.index].name, operand.index);
        break;
    case IR_SYMBOL:
        put_symbol(printer, operand.index);
        break;
    default:
        put(printer, operand.kind == IR_NULL ? "null" : "?");
        return;
    }
    if (operand.number)
        put_number(printer, operand.number > 0 ? "+" : "", operand.number);
}

static void put_instruction(struct printer *printer, const struct ir_instruction *instruction)
{
    if (instruction->result != IR_NONE) {
        put_definition(printer, instruction->result);
        put(printer, " = ");
    }
    put(printer, ir_opcode_words[instruction->opcode]);
    if (!ir_same_type(instruction->type,
                      ir_implied_type(printer->unit, printer->function, instruction)))
        put_type(printer, ".", instruction->type);
    if (instruction->opcode == IR_BRANCH) {
        put(printer, " ");
        put(printer, ir_opcode_words[instruction->comparison]);
    }
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        put(printer, i ? ", " : " ");
        put_operand(printer, instruction->operands[i]);
    }
    if (instruction->offset)
        put_number(printer, " offset ", instruction->offset);
    if (instruction->size != ir_implied_size(instruction))
        put_number(printer, " size ", instruction->size);
    if (instruction->field)
        put_quoted(printer, " field ", instruction->field);
    put_flags(printer, instruction->flags, ir_instruction_flag_words, IR_INSTRUCTION_FLAG_WORDS);
    put_place(printer, instruction->place);
}

static void put_block(struct printer *printer, uint32_t index)
{
    const struct ir_block *block = &printer->function->blocks.items[index];
    put_number(printer, "b", index);
    put(printer, ":");
    for (uint32_t i = 0; block->predecessors.count > 1 && i < block->predecessors.count; i++)
        put_number(printer, i ? " b" : " from b", block->predecessors.items[i]);
    for (uint32_t i = 0; i < block->count; i++) {
        put(printer, "\n  ");
        put_instruction(printer, &printer->function->instructions.items[block->first + i]);
    }
    VECTOR_EACH (edge, &block->successors) {
        put_number(printer, edge == block->successors.items ? " -> b" : " b", edge->block);
        put_place(printer, edge->place);
    }
    put(printer, "\n");
}

static void put_function(struct printer *printer, const struct ir_function *function)
{
    printer->function = function;
    put(printer, "\ndefine ");
    put_symbol(printer, function->symbol);
    put_number(printer, " values ", function->values.count);
    put(printer, " (");
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        put(printer, i ? ", " : "");
        put_definition(printer, i);
    }
    put(printer, ")");
    if (!ir_same_type(function->result_type, (struct ir_type){0}))
        put_type(printer, ":", function->result_type);
    put(printer, function->is_variadic ? " variadic" : "");
    put(printer, function->returns_aggregate ? " aggregate\n" : "\n");
    VECTOR_EACH (local, &function->locals) {
        put_label(printer, "local &", local->name, local - function->locals.items);
        put_odd_name(printer, local->name);
        put_number(printer, " size ", local->size);
        put(printer, local->is_read_only ? " read_only" : "");
        put_place(printer, local->place);
        put(printer, "\n");
    }
    for (uint32_t i = 0; i < function->blocks.count; i++)
        put_block(printer, i);
    put(printer, "end");
    put_place(printer, function->end);
    put(printer, "\n");
}

static void put_declaration(struct printer *printer, uint32_t index)
{
    const struct ir_symbol *symbol = &printer->unit->symbols.items[index];
    put(printer, ir_kind_words[symbol->kind]);
    put(printer, " ");
    put_symbol(printer, index);
    if (symbol->kind == IR_STRING || !is_identifier(symbol->name))
        put_quoted(printer, " ", symbol->name);
    if (symbol->linkage != IR_EXTERNAL) {
        put(printer, " ");
        put(printer, ir_linkage_words[symbol->linkage]);
    }
    put_flags(printer, symbol->flags, ir_symbol_flag_words, IR_SYMBOL_FLAG_WORDS);
    if (symbol->link_name)
        put_quoted(printer, " link_name ", symbol->link_name);
    if (symbol->annotation)
        put_quoted(printer, " annotation ", symbol->annotation);
    if (symbol->size != IR_UNKNOWN_SIZE)
        put_number(printer, " size ", symbol->size);
    put_mask(printer, "nonnull", symbol->nonnull_arguments);
    put_mask(printer, "const_arguments", symbol->const_arguments);
    put_mask(printer, "alloc_size", symbol->size_arguments);
    VECTOR_EACH (access, &symbol->accesses) {
        put_number(printer, " access ", access->argument);
        put(printer, access->reads ? " reads" : "");
        put(printer, access->writes ? " writes" : "");
        if (access->size_argument != IR_NONE)
            put_number(printer, " extent ", access->size_argument);
    }
    put_place(printer, symbol->place);
    put(printer, "\n");
}

static void put_subject(struct printer *printer, const char *keyword, uint32_t symbol)
{
    put(printer, keyword);
    put_symbol(printer, symbol);
    put(printer, " ");
}

/* What names other symbols follows all declarations, so reading keeps the symbols' order. */
static void put_relations(struct printer *printer, uint32_t index)
{
    const struct ir_symbol *symbol = &printer->unit->symbols.items[index];
    if (symbol->alias_of != IR_NONE) {
        put_subject(printer, "alias ", index);
        put_symbol(printer, symbol->alias_of);
        put(printer, "\n");
    }
    VECTOR_EACH (deallocator, &symbol->deallocators) {
        put_subject(printer, "deallocator ", index);
        put_symbol(printer, deallocator->symbol);
        put_number(printer, " ", deallocator->argument);
        put(printer, "\n");
    }
    if (!symbol->initialisers.count)
        return;
    put_subject(printer, "initial ", index);
    VECTOR_EACH (entry, &symbol->initialisers) {
        put_number(printer, entry == symbol->initialisers.items ? "" : ", ", entry->offset);
        put_number(printer, ":", entry->size);
        put(printer, " ");
        put_operand(printer, entry->value);
    }
    put(printer, "\n");
}

static void put_files(struct printer *printer)
{
    struct map numbers = {0};
    VECTOR_EACH (position, &printer->unit->positions) {
        /* Names are interned, so an address stands for one. */
        uint64_t key = (uint64_t)(uintptr_t)position->file * 2 + position->in_system_header;
        ir_place place = position - printer->unit->positions.items;
        uint32_t *number = map_at(&numbers, key);
        if (*number == MAP_MISSING) {
            *number = numbers.entries.count - 1;
            if (place) {
                put_number(printer, "file ", *number);
                put_quoted(printer, " ", position->file);
                put(printer, position->in_system_header ? " system\n" : "\n");
            }
        }
        printer->file_of_place[place] = *number;
    }
    map_free(&numbers);
}

static void choose_symbol_labels(struct printer *printer)
{
    struct interner taken = {0};
    for (uint32_t i = 0; i < printer->unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &printer->unit->symbols.items[i];
        uint32_t fresh = taken.strings.count;
        printer->goes_by_name[i] = symbol->kind != IR_STRING && is_identifier(symbol->name) &&
                                   intern_id(&taken, symbol->name, strlen(symbol->name)) == fresh;
    }
    interner_free(&taken);
}

void ir_print_unit(struct text *out, const struct ir_unit *unit)
{
    struct arena arena = {0};
    struct printer printer = {
        .out = out,
        .unit = unit,
        .file_of_place = ARENA_ARRAY(&arena, uint32_t, unit->positions.count),
        .goes_by_name = ARENA_ARRAY(&arena, bool, unit->symbols.count),
    };
    put_number(&printer, "phial-ir ", IR_TEXT_VERSION);
    put_quoted(&printer, "\nunit ", unit->source);
    put_number(&printer, " pointer_size ", unit->pointer_size);
    put(&printer, "\n");
    put_files(&printer);
    choose_symbol_labels(&printer);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        put_declaration(&printer, i);
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        put_relations(&printer, i);
    VECTOR_EACH (function, &unit->functions)
        put_function(&printer, *function);
    arena_free(&arena);
}

void ir_print_instruction(struct text *out, const struct ir_unit *unit,
                          const struct ir_function *function,
                          const struct ir_instruction *instruction)
{
    put_instruction(&(struct printer){.out = out, .unit = unit, .function = function}, instruction);
}

void ir_print_operand(struct text *out, const struct ir_unit *unit,
                      const struct ir_function *function, struct ir_operand operand)
{
    put_operand(&(struct printer){.out = out, .unit = unit, .function = function}, operand);
}
