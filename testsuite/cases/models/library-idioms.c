/* Correct uses of library functions whose models have more to them than reading and writing. */
#define _GNU_SOURCE
#include <error.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int error_exits(int *number)
{
    if (!number)
        error(EXIT_FAILURE, 0, "no number");
    return *number;
}

void sent_through_a_pipe(int descriptor)
{
    char *message = strdup("hello");
    if (write(descriptor, &message, sizeof message) != sizeof message)
        abort();
}

char memory_stream(void)
{
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return 0;
    fputs("x", stream);
    fclose(stream);
    char first = text[0];
    free(text);
    return first;
}

int allocates_only_on_success(const char *host)
{
    struct addrinfo *found;
    if (getaddrinfo(host, NULL, NULL, &found))
        return -1;
    int family = found->ai_family;
    freeaddrinfo(found);
    return family;
}

char *buffer_or_new(void)
{
    free(realpath(".", NULL));
    char *buffer = malloc(4096);
    if (!buffer)
        return NULL;
    char *path = getcwd(buffer, 4096);
    if (!path)
        free(buffer);
    return path;
}
