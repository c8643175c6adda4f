/* The old message may be one of the format arguments, so it is freed only after the new one is complete. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int reformat(char **message, const char *fmt, ...)
{
    va_list ap, again;
    char *fresh = NULL;
    va_start(ap, fmt);
    va_copy(again, ap);
    int n = vsnprintf(NULL, 0, fmt, ap);
    if (n >= 0 && (fresh = malloc(n + 1u))) {
        vsnprintf(fresh, n + 1u, fmt, again);
        free(*message);
        *message = fresh;
    }
    va_end(again);
    va_end(ap);
    return fresh ? n : -1;
}

char *describe_error(int code, const char *const *callers)
{
    char *message = NULL;
    if (reformat(&message, "error %d", code) < 0)
        return NULL;
    while (*callers && strlen(message) < 200)
        reformat(&message, "%s: %s", *callers++, message);
    return message;
}

#ifdef DRIVER
int main(void)
{
    char *m = describe_error(2, (const char *[]){ "open", "load", NULL });
    int bad = !m || strcmp(m, "load: open: error 2");
    free(m);
    return bad;
}
#endif
