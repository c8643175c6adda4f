/* Setting up one table does not hide that the other's block has been freed. */
#include <stdlib.h>

struct table { int *cells; };
struct decoder { struct table small, large; };
struct stream { struct decoder *decoder; };

static void prepare(struct table *table)
{
    free(table->cells);
    table->cells = calloc(8, sizeof *table->cells);
}

void restart(struct stream *stream)
{
    struct decoder *decoder = stream->decoder;
#ifndef FIXED
    free(decoder->large.cells);
#endif
    prepare(&decoder->small);
    prepare(&decoder->large); /* expect: double-free */
}
