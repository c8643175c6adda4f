#include "witness/contents.h"

#include "memory/bucket.h"
#include "memory/usage.h"
#include "witness/values.h"

enum {
    LONGEST_LOG = 192, /* entries that a load looks at */
    UNKNOWN_OFFSET_COST = 16,
    MOST_WORDS_COPIED = 16,
    LARGEST_TABLE = 512, /* entries of a constant array whose range is worked out */
};

enum overlap {
    OVERLAP_NONE,
    OVERLAP_SAME,
    OVERLAP_INSIDE, /* the bytes lie within the entry */
    OVERLAP_MAYBE,
};

static int32_t size_of(struct ir_type type)
{
    return (type.bits + 7) / 8;
}

static enum overlap overlap_of(const struct path *path, const struct content *entry,
                               expression_id offset, int64_t size)
{
    struct trial *trial = path->trial;
    if (!entry->offset)
        return OVERLAP_INSIDE;
    const struct expression *a = trial_expression(trial, offset),
                            *b = trial_expression(trial, entry->offset);
    struct range gap = range_between(a->number - b->number, a->number - b->number);
    if (offset == entry->offset)
        gap = range_between(0, 0);
    else if (a->kind != EXPRESSION_NUMBER || b->kind != EXPRESSION_NUMBER)
        gap = solver_range(&path->solver,
                           expression_operate(&trial->expressions, IR_SUBTRACT, trial->offset_type,
                                              offset, entry->offset));
    if (gap.low >= entry->size || gap.high + size <= 0)
        return OVERLAP_NONE;
    if (range_is_zero(gap) && size == entry->size)
        return OVERLAP_SAME;
    return gap.low >= 0 && gap.high + size <= entry->size ? OVERLAP_INSIDE : OVERLAP_MAYBE;
}

/* The newest entry that says something of the cell, or NULL. */
static const struct content *find(const struct path *path, struct cell cell, enum overlap *overlap)
{
    const struct content *entry = storage_at(path, cell.address.root)->contents;
    bool is_fixed = trial_expression(path->trial, cell.address.offset)->kind == EXPRESSION_NUMBER;
    for (int length = 0; entry; entry = entry->older) {
        bool is_plain =
            is_fixed && trial_expression(path->trial, entry->offset)->kind == EXPRESSION_NUMBER;
        if (entry->kind == CONTENT_READ && !is_plain && entry->offset != cell.address.offset)
            continue;
        length += is_plain ? 1 : UNKNOWN_OFFSET_COST;
        path->trial->steps += !is_plain;
        *overlap = length > LONGEST_LOG
                       ? OVERLAP_MAYBE
                       : overlap_of(path, entry, cell.address.offset, size_of(cell.type));
        bool is_anywhere = entry->is_in_array || (*overlap == OVERLAP_MAYBE && !is_plain &&
                                                  entry->kind == CONTENT_WRITTEN);
        bool is_other_member =
            is_anywhere && bucket_is_member(cell.bucket) && entry->bucket != cell.bucket;
        if (length > LONGEST_LOG ||
            (entry->kind == CONTENT_READ
                 ? *overlap == OVERLAP_SAME && entry->bit_field == cell.bit_field
                 : *overlap != OVERLAP_NONE && !is_other_member))
            break;
    }
    return entry;
}

static const struct content *add(struct path *path, expression_id root, struct content entry)
{
    struct storage *storage = storage_edit(path, root);
    entry.older = storage->contents;
    entry.time = path->last->time;
    storage->contents = arena_copy(&path->trial->arena, &entry, sizeof entry);
    if (entry.kind != CONTENT_READ && !bucket_is_member(entry.bucket))
        storage->stamp = ++path->trial->stamps;
    if (entry.kind == CONTENT_WRITTEN)
        storage_link(path, root, storage->contents);
    return storage->contents;
}

static bool is_stale(const struct path *path, expression_id root, const struct content *entry)
{
    return path->unknown_code && path->unknown_code->time > entry->time &&
           storage_is_shared(path, root);
}

static bool was_lent(const struct path *path, expression_id root, const struct content *entry)
{
    const struct storage *storage = storage_at(path, root);
    return storage->kind != TARGET_UNKNOWN ||
           (storage->lending && storage->lending->time > entry->time);
}

/* What the path itself put in an object is gone once unknown code has had the object. A pointer
 * that dangles stays in a global, as such code cannot know that it should replace it. */
static bool is_erased(const struct path *path, expression_id root, const struct content *entry)
{
    if (entry->kind == CONTENT_READ || !is_stale(path, root, entry) || !was_lent(path, root, entry))
        return false;
    return entry->kind != CONTENT_WRITTEN || storage_at(path, root)->kind != TARGET_GLOBAL ||
           storage_at(path, entry->value->root)->status < OBJECT_RELEASED;
}

