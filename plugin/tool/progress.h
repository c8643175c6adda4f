/* One line on standard error that shows how far a long job has come. It appears only on a
 * terminal, and leaves nothing behind. */
#ifndef PHIAL_TOOL_PROGRESS_H
#define PHIAL_TOOL_PROGRESS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct progress {
    const char *activity; /* "reading" */
    size_t total;
    atomic_size_t done;
    bool is_shown;
};

void progress_start(struct progress *progress, const char *activity, size_t total);
/* Counts one more. Threads may call it at once. */
void progress_step(struct progress *progress);
/* Wipes the line: call it at the end, and before printing anything else. */
void progress_clear(const struct progress *progress);

#endif
