/* When a listed node is resized its neighbours still hold the old address, and both are repaired before anyone follows them. */
#include <stdlib.h>
#include <string.h>

struct ring { struct ring *prev, *next; };
struct line { struct ring link; size_t len; char text[]; };

static int extend(struct ring *head, char c, int fresh)
{
    struct line *old = fresh ? NULL : (struct line *)head->prev;
    size_t len = old ? old->len : 0;
    struct line *l = realloc(old, sizeof *l + len + 1);
    if (!l)
        return -1;
    if (fresh)
        l->link = (struct ring){ head->prev, head };
    l->link.prev->next = l->link.next->prev = &l->link;
    l->text[len] = c;
    l->len = len + 1;
    return 0;
}

size_t longest_line(const char *s)
{
    struct ring head = { &head, &head };
    size_t longest = 0;
    for (int fresh = 1; *s && !extend(&head, *s, fresh); s++)
        fresh = *s == '\n';
    for (struct ring *r = head.next; r != &head;) {
        struct line *l = (struct line *)r;
        size_t len = l->len - (l->text[l->len - 1] == '\n');
        if (len > longest)
            longest = len;
        r = r->next;
        free(l);
    }
    return longest;
}

#ifdef DRIVER
int main(void) { return longest_line("ab\nlong\n\nc") != 4 || longest_line(""); }
#endif
