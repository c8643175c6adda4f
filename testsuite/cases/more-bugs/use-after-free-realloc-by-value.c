/* An append helper reallocates a flexible-array object and the caller keeps using the old address. */
#include <stdlib.h>
#include <string.h>

struct blob { size_t len; unsigned char bytes[]; };

static struct blob *blob_append(struct blob *b, const void *src, size_t n)
{
    struct blob *bigger = realloc(b, sizeof *b + b->len + n);
    if (!bigger)
        return NULL;
    memcpy(bigger->bytes + bigger->len, src, n);
    bigger->len += n;
    return bigger;
}

struct blob *encode_hello(const char *name)
{
    struct blob *b = calloc(1, sizeof *b), *next;
    if (!b)
        return NULL;
    if (!(next = blob_append(b, "HELO", 4)))
        goto fail;
    b = next;
    if (!(next = blob_append(b, name, strlen(name))))
        goto fail;
#ifdef FIXED
    b = next;
#endif
    b->bytes[0] = 'E'; /* expect: use-after-free */
    return b;
fail:
    free(b);
    return NULL;
}

#ifdef DRIVER
int main(void)
{
    free(encode_hello("mail-relay"));
    return 0;
}
#endif
