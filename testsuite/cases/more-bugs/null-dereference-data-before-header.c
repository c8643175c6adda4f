/* A chunk parser starts with no palette and uses it when pixel data arrives first. */
#include <stdlib.h>
#include <string.h>

struct palette { unsigned char shade[4]; };

static unsigned shade_of(const struct palette *p, unsigned index) { return p->shade[index & 3]; }

int decode_chunks(const unsigned char *in, size_t len)
{
    struct palette *pal = NULL;
    int sum = 0;
    for (size_t i = 0; i + 1 < len; i += 2) {
        if (in[i] == 'P') {
            if (!pal && !(pal = malloc(sizeof *pal)))
                return -1;
            memset(pal->shade, in[i + 1], sizeof pal->shade);
        } else if (in[i] == 'D') {
#ifdef FIXED
            if (!pal)
                return -1;
#endif
            sum += shade_of(pal, in[i + 1]); /* expect: null-dereference */
        } else {
            break;
        }
    }
    free(pal);
    return sum;
}

#ifdef DRIVER
int main(void)
{
    decode_chunks((const unsigned char *)"D1P2", 4);
    return 0;
}
#endif
