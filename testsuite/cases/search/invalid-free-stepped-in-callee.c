/* A helper steps its parameter over leading blanks, and then frees it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_and_drop(char *text)
{
#ifndef FIXED
    while (*text == ' ')
        text++;
#endif
    puts(text);
    free(text);
}

void banner(const char *words)
{
    char *text = strdup(words);
    if (text)
        print_and_drop(text); /* expect: invalid-free */
}
