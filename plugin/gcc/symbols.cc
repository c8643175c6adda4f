/* The unit's positions and symbols. All of this is read before GCC's first optimisation, so
 * `pure`, `noreturn` and read-only are what the programmer wrote, at any -O level. */
#include "gcc/lowering.h"

#include "calls.h"

namespace phial
{

enum {
    MASK_BITS = 64
};

/* Handing back the unit's own copy of a file's name spares hashing it again. */
static ir_place add_position(unit_lowering *lowering, ir_position position)
{
    if (position.file == lowering->last_file)
        position.file = lowering->unit->positions.items[lowering->last_place].file;
    else
        lowering->last_file = position.file;
    lowering->last_place = ir_add_position(lowering->unit, position);
    return lowering->last_place;
}

ir_place place_of(unit_lowering *lowering, location_t location)
{
    if (LOCATION_LOCUS(location) <= BUILTINS_LOCATION)
        return 0;
    uint32_t *place = map_at(&lowering->places, LOCATION_LOCUS(location));
    if (*place == MAP_MISSING) {
        ir_position position = position_of(written_location(location));
        position.handle = location;
        *place = position.file && position.line ? add_position(lowering, position) : 0;
    }
    return *place;
}

static const char *after_prefix(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : nullptr;
}

bool is_marker(tree function)
{
    return DECL_NAME(function) && DECL_EXTERNAL(function) &&
           after_prefix(IDENTIFIER_POINTER(DECL_NAME(function)), "__phial_");
}

/* The C library's inline versions come and go with -O and _FORTIFY_SOURCE, so they are left out
 * and the function's model speaks for them. */
static bool is_library_inline(tree function)
{
    return DECL_EXTERNAL(function) && (DECL_IN_SYSTEM_HEADER(function) ||
                                       lookup_attribute("gnu_inline", DECL_ATTRIBUTES(function)));
}

bool has_lowered_body(tree function)
{
    cgraph_node *node = cgraph_node::get(function);
    return node && node->has_gimple_body_p() && !is_library_inline(function);
}

static const char *name_of(tree declaration)
{
    if (VAR_P(declaration) && DECL_IN_CONSTANT_POOL(declaration))
        return "<initialiser>";
    if (!DECL_NAME(declaration))
        return "<unnamed>";
    const char *name = IDENTIFIER_POINTER(DECL_NAME(declaration));
    if (after_prefix(name, "__compound_literal"))
        return "<compound literal>";
    const char *plain = after_prefix(name, "__builtin_");
    return plain && TREE_CODE(declaration) == FUNCTION_DECL ? plain : name;
}

static const char *link_name_of(tree declaration)
{
    if (!DECL_ASSEMBLER_NAME_SET_P(declaration))
        return DECL_NAME(declaration) ? IDENTIFIER_POINTER(DECL_NAME(declaration)) : "";
    const char *name = IDENTIFIER_POINTER(DECL_ASSEMBLER_NAME_RAW(declaration));
    return name + (name[0] == '*');
}

static ir_linkage linkage_of(tree declaration)
{
    if (DECL_WEAK(declaration) || lookup_attribute("weakref", DECL_ATTRIBUTES(declaration)))
        return IR_WEAK;
    if (!TREE_PUBLIC(declaration))
        return IR_STATIC;
    if (TREE_CODE(declaration) == FUNCTION_DECL)
        return DECL_EXTERNAL(declaration) && has_lowered_body(declaration) ? IR_INLINE
                                                                           : IR_EXTERNAL;
    return DECL_COMMON(declaration) && !DECL_EXTERNAL(declaration) && !DECL_INITIAL(declaration)
               ? IR_COMMON
               : IR_EXTERNAL;
}

static uint64_t argument_bit(uint64_t argument)
{
    return argument < MASK_BITS ? uint64_t{1} << argument : 0;
}

/* The arguments that an attribute lists, which count from 1. */
static uint64_t listed_arguments(tree list)
{
    uint64_t mask = 0;
    for (; list; list = TREE_CHAIN(list))
        if (tree_fits_uhwi_p(TREE_VALUE(list)))
            mask |= argument_bit(tree_to_uhwi(TREE_VALUE(list)) - 1);
    return mask;
}

static void describe_accesses(ir_unit *unit, ir_symbol *symbol, tree type, uint32_t hidden)
{
    if (!lookup_attribute("access", TYPE_ATTRIBUTES(type)))
        return;
    rdwr_map accesses;
    init_attr_rdwr_indices(&accesses, TYPE_ATTRIBUTES(type));
    for (int i = 0; i < MASK_BITS; i++) {
        const attr_access *access = accesses.get(i);
        /* GCC also makes these up for parameters declared as arrays. */
        if (!access || access->ptrarg != static_cast<unsigned>(i) || access->internal_p)
            continue;
        VECTOR_PUSH(&unit->arena, &symbol->accesses,
                    {access->ptrarg + hidden,
                     access->sizarg == UINT_MAX ? IR_NONE : access->sizarg + hidden,
                     access->mode == access_read_only || access->mode == access_read_write,
                     access->mode == access_write_only || access->mode == access_read_write});
    }
}

static void describe_arguments(ir_unit *unit, ir_symbol *symbol, tree type)
{
    uint64_t pointers = 0, position = 0;
    for (tree list = TYPE_ARG_TYPES(type); list; list = TREE_CHAIN(list), position++) {
        if (!POINTER_TYPE_P(TREE_VALUE(list)))
            continue;
        pointers |= argument_bit(position);
        if (TYPE_READONLY(TREE_TYPE(TREE_VALUE(list))))
            symbol->const_arguments |= argument_bit(position);
    }
    for (tree list = TYPE_ATTRIBUTES(type); list; list = TREE_CHAIN(list)) {
        tree name = get_attribute_name(list), arguments = TREE_VALUE(list);
        if (is_attribute_p("nonnull", name))
            symbol->nonnull_arguments |= arguments ? listed_arguments(arguments) : pointers;
        else if (is_attribute_p("alloc_size", name))
            symbol->size_arguments = listed_arguments(arguments);
        else if (is_attribute_p("returns_nonnull", name))
            symbol->flags |= IR_RETURNS_NONNULL;
    }
    uint32_t hidden = is_aggregate(TREE_TYPE(type));
    symbol->const_arguments <<= hidden;
    symbol->nonnull_arguments <<= hidden;
    symbol->size_arguments <<= hidden;
    describe_accesses(unit, symbol, type, hidden);
}

static void describe_deallocators(unit_lowering *lowering, uint32_t index, tree function)
{
    for (tree list = DECL_ATTRIBUTES(function); (list = lookup_attribute("malloc", list));
         list = TREE_CHAIN(list)) {
        tree arguments = TREE_VALUE(list);
        if (!arguments || TREE_CODE(TREE_VALUE(arguments)) != FUNCTION_DECL)
            continue;
        tree deallocator = TREE_VALUE(arguments), position = TREE_CHAIN(arguments);
        ir_deallocator entry = {symbol_of(lowering, deallocator),
                                is_aggregate(TREE_TYPE(TREE_TYPE(deallocator)))};
        if (position && tree_fits_uhwi_p(TREE_VALUE(position)))
            entry.argument += tree_to_uhwi(TREE_VALUE(position)) - 1;
        ir_symbol *symbol = &lowering->unit->symbols.items[index];
        VECTOR_PUSH(&lowering->unit->arena, &symbol->deallocators, entry);
    }
}

/* What the macros of phial-models.h say of a function. */
static void describe_model(ir_unit *unit, ir_symbol *symbol, tree function)
{
    struct text model = {};
    for (tree list = DECL_ATTRIBUTES(function); (list = lookup_attribute(MODEL_ATTRIBUTE, list));
         list = TREE_CHAIN(list))
        text_format(&model, "%s%s", model.length ? ";" : "",
                    TREE_STRING_POINTER(TREE_VALUE(TREE_VALUE(list))));
    if (model.length)
        symbol->annotation = intern_string(&unit->strings, text_string(&model));
    text_free(&model);
}

static void describe_function(unit_lowering *lowering, uint32_t index, tree function)
{
    ir_symbol *symbol = &lowering->unit->symbols.items[index];
    int effects = flags_from_decl_or_type(function);
    /* A pure function that returns an aggregate writes it, in the IR. */
    if (!is_aggregate(TREE_TYPE(TREE_TYPE(function))))
        symbol->flags |= (effects & ECF_PURE ? IR_PURE : 0) | (effects & ECF_CONST ? IR_CONST : 0);
    symbol->flags |= (effects & ECF_NORETURN ? IR_NORETURN : 0) |
                     (effects & ECF_MALLOC ? IR_MALLOC : 0) |
                     (effects & ECF_RETURNS_TWICE ? IR_RETURNS_TWICE : 0) |
                     (is_marker(function) ? IR_INTRINSIC : 0);
    if ((fndecl_built_in_p(function) ||
         bitset_has(&lowering->source->system_functions, DECL_UID(function))) &&
        !has_lowered_body(function))
        symbol->flags |= IR_SYSTEM;
    if (DECL_STATIC_CONSTRUCTOR(function) || DECL_STATIC_DESTRUCTOR(function))
        symbol->flags |= IR_USED_UNSEEN;
    describe_arguments(lowering->unit, symbol, TREE_TYPE(function));
    describe_model(lowering->unit, symbol, function);
    describe_deallocators(lowering, index, function);
}

static bool ends_in_flexible_array(tree type)
{
    while (TREE_CODE(type) == RECORD_TYPE) {
        tree last = NULL_TREE;
        for (tree field = TYPE_FIELDS(type); field; field = DECL_CHAIN(field))
            last = TREE_CODE(field) == FIELD_DECL ? field : last;
        if (!last)
            return false;
        type = TREE_TYPE(last);
    }
    return TREE_CODE(type) == ARRAY_TYPE && size_of(type) <= 0;
}

static void describe_variable(unit_lowering *lowering, uint32_t index, tree variable)
{
    ir_symbol *symbol = &lowering->unit->symbols.items[index];
    int64_t size = size_of(TREE_TYPE(variable));
    if (size > 0 && symbol->linkage != IR_COMMON && !ends_in_flexible_array(TREE_TYPE(variable)))
        symbol->size = size;
    if (TREE_READONLY(variable) && !TREE_THIS_VOLATILE(variable))
        symbol->flags |= IR_READ_ONLY;
    if (DECL_THREAD_LOCAL_P(variable))
        symbol->flags |= IR_THREAD_LOCAL;
    symtab_node *node = symtab_node::get(variable);
    if (!DECL_EXTERNAL(variable) && !(node && node->alias)) {
        symbol->flags |= IR_DEFINED;
        VECTOR_PUSH(nullptr, &lowering->unfinished, variable);
    }
}

static void describe(unit_lowering *lowering, uint32_t index, tree declaration)
{
    ir_symbol *symbol = &lowering->unit->symbols.items[index];
    symbol->linkage = linkage_of(declaration);
    symbol->place = place_of(lowering, DECL_SOURCE_LOCATION(declaration));
    if (TREE_PUBLIC(declaration) && strcmp(link_name_of(declaration), symbol->name) != 0)
        symbol->link_name = intern_string(&lowering->unit->strings, link_name_of(declaration));
    if (lowering->unit->positions.items[symbol->place].in_system_header)
        symbol->flags |= IR_SYSTEM;
    if (DECL_PRESERVE_P(declaration) || lookup_attribute("section", DECL_ATTRIBUTES(declaration)))
        symbol->flags |= IR_USED_UNSEEN;
    if (TREE_CODE(declaration) == FUNCTION_DECL)
        describe_function(lowering, index, declaration);
    else
        describe_variable(lowering, index, declaration);
}

static uint32_t *named_slot(unit_lowering *lowering, const char *name, ir_symbol_kind kind)
{
    uint64_t id = intern_id(&lowering->unit->strings, name, strlen(name));
    return map_at(&lowering->by_name, id * 2 + (kind == IR_FUNCTION));
}

/* Several declarations can be one symbol: `__builtin_free` and `free`, or two variables that an
 * asm label gives one name. `__builtin_trap` and someone's `trap` are two. */
static uint32_t *shared_slot(unit_lowering *lowering, tree declaration, ir_symbol_kind kind)
{
    if (!TREE_PUBLIC(declaration))
        return nullptr;
    const char *link_name = link_name_of(declaration);
    bool is_by_link_name = kind == IR_VARIABLE || after_prefix(link_name, "__builtin_");
    return named_slot(lowering, is_by_link_name ? link_name : name_of(declaration), kind);
}

uint32_t symbol_of(unit_lowering *lowering, tree declaration)
{
    uint32_t *known = map_at(&lowering->by_declaration, DECL_UID(declaration));
    if (*known != MAP_MISSING)
        return *known;
    ir_symbol_kind kind = TREE_CODE(declaration) == FUNCTION_DECL ? IR_FUNCTION : IR_VARIABLE;
    uint32_t *shared = shared_slot(lowering, declaration, kind);
    if (shared && *shared != MAP_MISSING)
        return *known = *shared;
    uint32_t index = *known = ir_add_symbol(lowering->unit, name_of(declaration), kind);
    if (shared)
        *shared = index;
    if (lowering->origins)
        note_origin(lowering->origins, &lowering->origins->symbols, index, declaration);
    describe(lowering, index, declaration);
    return index;
}

uint32_t symbol_of_builtin(unit_lowering *lowering, const char *name)
{
    const char *link_name = string_format(&lowering->unit->arena, "__builtin_%s", name);
    uint32_t *known = named_slot(lowering, link_name, IR_FUNCTION);
    if (*known == MAP_MISSING) {
        *known = ir_add_symbol(lowering->unit, name, IR_FUNCTION);
        ir_symbol *symbol = &lowering->unit->symbols.items[*known];
        symbol->link_name = intern_string(&lowering->unit->strings, link_name);
        symbol->linkage = IR_EXTERNAL;
        symbol->flags = IR_SYSTEM;
    }
    return *known;
}

uint32_t symbol_of_literal(unit_lowering *lowering, tree literal)
{
    ir_unit *unit = lowering->unit;
    const char *bytes = TREE_STRING_POINTER(literal);
    size_t size = TREE_STRING_LENGTH(literal), length = strnlen(bytes, size);
    /* What follows a NUL tells literals apart too. */
    uint64_t key = length + 1 == size ? intern_id(&unit->strings, bytes, length)
                                      : hash_bytes(bytes, size) | uint64_t{1} << 63;
    uint32_t *known = map_at(&lowering->by_text, key);
    if (*known == MAP_MISSING) {
        uint32_t text = intern_id(&unit->strings, bytes, length);
        *known = ir_add_symbol(unit, unit->strings.strings.items[text], IR_STRING);
        unit->symbols.items[*known].size = size;
        unit->symbols.items[*known].flags = IR_DEFINED | IR_READ_ONLY | IR_PARTLY_KNOWN;
        if (lowering->origins)
            note_origin(lowering->origins, &lowering->origins->symbols, *known, literal);
    }
    return *known;
}

static void link_alias(unit_lowering *lowering, symtab_node *node)
{
    if (!node->alias || !node->analyzed)
        return;
    uint32_t alias = symbol_of(lowering, node->decl);
    uint32_t target = symbol_of(lowering, node->ultimate_alias_target()->decl);
    ir_symbol *symbols = lowering->unit->symbols.items;
    symbols[target].flags |= IR_USED_UNSEEN;
    /* An ifunc's target is the resolver, not the function. */
    if (alias != target && symbols[alias].kind == symbols[target].kind &&
        !lookup_attribute("ifunc", DECL_ATTRIBUTES(node->decl)))
        symbols[alias].alias_of = target;
}

static void finish_variables(unit_lowering *lowering)
{
    for (uint32_t i = 0; i < lowering->unfinished.count; i++)
        lower_initialiser(lowering, lowering->unfinished.items[i]);
    lowering->unfinished.count = 0;
}

static int compare_order(const void *left, const void *right)
{
    return (*static_cast<symtab_node *const *>(left))->order -
           (*static_cast<symtab_node *const *>(right))->order;
}

void unit_begin(unit_lowering *lowering, const source_facts *source, unit_origins *origins)
{
    *lowering = {};
    lowering->unit = ir_unit_new(main_input_filename, size_of(ptr_type_node));
    lowering->source = source;
    lowering->origins = origins;
    auto_vec<symtab_node *> definitions;
    symtab_node *node;
    FOR_EACH_DEFINED_SYMBOL(node)
    if (VAR_P(node->decl) || node->alias || has_lowered_body(node->decl))
        definitions.safe_push(node);
    definitions.qsort(compare_order);
    for (symtab_node *definition : definitions)
        symbol_of(lowering, definition->decl);
    for (symtab_node *definition : definitions)
        link_alias(lowering, definition);
    finish_variables(lowering);
}

void unit_add_function(unit_lowering *lowering, function *source)
{
    uint32_t symbol = symbol_of(lowering, source->decl);
    if (!lowering->unit->symbols.items[symbol].function)
        lower_function(lowering, symbol, source);
    finish_variables(lowering);
}

void unit_add_included_files(unit_lowering *lowering)
{
    struct interner seen = {};
    for (unsigned i = 0; i < LINEMAPS_ORDINARY_USED(line_table); i++) {
        const line_map_ordinary *map = LINEMAPS_ORDINARY_MAP_AT(line_table, i);
        const char *file = LINEMAP_FILE(map);
        uint32_t known = seen.strings.count;
        if (map->reason == LC_ENTER && !LINEMAP_SYSP(map) && file && file[0] != '<' &&
            intern_id(&seen, file, strlen(file)) == known)
            ir_add_position(lowering->unit, {file, 0, 0, false, UNKNOWN_LOCATION});
    }
    interner_free(&seen);
}

void unit_finish(unit_lowering *lowering)
{
    /* GCC hands functions over in an order that depends on its options. */
    ir_unit *unit = lowering->unit;
    unit->functions.count = 0;
    VECTOR_EACH (symbol, &unit->symbols)
        if (symbol->function)
            unit->functions.items[unit->functions.count++] = symbol->function;
    map_free(&lowering->places);
    map_free(&lowering->by_declaration);
    map_free(&lowering->by_name);
    map_free(&lowering->by_text);
    VECTOR_FREE(&lowering->unfinished);
    text_free(&lowering->field);
}

} // namespace phial
