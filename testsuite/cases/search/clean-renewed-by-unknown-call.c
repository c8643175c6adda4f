/* An unknown function that gets the structure may give its member a new block. */
#include <stdlib.h>

struct session { int *counts; };

void renew(struct session *session);

int restart(struct session *session)
{
    free(session->counts);
    renew(session);
    return session->counts[0];
}
