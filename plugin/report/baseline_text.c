/* A baseline's file:
 *
 *     phial-baseline 1
 *     # A remark, which stays with the entry below it.
 *     FILE FUNCTION CHECK FINGERPRINT CODE MESSAGE...
 *     end of baseline
 *
 * In the first three fields `%XX` is a byte, and `-` alone is nothing. */
#include "report/baseline.h"

#include "report/utf8.h"
#include "support/file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define HEADER "phial-baseline"
#define END_MARK "end of baseline"
#define BLANKS " \t"
#define NO_BREAK_SPACE "\xc2\xa0" /* what a space becomes when copied from a web page */
#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

enum {
    IDENTITY_DIGITS = 16,
    CODE_DIGITS = 8,
    LONGEST_NUMBER = 9,
};

struct parser {
    struct baseline *baseline;
    const char *path;
    uint32_t line;
    char *rest; /* of the line */
    struct text remarks;
    bool has_begun, has_ended;
    struct text *error;
};

static bool fail(struct parser *parser, const char *cause)
{
    text_format(parser->error, "%s:%" PRIu32 ": %s", parser->path, parser->line, cause);
    return false;
}

static char *next_field(struct parser *parser)
{
    char *field = parser->rest, *end = field + strcspn(field, BLANKS);
    parser->rest = end + strspn(end, BLANKS);
    *end = '\0';
    return field;
}

static const char *next_name(struct parser *parser)
{
    char *field = next_field(parser), *end = field;
    if (!strcmp(field, "-"))
        return "";
    for (const char *at = field; *at; at++) {
        char digits[3] = {0};
        if (*at == '%' && at[1] && at[2])
            memcpy(digits, at + 1, 2);
        bool is_escape = strspn(digits, HEX_DIGITS) == 2;
        *end++ = is_escape ? (char)strtoul(digits, NULL, 16) : *at;
        at += is_escape ? 2 : 0;
    }
    *end = '\0';
    return utf8_repair(&parser->baseline->arena, field);
}

/* 0 if it is not a number. */
static uint32_t read_number(const char *field)
{
    size_t length = strspn(field, DIGITS);
    return field[length] || length > LONGEST_NUMBER ? 0 : (uint32_t)strtoul(field, NULL, 10);
}

static const char *take_remarks(struct parser *parser)
{
    size_t length = parser->remarks.length;
    parser->remarks.length = 0;
    return length ? string_copy(&parser->baseline->arena, parser->remarks.bytes, length) : NULL;
}

static bool read_header(struct parser *parser)
{
    uint32_t format = strcmp(next_field(parser), HEADER) ? 0 : read_number(next_field(parser));
    if (!format)
        return fail(parser, "not a phial baseline: expected '" HEADER " 1'");
    if (format > BASELINE_FORMAT)
        return fail(parser, string_format(&parser->baseline->arena,
                                          "this baseline has the newer format %" PRIu32
                                          ", and this phial reads format %d; upgrade phial",
                                          format, BASELINE_FORMAT));
    parser->baseline->opening_remarks = take_remarks(parser);
    parser->has_begun = true;
    return true;
}

static bool read_entry(struct parser *parser)
{
    struct baseline_entry entry = {.line = parser->line, .remarks = take_remarks(parser)};
    entry.file = next_name(parser);
    entry.function = next_name(parser);
    entry.check = next_name(parser);
    const char *fingerprint = next_field(parser), *code = next_field(parser);
    if (!*code)
        return fail(parser, "the entry is truncated: expected a file, function, check, "
                            "fingerprint and code hash");
    if (strspn(fingerprint, HEX_DIGITS) == IDENTITY_DIGITS && fingerprint[IDENTITY_DIGITS] == '-')
        entry.ordinal = read_number(fingerprint + IDENTITY_DIGITS + 1);
    if (!entry.ordinal)
        return fail(parser, "the fourth field is not a fingerprint, such as 0123456789abcdef-1");
    if (strspn(code, HEX_DIGITS) != CODE_DIGITS || code[CODE_DIGITS])
        return fail(parser, "the fifth field is not a code hash, such as 0123abcd");
    entry.identity = strtoull(fingerprint, NULL, 16);
    entry.code = (uint32_t)strtoul(code, NULL, 16);
    entry.message = parser->rest;
    baseline_add(parser->baseline, entry);
    return true;
}

static bool is_conflict_marker(const char *line)
{
    static const char *const markers[] = {"<<<<<<<", "=======", ">>>>>>>", "|||||||"};
    for (size_t i = 0; i < COUNT_OF(markers); i++)
        if (!strncmp(line, markers[i], strlen(markers[i])))
            return true;
    return false;
}

