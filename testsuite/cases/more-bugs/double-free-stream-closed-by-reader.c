/* A reader closes its stream on a short header and the caller closes it as well. */
#include <stdio.h>
#include <string.h>

struct wav { FILE *in; unsigned char header[12]; };

static void wav_abort(struct wav *w)
{
    fputs("not a RIFF file\n", stderr);
#ifdef FIXED
    memset(w->header, 0, sizeof w->header);
#else
    fclose(w->in);
#endif
}

static int wav_read_header(struct wav *w)
{
    if (fread(w->header, 1, sizeof w->header, w->in) != sizeof w->header) {
        wav_abort(w);
        return -1;
    }
    return 0;
}

int wav_probe(const char *path)
{
    struct wav w;
    w.in = fopen(path, "rb");
    if (!w.in)
        return -1;
    int ok = wav_read_header(&w) == 0 && memcmp(w.header, "RIFF", 4) == 0;
    fclose(w.in); /* expect: double-free */
    return ok;
}

#ifdef DRIVER
int main(void)
{
    wav_probe("/dev/null");
    return 0;
}
#endif
