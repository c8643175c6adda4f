/* The summaries that one compile takes from summaries files, for the functions that it calls but
 * does not define. They name symbols and places that the unit lacks, so they come with a larger
 * unit, in which all that the compiled one has keeps its number. */
#ifndef PHIAL_LINK_IMPORTS_H
#define PHIAL_LINK_IMPORTS_H

#include "link/entry.h"
#include "models/models.h"

struct summaries_file {
    struct store store;
    struct entry_about about;
};

struct import {
    uint32_t symbol;
    const struct summary *summary; /* NULL for a constant, whose contents are now in the unit */
    const struct summaries_file *file;
    const char *key;
    const char *changed; /* a source file that makes it stale, once imports_check has found one */
};

struct imports {
    struct ir_unit *unit; /* its arena holds the rest */
    struct summaries_file *files;
    uint32_t file_count;
    VECTOR_OF(struct import) all;
};

/* `models` are those of `compiled`, which must outlive the imports. Where several files have a
 * symbol, the first counts. On failure appends "FILE: cause" to `error`; free them either way. */
bool imports_read(struct imports *imports, const string_vector *paths,
                  const struct ir_unit *compiled, const struct model *const *models, int level,
                  struct text *error);
void imports_free(struct imports *imports);

/* Sets `changed` for each summary that rests on a source file which differs from the one compiled.
 * A file that is not there, as a library's usually are not, counts as unchanged. */
bool imports_check(struct imports *imports, struct text *error);
/* Makes the constants among them declarations again. */
void imports_drop_stale(struct imports *imports);

#endif
