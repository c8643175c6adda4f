/* Failure jumps back to the entry point, which frees every tracked block, so the allocator never returns null. */
#include <setjmp.h>
#include <stdlib.h>

struct cell { struct cell *made_before, *inner; };
struct reader { jmp_buf fail; struct cell *made; const char *at; };

static struct cell *new_cell(struct reader *r)
{
    struct cell *c = malloc(sizeof *c);
    if (!c)
        longjmp(r->fail, 1);
    c->made_before = r->made;
    return r->made = c;
}

static struct cell *read_group(struct reader *r, int depth)
{
    if (*r->at != '(')
        return NULL;
    r->at++;
    struct cell *c = new_cell(r);
    if (depth > 64)
        longjmp(r->fail, 2);
    c->inner = read_group(r, depth + 1);
    if (*r->at++ != ')')
        longjmp(r->fail, 2);
    return c;
}

static int guarded_depth(struct reader *r)
{
    if (setjmp(r->fail))
        return -1;
    int depth = 0;
    for (struct cell *c = read_group(r, 0); c; c = c->inner)
        depth++;
    return depth;
}

int nesting_depth(const char *text)
{
    struct reader r = { .at = text };
    int depth = guarded_depth(&r);
    for (struct cell *c = r.made, *next; c; c = next) {
        next = c->made_before;
        free(c);
    }
    return depth;
}

#ifdef DRIVER
int main(void) { return nesting_depth("((()))") != 3 || nesting_depth("(()") != -1 || nesting_depth(""); }
#endif
