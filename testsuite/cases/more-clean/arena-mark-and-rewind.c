/* Rewinding frees only chunks newer than the mark, so text allocated before the mark stays valid. */
#include <stdlib.h>
#include <string.h>

struct chunk { struct chunk *older; size_t used, size; char bytes[]; };
struct mark { struct chunk *chunk; size_t used; };

static char *arena_copy(struct chunk **arena, const char *s)
{
    size_t need = strlen(s) + 1;
    struct chunk *c = *arena;
    if (!c || c->size - c->used < need) {
        size_t size = need > 16 ? need : 16;
        if (!(c = malloc(sizeof *c + size)))
            return NULL;
        c->older = *arena;
        c->used = 0;
        c->size = size;
        *arena = c;
    }
    c->used += need;
    return memcpy(c->bytes + c->used - need, s, need);
}

static void arena_rewind(struct chunk **arena, struct mark m)
{
    while (*arena != m.chunk) {
        struct chunk *c = *arena;
        *arena = c->older;
        free(c);
    }
    if (m.chunk)
        m.chunk->used = m.used;
}

int count_equal(const char *key, const char *const *words, int n)
{
    struct chunk *arena = NULL;
    int hits = 0;
    char *kept = arena_copy(&arena, key);
    if (!kept)
        return -1;
    struct mark m = { arena, arena->used };
    for (int i = 0; i < n; i++) {
        char *scratch = arena_copy(&arena, words[i]);
        hits += scratch && !strcmp(scratch, kept);
        arena_rewind(&arena, m);
    }
    arena_rewind(&arena, (struct mark){ 0 });
    return hits;
}

#ifdef DRIVER
int main(void) { return count_equal("ox", (const char *[]){ "ox", "much longer than one chunk", "ox" }, 3) != 2; }
#endif
