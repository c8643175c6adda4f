/* An inner declaration shadows the variable that was meant to receive the chosen codec. */
#include <stdio.h>

struct codec { const char *name; int frame_bytes; };
static const struct codec pcm = { "pcm", 320 }, alaw = { "alaw", 160 };

static int frames_in(const struct codec *c, int bytes) { return bytes / c->frame_bytes; }

int count_frames(int payload_type, int bytes)
{
    const struct codec *codec = NULL;
    if (payload_type == 11) {
        codec = &pcm;
    } else if (payload_type == 8) {
#ifdef FIXED
        codec = &alaw;
#else
        const struct codec *codec = &alaw;
#endif
        printf("companded stream: %s\n", codec->name);
    } else {
        return -1;
    }
    return frames_in(codec, bytes); /* expect: null-dereference */
}

#ifdef DRIVER
int main(void)
{
    count_frames(8, 480);
    return 0;
}
#endif
