/* The display name defaults to the same string as the login, and the destructor frees both. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct account { char *login, *display; };

static void account_free(struct account *a)
{
    free(a->display);
    free(a->login);
    free(a);
}

int greet(const char *login, const char *display)
{
    struct account *a = calloc(1, sizeof *a);
    if (!a)
        return -1;
    a->login = strdup(login);
    if (display)
        a->display = strdup(display);
    else
#ifdef FIXED
        a->display = strdup(login);
#else
        a->display = a->login;
#endif
    int rc = -1;
    if (a->login && a->display)
        rc = printf("%s <%s>\n", a->display, a->login);
    account_free(a); /* expect: double-free */
    return rc;
}

#ifdef DRIVER
int main(void)
{
    greet("ada", NULL);
    return 0;
}
#endif
