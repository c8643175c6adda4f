#include "tool/progress.h"

#include <stdio.h>
#include <unistd.h>

enum {
    REDRAWS = 200,
    LINE_WIDTH = 60,
};

void progress_start(struct progress *progress, const char *activity, size_t total)
{
    progress->activity = activity;
    progress->total = total;
    atomic_init(&progress->done, 0);
    progress->is_shown = total > 1 && isatty(STDERR_FILENO);
}

void progress_step(struct progress *progress)
{
    size_t done = atomic_fetch_add(&progress->done, 1) + 1, total = progress->total;
    if (progress->is_shown && done * REDRAWS / total != (done - 1) * REDRAWS / total)
        fprintf(stderr, "\rphial: %s %zu/%zu (%zu%%)", progress->activity, done, total,
                done * 100 / total);
}

void progress_clear(const struct progress *progress)
{
    if (progress->is_shown)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
}
