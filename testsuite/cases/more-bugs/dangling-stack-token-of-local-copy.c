/* A parser splits a local copy of its line and hands back a pointer into the copy. */
#include <string.h>

static char *skip_field(char *s)
{
    while (*s && *s != ' ')
        s++;
    return *s ? s + 1 : s;
}

static int request_target(const char *line, const char **target)
{
#ifdef FIXED
    static char copy[128];
#else
    char copy[128];
#endif
    if (strlen(line) >= sizeof copy)
        return -1;
    strcpy(copy, line);
    *target = skip_field(copy);
    return 0;
}

int is_absolute_request(const char *line)
{
    const char *target;
    if (request_target(line, &target) < 0)
        return 0;
    return target[0] == '/'; /* expect: dangling-stack */
}

#ifdef DRIVER
int main(void)
{
    is_absolute_request("GET /a");
    return 0;
}
#endif
