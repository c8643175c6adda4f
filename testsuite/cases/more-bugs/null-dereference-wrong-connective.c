/* A guard joins its null test and its field test with the wrong operator. */
#include <string.h>

struct cert { int expired; const char *subject; };
struct peer { struct cert *cert; int anonymous_ok; unsigned rejected; };

static int reject(struct peer *p)
{
    p->rejected++;
    return -1;
}

int peer_verify(struct peer *p, const char *expected)
{
    const struct cert *c = p->cert;
    if (!c && p->anonymous_ok)
        return 0;
#ifdef FIXED
    if (!c || c->expired)
#else
    if (!c && c->expired) /* expect: null-dereference */
#endif
        return reject(p);
    if (strcmp(c->subject, expected) != 0)
        return reject(p);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    struct peer p = { NULL, 0, 0 };
    peer_verify(&p, "db");
    return 0;
}
#endif
