#include "report/sidecar_split.h"

#include <string.h>

#define OPENING "{\"format\":1,\"generator\":\"phial "
#define IR_MEMBER ",\n\"ir\":\""
#define FACTS_MEMBER ",\n\"facts\":{"

/* The functions that skip return what follows, or NULL. */
static const char *skip_text(const char *at, const char *end, const char *text)
{
    size_t length = strlen(text);
    return (size_t)(end - at) >= length && !memcmp(at, text, length) ? at + length : NULL;
}

/* From after the opening quote. */
static const char *skip_string(const char *at, const char *end)
{
    for (; at < end; at++) {
        if (*at == '"')
            return at + 1;
        at += *at == '\\' && at + 1 < end;
    }
    return NULL;
}

/* From after the opening bracket. */
static const char *skip_brackets(const char *at, const char *end)
{
    for (size_t depth = 1; at && at < end;) {
        char byte = *at++;
        if (byte == '"')
            at = skip_string(at, end);
        else if (byte == '{' || byte == '[')
            depth++;
        else if ((byte == '}' || byte == ']') && --depth == 0)
            return at;
    }
    return NULL;
}

/* Of printable ASCII and newlines, as the IR's text is; else NULL. */
static const char *unescape(struct arena *arena, const char *at, const char *end, size_t *length)
{
    char *string = arena_allocate_raw(arena, (size_t)(end - at) + 1), *next = string;
    for (; at < end; at++) {
        unsigned char byte = (unsigned char)*at;
        if (byte == '\\') {
            at++;
            byte = *at == 'n' ? '\n' : *at == '"' || *at == '\\' ? (unsigned char)*at : 0;
        } else if (byte < ' ' || byte > '~') {
            byte = 0;
        }
        if (!byte)
            return NULL;
        *next++ = (char)byte;
    }
    *next = '\0';
    *length = (size_t)(next - string);
    return string;
}

/* That this parses shows that the IR is a member of the outermost object. */
static json_t *parse_closed(const char *bytes, size_t length)
{
    struct text head = {0};
    text_append(&head, bytes, length);
    text_add(&head, "}");
    json_t *json = json_loadb(head.bytes, head.length, 0, NULL);
    text_free(&head);
    return json;
}

bool sidecar_split(struct sidecar *sidecar, const char *bytes, size_t length, size_t *used)
{
    const char *end = bytes + length;
    const char *member =
        skip_text(bytes, end, OPENING) ? memmem(bytes, length, IR_MEMBER, strlen(IR_MEMBER)) : NULL;
    const char *ir_end = member ? skip_string(member + strlen(IR_MEMBER), end) : NULL;
    if (!ir_end)
        return false;
    const char *facts = skip_text(ir_end, end, FACTS_MEMBER);
    const char *rest = facts ? skip_brackets(facts, end) : ir_end;
    rest = rest ? skip_text(rest, end, "}") : NULL;
    size_t ir_length;
    const char *ir =
        rest ? unescape(&sidecar->arena, member + strlen(IR_MEMBER), ir_end - 1, &ir_length) : NULL;
    if (!ir || !(sidecar->json = parse_closed(bytes, (size_t)(member - bytes))))
        return false;
    sidecar->ir = ir;
    sidecar->ir_length = ir_length;
    *used = (size_t)(rest - bytes);
    return true;
}
