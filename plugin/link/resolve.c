/* Which definition a name stands for. With one program this is the linker's rule: a strong
 * definition before a common one before a weak one. With several, one program may link the strong
 * definition and another the weak, so only a name with a single definition is known. */
#include "link/linker.h"

#include <string.h>

static const struct ir_symbol *symbol_at(const struct resolver *resolver, uint32_t part,
                                         uint32_t symbol)
{
    return &resolver->parts->items[part].unit->symbols.items[symbol];
}

static bool is_definition(const struct ir_symbol *symbol)
{
    if (symbol->linkage == IR_STATIC || symbol->linkage == IR_INLINE)
        return false;
    return symbol->flags & IR_DEFINED || symbol->linkage == IR_COMMON ||
           symbol->alias_of != IR_NONE;
}

static struct definitions *definitions_of(const struct resolver *resolver,
                                          const struct ir_symbol *symbol)
{
    const char *name = symbol_link_name(symbol);
    uint32_t id = intern_find(&resolver->names, name, strlen(name));
    return id == MAP_MISSING ? NULL : &resolver->definitions.items[id];
}

static void add_definition(struct resolver *resolver, uint32_t part, uint32_t index)
{
    const struct ir_symbol *symbol = symbol_at(resolver, part, index);
    const char *name = symbol_link_name(symbol);
    uint32_t id = intern_id(&resolver->names, name, strlen(name));
    if (id == resolver->definitions.count)
        VECTOR_PUSH(NULL, &resolver->definitions, {0});
    struct definitions *known = &resolver->definitions.items[id];
    bool is_best = !known->strong;
    if (symbol->linkage == IR_WEAK) {
        is_best = is_best && !known->common && !known->weak;
        known->weak++;
    } else if (symbol->linkage == IR_COMMON) {
        is_best = is_best &&
                  (!known->common ||
                   symbol->size > symbol_at(resolver, known->best.part, known->best.symbol)->size);
        known->common++;
    } else {
        known->strong++;
    }
    if (is_best)
        known->best = (struct target){part, index, RESOLVED};
}

static enum resolution choose(const struct definitions *known, uint32_t mains)
{
    uint32_t kinds = !!known->strong + !!known->weak + !!known->common;
    if (known->strong > 1 || (mains > 1 && kinds > 1))
        return UNRESOLVED_AMBIGUOUS;
    if (known->strong || known->common)
        return RESOLVED;
    if (known->weak > 1)
        return UNRESOLVED_AMBIGUOUS;
    return mains == 1 ? RESOLVED : UNRESOLVED_WEAK;
}

/* Whether the user can be in one executable with the definition, and means the same thing. */
static bool can_refer(const struct resolver *resolver, uint32_t part, uint32_t index,
                      struct target target)
{
    const struct part *user = &resolver->parts->items[part];
    const struct ir_symbol *definition = symbol_at(resolver, target.part, target.symbol);
    if (part == target.part)
        return true;
    if ((user->has_main && resolver->parts->items[target.part].has_main) ||
        symbol_at(resolver, part, index)->kind != definition->kind)
        return false;
    const struct ir_function *body = definition->function;
    struct call_shape calls = user->shapes[index];
    if (!body || calls.fewest > calls.most)
        return true;
    uint32_t count = body->parameter_count - body->returns_aggregate;
    return calls.returns_aggregate == body->returns_aggregate && calls.fewest >= count &&
           (body->is_variadic || calls.most == count);
}

/* A variable is one object to all its users or else unknown to all, lest writes go unseen. */
static void check_variables(struct resolver *resolver, uint32_t part)
{
    const struct ir_unit *unit = resolver->parts->items[part].unit;
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        if (symbol->kind != IR_VARIABLE || symbol->linkage == IR_STATIC)
            continue;
        struct definitions *known = definitions_of(resolver, symbol);
        if (known && !known->resolution && !can_refer(resolver, part, i, known->best))
            known->resolution = UNRESOLVED_FOREIGN;
    }
}

void resolver_init(struct resolver *resolver, const part_vector *parts)
{
    *resolver = (struct resolver){.parts = parts};
    for (uint32_t part = 0; part < parts->count; part++) {
        resolver->mains += parts->items[part].has_main;
        for (uint32_t i = 0; i < parts->items[part].unit->symbols.count; i++)
            if (is_definition(symbol_at(resolver, part, i)))
                add_definition(resolver, part, i);
    }
    VECTOR_EACH (known, &resolver->definitions)
        known->resolution = choose(known, resolver->mains);
    for (uint32_t part = 0; part < parts->count; part++)
        check_variables(resolver, part);
}

void resolver_free(struct resolver *resolver)
{
    interner_free(&resolver->names);
    VECTOR_FREE(&resolver->definitions);
}

static struct target follow_aliases(const struct resolver *resolver, struct target target)
{
    while (symbol_at(resolver, target.part, target.symbol)->alias_of != IR_NONE)
        target.symbol = symbol_at(resolver, target.part, target.symbol)->alias_of;
    return target;
}

struct target resolver_find(const struct resolver *resolver, uint32_t part, uint32_t index)
{
    const struct ir_symbol *symbol = symbol_at(resolver, part, index);
    struct target own = {part, index, RESOLVED};
    if (symbol->linkage == IR_STATIC) {
        /* A weak reference is a static alias of a declaration. */
        own = follow_aliases(resolver, own);
        symbol = symbol_at(resolver, part, own.symbol);
        if (symbol->linkage == IR_STATIC || is_definition(symbol))
            return own;
    }
    if (symbol->kind == IR_FUNCTION && symbol->linkage == IR_EXTERNAL && is_definition(symbol))
        return follow_aliases(resolver, own);
    if (resolver->parts->items[part].is_library[own.symbol] && !is_definition(symbol))
        return (struct target){part, own.symbol, UNRESOLVED_LIBRARY};
    const struct definitions *known = definitions_of(resolver, symbol);
    own.resolution = known ? known->resolution : UNRESOLVED_ABSENT;
    if (known && !known->resolution) {
        struct target best = follow_aliases(resolver, known->best);
        if (can_refer(resolver, part, own.symbol, best))
            return best;
        own.resolution = UNRESOLVED_FOREIGN;
    }
    /* An inline body may be used in place of whichever definition there is. */
    if (symbol->linkage == IR_INLINE && symbol->function)
        own.resolution = RESOLVED;
    return own;
}

bool resolver_exports(const struct resolver *resolver, uint32_t part, uint32_t index)
{
    const struct ir_symbol *symbol = symbol_at(resolver, part, index);
    const struct definitions *known =
        is_definition(symbol) ? definitions_of(resolver, symbol) : NULL;
    return known && !known->resolution && known->best.part == part && known->best.symbol == index;
}
