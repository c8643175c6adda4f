/* SPDX-License-Identifier: MIT
 *
 * libphial-audit.a: counts the claims that a run tests and prints those that fail. It takes no
 * lock and allocates nothing, so a test may run on any thread, in a signal handler or in malloc. */
#include "phial-audit.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

enum {
    MOST_PRINTED = 1024, /* distinct claims; the rest are only counted */
    LONGEST_LINE = 1024,
};

static atomic_ullong checked[PHIAL_AUDIT_KIND_COUNT], violated;
static _Atomic(const char *) printed[MOST_PRINTED];

/* One write for a line, so that threads do not mix theirs, and past stdio, which is the program's.
 */
__attribute__((format(printf, 1, 2))) static void say(const char *format, ...)
{
    int saved_errno = errno;
    char line[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (length >= LONGEST_LINE) {
        length = LONGEST_LINE;
        line[length - 1] = '\n';
    }
    while (length > 0 && write(STDERR_FILENO, line, length) < 0 && errno == EINTR)
        continue;
    errno = saved_errno;
}

static bool is_first_violation(const char *claim)
{
    for (size_t i = 0; i < MOST_PRINTED; i++) {
        const char *other = NULL;
        if (atomic_compare_exchange_strong(&printed[i], &other, claim))
            return true;
        if (other == claim)
            break;
    }
    return false;
}

static void record(const char *claim, int kind, bool holds)
{
    atomic_fetch_add_explicit(&checked[kind], 1, memory_order_relaxed);
    if (holds)
        return;
    atomic_fetch_add_explicit(&violated, 1, memory_order_relaxed);
    if (is_first_violation(claim))
        say("phial-audit: false claim at %s\n", claim);
}

void phial_audit_start(void)
{
    /* Being called is its whole job: that makes the linker take this file, and so `finish`. */
}

void phial_audit_compare(const char *claim, const void *left, const void *right, int kind)
{
    record(claim, kind,
           kind != PHIAL_AUDIT_UNREACHABLE && (left == right) == (kind == PHIAL_AUDIT_MUST_ALIAS));
}

void phial_audit_within(const char *claim, const void *pointer, int count, ...)
{
    bool holds = false;
    va_list targets;
    va_start(targets, count);
    while (count-- > 0 && !holds) {
        ptrdiff_t offset = (ptrdiff_t)((uintptr_t)pointer - (uintptr_t)va_arg(targets, void *));
        ptrdiff_t low = va_arg(targets, ptrdiff_t), high = va_arg(targets, ptrdiff_t);
        holds = low <= offset && offset <= high;
    }
    va_end(targets);
    record(claim, PHIAL_AUDIT_POINTS_TO, holds);
}

/* The lowest priority that programs may use, so that it runs after their destructors. */
__attribute__((destructor(101))) static void finish(void)
{
    unsigned long long counts[PHIAL_AUDIT_KIND_COUNT], total = 0;
    for (int kind = 0; kind < PHIAL_AUDIT_KIND_COUNT; kind++)
        total += counts[kind] = checked[kind];
    say("phial-audit: must-alias %llu, no-alias %llu, non-null %llu, points-to %llu\n",
        counts[PHIAL_AUDIT_MUST_ALIAS], counts[PHIAL_AUDIT_NO_ALIAS], counts[PHIAL_AUDIT_NON_NULL],
        counts[PHIAL_AUDIT_POINTS_TO]);
    say("phial-audit: %llu checked, %llu violated\n", total, (unsigned long long)violated);
}
