/* Source files, each read at most once, for their comments and to quote their lines. A file that
 * cannot be read is empty. Zeroed, the cache is empty and ready. */
#ifndef PHIAL_REPORT_SOURCES_H
#define PHIAL_REPORT_SOURCES_H

#include "report/record.h"

struct source_file {
    struct text text;
    index_vector line_starts; /* on first use */
};

struct sources {
    struct interner names;
    VECTOR_OF(struct source_file) files;
};

/* The file's bytes, valid until the next call. */
const struct text *sources_text(struct sources *sources, const char *file);
/* In UTF-8, without its ending, and cut short if it is very long. NULL if there is no such line. */
const char *sources_line(struct sources *sources, const char *file, uint32_t line);
/* Fills in the `code` that the record's locations lack. */
void sources_quote(struct sources *sources, struct record *record);
void sources_free(struct sources *sources);

/* The length of the line ending at `at`, as GCC counts them: LF, CRLF or CR. 0 if there is none. */
static inline size_t line_ending_length(const char *at)
{
    return at[0] == '\r' ? 1 + (at[1] == '\n') : at[0] == '\n';
}

static inline size_t byte_order_mark_length(const char *text)
{
    return text[0] == '\xef' && text[1] == '\xbb' && text[2] == '\xbf' ? 3 : 0;
}

#endif
