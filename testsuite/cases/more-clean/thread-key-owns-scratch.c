/* The thread-specific key owns the scratch buffer and frees it at thread exit, so returning it is neither a leak nor a dangle. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pthread_key_t key;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static int have_key;

static void make_key(void) { have_key = pthread_key_create(&key, free) == 0; }

const char *hex_name(unsigned id)
{
    if (pthread_once(&once, make_key) || !have_key)
        return "?";
    char *scratch = pthread_getspecific(key);
    if (!scratch) {
        if (!(scratch = malloc(16)))
            return "?";
        if (pthread_setspecific(key, scratch)) {
            free(scratch);
            return "?";
        }
    }
    snprintf(scratch, 16, "#%x", id);
    return scratch;
}

#ifdef DRIVER
static void *worker(void *bad)
{
    *(int *)bad = strcmp(hex_name(255), "#ff") || strcmp(hex_name(1), "#1");
    return NULL;
}
int main(void)
{
    pthread_t t;
    int bad = 1;
    if (pthread_create(&t, NULL, worker, &bad) == 0)
        pthread_join(t, NULL);
    return bad;
}
#endif
