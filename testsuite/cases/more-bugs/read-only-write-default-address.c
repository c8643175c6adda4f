/* A splitter cuts its argument in place, and the default argument is a string literal. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct endpoint { char *host; int port; };

static void endpoint_split(struct endpoint *e, char *spec)
{
    char *colon = strchr(spec, ':');
    e->host = spec;
    e->port = 80;
    if (colon) {
        *colon = '\0';
        e->port = atoi(colon + 1);
    }
}

int print_listen_address(char *configured)
{
    struct endpoint e;
#ifdef FIXED
    char fallback[] = "any:8080";
#else
    char *fallback = "any:8080";
#endif
    endpoint_split(&e, configured ? configured : fallback); /* expect: read-only-write */
    return printf("%s port %d\n", e.host, e.port);
}

#ifdef DRIVER
int main(void)
{
    print_listen_address(NULL);
    return 0;
}
#endif
