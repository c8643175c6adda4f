#include "ir/scanner.h"

struct scanner scanner_start(const char *name, const char *bytes, size_t length, struct text *error)
{
    return (struct scanner){
        .name = name, .next = bytes, .end = bytes + length, .line = 1, .error = error};
}

bool scanner_finish(struct scanner *scanner)
{
    text_free(&scanner->string);
    return !scanner->failed;
}

void scan_fail(struct scanner *scanner, const char *format, ...)
{
    if (scanner->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_format(scanner->error, "%s:%u: ", scanner->name, scanner->line);
    text_format_list(scanner->error, format, arguments);
    va_end(arguments);
    scanner->failed = true;
    scanner->next = scanner->end;
}

void scan_fail_expected(struct scanner *scanner, const char *what)
{
    unsigned char found = scan_peek(scanner);
    struct word word = scan_word(scanner);
    if (word.length)
        scan_fail(scanner, "expected %s, found '%.*s'", what, WORD_SHOWN(word));
    else if (found == '\n')
        scan_fail(scanner, "expected %s, found the end of the line", what);
    else if (found > ' ' && found <= '~')
        scan_fail(scanner, "expected %s, found '%c'", what, found);
    else
        scan_fail(scanner, "expected %s, found the byte 0x%02x", what, found);
}

size_t word_find(struct word word, const char *const *names, size_t count)
{
    for (size_t i = 0; word.length && i < count; i++)
        if (names[i][0] == word.bytes[0] && word_is(word, names[i]))
            return i;
    return count;
}

void scan_expect(struct scanner *scanner, char character)
{
    if (!scan_accept(scanner, character))
        scan_fail_expected(scanner, (char[]){'\'', character, '\'', 0});
}

struct word scan_word(struct scanner *scanner)
{
    scan_peek(scanner);
    const char *start = scanner->next, *next = start;
    while (next < scanner->end && is_word_character(*next))
        next++;
    scanner->next = next;
    return (struct word){start, next - start};
}

bool scan_keyword(struct scanner *scanner, const char *keyword)
{
    if (scan_peek(scanner) != keyword[0])
        return false;
    struct word word = scan_word(scanner);
    if (word_is(word, keyword))
        return true;
    scanner->next = word.bytes;
    return false;
}

/* 16 if there is none. */
static unsigned next_digit(const struct scanner *scanner)
{
    char character = scanner->next < scanner->end ? *scanner->next : 0;
    if (is_decimal_digit(character))
        return character - '0';
    return character >= 'a' && character <= 'f' ? character - 'a' + 10 : 16;
}

int64_t scan_number(struct scanner *scanner)
{
    bool is_negative = scan_accept(scanner, '-');
    unsigned base = 10;
    if (scanner->end - scanner->next > 2 && !memcmp(scanner->next, "0x", 2)) {
        scanner->next += 2;
        base = 16;
    }
    if (next_digit(scanner) >= base)
        scan_fail_expected(scanner, "a number");
    uint64_t number = 0, most = base == 16 ? UINT64_MAX : (uint64_t)INT64_MAX + is_negative;
    for (unsigned digit; (digit = next_digit(scanner)) < base; scanner->next++)
        if (__builtin_mul_overflow(number, base, &number) ||
            __builtin_add_overflow(number, digit, &number) || number > most) {
            scan_fail(scanner, "the number does not fit in 64 bits");
            return 0;
        }
    return (int64_t)(is_negative ? -number : number);
}

uint32_t scan_index(struct scanner *scanner, uint64_t count, const char *what)
{
    int64_t number = scan_number(scanner);
    if ((uint64_t)number < count)
        return number;
    scan_fail(scanner, "%s %lld is out of range", what, (long long)number);
    return 0;
}

static char scan_escape(struct scanner *scanner)
{
    if (scan_touching(scanner, '\\') || scan_touching(scanner, '"'))
        return scanner->next[-1];
    if (scan_touching(scanner, 'n'))
        return '\n';
    unsigned byte = 0, digits = 0;
    if (scan_touching(scanner, 'x'))
        for (; digits < 2 && next_digit(scanner) < 16; digits++, scanner->next++)
            byte = byte * 16 + next_digit(scanner);
    if (digits < 2 || !byte)
        scan_fail(scanner, "bad escape in a string");
    return (char)byte;
}

const char *scan_string(struct scanner *scanner)
{
    scanner->string.length = 0;
    scan_expect(scanner, '"');
    while (!scanner->failed) {
        const char *start = scanner->next, *next = start;
        while (next < scanner->end && *next && *next != '"' && *next != '\\' && *next != '\n')
            next++;
        text_append(&scanner->string, start, next - start);
        scanner->next = next;
        if (scan_touching(scanner, '"'))
            return text_string(&scanner->string);
        if (scan_touching(scanner, '\\'))
            text_append(&scanner->string, (char[]){scan_escape(scanner)}, 1);
        else
            scan_fail(scanner, "a string is not closed");
    }
    return "";
}

bool scan_line(struct scanner *scanner)
{
    while (scan_peek(scanner) == '\n') {
        const char *end = memchr(scanner->next, '\n', scanner->end - scanner->next);
        if (!end)
            return false;
        scanner->next = end + 1;
        scanner->line++;
    }
    return true;
}

void scan_end_of_line(struct scanner *scanner)
{
    if (scan_peek(scanner) != '\n')
        scan_fail_expected(scanner, "the end of the line");
}

void print_number(struct text *out, int64_t number)
{
    char digits[20], *end = digits + sizeof digits, *first = end;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        *--first = '0' + rest % 10;
    while (rest /= 10);
    if (number < 0)
        *--first = '-';
    text_append(out, first, end - first);
}

void print_quoted(struct text *out, const char *string)
{
    text_append(out, "\"", 1);
    while (*string) {
        const char *start = string;
        while (*string >= ' ' && *string <= '~' && *string != '"' && *string != '\\')
            string++;
        text_append(out, start, string - start);
        if (*string == '"' || *string == '\\')
            text_append(out, (char[]){'\\', *string}, 2);
        else if (*string == '\n')
            text_add(out, "\\n");
        else if (*string)
            text_format(out, "\\x%02x", (unsigned char)*string);
        string += *string != 0;
    }
    text_append(out, "\"", 1);
}
