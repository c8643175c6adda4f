/* A double free: a function that frees its argument only when it fails, and a tidy caller. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int send_or_drop(int socket, char *message)
{
    if (write(socket, message, strlen(message)) < 0) {
        free(message);
        return -1;
    }
    return 0;
}

int greet(int socket, const char *name)
{
    char *message = strdup(name);
    if (!message)
        return -1;
    if (send_or_drop(socket, message) < 0) {
#ifndef FIXED
        free(message); /* expect: double-free */
#endif
        return -1;
    }
    free(message);
    return 0;
}
