/* The body pointer is meaningful only in the states after the length byte, and only those states touch it. */
#include <stdlib.h>

enum state { SYNC, LENGTH, BODY, CHECK };
void frame_ready(const unsigned char *body, size_t len);

int decode_frames(const unsigned char *in, size_t n)
{
    enum state state = SYNC;
    unsigned char *body;
    size_t want, got;
    int frames = 0;
    for (size_t i = 0; i < n; i++) {
        switch (state) {
        case SYNC:
            state = in[i] == 0x7e ? LENGTH : SYNC;
            break;
        case LENGTH:
            want = in[i];
            got = 0;
            state = want && (body = malloc(want)) ? BODY : SYNC;
            break;
        case BODY:
            body[got++] = in[i];
            if (got == want)
                state = CHECK;
            break;
        case CHECK:
            if (in[i] == body[want - 1]) {
                frame_ready(body, want);
                frames++;
            }
            free(body);
            state = SYNC;
            break;
        }
    }
    if (state >= BODY)
        free(body);
    return frames;
}

#ifdef DRIVER
void frame_ready(const unsigned char *body, size_t len) { (void)body; (void)len; }
int main(void)
{
    const unsigned char in[] = { 0, 0x7e, 2, 5, 6, 6, 0x7e, 0, 0x7e, 1, 3, 4, 0x7e, 1, 9, 9 };
    for (size_t n = 0; n < sizeof in; n++)
        decode_frames(in, n);
    return decode_frames(in, sizeof in) != 2;
}
#endif
