#include "witness/storage.h"

#include "memory/usage.h"
#include "witness/contents.h"

enum {
    /* No object lies this near either end of the address space, where error codes are hidden. */
    GUARD_BYTES = 4096,
    LONGEST_CHAIN = 6, /* of pointers from one object to another */
};

/* A store of a pointer to an object that the path made. The newest comes first. */
struct link {
    const struct link *next;
    expression_id holder, target;
    const struct content *content;
};

const struct storage *storage_at(const struct path *path, expression_id root)
{
    static const struct storage unknown = {.symbol = IR_NONE};
    const struct storage *storage = trie_get(&path->storages, root);
    return storage ? storage : &unknown;
}

struct storage *storage_edit(struct path *path, expression_id root)
{
    const struct storage *storage = storage_at(path, root);
    if (storage->writer == path->solver.writer.number)
        return (struct storage *)storage;
    struct storage *copy = arena_copy(&path->trial->arena, storage, sizeof *storage);
    copy->writer = path->solver.writer.number;
    trie_put(path->solver.writer, &path->storages, root, copy);
    return copy;
}

static void place(struct path *path, expression_id root, bool may_be_null)
{
    struct ir_type type = path->trial->pointer_type;
    wide end = type.bits == 64 ? INT64_MAX : range_of_type(type).high;
    solver_narrow(&path->solver, root,
                  range_between(may_be_null ? 0 : GUARD_BYTES, end - GUARD_BYTES));
}

struct action *storage_create(struct path *path, enum target_kind kind, enum source source,
                              const struct action *from)
{
    struct action *address = path_unknown(path, path->trial->pointer_type, source, from);
    struct storage *storage = storage_edit(path, address->root);
    storage->kind = kind;
    storage->birth = address;
    place(path, address->root, source == SOURCE_FAILURE);
    return address;
}

bool storage_is_constant(const struct path *path, expression_id root)
{
    uint32_t symbol = storage_at(path, root)->symbol;
    return symbol != IR_NONE && (path->trial->input->usage[symbol] & USAGE_CONSTANT);
}

expression_id storage_of_symbol(struct path *path, uint32_t index)
{
    static const uint8_t kinds[] = {[IR_FUNCTION] = TARGET_FUNCTION,
                                    [IR_VARIABLE] = TARGET_GLOBAL,
                                    [IR_STRING] = TARGET_LITERAL};
    struct trial *trial = path->trial;
    if (trial_symbol(trial, index)->alias_of != IR_NONE)
        index = trial_symbol(trial, index)->alias_of;
    uint32_t *known = map_at(&trial->symbol_roots, index);
    if (*known == MAP_MISSING)
        *known = expression_variable(&trial->expressions, trial->pointer_type);
    expression_id root = *known;
    if (storage_at(path, root)->symbol == IR_NONE) {
        const struct ir_symbol *symbol = trial_symbol(trial, index);
        struct storage *storage = storage_edit(path, root);
        storage->kind = kinds[symbol->kind];
        storage->symbol = index;
        if (symbol->kind != IR_FUNCTION && symbol->size >= 0)
            storage->size = expression_number(&trial->expressions, symbol->size);
        place(path, root, symbol->linkage == IR_WEAK);
    }
    return root;
}

struct address storage_address(const struct path *path, const struct action *value, int64_t offset)
{
    struct trial *trial = path->trial;
    struct address address = {value->root, value->number};
    for (const struct storage *storage;
         address.root && (storage = storage_at(path, address.root))->same_as;) {
        address.root = storage->same_as;
        offset = (int64_t)((uint64_t)offset + (uint64_t)storage->shift);
    }
    if (offset)
        address.offset =
            expression_operate(&trial->expressions, IR_ADD, trial->offset_type, address.offset,
                               expression_number(&trial->expressions, offset));
    return address;
}

static bool is_made_here(const struct storage *storage)
{
    return storage->kind == TARGET_HEAP || storage->kind == TARGET_STACK;
}

