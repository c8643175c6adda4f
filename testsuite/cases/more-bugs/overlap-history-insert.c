/* A move-to-front list opens its first slot with memcpy. */
#include <string.h>

struct mark { int line, column; };
struct history { struct mark recent[8]; unsigned pushes; };

static void marks_copy(struct mark *to, const struct mark *from, size_t n)
{
#ifdef FIXED
    memmove(to, from, n * sizeof *to);
#else
    memcpy(to, from, n * sizeof *to);
#endif
}

void history_push(struct history *h, int line, int column)
{
    struct mark *front = h->recent;
    if (front->line == line) {
        front->column = column;
        return;
    }
    marks_copy(front + 1, front, 7); /* expect: overlap */
    *front = (struct mark){ line, column };
    h->pushes++;
}

#ifdef DRIVER
int main(void)
{
    struct history h = { 0 };
    history_push(&h, 10, 2);
    return 0;
}
#endif
