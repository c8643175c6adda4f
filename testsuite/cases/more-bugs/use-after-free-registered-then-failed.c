/* A failed mount frees a volume that is still on the global list, which the error report walks. */
#include <stdio.h>
#include <stdlib.h>

struct volume { struct volume *next; unsigned blocks; };
static struct volume *volumes;

static void volume_register(struct volume *v)
{
    v->next = volumes;
    volumes = v;
}

static unsigned total_blocks(void)
{
    unsigned n = 0;
    for (const struct volume *v = volumes; v; v = v->next)
        n += v->blocks;
    return n;
}

int volume_mount(const unsigned char super[2])
{
    struct volume *v = calloc(1, sizeof *v);
    if (!v)
        return -1;
    volume_register(v);
    if (super[0] != 0xef)
        goto bad_magic;
    v->blocks = super[1];
    return 0;

bad_magic:
#ifdef FIXED
    volumes = v->next;
#endif
    free(v);
    printf("mount failed, %u blocks online\n", total_blocks()); /* expect: use-after-free */
    return -1;
}

#ifdef DRIVER
int main(void)
{
    volume_mount((const unsigned char[]){ 0, 9 });
    return 0;
}
#endif
