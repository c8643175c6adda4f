/* A failed reload leaves the freed global set, and the shutdown that follows frees it again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct { char *banner; int loaded; } settings;

static void settings_unload(void)
{
    free(settings.banner);
#ifdef FIXED
    settings.banner = NULL;
#endif
    settings.loaded = 0;
}

static int settings_load(const char *text)
{
    if (strncmp(text, "banner=", 7) != 0)
        return -1;
    settings.banner = strdup(text + 7);
    settings.loaded = settings.banner != NULL;
    return settings.loaded ? 0 : -1;
}

static void server_stop(void)
{
    puts("stopping");
    settings_unload();
}

int on_hangup(const char *text)
{
    settings_unload();
    if (settings_load(text) < 0) {
        server_stop(); /* expect: double-free */
        return -1;
    }
    return 0;
}

#ifdef DRIVER
int main(void)
{
    settings_load("banner=hi");
    on_hangup("oops");
    return 0;
}
#endif