bool storage_is_private(const struct path *path, expression_id root)
{
    const struct storage *storage = storage_at(path, root);
    return is_made_here(storage) && !storage->has_escaped;
}

bool storage_is_shared(const struct path *path, expression_id root)
{
    for (int length = 0; length < LONGEST_CHAIN; length++) {
        const struct storage *storage = storage_at(path, root);
        const struct action *maker = path_maker(path, root);
        if (storage->has_escaped || storage->kind != TARGET_UNKNOWN)
            return storage->has_escaped || !is_made_here(storage);
        if (!maker || !maker->holder)
            return !maker || maker->source != SOURCE_PARAMETER;
        root = maker->holder;
    }
    return true;
}

void storage_link(struct path *path, expression_id holder, const struct content *content)
{
    expression_id target = storage_address(path, content->value, 0).root;
    if (!target || !storage_is_private(path, target))
        return;
    struct link link = {path->links, holder, target, content};
    path->links = arena_copy(&path->trial->arena, &link, sizeof link);
}

static bool still_holds(const struct path *path, const struct link *link)
{
    return storage_at(path, link->holder)->status < OBJECT_RELEASED &&
           !contents_is_overwritten(path, link->holder, link->content);
}

void storage_escape_contents(struct path *path, expression_id root)
{
    for (const struct link *link = path->links; link; link = link->next)
        if (link->holder == root && storage_is_private(path, link->target) &&
            still_holds(path, link))
            storage_escape(path, link->target);
}

void storage_escape(struct path *path, expression_id root)
{
    const struct storage *storage = storage_at(path, root);
    if (!root || storage->has_escaped || storage->symbol != IR_NONE)
        return;
    storage_edit(path, root)->has_escaped = true;
    storage_escape_contents(path, root);
}

void storage_run_unknown(struct path *path, const struct action *call)
{
    for (const struct link *link = path->links; link; link = link->next)
        if (storage_is_private(path, link->target) && storage_is_shared(path, link->holder) &&
            still_holds(path, link))
            storage_escape(path, link->target);
    path->unknown_code = call;
}

void storage_lend(struct path *path, expression_id root, const struct action *call)
{
    if (!root || root == path->trial->undefined || storage_at(path, root)->kind == TARGET_LITERAL)
        return;
    storage_escape(path, root);
    struct storage *storage = storage_edit(path, root);
    storage->lending = call;
    storage->stamp = ++path->trial->stamps;
}

static bool is_reachable(const struct path *path, expression_id root,
                         bool (*is_held)(const struct path *path, expression_id root),
                         index_vector *seen)
{
    if (!storage_is_private(path, root) || is_held(path, root))
        return true;
    VECTOR_EACH (known, seen)
        if (*known == root)
            return false;
    VECTOR_PUSH(&path->trial->arena, seen, root);
    for (const struct link *link = path->links; link; link = link->next)
        if (link->target == root && still_holds(path, link) &&
            is_reachable(path, link->holder, is_held, seen))
            return true;
    return false;
}

bool storage_is_reachable(const struct path *path, expression_id root,
                          bool (*is_held)(const struct path *path, expression_id root))
{
    index_vector seen = {0};
    return is_reachable(path, root, is_held, &seen);
}

bool storage_leads_to(const struct path *path, expression_id holder, expression_id root)
{
    index_vector holders = {0};
    bool is_found = holder == root;
    VECTOR_PUSH(NULL, &holders, root);
    for (uint32_t i = 0; i < holders.count && i < 2 * LONGEST_CHAIN && !is_found; i++)
        for (const struct link *link = path->links; link && !is_found; link = link->next)
            if (link->target == holders.items[i]) {
                is_found = link->holder == holder;
                VECTOR_PUSH(NULL, &holders, link->holder);
            }
    VECTOR_FREE(&holders);
    return is_found;
}
