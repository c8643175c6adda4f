#include "report/fingerprint.h"

#include "report/path.h"

#include <inttypes.h>
#include <string.h>

/* FNV-1a, and not hash_bytes, which is free to change. */
#define FNV_BASIS 0xcbf29ce484222325U
#define FNV_PRIME 0x100000001b3U

static uint64_t add_byte(uint64_t hash, char byte)
{
    return (hash ^ (unsigned char)byte) * FNV_PRIME;
}

static uint64_t add_string(uint64_t hash, const char *string)
{
    do
        hash = add_byte(hash, *string);
    while (*string++);
    return hash;
}

static bool is_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* An apostrophe that follows a letter opens nothing. Spaces are left out, since an assertion's
 * arguments are quoted as they were typed. */
static uint64_t add_quoted_names(uint64_t hash, const char *message)
{
    bool is_inside = false;
    for (const char *at = message; *at; at++) {
        if (is_inside && *at != ' ')
            hash = add_byte(hash, *at);
        if (*at == '\'')
            is_inside = !is_inside && (at == message || !is_letter(at[-1]));
    }
    return hash;
}

uint64_t fingerprint_identity(const struct record *record)
{
    uint64_t hash = add_string(FNV_BASIS, record->check);
    hash = add_string(hash, path_base(record->location.file));
    hash = add_string(hash, record->function);
    /* The messages of a user's rule are the user's to keep stable. */
    if (check_named(record->check) == CHECK_COUNT)
        return add_string(hash, record->message);
    /* Baselines were written before a leak named its member, so that name does not count. */
    const char *origin = check_named(record->check) == CHECK_LEAK
                             ? strstr(record->message, LEAK_ORIGIN_OPENING)
                             : NULL;
    return add_quoted_names(hash, origin ? origin + 1 : record->message);
}

uint32_t fingerprint_code(const char *code)
{
    uint64_t hash = FNV_BASIS;
    for (; code && *code; code++)
        if (*code != ' ' && *code != '\t')
            hash = add_byte(hash, *code);
    return (uint32_t)(hash ^ hash >> 32);
}

const char *fingerprint_format(struct arena *arena, uint64_t identity, uint32_t ordinal)
{
    return string_format(arena, "%016" PRIx64 "-%" PRIu32, identity, ordinal);
}

void records_fingerprint(struct arena *arena, record_vector *records)
{
    struct map counts = {0};
    for (int live = 1; live >= 0; live--) {
        VECTOR_EACH (record, records) {
            if (record_is_live(record) != live)
                continue;
            uint64_t identity = fingerprint_identity(record);
            uint32_t *count = map_at(&counts, add_string(identity, record->location.file));
            *count = *count == MAP_MISSING ? 1 : *count + 1;
            record->fingerprint = fingerprint_format(arena, identity, *count);
        }
    }
    map_free(&counts);
}
