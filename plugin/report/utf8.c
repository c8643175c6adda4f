#include "report/utf8.h"

#include <string.h>

/* The length of the character that `string` starts with; 0 if it is malformed. */
static size_t character_length(const char *string)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)string;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    size_t length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[length] || code > 0x10ffff || is_surrogate ? 0 : length;
}

static bool is_valid(const char *string)
{
    size_t length = 1;
    while (*string && (length = character_length(string)))
        string += length;
    return length != 0;
}

const char *utf8_repair(struct arena *arena, const char *string)
{
    if (is_valid(string))
        return string;
    char *repaired = arena_allocate(arena, 2 * strlen(string) + 1);
    for (char *end = repaired; *string;) {
        size_t length = character_length(string);
        if (length) {
            end = mempcpy(end, string, length);
            string += length;
        } else {
            unsigned char byte = (unsigned char)*string++;
            *end++ = (char)(0xc0 | byte >> 6);
            *end++ = (char)(0x80 | (byte & 0x3f));
        }
    }
    return repaired;
}

const char *utf8_to_latin1(struct arena *arena, const char *string)
{
    char *latin1 = arena_allocate(arena, strlen(string) + 1);
    for (char *end = latin1; *string; string++) {
        unsigned char byte = (unsigned char)*string;
        if (byte >= 0x80) {
            if (byte > 0xc3 || !character_length(string))
                return NULL;
            byte = (unsigned char)(byte << 6 | (*++string & 0x3f));
        }
        *end++ = (char)byte;
    }
    return latin1;
}

json_t *utf8_json(const char *string)
{
    struct arena arena = {0};
    json_t *json = json_string_nocheck(utf8_repair(&arena, string));
    arena_free(&arena);
    return json;
}
