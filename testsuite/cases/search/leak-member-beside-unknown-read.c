/* Reading an element of one array says nothing about the block in another structure's member. */
#include <stdlib.h>
#include <string.h>

struct names { char *base; };

int choose(struct names *names, char **files, int which)
{
    names->base = strdup("default");
    const char *file = files[which];
    if (!file)
        return 0;
#ifdef FIXED
    free(names->base);
#endif
    names->base = strdup(file); /* expect: leak */
    return 1;
}
