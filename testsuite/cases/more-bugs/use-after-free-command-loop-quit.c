/* A command loop ignores the result saying that the session was destroyed and goes round again. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdlib.h>

struct session { unsigned commands; int echo; };
enum { KEEP, GONE };

static void session_destroy(struct session *s) { free(s); }

static int dispatch(struct session *s, char op)
{
    s->commands++;
    switch (op) {
    case 'e':
        s->echo = !s->echo;
        return KEEP;
    case 'q':
        session_destroy(s);
        return GONE;
    default:
        return KEEP;
    }
}

int serve(const char *script)
{
    int state = KEEP;
    struct session *s = calloc(1, sizeof *s);
    if (!s)
        return -1;
    for (; *script; script++) {
        state = dispatch(s, *script); /* expect: use-after-free */
#ifdef FIXED
        if (state == GONE)
            break;
#endif
    }
    if (state == KEEP)
        session_destroy(s);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    serve("eqe");
    return 0;
}
#endif
