/* A content type falls back to a string literal that the response's destructor frees. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct response { int status; char *type; };

static char *guess_type(const char *path)
{
    const char *dot = strrchr(path, '.');
    if (dot && strcmp(dot, ".html") == 0)
        return strdup("text/html");
#ifdef FIXED
    return strdup("application/octet-stream");
#else
    return "application/octet-stream";
#endif
}

static void response_done(struct response *r)
{
    free(r->type);
    r->type = NULL;
}

int send_head(const char *path)
{
    struct response r = { 200, guess_type(path) };
    if (!r.type)
        return -1;
    printf("%d %s\n", r.status, r.type);
    response_done(&r); /* expect: invalid-free */
    return 0;
}

#ifdef DRIVER
int main(void)
{
    send_head("logo.bin");
    return 0;
}
#endif
