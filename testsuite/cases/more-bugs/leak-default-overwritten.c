/* An option replaces a member's allocated default without freeing it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct options { char *socket_dir; int verbose; };

static int options_defaults(struct options *o)
{
    o->verbose = 0;
    o->socket_dir = strdup("run");
    return o->socket_dir ? 0 : -1;
}

int show_options(int argc, char **argv)
{
    struct options o;
    if (options_defaults(&o) < 0)
        return -1;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "-v") == 0) {
            o.verbose++;
        } else if (strncmp(argv[i], "-d", 2) == 0) {
#ifdef FIXED
            free(o.socket_dir);
#endif
            o.socket_dir = strdup(argv[i] + 2); /* expect: leak */
            if (!o.socket_dir)
                return -1;
        }
    }
    printf("%s %d\n", o.socket_dir, o.verbose);
    free(o.socket_dir);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    show_options(2, (char *[]){ "prog", "-dstate" });
    return 0;
}
#endif
