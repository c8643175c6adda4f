/* The only pointer to the block is advanced as bytes are sent, and is moved back by the same total before it is freed. */
#include <stdlib.h>
#include <string.h>

struct outgoing { char *at; size_t left, sent; };

/* Takes between 1 and len bytes and returns how many, or returns 0 when it is full. */
size_t sink_take(const char *bytes, size_t len);

static int pump(struct outgoing *o)
{
    size_t n = sink_take(o->at, o->left);
    o->at += n;
    o->sent += n;
    o->left -= n;
    return n && o->left;
}

long send_line(const char *text)
{
    size_t len = strlen(text);
    struct outgoing o = { malloc(len + 2), len + 2, 0 };
    if (!o.at)
        return -1;
    memcpy(o.at, text, len);
    memcpy(o.at + len, "\r\n", 2);
    while (pump(&o))
        continue;
    free(o.at - o.sent);
    return o.sent;
}

#ifdef DRIVER
size_t sink_take(const char *bytes, size_t len) { return *bytes == '!' ? 0 : len < 3 ? len : 3; }
int main(void) { return send_line("hello") != 7 || send_line("abc!") != 3 || send_line("!"); }
#endif
