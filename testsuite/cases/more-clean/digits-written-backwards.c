/* Each buffer is filled from its end and is just large enough for the widest value, and the result is copied out. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static char *digits_before(char *end, uint32_t v)
{
    int group = 0;
    do {
        if (group++ == 3) {
            *--end = ',';
            group = 1;
        }
        *--end = "0123456789"[v % 10];
    } while (v /= 10);
    return end;
}

char *with_commas(int32_t v)
{
    char buf[sizeof "-2,147,483,648"], *p = buf + sizeof buf;
    *--p = '\0';
    p = digits_before(p, v < 0 ? -(uint32_t)v : (uint32_t)v);
    if (v < 0)
        *--p = '-';
    return strdup(p);
}

size_t put_varint(unsigned char out[5], uint32_t v)
{
    unsigned char tmp[5], *const end = tmp + 5, *p = end;
    *--p = v & 0x7f;
    while (v >>= 7)
        *--p = v | 0x80;
    memcpy(out, p, end - p);
    return end - p;
}

#ifdef DRIVER
int main(void)
{
    unsigned char out[5];
    char *s = with_commas(INT32_MIN);
    int bad = !s || strcmp(s, "-2,147,483,648");
    free(s);
    return bad || put_varint(out, UINT32_MAX) != 5 || put_varint(out, 0) != 1;
}
#endif
