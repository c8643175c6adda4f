/* Chooses each function's model: from its annotation, else a models file, else its attributes. */
#include "models/attributes.h"
#include "models/catalogue.h"

struct binder {
    const struct models *library;
    const struct ir_unit *unit;
    struct arena *arena, scratch;
    string_vector *errors;
    /* By symbol. */
    struct call_shape *shapes;
    struct model **models;
};

bool model_releases_family(const struct model *releaser, const char *family)
{
    if (releaser->flags & MODEL_ANY_FAMILY || !releaser->family ||
        !strcmp(releaser->family, family))
        return true;
    for (const char *const *other = releaser->other_families; other && *other; other++)
        if (!strcmp(*other, family))
            return true;
    return false;
}

static bool fits(const struct description *description, struct call_shape shape)
{
    return shape.fewest >= description->least_arguments &&
           (description->takes_more || shape.most <= description->least_arguments);
}

static void complain_of_misfit(struct binder *binder, const char *file, uint32_t line,
                               const struct description *description, struct call_shape shape)
{
    uint32_t least = description->least_arguments;
    VECTOR_PUSH(binder->arena, binder->errors,
                string_format(binder->arena,
                              "%s:%u: the model of '%s' has %s%u argument%s, but the function "
                              "takes %u",
                              file, line, description->model.name,
                              description->takes_more ? "at least " : "", least,
                              least == 1 ? "" : "s",
                              shape.fewest < least ? shape.fewest : shape.most));
}

static void shift_position(uint8_t *position)
{
    *position += *position != MODEL_NO_ARGUMENT;
}

static void shift_argument(struct model_argument *argument)
{
    shift_position(&argument->extent[0]);
    shift_position(&argument->extent[1]);
    shift_position(&argument->receives_pointer_into);
}

/* People number arguments as in the source; a call passes the result's address before them. */
static void add_hidden_argument(struct model *model)
{
    struct model unknown = model_unknown(model->name);
    if (model->argument_count == MODEL_MOST_ARGUMENTS) {
        *model = unknown;
        return;
    }
    for (uint32_t i = model->argument_count++; i > 0; i--) {
        model->arguments[i] = model->arguments[i - 1];
        shift_argument(&model->arguments[i]);
    }
    model->arguments[0] = unknown.rest;
    shift_argument(&model->rest);
    shift_position(&model->size[0]);
    shift_position(&model->size[1]);
    shift_position(&model->format_argument);
    model->result = MODEL_RESULT_UNKNOWN;
    model->flags &= MODEL_NORETURN | MODEL_OPEN | MODEL_OVERRIDES_BODY | MODEL_ANY_FAMILY;
}

static void adopt(struct binder *binder, uint32_t index, struct model model)
{
    if (binder->shapes[index].returns_aggregate)
        add_hidden_argument(&model);
    model.flags |= MODEL_DESCRIBED;
    binder->models[index] = arena_copy(binder->arena, &model, sizeof model);
}

static void bind_annotation(struct binder *binder, uint32_t index)
{
    const struct ir_symbol *symbol = &binder->unit->symbols.items[index];
    const struct ir_position *position = &binder->unit->positions.items[symbol->place];
    struct text error = {0};
    struct scanner in =
        scanner_start(position->file, symbol->annotation, strlen(symbol->annotation), &error);
    in.line = position->line;
    struct description description = description_parse(&in, binder->arena, symbol->name, false);
    if (!scanner_finish(&in))
        VECTOR_PUSH(binder->arena, binder->errors,
                    string_format(binder->arena, "%s (in the annotation of '%s')",
                                  text_string(&error), symbol->name));
    else if (fits(&description, binder->shapes[index]))
        adopt(binder, index, description.model);
    else
        complain_of_misfit(binder, position->file, position->line, &description,
                           binder->shapes[index]);
    text_free(&error);
}

/* A libc's allocators look like arithmetic from within, and its streams like plain memory. */
static bool outranks_body(const struct model *model, const struct ir_symbol *symbol)
{
    bool is_wrapper = symbol->linkage == IR_INLINE && symbol->flags & IR_SYSTEM;
    return is_wrapper || model->flags & MODEL_OVERRIDES_BODY ||
           (model->family && strcmp(model->family, MODEL_HEAP_FAMILY));
}

static void bind_entry(struct binder *binder, uint32_t index)
{
    const struct ir_symbol *symbol = &binder->unit->symbols.items[index];
    const struct entry *entry = catalogue_find(binder->library, symbol->name);
    if (!entry && symbol->link_name)
        entry = catalogue_find(binder->library, symbol->link_name);
    if (!entry || (entry->needs_system_header && !(symbol->flags & IR_SYSTEM)))
        return;
    bool is_library = entry->origin == ORIGIN_LIBRARY;
    bool is_private = symbol->linkage == IR_STATIC && symbol->function;
    struct description description = entry_describe(entry, binder->arena, symbol->name);
    if (!fits(&description, binder->shapes[index])) {
        if (entry->origin == ORIGIN_USER && !is_private && !entry->is_pattern)
            complain_of_misfit(binder, entry->file, entry->line, &description,
                               binder->shapes[index]);
    } else if (!is_library || !symbol->function ||
               (!is_private && outranks_body(&description.model, symbol))) {
        adopt(binder, index, description.model);
        binder->models[index]->flags |= is_library ? MODEL_LIBRARY : 0;
    }
}

