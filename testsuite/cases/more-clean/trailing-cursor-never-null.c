/* The slow cursor only visits nodes that the fast one has already passed, so it needs no null test. */
#include <stddef.h>

struct hop { const struct hop *next; int id; };

int loop_entry(const struct hop *start)
{
    const struct hop *slow = start, *fast = start;
    do {
        if (!fast || !fast->next)
            return -1;
        fast = fast->next->next;
        slow = slow->next;
    } while (slow != fast);
    for (slow = start; slow != fast; fast = fast->next)
        slow = slow->next;
    return slow->id;
}

int id_from_end(const struct hop *start, size_t back)
{
    const struct hop *lead = start, *trail = NULL;
    if (loop_entry(start) != -1)
        return -1;
    size_t seen = 0;
    for (; lead; lead = lead->next, seen++) {
        if (seen == back)
            trail = start;
        else if (seen > back)
            trail = trail->next;
    }
    return seen > back ? trail->id : -1;
}

#ifdef DRIVER
int main(void)
{
    struct hop h[4] = { { h + 1, 10 }, { h + 2, 11 }, { h + 3, 12 }, { NULL, 13 } };
    int bad = id_from_end(h, 1) != 12 || id_from_end(h, 4) != -1 || id_from_end(NULL, 0) != -1;
    h[3].next = h + 1;
    return bad || loop_entry(h) != 11;
}
#endif
