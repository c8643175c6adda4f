/* A full cache has a tail, and a page leaves both the index and the recency list before it is reused. */
#include <stdlib.h>

struct page { struct page *newer, *older; unsigned char id; };
struct cache { struct page *index[256], *newest, *oldest; int count; };

static void detach(struct cache *c, struct page *p)
{
    *(p->newer ? &p->newer->older : &c->newest) = p->older;
    *(p->older ? &p->older->newer : &c->oldest) = p->newer;
}

static int touch(struct cache *c, unsigned char id)
{
    struct page *p = c->index[id];
    int hit = p != NULL;
    if (hit) {
        detach(c, p);
    } else if (c->count == 3) {
        p = c->oldest;
        c->index[p->id] = NULL;
        detach(c, p);
    } else if ((p = malloc(sizeof *p))) {
        c->count++;
    } else {
        return 0;
    }
    *p = (struct page){ NULL, c->newest, id };
    if (c->oldest)
        c->newest->newer = p;
    else
        c->oldest = p;
    c->index[id] = c->newest = p;
    return hit;
}

int cache_hits(const char *trace)
{
    struct cache c = { 0 };
    int hits = 0;
    while (*trace)
        hits += touch(&c, *trace++);
    while (c.count--) {
        struct page *p = c.newest;
        detach(&c, p);
        free(p);
    }
    return hits;
}

#ifdef DRIVER
int main(void) { return cache_hits("abcadab") != 2 || cache_hits("aa") != 1 || cache_hits(""); }
#endif
