/* A slot of the attribute table is set whenever its bit is, and all the required bits are tested together. */
#include <stddef.h>

enum { KIND, PORT, LABEL, ATTRS };
static const unsigned char least[ATTRS] = { 1, 2, 1 };

static unsigned index_attributes(const unsigned char *p, size_t n, const unsigned char *attr[ATTRS])
{
    unsigned present = 0;
    while (n >= 2 && p[1] <= n - 2) {
        if (p[0] < ATTRS && p[1] >= least[p[0]]) {
            attr[p[0]] = p + 2;
            present |= 1u << p[0];
        }
        n -= 2 + p[1];
        p += 2 + p[1];
    }
    return n ? 0 : present;
}

long record_key(const unsigned char *record, size_t n)
{
    const unsigned required = 1u << KIND | 1u << PORT;
    const unsigned char *attr[ATTRS];
    unsigned present = index_attributes(record, n, attr);
    if (required & ~present)
        return -1;
    long key = (long)*attr[KIND] << 16 | attr[PORT][0] << 8 | attr[PORT][1];
    return present >> LABEL & 1 ? key + *attr[LABEL] : key;
}

#ifdef DRIVER
int main(void)
{
    const unsigned char r[] = { PORT, 2, 1, 2, 9, 0, KIND, 1, 3, LABEL, 1, 1 };
    for (size_t n = 0; n < 9; n++)
        if (record_key(r, n) != -1)
            return 1;
    return record_key(r, 9) != 0x30102 || record_key(r, 12) != 0x30103;
}
#endif
