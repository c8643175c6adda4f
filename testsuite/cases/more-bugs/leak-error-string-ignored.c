/* A validator returns an allocated message through an out-parameter, and the fallback path drops it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int fail_with(char **err, const char *what)
{
    *err = strdup(what);
    return -1;
}

static int parse_timeout(const char *text, long *secs, char **err)
{
    char *end;
    *secs = strtol(text, &end, 10);
    if (end == text)
        return fail_with(err, "not a number");
    if (*secs < 0)
        return fail_with(err, "negative");
    return 0;
}

long timeout_or_default(const char *text)
{
    char *err = NULL;
    long secs;
    if (parse_timeout(text, &secs, &err) == 0)
        return secs;
    fprintf(stderr, "timeout: %s\n", err ? err : "out of memory");
#ifdef FIXED
    free(err);
#endif
    return 30; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    timeout_or_default("soon");
    return 0;
}
#endif
