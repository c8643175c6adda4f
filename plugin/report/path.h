/* File names. One file has one name, its absolute path without `.` or `..`, however each unit
 * spelled it. Names are worked out from their text, so the files need not exist any more. */
#ifndef PHIAL_REPORT_PATH_H
#define PHIAL_REPORT_PATH_H

#include "support/text.h"

/* `file` as seen from the absolute `directory`. Names such as `<stdin>` stay as they are. */
const char *path_resolve(struct arena *arena, const char *directory, const char *file);
const char *path_working_directory(struct arena *arena);
const char *path_base(const char *path);
/* The part of `path` below `folder`; NULL if it lies elsewhere or `folder` is NULL. */
const char *path_below(const char *path, const char *folder);
/* The same, but `path` itself if it lies elsewhere. */
const char *path_shorten(const char *path, const char *folder);
/* Whether `tail` is the last whole components of `path`. */
bool path_ends_with(const char *path, const char *tail);
/* The length of the folders that both start with, their last slash included. */
size_t path_shared_length(const char *a, const char *b);

/* The outermost folder above `path` that is under version control, or NULL. */
const char *path_checkout(struct arena *arena, const char *path);
/* The nearest folder above `path` that is the top of a checkout or of a build, or NULL. What
 * lies above it differs from one machine to the next. */
const char *path_top(struct arena *arena, const char *path);

/* Whether one of the shell patterns matches whole components of `path`, at any depth below `root`
 * or, if that is NULL, below its checkout. One that starts with a slash is an absolute path. */
bool path_is_excluded(const char *path, const string_vector *patterns, const char *root);

#endif
