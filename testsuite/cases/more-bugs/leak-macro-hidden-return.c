/* A bounds-checking macro returns from the middle of a decoder that holds a buffer. */
#include <stdlib.h>

#define NEED(r, n) do { if ((r)->left < (n)) return NULL; } while (0)

struct reader { const unsigned char *at; size_t left; };

static unsigned take_byte(struct reader *r)
{
    r->left--;
    return *r->at++;
}

char *read_label(struct reader *r)
{
    NEED(r, 1);
    size_t n = take_byte(r);
#ifdef FIXED
    NEED(r, n);
#endif
    char *label = malloc(n + 1);
    if (!label)
        return NULL;
#ifndef FIXED
    NEED(r, n); /* expect: leak */
#endif
    for (size_t i = 0; i < n; i++)
        label[i] = (char)take_byte(r);
    label[n] = '\0';
    return label;
}

#ifdef DRIVER
int main(void)
{
    struct reader r = { (const unsigned char *)"\11ab", 3 };
    free(read_label(&r));
    return 0;
}
#endif
