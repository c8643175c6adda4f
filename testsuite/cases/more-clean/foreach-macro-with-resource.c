/* The single-pass loop macro acquires on entry and releases in its step, which continue reaches as well. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define WITH_COPY(name, source) for (char *name = strdup(source); name; free(name), name = NULL)
#define EACH_OF(item, ...) \
    for (const char **at_ = (const char *[]){ __VA_ARGS__, NULL }, *item; (item = *at_); at_++)

int count_affirmative(const char *first, const char *second)
{
    int count = 0;
    EACH_OF(answer, first, second) {
        WITH_COPY(lower, answer) {
            if (!*lower)
                continue;
            for (char *p = lower; *p; p++)
                *p = tolower((unsigned char)*p);
            EACH_OF(word, "yes", "on", "true")
                if (!strcmp(lower, word)) {
                    count++;
                    break;
                }
        }
    }
    return count;
}

#ifdef DRIVER
int main(void) { return count_affirmative("YES", "On") != 2 || count_affirmative("", "no") || count_affirmative("true", NULL) != 1; }
#endif
