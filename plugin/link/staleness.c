/* Follows what summaries rest on, down to the source files, and compares those with the disk. */
#include "link/imports.h"

#include "report/path.h"

struct node {
    const char *changed;
    index_vector users;
};

struct checker {
    const struct summaries_file *file;
    struct entry_reader reader;
    const char *folder; /* where the file is now */
    struct interner keys;
    VECTOR_OF(struct node) nodes; /* by key */
    struct map parts, sources;    /* to verdicts */
    string_vector verdicts;       /* a changed file, or NULL */
};

/* If the summaries have moved, the tree around them may have moved too. NULL if they have not. */
static const char *moved_path(const struct checker *checker, const char *path)
{
    struct arena *arena = checker->reader.arena;
    if (!strcmp(checker->folder, checker->file->about.folder))
        return NULL;
    const char *old = string_format(arena, "%s/", checker->file->about.folder);
    size_t shared = path_shared_length(old, path);
    struct text relative = {0};
    for (const char *rest = old + shared; (rest = strchr(rest, '/')); rest++)
        text_add(&relative, "../");
    text_add(&relative, path + shared);
    const char *moved = path_resolve(arena, checker->folder, text_string(&relative));
    text_free(&relative);
    return moved;
}

static const char *check_source(struct checker *checker, uint32_t number)
{
    struct entry_file then, now;
    if (!entry_read_file(checker->reader, number, &then))
        return NULL;
    const char *path = moved_path(checker, then.path);
    if (!(path && entry_measure_file(path, &now)) && !entry_measure_file(path = then.path, &now))
        return NULL;
    return then.is_known && then.size == now.size && then.hash == now.hash ? NULL : path;
}

static const char *check_once(struct checker *checker, struct map *known, uint32_t number,
                              const char *(*check)(struct checker *checker, uint32_t number))
{
    if (map_get(known, number) == MAP_MISSING) {
        VECTOR_PUSH(checker->reader.arena, &checker->verdicts, check(checker, number));
        *map_at(known, number) = checker->verdicts.count - 1;
    }
    return checker->verdicts.items[map_get(known, number)];
}

static const char *check_part(struct checker *checker, uint32_t part)
{
    index_vector sources = {0};
    const char *changed = NULL;
    entry_read_part(checker->reader, part, &sources);
    for (uint32_t i = 0; !changed && i < sources.count; i++)
        changed = check_once(checker, &checker->sources, sources.items[i], check_source);
    return changed;
}

static uint32_t node_of(struct checker *checker, const char *key)
{
    uint32_t node = intern_id(&checker->keys, key, strlen(key));
    if (node == checker->nodes.count)
        VECTOR_PUSH(checker->reader.arena, &checker->nodes, {0});
    return node;
}

static void visit(struct checker *checker, uint32_t node)
{
    struct arena scratch = {0};
    struct entry_reader reader = {checker->reader.store, &scratch, checker->reader.error};
    struct entry_symbol entry;
    if (entry_read_symbol(reader, checker->keys.strings.items[node], NULL, &entry) &&
        entry.part != IR_NONE)
        checker->nodes.items[node].changed =
            check_once(checker, &checker->parts, entry.part, check_part);
    for (uint32_t i = 0; !checker->nodes.items[node].changed && i < entry.uses.count; i++) {
        uint32_t used = node_of(checker, entry.uses.items[i]);
        VECTOR_PUSH(checker->reader.arena, &checker->nodes.items[used].users, node);
    }
    arena_free(&scratch);
}

static void spread_changes(struct checker *checker)
{
    struct node *nodes = checker->nodes.items;
    index_vector stale = {0};
    for (uint32_t node = 0; node < checker->nodes.count; node++)
        if (nodes[node].changed)
            VECTOR_PUSH(checker->reader.arena, &stale, node);
    for (uint32_t i = 0; i < stale.count; i++)
        VECTOR_EACH (user, &nodes[stale.items[i]].users)
            if (!nodes[*user].changed) {
                nodes[*user].changed = nodes[stale.items[i]].changed;
                VECTOR_PUSH(checker->reader.arena, &stale, *user);
            }
}

static void check_file(struct imports *imports, const struct summaries_file *file,
                       struct text *error)
{
    struct arena *arena = &imports->unit->arena;
    struct checker checker = {
        .file = file,
        .reader = {&file->store, arena, error},
        .folder = store_folder(arena, file->store.path),
    };
    VECTOR_EACH (import, &imports->all)
        if (import->file == file)
            node_of(&checker, import->key);
    for (uint32_t node = 0; node < checker.nodes.count && !error->length; node++)
        visit(&checker, node);
    spread_changes(&checker);
    VECTOR_EACH (import, &imports->all)
        if (import->file == file) {
            uint32_t node = node_of(&checker, import->key);
            import->changed = checker.nodes.items[node].changed;
        }
    interner_free(&checker.keys);
    map_free(&checker.parts);
    map_free(&checker.sources);
}

bool imports_check(struct imports *imports, struct text *error)
{
    for (uint32_t i = 0; i < imports->file_count; i++)
        check_file(imports, &imports->files[i], error);
    return !error->length;
}
