#include "tool/command.h"

#include "support/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum status command_fail(const char *format, ...)
{
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "phial: error: %s\n", text_string(&message));
    text_free(&message);
    return STATUS_BAD_INPUT;
}

bool command_write(const char *path, const struct text *contents)
{
    struct text error = {0};
    if (path && strcmp(path, "-") != 0)
        file_write(path, text_string(contents), contents->length, &error);
    else if (fwrite(text_string(contents), 1, contents->length, stdout) != contents->length ||
             fflush(stdout) != 0)
        text_format(&error, "standard output: %s", strerror(errno));
    bool written = !error.length;
    if (!written)
        command_fail("cannot write %s", error.bytes);
    text_free(&error);
    return written;
}

static _Noreturn void show_help(struct arena *arena, const struct command_syntax *syntax)
{
    printf("usage: phial %s [OPTION...] %s\n\n%s\n\n", syntax->name, syntax->operands,
           syntax->description);
    for (size_t i = 0; i < syntax->option_count; i++) {
        const struct command_option *option = &syntax->options[i];
        const char *letter = option->letter ? string_format(arena, "-%c,", option->letter) : "";
        const char *name = string_format(arena, "--%s %s", option->name,
                                         option->placeholder ? option->placeholder : "");
        printf("  %3s %-20s %s\n", letter, name, option->help);
    }
    printf("  -h, %-20s show this help\n", "--help");
    exit(STATUS_CLEAN);
}

static _Noreturn void refuse(const struct command_syntax *syntax, const char *cause)
{
    command_fail("%s", cause);
    fprintf(stderr, "usage: phial %s [OPTION...] %s\nSee 'phial %s --help'.\n", syntax->name,
            syntax->operands, syntax->name);
    exit(STATUS_BAD_INPUT);
}

/* Sets `attached` to the value that is part of the word, or NULL. */
static const struct command_option *find_option(struct arena *arena,
                                                const struct command_syntax *syntax,
                                                const char *word, const char **attached)
{
    bool is_long = word[1] == '-';
    const char *name = word + 1 + is_long;
    size_t length = is_long ? strcspn(name, "=") : 1;
    *attached = name[length] ? name + length + is_long : NULL;
    name = string_copy(arena, name, length);
    string_vector names = {0};
    for (size_t i = 0; i < syntax->option_count; i++) {
        const struct command_option *option = &syntax->options[i];
        if (is_long ? !strcmp(option->name, name) : option->letter == *name)
            return option;
        VECTOR_PUSH(arena, &names, option->name);
    }
    VECTOR_PUSH(arena, &names, "help");
    if (!is_long)
        refuse(syntax, string_format(arena, "unknown option '-%s'", name));
    refuse(syntax, string_format(arena, "unknown option '--%s'; did you mean '--%s'?", name,
                                 string_nearest(name, names.items, names.count)));
}

/* Returns the last word that the option takes. */
static char **read_option(struct arena *arena, const struct command_syntax *syntax, char **words)
{
    const char *value;
    const struct command_option *option = find_option(arena, syntax, *words, &value);
    if (option->flag) {
        if (value)
            refuse(syntax, string_format(arena, "'--%s' takes no value", option->name));
        *option->flag = true;
        return words;
    }
    if (!value)
        value = *++words;
    if (!value || !*value)
        refuse(syntax, string_format(arena, "'--%s' needs a value", option->name));
    if (option->values)
        VECTOR_PUSH(arena, option->values, value);
    else
        *option->value = value;
    return words;
}

string_vector command_parse(struct arena *arena, const struct command_syntax *syntax, char **words)
{
    string_vector operands = {0};
    for (bool options_ended = false; *words; words++) {
        if (options_ended || (*words)[0] != '-' || !(*words)[1])
            VECTOR_PUSH(arena, &operands, *words);
        else if (!strcmp(*words, "--"))
            options_ended = true;
        else if (!strcmp(*words, "--help") || !strcmp(*words, "-h"))
            show_help(arena, syntax);
        else
            words = read_option(arena, syntax, words);
    }
    if (operands.count < syntax->least_operands)
        refuse(syntax, string_format(arena, "expected %s", syntax->operands));
    return operands;
}
