/* Words, numbers and quoted strings of a line-based text, with `#` comments. The first failure is
 * recorded and ends the input, so a reader need only test `failed` before it uses an index. */
#ifndef PHIAL_IR_SCANNER_H
#define PHIAL_IR_SCANNER_H

#include "support/text.h"

#include <string.h>

struct scanner {
    const char *name, *next, *end;
    uint32_t line;
    bool failed;
    struct text *error;
    struct text string; /* what scan_string read last */
};

struct word {
    const char *bytes;
    size_t length;
};

/* As the arguments of "%.*s", cut to a length that suits a message. */
#define WORD_SHOWN(word) (int)((word).length < 60 ? (word).length : 60), (word).bytes

struct scanner scanner_start(const char *name, const char *bytes, size_t length,
                             struct text *error);
/* Whether all went well. */
bool scanner_finish(struct scanner *scanner);
/* Appends "NAME:LINE: cause" to the error. */
void scan_fail(struct scanner *scanner, const char *format, ...) PRINTF_LIKE(2, 3);
/* Fails with "expected WHAT, found ...". */
void scan_fail_expected(struct scanner *scanner, const char *what);

/* The next character but for blanks; a newline at a comment and at the end. */
static inline char scan_peek(struct scanner *scanner)
{
    for (; scanner->next < scanner->end; scanner->next++)
        if (*scanner->next != ' ' && *scanner->next != '\t' && *scanner->next != '\r')
            return *scanner->next == '#' ? '\n' : *scanner->next;
    return '\n';
}

static inline bool scan_accept(struct scanner *scanner, char character)
{
    bool is_there = scan_peek(scanner) == character;
    scanner->next += is_there;
    return is_there;
}

/* As scan_accept, with no blank before it. */
static inline bool scan_touching(struct scanner *scanner, char character)
{
    bool is_there = scanner->next < scanner->end && *scanner->next == character;
    scanner->next += is_there;
    return is_there;
}

static inline bool is_decimal_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline bool is_word_character(char character)
{
    return ((character | 32) >= 'a' && (character | 32) <= 'z') || character == '_' ||
           is_decimal_digit(character);
}

static inline bool word_is(struct word word, const char *string)
{
    return strlen(string) == word.length && !memcmp(word.bytes, string, word.length);
}

/* Its position among `names`, or `count`. */
size_t word_find(struct word word, const char *const *names, size_t count);

void scan_expect(struct scanner *scanner, char character);
/* Letters, digits and underscores; empty if there are none. */
struct word scan_word(struct scanner *scanner);
bool scan_keyword(struct scanner *scanner, const char *keyword);
/* Decimal with an optional sign, or the 64 bits that follow 0x. */
int64_t scan_number(struct scanner *scanner);
/* A number from 0 up to `count`, exclusive; 0 on failure. */
uint32_t scan_index(struct scanner *scanner, uint64_t count, const char *what);
/* Valid until the next call. */
const char *scan_string(struct scanner *scanner);
/* Moves to the next line that holds something; false at the end. */
bool scan_line(struct scanner *scanner);
void scan_end_of_line(struct scanner *scanner);

/* What scan_number and scan_string read. */
void print_number(struct text *out, int64_t number);
void print_quoted(struct text *out, const char *string);

#endif
