/* Interning builds its entry first and forgets it when the name is already in the table. */
#include <stdlib.h>
#include <string.h>

struct atom { struct atom *next; char name[24]; };
struct atoms { struct atom *head; };

static struct atom *atom_new(const char *name)
{
    struct atom *a = calloc(1, sizeof *a);
    for (size_t i = 0; a && name[i] && i < sizeof a->name - 1; i++)
        a->name[i] = name[i] | 0x20;
    return a;
}

static struct atom *insert_unique(struct atoms *t, struct atom *a)
{
    for (struct atom *e = t->head; e; e = e->next)
        if (strcmp(e->name, a->name) == 0)
            return e;
    a->next = t->head;
    return t->head = a;
}

const char *intern(struct atoms *t, const char *name)
{
    struct atom *fresh = atom_new(name);
    if (!fresh)
        return NULL;
    struct atom *kept = insert_unique(t, fresh);
#ifdef FIXED
    if (kept != fresh)
        free(fresh);
#endif
    return kept->name; /* expect: leak */
}

#ifdef DRIVER
int main(void)
{
    struct atoms t = { NULL };
    intern(&t, "Host");
    intern(&t, "host");
    free(t.head);
    return 0;
}
#endif
