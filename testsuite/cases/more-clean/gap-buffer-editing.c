/* Four cursors stay ordered within one block, and all are rebuilt from lengths when the block is replaced. */
#include <stdlib.h>
#include <string.h>

struct editor { char *start, *gap, *rest, *end; };

static int widen(struct editor *e)
{
    size_t front = e->gap - e->start, back = e->end - e->rest, size = 2 * (front + back) + 2;
    char *block = malloc(size);
    if (!block)
        return 0;
    memcpy(block, e->start, front);
    memcpy(block + size - back, e->rest, back);
    free(e->start);
    *e = (struct editor){ block, block + front, block + size - back, block + size };
    return 1;
}

char *replay_keys(const char *keys)
{
    struct editor e;
    if (!(e.start = e.gap = malloc(2)))
        return NULL;
    e.rest = e.end = e.start + 2;
    for (;; keys++) {
        if (e.gap == e.rest && !widen(&e)) {
            free(e.start);
            return NULL;
        }
        if (!*keys)
            break;
        if (*keys == '<') {
            if (e.gap > e.start)
                *--e.rest = *--e.gap;
        } else if (*keys == '>') {
            if (e.rest < e.end)
                *e.gap++ = *e.rest++;
        } else {
            *e.gap++ = *keys;
        }
    }
    memmove(e.gap, e.rest, e.end - e.rest);
    e.gap[e.end - e.rest] = '\0';
    return e.start;
}

#ifdef DRIVER
int main(void)
{
    char *s = replay_keys("<ade<<bc>>>fg<");
    int bad = !s || strcmp(s, "abcdefg");
    free(s);
    return bad;
}
#endif