static struct action *load_unknown(struct path *path, struct cell cell, enum source source,
                                   const struct action *from)
{
    /* What a character selects from a table, as isalpha does, is text too. */
    if (source != SOURCE_FORGOTTEN && !bucket_is_member(cell.bucket) && !cell.bit_field &&
        (cell.type.bits == 8 ||
         (cell.type.bits == 16 && path_source(path, cell.address.offset) == SOURCE_TEXT)))
        source = SOURCE_TEXT;
    struct action *value = path_unknown(path, cell.type, source, from);
    add(path, cell.address.root,
        (struct content){.value = value,
                         .offset = cell.address.offset,
                         .size = size_of(cell.type),
                         .type = cell.type,
                         .kind = CONTENT_READ,
                         .bucket = cell.bucket,
                         .bit_field = cell.bit_field});
    return value;
}

/* An element of a constant array, at an index that is not known, is at least one of them. */
static void narrow_to_table(struct path *path, const struct ir_symbol *table, struct cell cell,
                            const struct action *value)
{
    struct range range = range_between(0, 0);
    if (cell.type.kind != IR_INTEGER || table->kind != IR_VARIABLE ||
        (table->flags & IR_PARTLY_KNOWN) || table->initialisers.count > LARGEST_TABLE)
        return;
    VECTOR_EACH (entry, &table->initialisers) {
        if (entry->size != size_of(cell.type) || entry->value.kind != IR_NUMBER)
            return;
        wide number = range_wrap_number(entry->value.number, cell.type);
        range = range_join(range, range_between(number, number));
    }
    solver_narrow(&path->solver, value->number, range);
}

static struct action *load_constant(struct path *path, struct cell cell, uint32_t symbol)
{
    const struct ir_symbol *table = trial_symbol(path->trial, symbol);
    struct range offset = solver_range(&path->solver, cell.address.offset);
    struct ir_operand held = {IR_UNKNOWN, 0, 0};
    if (range_is_single(offset) && !cell.bit_field)
        held = usage_constant_at(table, (int64_t)offset.low, size_of(cell.type));
    if (held.kind != IR_UNKNOWN)
        return path_pass(path, ACTION_LOAD, values_operand(path, held, cell.type));
    struct action *value = load_unknown(path, cell, SOURCE_FORGOTTEN, NULL);
    narrow_to_table(path, table, cell, value);
    return value;
}

static struct action *load_filled(struct path *path, struct cell cell, const struct content *entry)
{
    if (entry->kind == CONTENT_UNKNOWN)
        return load_unknown(path, cell, entry->source, entry->value);
    /* An element at an unknown index is most likely one that a loop has filled. */
    bool is_any_element =
        trial_expression(path->trial, cell.address.offset)->kind != EXPRESSION_NUMBER;
    if (entry->kind == CONTENT_UNDEFINED && (cell.type.kind != IR_POINTER || is_any_element))
        return load_unknown(path, cell, SOURCE_FORGOTTEN, NULL);
    struct action *value = path_act(path, ACTION_LOAD);
    value->root = entry->kind == CONTENT_UNDEFINED ? path->trial->undefined : 0;
    value->number = path->trial->zero;
    value->inputs[0] = entry->value;
    return value;
}

static struct action *load(struct path *path, struct cell cell)
{
    expression_id root = cell.address.root;
    const struct storage *storage = storage_at(path, root);
    enum overlap overlap = OVERLAP_NONE;
    const struct content *entry = find(path, cell, &overlap);
    if (!entry && storage->symbol != IR_NONE &&
        (path->trial->input->usage[storage->symbol] & USAGE_CONSTANT))
        return load_constant(path, cell, storage->symbol);
    if (!entry)
        return load_unknown(path, cell, storage->is_errno ? SOURCE_ANSWER : SOURCE_STATE, NULL);
    if (is_erased(path, root, entry))
        return load_unknown(path, cell,
                            storage->kind == TARGET_STACK ? SOURCE_ANSWER : SOURCE_STATE,
                            storage->lending ? storage->lending : path->unknown_code);
    if (entry->kind == CONTENT_UNKNOWN && cell.type.kind == IR_POINTER)
        storage_escape_contents(path, root);
    if (entry->kind > CONTENT_READ && (overlap != OVERLAP_MAYBE || entry->kind == CONTENT_UNKNOWN))
        return load_filled(path, cell, entry);
    if (overlap == OVERLAP_SAME && (entry->kind == CONTENT_READ || !cell.bit_field))
        return values_convert(path, ACTION_LOAD, entry->value, cell.type);
    if (overlap == OVERLAP_INSIDE && !entry->value->root &&
        entry->value->number == path->trial->zero)
        return path_pass(path, ACTION_LOAD, entry->value);
    /* It may be a pointer that the path stored, or a part of one. */
    if (cell.type.kind == IR_POINTER || !bucket_is_member(cell.bucket))
        storage_escape_contents(path, root);
    bool was_known = storage_is_private(path, root) && overlap != OVERLAP_MAYBE;
    return load_unknown(path, cell, was_known ? SOURCE_FORGOTTEN : SOURCE_STATE, NULL);
}

