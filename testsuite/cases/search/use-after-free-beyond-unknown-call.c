/* An unknown function that gets only a buffer cannot reach the member that dangles. */
#include <stdlib.h>

struct session { int *counts; };

void fill_in(char *buffer);

int finish(struct session *session)
{
    char buffer[16];
#ifndef FIXED
    free(session->counts);
#endif
    fill_in(buffer);
    return session->counts[0]; /* expect: use-after-free */
}