static bool read_line(struct parser *parser, char *line)
{
    line += strspn(line, BLANKS);
    for (size_t length = strlen(line); length && strchr(BLANKS, line[length - 1]);)
        line[--length] = '\0';
    parser->rest = line;
    if (*line == '#')
        text_format(&parser->remarks, "%s\n", line);
    if (!*line || *line == '#')
        return true;
    if (is_conflict_marker(line))
        return fail(parser, "unresolved merge conflict; keep the lines of both sides, or record "
                            "the baseline again");
    /* Baselines that were joined end to end are one baseline. */
    if (!parser->has_begun || !strncmp(line, HEADER " ", strlen(HEADER " "))) {
        parser->has_ended = false;
        return read_header(parser);
    }
    if (strcmp(line, END_MARK) != 0)
        return read_entry(parser);
    parser->has_ended = true;
    return true;
}

bool baseline_parse(struct baseline *baseline, const char *path, const char *text,
                    struct text *error)
{
    struct parser parser = {.baseline = baseline, .path = path, .error = error};
    text = utf8_repair(&baseline->arena, text);
    char *rest = string_copy(&baseline->arena, text, strlen(text));
    for (char *at = rest; (at = strstr(at, NO_BREAK_SPACE));)
        at[0] = at[1] = ' ';
    bool ok;
    do {
        parser.line++;
        ok = read_line(&parser, strsep(&rest, "\n"));
    } while (ok && rest && *rest);
    baseline->closing_remarks = take_remarks(&parser);
    text_free(&parser.remarks);
    if (ok && !parser.has_begun)
        return fail(&parser, "the baseline is empty; record one with 'phial baseline'");
    if (ok && !parser.has_ended)
        return fail(&parser, "the baseline is truncated: its last line should be '" END_MARK "'");
    return ok;
}

bool baseline_read(struct baseline *baseline, const char *path, struct text *error)
{
    struct text contents = {0};
    bool ok = file_read_text(path, BASELINE_SIZE_LIMIT, &contents, error) &&
              baseline_parse(baseline, path, text_string(&contents), error);
    text_free(&contents);
    return ok;
}

static bool is_control(char byte)
{
    return (unsigned char)byte < ' ' || byte == 0x7f;
}

/* The first byte is also escaped where the line would read as something other than an entry. */
static void print_name(struct text *out, const char *name)
{
    bool is_misleading =
        *name == '#' || !strcmp(name, "-") || !strcmp(name, HEADER) || is_conflict_marker(name);
    for (const char *at = name; *at; at++) {
        if (!strncmp(at, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE))) {
            text_add(out, "%C2%A0");
            at++;
            continue;
        }
        if (is_control(*at) || *at == ' ' || *at == '%' || (at == name && is_misleading))
            text_format(out, "%%%02X", (unsigned char)*at);
        else
            text_append(out, at, 1);
    }
    text_add(out, *name ? " " : "- ");
}

static void print_entry(struct text *out, const struct baseline_entry *entry)
{
    text_add(out, entry->remarks ? entry->remarks : "");
    print_name(out, entry->file);
    print_name(out, entry->function);
    print_name(out, entry->check);
    text_format(out, "%016" PRIx64 "-%" PRIu32 " %08" PRIx32 "%s", entry->identity, entry->ordinal,
                entry->code, *entry->message ? " " : "");
    for (const char *at = entry->message; *at; at++)
        text_append(out, is_control(*at) ? "?" : at, 1);
    text_add(out, "\n");
}

static int compare_entries(const void *left, const void *right)
{
    const struct baseline_entry *a = left, *b = right;
    int order = strcmp(a->file, b->file);
    order = order ? order : strcmp(a->function, b->function);
    order = order ? order : strcmp(a->check, b->check);
    order = order ? order : (a->identity > b->identity) - (a->identity < b->identity);
    return order ? order : (a->ordinal > b->ordinal) - (a->ordinal < b->ordinal);
}

void baseline_print(struct text *out, const struct baseline *baseline)
{
    struct arena arena = {0};
    uint32_t count = baseline->entries.count;
    struct baseline_entry *sorted =
        arena_copy(&arena, baseline->entries.items, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_entries);
    text_format(out, "%s" HEADER " %d\n",
                baseline->opening_remarks ? baseline->opening_remarks : "", BASELINE_FORMAT);
    for (uint32_t i = 0; i < count; i++)
        print_entry(out, &sorted[i]);
    text_format(out, "%s" END_MARK "\n",
                baseline->closing_remarks ? baseline->closing_remarks : "");
    arena_free(&arena);
}
