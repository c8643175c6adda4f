/* The entries of all loaded models files, by name. An entry stays text until a unit names it, so
 * the library costs a compile one pass over its names. Look-ups change nothing. */
#ifndef PHIAL_MODELS_CATALOGUE_H
#define PHIAL_MODELS_CATALOGUE_H

#include "models/syntax.h"

enum entry_origin {
    ORIGIN_LIBRARY, /* the C library: nobody asked for it, so it must not misfire */
    ORIGIN_SHIPPED,
    ORIGIN_USER,
};

struct entry {
    struct word name; /* without the `*` of a pattern */
    struct word text; /* the description */
    const char *file;
    uint32_t line, load; /* load: how many files came before its own */
    uint8_t origin;
    bool is_pattern, is_closed, needs_system_header;
};

/* The entry loaded last that has this name or a pattern for it, but within one file a name before
 * a pattern. NULL if there is none. */
const struct entry *catalogue_find(const struct models *models, const char *name);
struct description entry_describe(const struct entry *entry, struct arena *arena, const char *name);

/* models_load for a text in memory. On failure the entries before the fault stay. */
bool models_add_text(struct models *models, const char *file, const char *bytes, size_t length,
                     struct text *error);
/* The text of "libc" or a shipped set, or NULL. */
const char *models_shipped_text(const char *name);

#endif
