/* The `.phial` sections of ELF files, and of the members of archives, thin ones included. */
#ifndef PHIAL_TOOL_OBJECTS_H
#define PHIAL_TOOL_OBJECTS_H

#include "support/text.h"

/* `origin` is "a.o" or "libx.a(a.o)". To stop, append the cause to `error` and return false. */
typedef bool section_visitor(void *context, const char *origin, const char *bytes, size_t length,
                             struct text *error);

/* Whether it is a regular file that starts as an ELF file or an archive does. */
bool object_is_one(const char *path);
bool object_read(const char *path, section_visitor *visit, void *context, struct text *error);

#endif
