/* A leak: one of the early returns forgets the open file. */
#include <stdio.h>
#include <string.h>

int is_png(const char *path)
{
    char magic[4];
    FILE *file = fopen(path, "rb");
    if (!file)
        return -1;
    if (fread(magic, 1, sizeof magic, file) != sizeof magic) {
#ifdef FIXED
        fclose(file);
#endif
        return 0; /* expect: leak */
    }
    fclose(file);
    return memcmp(magic, "\x89PNG", sizeof magic) == 0;
}
