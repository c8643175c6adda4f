/* An early goto jumps over the initialiser of a pointer that the label frees. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int valid_hex(const char *s) { return s[strspn(s, "0123456789abcdef")] == '\0'; }
static int nibble(char c) { return c <= '9' ? c - '0' : c - 'a' + 10; }

int write_hex(FILE *out, const char *hex)
{
    int rc = -1;
    size_t n = strlen(hex) / 2;
#ifdef FIXED
    unsigned char *raw = NULL;
#else
    unsigned char *raw;
#endif
    if (!valid_hex(hex))
        goto done;
    raw = malloc(n + 1);
    if (!raw)
        goto done;
    for (size_t i = 0; i < n; i++)
        raw[i] = (unsigned char)(nibble(hex[2 * i]) << 4 | nibble(hex[2 * i + 1]));
    if (fwrite(raw, 1, n, out) == n)
        rc = 0;
done:
    free(raw); /* expect: uninitialized-pointer */
    return rc;
}

#ifdef DRIVER
int main(void)
{
    write_hex(stdout, "zz");
    return 0;
}
#endif
