/* The first failure frees the buffer and sets a flag that turns every later call into a no-op, so callers check only once. */
#include <stdlib.h>
#include <string.h>

struct writer { unsigned char *data; size_t len; int broken; };

static void give_up(struct writer *w)
{
    if (!w->broken++)
        free(w->data);
}

static void put(struct writer *w, const void *bytes, size_t n)
{
    if (w->broken || !n)
        return;
    unsigned char *data = realloc(w->data, w->len + n);
    if (!data) {
        give_up(w);
        return;
    }
    memcpy(data + w->len, bytes, n);
    w->data = data;
    w->len += n;
}

static void put_string(struct writer *w, const char *s)
{
    size_t n = strlen(s);
    if (n > 8)
        give_up(w);
    put(w, &(unsigned char){ n }, 1);
    put(w, s, n);
}

unsigned char *encode_pair(const char *key, const char *value)
{
    struct writer w = { 0 };
    put(&w, "", 1);
    put_string(&w, key);
    put_string(&w, value);
    if (w.broken)
        return NULL;
    w.data[0] = w.len;
    return w.data;
}

#ifdef DRIVER
int main(void)
{
    unsigned char *m = encode_pair("k", "vv");
    int bad = !m || m[0] != 6;
    free(m);
    return bad || encode_pair("far too long", "also too long");
}
#endif
