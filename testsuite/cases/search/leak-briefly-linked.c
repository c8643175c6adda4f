/* A callee that links its argument in, and out again, has not taken it. */
#include <stdlib.h>

struct frame { int depth; };
struct parser { struct frame *current; struct parser *outer; };

void trace(char *buffer);

static void run_in(struct parser *parser, struct frame *frame)
{
    char buffer[8];
    parser->current = frame;
    trace(buffer);
    parser->outer->current = NULL;
    parser->current = NULL;
}

void parse(struct parser *parser)
{
    struct frame *frame = calloc(1, sizeof *frame);
    if (!frame)
        return;
    run_in(parser, frame);
#ifdef FIXED
    free(frame);
#endif
} /* expect: leak */
