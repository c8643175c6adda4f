/* The `phial` command: finds the subcommand and runs it. */
#include "tool/command.h"

#include <stdio.h>
#include <string.h>

static const struct command {
    const char *name;
    enum status (*run)(char **words);
    const char *summary;
} commands[] = {
    {"report", command_report, "merge findings as text, JSON, SARIF or HTML"},
    {"link", command_link, "analyse the units as one program, to find bugs that span them"},
    {"explain", command_explain, "say what a function frees, keeps, returns and requires"},
    {"query", command_query, "run Datalog rules over a program, and report their warnings"},
    {"baseline", command_baseline, "record today's findings, so that only new ones are reported"},
};

static void show_help(FILE *stream)
{
    fputs("usage: phial COMMAND [OPTION...] PATH...\n\n", stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-9s %s\n", commands[i].name, commands[i].summary);
    fputs("  help      show this help, or with a COMMAND, its options\n"
          "  version   show the version\n\n"
          "A PATH is a sidecar (-fplugin-arg-phial-json), an object or archive that embeds one\n"
          "(-fplugin-arg-phial-embed), or a folder to search for them.\n"
          "Exit status: 0 clean, 1 findings, 2 bad input.\n",
          stream);
}

static enum status run(const char *name, char **words)
{
    const char *names[COUNT_OF(commands)];
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (!strcmp(commands[i].name, name))
            return commands[i].run(words);
        names[i] = commands[i].name;
    }
    return command_fail("unknown command '%s'; did you mean '%s'? See 'phial help'.", name,
                        string_nearest(name, names, COUNT_OF(names)));
}

int main(int count, char **words)
{
    if (count < 2) {
        show_help(stderr);
        return STATUS_BAD_INPUT;
    }
    const char *name = words[1];
    if (!strcmp(name, "version") || !strcmp(name, "--version")) {
        puts("phial " PHIAL_VERSION);
        return STATUS_CLEAN;
    }
    if (strcmp(name, "help") != 0 && strcmp(name, "--help") != 0 && strcmp(name, "-h") != 0)
        return run(name, words + 2);
    if (count > 2)
        return run(words[2], (char *[]){"--help", NULL});
    show_help(stdout);
    return STATUS_CLEAN;
}
