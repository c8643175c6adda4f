/* A closed slot keeps its stale pointer, but its generation has moved on, so no handle can reach it. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct handle { unsigned index; uint64_t generation; };
static struct slot { uint64_t generation; char *name; } slots[4];

static struct slot *resolve(struct handle h)
{
    if (h.index >= 4 || !(h.generation & 1) || slots[h.index].generation != h.generation)
        return NULL;
    return &slots[h.index];
}

struct handle name_open(const char *name)
{
    for (unsigned i = 0; i < 4; i++)
        if (slots[i].generation % 2 == 0 && (slots[i].name = strdup(name)))
            return (struct handle){ i, ++slots[i].generation };
    return (struct handle){ 0, 0 };
}

void name_close(struct handle h)
{
    struct slot *s = resolve(h);
    if (s) {
        free(s->name);
        s->generation++;
    }
}

size_t name_length(struct handle h) { return resolve(h) ? strlen(resolve(h)->name) : 0; }

size_t length_across_close(const char *name)
{
    struct handle h = name_open(name);
    size_t n = name_length(h);
    name_close(h);
    n += name_length(h);
    name_close(h);
    return n;
}

#ifdef DRIVER
int main(void) { return length_across_close("four") != 4 || length_across_close("xy") != 2; }
#endif
