/* Scope exit frees whatever has not been stolen, and stealing leaves a null behind. */
#include <stdlib.h>
#include <string.h>

struct login { char *user, *host; };

static void release(void *slot)
{
    void *p;
    memcpy(&p, slot, sizeof p);
    free(p);
}
#define scoped __attribute__((cleanup(release)))
#define steal(p) ({ __typeof__(p) taken_ = (p); (p) = NULL; taken_; })

struct login *login_parse(const char *spec)
{
    scoped struct login *l = malloc(sizeof *l);
    const char *at = strchr(spec, '@');
    if (!l || !at)
        return NULL;
    scoped char *user = strndup(spec, at - spec);
    if (!user || !*user)
        return NULL;
    scoped char *host = strdup(at + 1);
    if (!host || !*host)
        return NULL;
    l->user = steal(user);
    l->host = steal(host);
    return steal(l);
}

int login_is_root(const char *spec)
{
    scoped struct login *l = login_parse(spec);
    if (!l)
        return -1;
    scoped char *user = l->user;
    scoped char *host = l->host;
    return !strcmp(user, "root") && *host;
}

#ifdef DRIVER
int main(void) { return login_is_root("root@x") != 1 || login_is_root("a@") + login_is_root("@b") + login_is_root("") != -3; }
#endif