struct action *contents_load(struct path *path, struct cell cell)
{
    if (!cell.address.root || cell.address.root == path->trial->undefined)
        return path_unknown(path, cell.type, SOURCE_STATE, NULL);
    struct action *value = load(path, cell);
    value->kind = ACTION_LOAD;
    value->holder = cell.address.root;
    value->bucket = cell.bucket;
    return value;
}

const struct action *contents_maybe_changed(struct path *path, struct cell cell)
{
    enum overlap overlap = OVERLAP_NONE;
    expression_id root = cell.address.root;
    const struct content *entry = root && path->unknown_code ? find(path, cell, &overlap) : NULL;
    if (!entry || overlap != OVERLAP_SAME || entry->kind > CONTENT_READ ||
        !is_stale(path, root, entry) || is_erased(path, root, entry))
        return NULL;
    const struct action *value = entry->value;
    bool is_known = entry->kind == CONTENT_WRITTEN ||
                    trie_get(&path->choices, value->root ? value->root : value->number);
    return is_known ? value : NULL;
}

struct action *contents_reload(struct path *path, struct cell cell, const struct action *old)
{
    enum overlap overlap;
    struct action *change = path_act(path, ACTION_CHANGE);
    change->flags = ACTION_IS_CHOICE;
    const struct storage *storage = storage_at(path, cell.address.root);
    const struct action *lending = storage->lending;
    if (storage->kind == TARGET_GLOBAL ||
        (lending && lending->time > find(path, cell, &overlap)->time))
        change->flags |= ACTION_WAS_LENT;
    change->holder = old->root ? old->root : old->number;
    change->inputs[0] = lending ? lending : path->unknown_code;
    struct action *value = load_unknown(path, cell, SOURCE_STATE, change);
    value->kind = ACTION_LOAD;
    value->holder = cell.address.root;
    value->bucket = cell.bucket;
    return value;
}

void contents_store(struct path *path, struct cell cell, const struct action *value)
{
    expression_id root = cell.address.root;
    if (!root || root == path->trial->undefined) {
        storage_escape(path, value->root);
        return;
    }
    struct action *store = path_pass(path, ACTION_STORE, value);
    store->holder = root;
    store->bucket = cell.bucket;
    add(path, root,
        (struct content){.value = store,
                         .offset = cell.address.offset,
                         .size = size_of(cell.type),
                         .type = cell.type,
                         .kind = CONTENT_WRITTEN,
                         .bucket = cell.bucket});
    if (path->trial->lessons->telling_buckets >> cell.bucket & 1)
        path->history += hash_mix(path->frame->context, path->at);
}

void contents_fill(struct path *path, struct address address, int64_t size, enum content_kind kind,
                   enum source source, const struct action *by)
{
    if (!address.root || address.root == path->trial->undefined || !size)
        return;
    bool is_whole = address.offset == path->trial->zero && size == ALL_BYTES;
    add(path, address.root,
        (struct content){.value = by,
                         .offset = is_whole ? 0 : address.offset,
                         .size = size < 0 || size > ALL_BYTES ? ALL_BYTES : (int32_t)size,
                         .kind = kind,
                         .source = source});
}

void contents_fill_array(struct path *path, struct address address, uint8_t bucket,
                         enum source source, const struct action *by)
{
    if (address.root && address.root != path->trial->undefined)
        add(path, address.root,
            (struct content){.value = by,
                             .offset = address.offset,
                             .size = ALL_BYTES,
                             .kind = CONTENT_UNKNOWN,
                             .bucket = bucket,
                             .source = source,
                             .is_in_array = true});
}

