#include "report/comments.h"

#include <string.h>

#define KEYWORD "phial-ignore"
#define CHECK_PREFIX "phial-"

struct scanner {
    struct arena *arena;
    const char *file;
    const char *at, *end; /* `end` points to a NUL, so looking one byte ahead is safe */
    uint32_t line;
    bool line_has_code, line_has_comment;
    suppression_vector found;
    uint32_t open; /* found[open...] have not yet met their last line */
};

static bool is_one_of(char byte, const char *set)
{
    return byte && strchr(set, byte);
}

static void close_suppressions(struct scanner *scanner)
{
    for (; scanner->open < scanner->found.count; scanner->open++)
        scanner->found.items[scanner->open].last_line = scanner->line;
}

static void advance(struct scanner *scanner)
{
    size_t ending = line_ending_length(scanner->at);
    scanner->at += ending ? ending : scanner->at < scanner->end;
    if (!ending)
        return;
    if (scanner->line_has_code || !scanner->line_has_comment)
        close_suppressions(scanner);
    scanner->line++;
    scanner->line_has_code = scanner->line_has_comment = false;
}

static void add(struct scanner *scanner, uint32_t line, const char *name, size_t length)
{
    size_t prefix = strncmp(name, CHECK_PREFIX, strlen(CHECK_PREFIX)) ? 0 : strlen(CHECK_PREFIX);
    prefix = prefix < length ? prefix : 0;
    const char *check = string_copy(scanner->arena, name + prefix, length - prefix);
    VECTOR_PUSH(scanner->arena, &scanner->found,
                {scanner->file, line, line, check, SILENCER_COMMENT});
}

/* After the keyword, in a comment that starts on `line`. The list may be wrapped over lines. */
static void read_names(struct scanner *scanner, uint32_t line, bool is_block)
{
    static const char name_bytes[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    uint32_t before = scanner->found.count;
    const char *at = scanner->at + strspn(scanner->at, " \t");
    if (*at == '(') {
        for (size_t length = 1; length; at += length) {
            at += *at == '(';
            at += strspn(at, is_block ? ", \t\r\n*" : ", \t");
            length = strspn(at, name_bytes);
            if (length)
                add(scanner, line, at, length);
        }
    }
    if (*at != ')' || scanner->found.count == before) {
        scanner->found.count = before;
        add(scanner, line, "", 0);
    }
}

static bool skip_word(struct scanner *scanner, const char *word)
{
    if (*scanner->at != *word || strncmp(scanner->at, word, strlen(word)) != 0)
        return false;
    scanner->at += strlen(word);
    return true;
}

static void read_comment(struct scanner *scanner, bool is_block)
{
    uint32_t first_line = scanner->line;
    bool follows_code = scanner->line_has_code;
    while (scanner->at < scanner->end) {
        scanner->line_has_comment = true;
        scanner->line_has_code = follows_code;
        if (is_block ? skip_word(scanner, "*/") : line_ending_length(scanner->at) > 0)
            return;
        if (skip_word(scanner, KEYWORD))
            read_names(scanner, first_line, is_block);
        else
            advance(scanner);
    }
}

/* One that is not closed ends with its line, as an apostrophe under `#if 0` does. */
static void skip_literal(struct scanner *scanner)
{
    char quote = *scanner->at++;
    while (scanner->at < scanner->end && !line_ending_length(scanner->at)) {
        scanner->line_has_code = true;
        char byte = *scanner->at++;
        if (byte == quote)
            return;
        if (byte == '\\')
            advance(scanner);
    }
}

suppression_vector comments_scan(struct arena *arena, const char *file, const struct text *source)
{
    const char *bytes = text_string(source);
    if (!memmem(bytes, source->length, KEYWORD, strlen(KEYWORD)))
        return (suppression_vector){0};
    struct scanner scanner = {
        .arena = arena,
        .file = file,
        .at = bytes + byte_order_mark_length(bytes),
        .end = bytes + source->length,
        .line = 1,
    };
    while (scanner.at < scanner.end) {
        if (skip_word(&scanner, "/*")) {
            read_comment(&scanner, true);
        } else if (skip_word(&scanner, "//")) {
            read_comment(&scanner, false);
        } else if (is_one_of(*scanner.at, "\"'")) {
            skip_literal(&scanner);
        } else {
            scanner.line_has_code |= !is_one_of(*scanner.at, " \t\f\v\r\n\\");
            advance(&scanner);
        }
    }
    close_suppressions(&scanner);
    return scanner.found;
}
