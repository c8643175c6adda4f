/* Each step returns its input when nothing changes and a copy otherwise, and a result is freed only if it differs from its input. */
#include <stdlib.h>
#include <string.h>

static const char *replaced(const char *s, char from, char to)
{
    const char *hit = strchr(s, from);
    if (!hit)
        return s;
    char *copy = strdup(s);
    if (copy)
        for (char *p = copy + (hit - s); *p; p++)
            if (*p == from)
                *p = to;
    return copy;
}

int same_option(const char *given, const char *canonical)
{
    const char *dashed = replaced(given, '_', '-');
    const char *plain = dashed ? replaced(dashed, ' ', '-') : NULL;
    int same = plain ? !strcmp(plain, canonical) : -1;
    if (plain != dashed)
        free((char *)plain);
    if (dashed != given)
        free((char *)dashed);
    return same;
}

int is_dry_run(int spaced)
{
    char spelled[] = "dry run";
    return same_option(spaced ? spelled : "dry-run", "dry-run");
}

#ifdef DRIVER
int main(void) { return same_option("a_b c", "a-b-c") != 1 || same_option("a_b", "ab") || is_dry_run(0) + is_dry_run(1) != 2; }
#endif