/* Adds the entries for `size` bytes at `from` to another object, the oldest first. */
static void copy_log(struct path *path, const struct content *entry, struct address to,
                     expression_id from_root, int64_t from, int64_t size)
{
    struct trial *trial = path->trial;
    if (!entry || is_erased(path, from_root, entry))
        return;
    if (entry->offset)
        copy_log(path, entry->older, to, from_root, from, size);
    struct range at =
        entry->offset ? solver_range(&path->solver, entry->offset) : range_between(from, from);
    wide low = at.low > from ? at.low : from;
    wide high = at.high + entry->size < from + size ? at.high + entry->size : from + size;
    bool is_whole =
        range_is_single(at) && (entry->kind > CONTENT_READ || high - low == entry->size);
    if (low >= high || (entry->kind == CONTENT_READ && !is_whole))
        return;
    struct content copy = *entry;
    copy.offset = expression_operate(&trial->expressions, IR_ADD, trial->offset_type, to.offset,
                                     expression_number(&trial->expressions, low - from));
    copy.size = (int32_t)(high - low);
    if (!is_whole) {
        storage_escape(path, entry->kind == CONTENT_WRITTEN ? entry->value->root : 0);
        copy.kind = CONTENT_UNKNOWN;
        copy.source = SOURCE_FORGOTTEN;
    }
    add(path, to.root, copy);
}

static bool is_short(const struct content *entry)
{
    for (int length = 0; entry && length < LONGEST_LOG; length++)
        entry = entry->older;
    return !entry;
}

void contents_copy(struct path *path, struct address to, struct address from, int64_t size,
                   const struct action *by)
{
    struct trial *trial = path->trial;
    struct range start = solver_range(&path->solver, from.offset);
    int64_t word = trial->input->unit->pointer_size;
    if (!to.root || !from.root || size < 0 || size > ALL_BYTES || !range_is_single(start) ||
        !is_short(storage_at(path, from.root)->contents)) {
        if (size < 0 || size >= word)
            storage_escape_contents(path, from.root);
        contents_fill(path, to, size, CONTENT_UNKNOWN, SOURCE_STATE, by);
        return;
    }
    /* Reading each word first lets the copy and the original agree on the pointers in them. */
    for (int64_t at = 0; at + word <= size && size <= MOST_WORDS_COPIED * word; at += word) {
        enum overlap overlap;
        struct cell cell = {{from.root, expression_number(&trial->expressions, start.low + at)},
                            trial->pointer_type,
                            .bucket = PLAIN_POINTER};
        const struct content *entry = find(path, cell, &overlap);
        if (!entry || is_erased(path, from.root, entry))
            contents_load(path, cell);
    }
    const struct content *log = storage_at(path, from.root)->contents;
    /* Unknown bytes may leave a pointer as it was, so zeros go first to say that none is left. */
    contents_fill(path, to, size, CONTENT_ZERO, SOURCE_NONE, by);
    uint32_t symbol = storage_at(path, from.root)->symbol;
    bool is_constant = symbol != IR_NONE && (trial->input->usage[symbol] & USAGE_CONSTANT);
    contents_fill(path, to, size, CONTENT_UNKNOWN, is_constant ? SOURCE_FORGOTTEN : SOURCE_STATE,
                  by);
    copy_log(path, log, to, from.root, (int64_t)start.low, size);
}

void contents_unite(struct path *path, struct address root, struct address other)
{
    struct trial *trial = path->trial;
    struct range shift = solver_range(
        &path->solver, expression_operate(&trial->expressions, IR_SUBTRACT, trial->offset_type,
                                          other.offset, root.offset));
    if (!range_is_single(shift))
        return;
    struct storage *storage = storage_edit(path, root.root);
    storage->same_as = other.root;
    storage->shift = (int64_t)shift.low;
    if (storage->status == OBJECT_RELEASED) {
        storage_edit(path, other.root)->status = OBJECT_RELEASED;
        storage_edit(path, other.root)->end = storage->end;
    }
    storage_escape_contents(path, root.root);
    for (const struct content *entry = storage->contents; entry && entry->kind <= CONTENT_READ;
         entry = entry->older) {
        enum overlap overlap;
        struct content moved = *entry;
        moved.offset =
            expression_operate(&trial->expressions, IR_ADD, trial->offset_type, entry->offset,
                               expression_number(&trial->expressions, shift.low));
        struct cell cell = {
            {other.root, moved.offset}, entry->type, entry->bucket, entry->bit_field};
        const struct content *known = find(path, cell, &overlap);
        if (!known || (entry->kind == CONTENT_WRITTEN && known->value->time < entry->time))
            add(path, other.root, moved);
    }
}

bool contents_is_overwritten(const struct path *path, expression_id root,
                             const struct content *content)
{
    const struct content *entry = storage_at(path, root)->contents;
    for (; entry && entry != content; entry = entry->older)
        if (entry->kind == CONTENT_WRITTEN || entry->kind == CONTENT_ZERO) {
            enum overlap overlap = overlap_of(path, entry, content->offset, content->size);
            if (overlap == OVERLAP_SAME || overlap == OVERLAP_INSIDE)
                return true;
        }
    return false;
}
