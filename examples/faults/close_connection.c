/* A null dereference: one callee clears a member that the next one reads through. */
#include <stdio.h>
#include <stdlib.h>

struct peer {
    long bytes_sent;
};

struct connection {
    struct peer *peer;
};

static void disconnect(struct connection *connection)
{
    free(connection->peer);
    connection->peer = NULL;
}

static void log_traffic(const struct connection *connection)
{
    printf("%ld bytes sent\n", connection->peer->bytes_sent);
}

void close_connection(struct connection *connection)
{
#ifdef FIXED
    log_traffic(connection);
    disconnect(connection);
#else
    disconnect(connection);
    log_traffic(connection); /* expect: null-dereference */
#endif
}
