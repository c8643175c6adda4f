/* A block that holds a pointer into itself still has its owner. */
#include <stdlib.h>
#include <string.h>

struct entry { char *key; char text[]; };

size_t measure(const char *key, size_t length)
{
    struct entry *entry = malloc(sizeof *entry + length + 2);
    if (!entry)
        return 0;
    entry->key = entry->text + length;
    strcpy((char *)entry + length, key);
    size_t used = strlen(entry->text);
#ifdef FIXED
    free(entry);
#endif
    return used; /* expect: leak */
}
