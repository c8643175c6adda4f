/* A private copy made for one mode is freed under the flag of a different mode, many options later. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *first_line(const char *s) { return strndup(s, strcspn(s, "\n")); }

int list_entry(const char *name, unsigned mode, int shorten, int verbose)
{
    char *owned = NULL;
    int n = 0;
    if (shorten) {
        owned = first_line(name);
        if (!owned)
            return -1;
        name = owned;
    }
    if (mode & 0100000) n += printf("f");
    if (mode & 0040000) n += printf("d");
    if (mode & 0020000) n += printf("c");
    if (mode & 0010000) n += printf("p");
    if (mode & 04000) n += printf("U");
    if (mode & 02000) n += printf("G");
    if (mode & 01000) n += printf("T");
    if (mode & 0400) n += printf("ur");
    if (mode & 0200) n += printf("uw");
    if (mode & 0100) n += printf("ux");
    if (mode & 040) n += printf("gr");
    if (mode & 020) n += printf("gw");
    if (mode & 010) n += printf("gx");
    if (mode & 04) n += printf("or");
    if (mode & 02) n += printf("ow");
    if (mode & 01) n += printf("ox");
    n += printf(" %s%s\n", name, verbose ? " (local)" : "");
#ifdef FIXED
    if (shorten)
#else
    if (verbose)
#endif
        free(owned);
    return n; /* expect: leak */
}

#ifdef DRIVER
int main(void) { return list_entry("a\nb", 0644, 1, 0) <= 0; }
#endif
