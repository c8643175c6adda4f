#include "report/path.h"

#include "report/utf8.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_pseudo_file(const char *file)
{
    return !*file || !strcmp(file, "<stdin>") || !strcmp(file, "<built-in>") ||
           !strcmp(file, "<command-line>");
}

/* Appends the components of `path` to the `length` bytes at `resolved`. */
static size_t walk(char *resolved, size_t length, const char *path)
{
    while (*path) {
        size_t size = strcspn(path, "/");
        if (size == 2 && !strncmp(path, "..", 2)) {
            while (length && resolved[--length] != '/')
                continue;
        } else if (size > 1 || (size == 1 && *path != '.')) {
            resolved[length++] = '/';
            memcpy(resolved + length, path, size);
            length += size;
        }
        path += size + (path[size] == '/');
    }
    return length;
}

const char *path_resolve(struct arena *arena, const char *directory, const char *file)
{
    if (is_pseudo_file(file) || (*file != '/' && !directory))
        return string_copy(arena, file, strlen(file));
    if (*file == '/')
        directory = "";
    char *resolved = arena_allocate_raw(arena, strlen(directory) + strlen(file) + 3);
    size_t length = walk(resolved, walk(resolved, 0, directory), file);
    resolved[length] = '\0';
    return length ? resolved : "/";
}

const char *path_working_directory(struct arena *arena)
{
    char *directory = getcwd(NULL, 0);
    const char *copy = directory ? string_copy(arena, directory, strlen(directory)) : "/";
    free(directory);
    return copy;
}

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_below(const char *path, const char *folder)
{
    if (!folder)
        return NULL;
    size_t length = strcmp(folder, "/") ? strlen(folder) : 0;
    return !strncmp(path, folder, length) && path[length] == '/' ? path + length + 1 : NULL;
}

const char *path_shorten(const char *path, const char *folder)
{
    const char *below = path_below(path, folder);
    return below ? below : path;
}

bool path_ends_with(const char *path, const char *tail)
{
    size_t length = strlen(path), tail_length = strlen(tail);
    if (tail_length > length || strcmp(path + length - tail_length, tail) != 0)
        return false;
    return tail_length == length || path[length - tail_length - 1] == '/';
}

static const char *const markers[] = {
    ".git", ".hg", ".svn", ".jj", "config.status", "CMakeCache.txt", "meson-private",
};

enum {
    CHECKOUT_MARKERS = 4,
    LONGEST_PATH = 4096,
};

static const char *find_marked(struct arena *arena, const char *path, size_t marker_count,
                               bool wants_nearest)
{
    struct text probe = {0};
    size_t found = 0;
    for (size_t end = strnlen(path, LONGEST_PATH); end > 0 && !(found && wants_nearest); end--) {
        for (size_t i = 0; path[end] == '/' && i < marker_count; i++) {
            probe.length = 0;
            text_format(&probe, "%.*s/%s", (int)end, path, markers[i]);
            if (access(probe.bytes, F_OK) == 0)
                found = end;
        }
    }
    text_free(&probe);
    return found ? string_copy(arena, path, found) : NULL;
}

const char *path_checkout(struct arena *arena, const char *path)
{
    return find_marked(arena, path, CHECKOUT_MARKERS, false);
}

const char *path_top(struct arena *arena, const char *path)
{
    return find_marked(arena, path, COUNT_OF(markers), true);
}

static bool matches(struct arena *arena, const char *path, const char *top, const char *pattern)
{
    while (!strncmp(pattern, "./", 2) || !strncmp(pattern, "../", 3))
        pattern = strchr(pattern, '/') + 1;
    size_t length = strlen(pattern);
    while (length && pattern[length - 1] == '/')
        length--;
    if (!length)
        return false;
    pattern = utf8_repair(arena, string_copy(arena, pattern, length));
    if (*pattern == '/')
        return fnmatch(pattern, path, FNM_LEADING_DIR) == 0;
    const char *below = path_below(path, top);
    for (const char *rest = below ? below - 1 : path; rest;) {
        if (fnmatch(pattern, rest, FNM_LEADING_DIR) == 0)
            return true;
        rest = strchr(rest, '/');
        rest = rest ? rest + 1 : NULL;
    }
    return false;
}

bool path_is_excluded(const char *path, const string_vector *patterns, const char *root)
{
    if (!patterns->count)
        return false;
    struct arena arena = {0};
    root = root ? root : path_checkout(&arena, path);
    bool is_excluded = false;
    VECTOR_EACH (pattern, patterns)
        is_excluded = is_excluded || matches(&arena, path, root, *pattern);
    arena_free(&arena);
    return is_excluded;
}

size_t path_shared_length(const char *a, const char *b)
{
    size_t shared = 0;
    for (size_t i = 0; a[i] && a[i] == b[i]; i++)
        if (a[i] == '/')
            shared = i + 1;
    return shared;
}
