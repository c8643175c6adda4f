/* A tagged reply's destructor was not taught about the newer variant that also owns memory. */
#include <stdlib.h>
#include <string.h>

enum tag { T_INT, T_STATUS, T_ERROR };
struct reply { enum tag tag; union { long n; char *status; struct { int code; char *text; } error; } u; };

static int reply_parse(struct reply *r, const char *line)
{
    if (line[0] == '+') {
        r->tag = T_STATUS;
        return (r->u.status = strdup(line + 1)) ? 0 : -1;
    }
    if (line[0] == '-') {
        r->tag = T_ERROR;
        r->u.error.code = 1;
        return (r->u.error.text = strdup(line + 1)) ? 0 : -1;
    }
    r->tag = T_INT;
    r->u.n = atol(line);
    return 0;
}

static void reply_clear(struct reply *r)
{
    if (r->tag == T_STATUS)
        free(r->u.status);
#ifdef FIXED
    if (r->tag == T_ERROR)
        free(r->u.error.text);
#endif
}

int reply_is_ok(const char *line)
{
    struct reply r;
    if (reply_parse(&r, line) < 0)
        return 0;
    int ok = r.tag != T_ERROR;
    reply_clear(&r);
    return ok; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    reply_is_ok("-busy");
    return 0;
}
#endif
