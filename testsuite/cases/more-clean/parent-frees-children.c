/* Blocks belong to a parent, so results that are dropped are still freed, and an adopted one outlives its first owner. */
#include <stdlib.h>
#include <string.h>

struct block { struct block *child, *sibling, **back; char text[16]; };

static void disown(struct block *b)
{
    if (b->back && (*b->back = b->sibling))
        b->sibling->back = b->back;
}

static void adopt(struct block *parent, struct block *b)
{
    disown(b);
    if ((b->sibling = parent->child))
        b->sibling->back = &b->sibling;
    *(b->back = &parent->child) = b;
}

static struct block *block_new(struct block *parent, const char *text)
{
    struct block *b = calloc(1, sizeof *b);
    if (!b)
        return NULL;
    memcpy(b->text, text, strnlen(text, sizeof b->text - 1));
    if (parent)
        adopt(parent, b);
    return b;
}

static void block_free(struct block *b)
{
    while (b->child)
        block_free(b->child);
    disown(b);
    free(b);
}

int kept_length(const char *text)
{
    struct block *session = block_new(NULL, "session"), *request, *reply = NULL;
    if (!session)
        return -1;
    if ((request = block_new(session, "request"))) {
        block_new(request, "scratch");
        if ((reply = block_new(request, text)))
            adopt(session, reply);
        block_free(request);
    }
    int n = reply ? (int)strlen(reply->text) : -1;
    block_free(session);
    return n;
}

#ifdef DRIVER
int main(void) { return kept_length("hello") != 5; }
#endif