static struct model *from_attributes(struct binder *binder, uint32_t index)
{
    const struct ir_symbol *symbol = &binder->unit->symbols.items[index];
    if (!binder->models[index]) {
        struct model model = model_unknown(symbol->name);
        if (symbol->flags & IR_INTRINSIC)
            model.flags = model.rest.flags = 0;
        attributes_narrow(&model, symbol, binder->shapes[index]);
        binder->models[index] = arena_copy(binder->arena, &model, sizeof model);
    }
    return binder->models[index];
}

static bool has_flag(const struct model *model, enum model_flag flag)
{
    return model && model->flags & flag;
}

static void bind_function(struct binder *binder, uint32_t index)
{
    const struct ir_symbol *symbol = &binder->unit->symbols.items[index];
    if (symbol->annotation)
        bind_annotation(binder, index);
    else
        bind_entry(binder, index);
    if (binder->models[index] && !has_flag(binder->models[index], MODEL_LIBRARY))
        attributes_narrow(binder->models[index], symbol, binder->shapes[index]);
    /* A weak body is only a default, which the program may replace. */
    if (!symbol->function || symbol->linkage == IR_WEAK)
        from_attributes(binder, index);
}

/* Whether the body may get memory from malloc or give it back, as far as its own calls tell. */
static bool may_use_heap(const struct binder *binder, const struct ir_function *function)
{
    VECTOR_EACH (call, &function->instructions)
        if (call->opcode == IR_CALL && (ir_callee(call) == IR_NONE ||
                                        !has_flag(binder->models[ir_callee(call)], MODEL_LIBRARY) ||
                                        binder->models[ir_callee(call)]->family))
            return true;
    return false;
}

/* The families that this unit implements, perhaps on top of malloc. */
static void find_wrapped(struct binder *binder, const char *const *families,
                         struct interner *wrapped)
{
    VECTOR_EACH (function, &binder->unit->functions) {
        uint32_t index = (*function)->symbol;
        const char *family = has_flag(binder->models[index], MODEL_DESCRIBED)
                                 ? binder->models[index]->family
                                 : families[index];
        if (family && strcmp(family, MODEL_HEAP_FAMILY) && may_use_heap(binder, *function))
            intern_string(wrapped, family);
    }
}

static bool is_among(const struct interner *names, const char *name)
{
    return intern_find(names, name, strlen(name)) != MAP_MISSING;
}

/* A body that wraps malloc says more than its attribute; one that carves up a pool says less. */
static bool takes_attribute(const struct binder *binder, uint32_t index, const char *family,
                            const struct interner *wrapped)
{
    const struct ir_symbol *symbol = &binder->unit->symbols.items[index];
    return symbol->kind == IR_FUNCTION && !has_flag(binder->models[index], MODEL_DESCRIBED) &&
           (!symbol->function || (strcmp(family, MODEL_HEAP_FAMILY) && !is_among(wrapped, family)));
}

static void bind_deallocators(struct binder *binder, const char *const *families,
                              const struct interner *wrapped)
{
    const struct ir_unit *unit = binder->unit;
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        if (unit->symbols.items[i].deallocators.count &&
            takes_attribute(binder, i, families[i], wrapped))
            attributes_make_allocator(from_attributes(binder, i), families[i]);
    VECTOR_EACH (symbol, &unit->symbols)
        VECTOR_EACH (deallocator, &symbol->deallocators) {
            uint32_t i = deallocator->symbol;
            if (takes_attribute(binder, i, families[i], wrapped))
                attributes_make_deallocator(from_attributes(binder, i), families[i],
                                            deallocator->argument, binder->shapes[i]);
        }
}

/* Where a family is implemented, its members and malloc's blocks are the same thing. */
static void relate_families(struct binder *binder, const struct interner *wrapped)
{
    static const char *const heap[] = {MODEL_HEAP_FAMILY, NULL};
    const char **names = ARENA_ARRAY(binder->arena, const char *, wrapped->strings.count + 1);
    for (uint32_t i = 0; i < wrapped->strings.count; i++)
        names[i] = string_format(binder->arena, "%s", wrapped->strings.items[i]);
    for (uint32_t i = 0; i < binder->unit->symbols.count; i++) {
        struct model *model = binder->models[i];
        if (model && binder->unit->symbols.items[i].function)
            model->flags |= MODEL_OVERRIDES_BODY;
        if (model && model->family && !strcmp(model->family, MODEL_HEAP_FAMILY))
            model->other_families = names;
        else if (model && model->family && is_among(wrapped, model->family))
            model->other_families = heap;
    }
}

const struct model **models_bind(struct models *models, const struct ir_unit *unit,
                                 struct arena *arena, string_vector *errors)
{
    uint32_t count = unit->symbols.count;
    struct binder binder = {.library = models, .unit = unit, .arena = arena, .errors = errors};
    binder.models = ARENA_ARRAY(arena, struct model *, count);
    binder.shapes = call_shapes(unit, &binder.scratch);
    for (uint32_t i = 0; i < count; i++)
        if (unit->symbols.items[i].kind == IR_FUNCTION)
            bind_function(&binder, i);

    struct interner wrapped = {0};
    const char **families = attributes_families(unit, binder.models, &binder.scratch);
    find_wrapped(&binder, families, &wrapped);
    bind_deallocators(&binder, families, &wrapped);
    relate_families(&binder, &wrapped);
    interner_free(&wrapped);
    arena_free(&binder.scratch);
    return (const struct model **)binder.models;
}
