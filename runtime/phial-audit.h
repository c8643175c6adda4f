/* SPDX-License-Identifier: MIT
 *
 * What code that was compiled with -fplugin-arg-phial-audit calls. Programs do not include this.
 * Each `claim` is "FILE:LINE: text", and lives as long as the program. */
#ifndef PHIAL_AUDIT_H
#define PHIAL_AUDIT_H

/* Objects hold these numbers: add new ones at the end. */
enum phial_audit_kind {
    PHIAL_AUDIT_MUST_ALIAS,
    PHIAL_AUDIT_NO_ALIAS,
    PHIAL_AUDIT_NON_NULL,
    PHIAL_AUDIT_POINTS_TO,
    PHIAL_AUDIT_UNREACHABLE,
    PHIAL_AUDIT_KIND_COUNT,
};

void phial_audit_start(void);
void phial_audit_compare(const char *claim, const void *left, const void *right, int kind);
/* Then `count` targets, each a base pointer and its lowest and highest offset as ptrdiff_t. */
void phial_audit_within(const char *claim, const void *pointer, int count, ...);

#endif
