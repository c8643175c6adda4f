/* Whole files, read and written. On failure each function returns false and appends
 * "PATH: cause" to `error`. */
#ifndef PHIAL_SUPPORT_FILE_H
#define PHIAL_SUPPORT_FILE_H

#include "support/text.h"

/* Appends the file's bytes to `contents`; refuses more than `limit` of them. */
bool file_read(const char *path, size_t limit, struct text *contents, struct text *error);

/* For files that people edit: file_read, then file_normalise. `contents` starts empty. */
bool file_read_text(const char *path, size_t limit, struct text *contents, struct text *error);

/* Drops a byte-order mark, decodes the UTF-16 that one announces, and turns CRLF and CR into LF.
 * Refuses a NUL byte, naming its line. */
bool file_normalise(const char *path, struct text *contents, struct text *error);

/* Replaces the file in one step, so that a failed or killed run leaves the old one whole.
 * Devices and pipes are written in place. */
bool file_write(const char *path, const char *bytes, size_t length, struct text *error);

/* Defines `name` as the terminated contents of a file below plugin/, read when phial is built. */
#define EMBED_FILE(name, path)                                                                     \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"plugin/" path "\"\n.byte 0\n.popsection"); \
    extern const char(name)[] __attribute__((visibility("hidden")))

#endif
