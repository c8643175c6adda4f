/* A caller's buffer still has the old digest's size after the hash was widened. */
#include <string.h>

enum { OLD_DIGEST = 20, DIGEST = 32 };
struct hash { unsigned char state[DIGEST]; unsigned at; };

static void hash_update(struct hash *h, const char *s)
{
    for (; *s; s++)
        h->state[h->at++ % DIGEST] ^= (unsigned char)*s;
}

static void hash_final(const struct hash *h, unsigned char *out) { memcpy(out, h->state, sizeof h->state); }

static void hash_string(const char *s, unsigned char *out)
{
    struct hash h = { { 0 }, 0 };
    hash_update(&h, s);
    hash_final(&h, out);
}

unsigned shard_of(const char *key)
{
#ifdef FIXED
    unsigned char id[DIGEST];
#else
    unsigned char id[OLD_DIGEST];
#endif
    hash_string(key, id); /* expect: out-of-bounds */
    return id[0] % 16;
}

#ifdef DRIVER
int main(void)
{
    shard_of("user:1");
    return 0;
}
#endif
