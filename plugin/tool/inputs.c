#include "tool/inputs.h"

#include "support/file.h"
#include "tool/command.h"
#include "tool/objects.h"
#include "tool/progress.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct input_file {
    const char *path;
    bool was_named; /* on the command line, not found in a folder */
};

struct loader {
    struct arena arena;
    VECTOR_OF(struct input_file) files;
    struct map seen; /* hashes of the sidecars' bytes */
    size_t found;    /* sidecars, with repeats */
    input_visitor *visit;
    void *context;
    struct text error;
};

static bool has_input_suffix(const char *name)
{
    static const char *const suffixes[] = {".phial.json", ".o", ".obj", ".a"};
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (length >= strlen(suffixes[i]) &&
            !strcmp(name + length - strlen(suffixes[i]), suffixes[i]))
            return true;
    return false;
}

static bool fail_on(struct loader *loader, const char *path)
{
    text_format(&loader->error, "%s: %s", path, strerror(errno));
    return false;
}

/* Links to folders are not followed, since they may form a cycle. */
static bool list_folder(struct loader *loader, const char *folder, string_vector *pending)
{
    DIR *stream = opendir(folder);
    if (!stream)
        return fail_on(loader, folder);
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; (entry = readdir(stream));) {
        const char *name = entry->d_name;
        bool is_input = has_input_suffix(name);
        if (!strcmp(name, ".") || !strcmp(name, "..") || !strcmp(name, ".git") ||
            (entry->d_type == DT_REG && !is_input))
            continue;
        const char *path = string_format(&loader->arena, "%s%s%s", folder, separator, name);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            VECTOR_PUSH(&loader->arena, pending, path);
        else if (is_input && stat(path, &status) == 0 && S_ISREG(status.st_mode))
            VECTOR_PUSH(&loader->arena, &loader->files, {path, false});
    }
    closedir(stream);
    return true;
}

static int compare_files(const void *a, const void *b)
{
    return strcmp(((const struct input_file *)a)->path, ((const struct input_file *)b)->path);
}

static bool list_operand(struct loader *loader, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return fail_on(loader, path);
    if (!S_ISDIR(status.st_mode)) {
        VECTOR_PUSH(&loader->arena, &loader->files, {path, true});
        return true;
    }
    uint32_t first = loader->files.count;
    string_vector pending = {0};
    VECTOR_PUSH(&loader->arena, &pending, path);
    while (pending.count)
        if (!list_folder(loader, VECTOR_POP(&pending), &pending))
            return false;
    if (loader->files.count > first)
        qsort(loader->files.items + first, loader->files.count - first, sizeof *loader->files.items,
              compare_files);
    return true;
}

static bool is_padding(char byte)
{
    return !byte || byte == '\n' || byte == '\r' || byte == ' ' || byte == '\t';
}

/* The linker joins the sections of many objects, perhaps with padding between them. */
static bool read_sidecars(void *context, const char *origin, const char *bytes, size_t length,
                          struct text *error)
{
    struct loader *loader = context;
    bool ok = true;
    for (size_t at = 0, used = 0; ok; at += used) {
        while (at < length && is_padding(bytes[at]))
            at++;
        if (at == length)
            break;
        struct sidecar sidecar;
        ok = sidecar_parse(&sidecar, origin, bytes + at, length - at, &used, error);
        if (ok) {
            loader->found++;
            uint32_t *seen = map_at(&loader->seen, hash_bytes(bytes + at, used));
            bool is_new = *seen == MAP_MISSING;
            *seen = 0;
            ok = !is_new || loader->visit(loader->context, &sidecar, error);
        }
        sidecar_free(&sidecar);
    }
    return ok;
}

static bool read_sidecar_file(struct loader *loader, const char *path)
{
    struct text contents = {0};
    size_t before = loader->found;
    bool ok = file_read(path, SIDECAR_SIZE_LIMIT, &contents, &loader->error);
    if (ok && *text_string(&contents) != '{') /* perhaps a byte-order mark */
        ok = file_normalise(path, &contents, &loader->error);
    ok = ok && read_sidecars(loader, path, contents.bytes, contents.length, &loader->error);
    if (ok && loader->found == before) {
        text_format(&loader->error, "%s:1:1: the sidecar is empty", path);
        ok = false;
    }
    text_free(&contents);
    return ok;
}

static bool read_file(struct loader *loader, const char *path, bool was_named)
{
    if (object_is_one(path))
        return object_read(path, read_sidecars, loader, &loader->error);
    /* A folder may hold objects of other formats, and linker scripts named like archives. */
    if (!was_named && !strstr(strrchr(path, '.'), ".json"))
        return true;
    return read_sidecar_file(loader, path);
}

/* A gate that passes because nothing was analysed would be worse than none. */
static bool read_files(struct loader *loader, const char *const *paths, size_t count)
{
    struct progress progress;
    progress_start(&progress, "reading", loader->files.count);
    bool ok = true;
    for (uint32_t i = 0; ok && i < loader->files.count; i++) {
        ok = read_file(loader, loader->files.items[i].path, loader->files.items[i].was_named);
        progress_step(&progress);
    }
    progress_clear(&progress);
    if (ok && count && !loader->found) {
        text_format(&loader->error,
                    "%s%s: no sidecar found; compile with -fplugin-arg-phial-json or "
                    "-fplugin-arg-phial-embed",
                    paths[0], count > 1 ? " and the other paths" : "");
        return false;
    }
    return ok;
}

bool inputs_read(const char *const *paths, size_t count, input_visitor *visit, void *context)
{
    struct loader loader = {.visit = visit, .context = context};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = list_operand(&loader, paths[i]);
    ok = ok && read_files(&loader, paths, count);
    if (!ok)
        command_fail("%s", text_string(&loader.error));
    text_free(&loader.error);
    map_free(&loader.seen);
    arena_free(&loader.arena);
    return ok;
}
