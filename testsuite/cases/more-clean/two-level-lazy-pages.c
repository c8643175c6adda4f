/* Untouched directory entries share one read-only zero page, which is replaced before any write and never freed. */
#include <stdint.h>
#include <stdlib.h>

static const uint8_t zero_page[32];
struct bitset { const uint8_t *page[256]; };

static int has(const struct bitset *b, uint16_t v) { return b->page[v >> 8][(v & 255) >> 3] >> (v & 7) & 1; }

static int add(struct bitset *b, uint16_t v)
{
    const uint8_t **entry = &b->page[v >> 8];
    if (*entry == zero_page) {
        uint8_t *own = calloc(1, sizeof zero_page);
        if (!own)
            return -1;
        *entry = own;
    }
    ((uint8_t *)*entry)[(v & 255) >> 3] |= 1 << (v & 7);
    return 0;
}

long first_repeat(const uint16_t *values, size_t n)
{
    struct bitset b;
    long found = -1;
    for (int i = 0; i < 256; i++)
        b.page[i] = zero_page;
    for (size_t i = 0; i < n && found == -1; i++) {
        if (has(&b, values[i]))
            found = values[i];
        else if (add(&b, values[i]))
            found = -2;
    }
    for (int i = 0; i < 256; i++)
        if (b.page[i] != zero_page)
            free((void *)b.page[i]);
    return found;
}

#ifdef DRIVER
int main(void) { return first_repeat((uint16_t[]){ 1, 65535, 300, 2, 65535 }, 5) != 65535 || first_repeat(NULL, 0) != -1; }
#endif
