/* A destructor takes care of the members; a plain releaser does not. */
#include <phial.h>
#include <stdlib.h>
#include <string.h>

struct conn {
    char *host;
};

PHIAL_DESTRUCTOR(1) void conn_close(struct conn *conn);

void closed_twice(const char *host)
{
    struct conn *conn = malloc(sizeof *conn);
    if (!conn)
        return;
    conn->host = strdup(host);
    conn_close(conn);
#ifndef FIXED
    conn_close(conn); /* expect: double-free */
#endif
}
