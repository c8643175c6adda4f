/* A word's only pointer is stepped past its sign, and the next round of the loop releases it. */
#include <stdlib.h>
#include <string.h>

size_t total_length(const char *const *words)
{
    char *word = NULL;
    size_t total = 0;
    for (; *words; words++) {
        free(word); /* expect: invalid-free */
        word = strdup(*words);
        if (!word)
            return 0;
#ifdef FIXED
        total += strlen(word + (*word == '+'));
#else
        if (*word == '+')
            word++;
        total += strlen(word);
#endif
    }
    free(word); /* expect: invalid-free */
    return total;
}

#ifdef DRIVER
int main(void) { return total_length((const char *[]){"+bak", "old", NULL}) == 0; }
#endif
