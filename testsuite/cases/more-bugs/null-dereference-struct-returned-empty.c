/* A URL splitter returns a struct whose query is null when there is none, and a helper measures it. */
#include <string.h>

struct url { const char *path; size_t path_len; const char *query; };

static struct url url_split(const char *target)
{
    struct url u = { target, strcspn(target, "?"), NULL };
    if (target[u.path_len] == '?')
        u.query = target + u.path_len + 1;
    return u;
}

static size_t escaped_length(const char *s)
{
    size_t n = 0;
    for (; *s; s++)
        n += *s == ' ' ? 3 : 1;
    return n;
}

size_t cache_key_length(const char *target)
{
    struct url u = url_split(target);
    size_t n = u.path_len + 1;
#ifdef FIXED
    if (!u.query)
        return n;
#endif
    return n + escaped_length(u.query); /* expect: null-dereference */
}

#ifdef DRIVER
int main(void)
{
    cache_key_length("/index.html");
    return 0;
}
#endif
