/* Key material is wiped through a saved slice after the helper that frees it has run. */
/* flags: -fplugin-arg-phial-level=2 */
#include <stdlib.h>
#include <string.h>

struct slice { unsigned char *ptr; size_t len; };
struct cipher { struct slice key; int rounds; };

static void wipe(struct slice s)
{
    volatile unsigned char *p = s.ptr;
    while (s.len--)
        *p++ = 0;
}

static void cipher_release(struct cipher *c)
{
    free(c->key.ptr);
    memset(c, 0, sizeof *c);
}

int tag_byte(const unsigned char secret[16], unsigned char in)
{
    struct cipher c = { { malloc(16), 16 }, 10 };
    if (!c.key.ptr)
        return -1;
    memcpy(c.key.ptr, secret, 16);
    for (int i = 0; i < c.rounds; i++)
        in ^= c.key.ptr[i];
    struct slice key = c.key;
#ifdef FIXED
    wipe(key);
    cipher_release(&c);
#else
    cipher_release(&c);
    wipe(key); /* expect: use-after-free */
#endif
    return in;
}

#ifdef DRIVER
int main(void)
{
    tag_byte((const unsigned char *)"0123456789abcdef", 1);
    return 0;
}
#endif
