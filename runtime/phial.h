/* SPDX-License-Identifier: MIT
 *
 * Questions and assertions for phial to settle while it compiles. No macro evaluates its arguments
 * or leaves any code, and without the plugin any C compiler reads them as nothing.
 *
 *   PHIAL_ASSERT_MUST_ALIAS(a, b)  a and b are the same address, or both null
 *   PHIAL_ASSERT_NO_ALIAS(a, b)    a and b never point to the same location
 *   PHIAL_ASSERT_NULL(p)
 *   PHIAL_ASSERT_NOT_NULL(p)
 *   PHIAL_SHOW_ALIAS(a, b)         a note that says "alias: must", "alias: may" or "alias: no"
 *
 * An assertion that is not proved for every execution gets the warning [phial-assertion]. */
#ifndef PHIAL_H
#define PHIAL_H

#include "phial-models.h"
#include "phial-shape.h"

#ifdef __PHIAL__

#pragma GCC system_header

/* The plugin removes these calls, and with `__phial_guard` all that it guards. */
int __phial_guard(void) __attribute__((__leaf__, __nothrow__));
void __phial_must_alias(const char *, const char *, ...) __attribute__((__leaf__, __nothrow__));
void __phial_no_alias(const char *, const char *, ...) __attribute__((__leaf__, __nothrow__));
void __phial_show_alias(const char *, const char *, ...) __attribute__((__leaf__, __nothrow__));
void __phial_null(const char *, const char *, ...) __attribute__((__leaf__, __nothrow__));
void __phial_not_null(const char *, const char *, ...) __attribute__((__leaf__, __nothrow__));

#define PHIAL_MARK_(marker, a_text, b_text, a, b)                                                  \
    (__phial_guard() ? marker(a_text, b_text, a, b) : (void)0)

#else

/* Mentioning the arguments keeps a variable that only an assertion reads from being "unused". */
#define PHIAL_MARK_(marker, a_text, b_text, a, b)                                                  \
    ((void)(sizeof(0 ? (a) : 0) | sizeof(1 ? (b) : 0)))

#endif

#define PHIAL_ASSERT_MUST_ALIAS(a, b) PHIAL_MARK_(__phial_must_alias, #a, #b, a, b)
#define PHIAL_ASSERT_NO_ALIAS(a, b) PHIAL_MARK_(__phial_no_alias, #a, #b, a, b)
#define PHIAL_ASSERT_NULL(p) PHIAL_MARK_(__phial_null, #p, #p, p, 0)
#define PHIAL_ASSERT_NOT_NULL(p) PHIAL_MARK_(__phial_not_null, #p, #p, p, 0)
#define PHIAL_SHOW_ALIAS(a, b) PHIAL_MARK_(__phial_show_alias, #a, #b, a, b)

#endif
