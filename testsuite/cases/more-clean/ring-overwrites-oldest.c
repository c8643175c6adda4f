/* Only slots between the two free-running counters hold lines, so the others are never read or freed. */
#include <stdlib.h>
#include <string.h>

#define SLOTS 4u
struct history { char *line[SLOTS]; unsigned in, out; };

static int remember(struct history *h, const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return -1;
    if (h->in - h->out == SLOTS)
        free(h->line[h->out++ & (SLOTS - 1)]);
    h->line[h->in++ & (SLOTS - 1)] = copy;
    return 0;
}

size_t tail_bytes(const char *const *lines, size_t n)
{
    struct history h;
    size_t bytes = 0;
    h.in = h.out = -2u;
    for (size_t i = 0; i < n; i++)
        if (remember(&h, lines[i]))
            break;
    for (unsigned i = h.out; i != h.in; i++)
        bytes += strlen(h.line[i % SLOTS]);
    while (h.out != h.in)
        free(h.line[h.out++ % SLOTS]);
    return bytes;
}

#ifdef DRIVER
int main(void)
{
    const char *lines[] = { "aaaa", "bbbb", "c", "dd", "e", "ff" };
    return tail_bytes(lines, 6) != 6 || tail_bytes(lines, 1) != 4 || tail_bytes(lines, 0);
}
#endif
