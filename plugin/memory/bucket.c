#include "memory/bucket.h"

#define BIT(position) ((uint64_t)1 << (position))

uint8_t bucket_of(const char *field, struct ir_type type)
{
    bool is_pointer = type.kind == IR_POINTER;
    if (!field || field[0] == '[')
        return is_pointer ? PLAIN_POINTER : type.bits <= 8 ? PLAIN_BYTE : PLAIN_INTEGER;
    /* Only the last member counts, since `a.b` and `->b` may be one cell. */
    uint32_t hash = 0;
    for (bool in_index = false; *field; field++) {
        in_index = *field == '[' || (in_index && *field != '.');
        hash = *field == '.' ? 0 : in_index ? hash : hash * 37 + (unsigned char)*field;
    }
    return is_pointer ? FIRST_POINTER_MEMBER + hash % 31
                      : FIRST_INTEGER_MEMBER + hash % (FIRST_POINTER_MEMBER - FIRST_INTEGER_MEMBER);
}

bool bucket_is_member(uint8_t bucket)
{
    return bucket >= FIRST_INTEGER_MEMBER;
}

uint64_t bucket_reach(uint8_t bucket)
{
    switch (bucket) {
    case PLAIN_BYTE:
        return BYTE_BUCKET;
    case PLAIN_INTEGER:
        return ~POINTER_MEMBER_BUCKETS & ~BIT(PLAIN_POINTER);
    case PLAIN_POINTER:
        return POINTER_MEMBER_BUCKETS | BIT(PLAIN_POINTER);
    default:
        return BIT(bucket) |
               (bucket >= FIRST_POINTER_MEMBER ? BIT(PLAIN_POINTER)
                                               : BIT(PLAIN_INTEGER) | BIT(PLAIN_BYTE));
    }
}
