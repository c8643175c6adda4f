/* The ring has no null link and no sentinel, and its last node is recognised by pointing at itself. */
#include <stdlib.h>

struct seat { struct seat *next; unsigned number; };

unsigned last_seat(unsigned seats, unsigned step)
{
    struct seat *tail = NULL;
    unsigned made = 0;
    while (made < seats) {
        struct seat *s = malloc(sizeof *s);
        if (!s)
            break;
        s->number = ++made;
        if (made == 1) {
            s->next = s;
        } else {
            s->next = tail->next;
            tail->next = s;
        }
        tail = s;
    }
    if (!made)
        return 0;
    while (tail->next != tail) {
        for (unsigned i = 1; i < step; i++)
            tail = tail->next;
        struct seat *out = tail->next;
        tail->next = out->next;
        free(out);
    }
    unsigned number = tail->number;
    free(tail);
    return made == seats ? number : 0;
}

#ifdef DRIVER
int main(void) { return last_seat(7, 3) != 4 || last_seat(1, 5) != 1 || last_seat(0, 2); }
#endif
