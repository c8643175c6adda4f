/* A variable with a cleanup attribute is also handed to a message that is destroyed by hand. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct message { char *body; size_t len; };

static void free_string(char **p) { free(*p); }

static void message_adopt(struct message *m, char *body)
{
    m->body = body;
    m->len = strlen(body);
}

static void message_destroy(struct message *m) { free(m->body); }

int notify(const char *text)
{
    struct message m;
    __attribute__((cleanup(free_string))) char *body = strdup(text); /* expect: double-free */
    if (!body)
        return -1;
    body[strcspn(body, "\r\n")] = '\0';
    message_adopt(&m, body);
#ifdef FIXED
    body = NULL;
#endif
    int n = (int)fwrite(m.body, 1, m.len, stdout);
    message_destroy(&m);
    return n;
}

#ifdef DRIVER
int main(void)
{
    notify("READY=1\n");
    return 0;
}
#endif
