/* A lookup's -1 for an unknown name is used as an index into the counters. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdlib.h>

static int level_index(char letter)
{
    switch (letter) {
    case 'I': return 0;
    case 'W': return 1;
    case 'E': return 2;
    default: return -1;
    }
}

static void bump(unsigned *counters, int index) { counters[index]++; }

unsigned *level_histogram(const char *letters)
{
    unsigned *counters = calloc(3, sizeof *counters);
    if (!counters)
        return NULL;
    for (; *letters; letters++) {
        int index = level_index(*letters);
#ifdef FIXED
        if (index < 0)
            continue;
#endif
        bump(counters, index); /* expect: out-of-bounds */
    }
    return counters;
}

#ifdef DRIVER
int main(void)
{
    free(level_histogram("IW?"));
    return 0;
}
#endif
