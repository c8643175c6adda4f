/* Which accesses may be to one cell when their pointers are unknown. Each access falls into one of
 * 64 buckets, by the name and kind of its member, and different members are taken to be different
 * cells. */
#ifndef PHIAL_MEMORY_BUCKET_H
#define PHIAL_MEMORY_BUCKET_H

#include "ir/ir.h"

#define ALL_BUCKETS UINT64_MAX
#define BYTE_BUCKET ((uint64_t)1)
#define POINTER_MEMBER_BUCKETS (ALL_BUCKETS << 32)

enum {
    PLAIN_BYTE,
    PLAIN_INTEGER,
    PLAIN_POINTER,
    FIRST_INTEGER_MEMBER,
    FIRST_POINTER_MEMBER = __builtin_ctzll(POINTER_MEMBER_BUCKETS),
};

/* `field` is NULL for `*p`. */
uint8_t bucket_of(const char *field, struct ir_type type);
bool bucket_is_member(uint8_t bucket);
/* The buckets that a store in this one may change. */
uint64_t bucket_reach(uint8_t bucket);

#endif
