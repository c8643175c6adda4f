/* Reads the text form of the IR (doc/ir.md). The text is untrusted: a unit that comes back has
 * passed ir_verify. Time and memory are linear in the text.
 *
 *     phial-ir 1
 *     define @drop(%p:ptr)
 *     b0:
 *         %next:ptr = load %p offset 8 field "next" !3:5
 *         branch eq %next, null -> b2 b1
 *     b1:
 *         call @free, %next
 *         jump -> b2
 *     b2:
 *         return
 *     end
 */
#ifndef PHIAL_IR_PARSE_H
#define PHIAL_IR_PARSE_H

#include "ir/ir.h"

/* On failure returns NULL and appends "NAME:LINE: cause" or "NAME: cause" to `error`. */
struct ir_unit *ir_parse(const char *name, const char *bytes, size_t length, struct text *error);

#endif
