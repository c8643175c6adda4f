/* The dummy head lives on the stack but only its successor is returned, and half a list's length can always be walked. */
#include <stddef.h>

struct row { struct row *next; int rank; };

static struct row *merge(struct row *a, struct row *b)
{
    struct row dummy, *tail = &dummy;
    while (a && b) {
        struct row **least = a->rank <= b->rank ? &a : &b;
        tail = tail->next = *least;
        *least = tail->next;
    }
    tail->next = a ? a : b;
    return dummy.next;
}

static struct row *sort_counted(struct row *list, size_t n)
{
    if (n < 2)
        return list;
    struct row *cut = list;
    for (size_t i = 1; i < n / 2; i++)
        cut = cut->next;
    struct row *back = cut->next;
    cut->next = NULL;
    return merge(sort_counted(list, n / 2), sort_counted(back, n - n / 2));
}

int sort_and_get_least(struct row **list)
{
    size_t n = 0;
    for (struct row *r = *list; r; r = r->next)
        n++;
    *list = sort_counted(*list, n);
    return n ? (*list)->rank : -1;
}

#ifdef DRIVER
int main(void)
{
    struct row r[5] = { { r + 1, 9 }, { r + 2, 4 }, { r + 3, 7 }, { r + 4, 2 }, { NULL, 5 } };
    struct row *list = r, *none = NULL;
    return sort_and_get_least(&list) != 2 || list->next->rank != 4 || sort_and_get_least(&none) != -1;
}
#endif
