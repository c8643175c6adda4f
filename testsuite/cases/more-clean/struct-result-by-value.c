/* The result travels by value with its tag, and the union holds an owned block on success and a literal on failure. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct result { bool ok; union { struct { unsigned char *p; size_t n; } bytes; const char *why; }; };
#define FAIL(text) ((struct result){ .ok = false, .why = text })
#define TRY(e) ({ struct result r_ = (e); if (!r_.ok) return r_; r_; })

static struct result unhex(const char *s)
{
    static const char digits[] = "0123456789abcdef";
    size_t n = strlen(s);
    if (!n || n % 2 || strspn(s, digits) != n)
        return FAIL("not hex");
    unsigned char *p = malloc(n / 2);
    if (!p)
        return FAIL("no memory");
    for (size_t i = 0; i < n / 2; i++)
        p[i] = (strchr(digits, s[2 * i]) - digits) << 4 | (strchr(digits, s[2 * i + 1]) - digits);
    return (struct result){ .ok = true, .bytes = { p, n / 2 } };
}

static struct result checked(const char *s)
{
    struct result r = TRY(unhex(s));
    if (r.bytes.p[--r.bytes.n] == 0xff)
        return r;
    free(r.bytes.p);
    return FAIL("no trailer");
}

long payload_size(const char *s)
{
    struct result r = checked(s);
    if (!r.ok)
        return -(long)strlen(r.why);
    free(r.bytes.p);
    return r.bytes.n;
}

#ifdef DRIVER
int main(void) { return payload_size("0a1bff") != 2 || payload_size("0a") != -10 || payload_size("zz") != -7; }
#endif
