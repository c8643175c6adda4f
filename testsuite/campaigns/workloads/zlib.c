/* Sends a file through deflate and inflate at three levels, then through the gzip file layer. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "zlib.h"

enum { CAPACITY = 16 << 20 };

static unsigned char original[CAPACITY], packed[CAPACITY], restored[CAPACITY];

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    assert(file);
    uLong size = fread(original, 1, CAPACITY, file);
    fclose(file);
    for (int level = 0; level <= 6; level += 3) {
        uLong packed_size = CAPACITY, restored_size = CAPACITY;
        assert(compress2(packed, &packed_size, original, size, level) == Z_OK);
        assert(uncompress(restored, &restored_size, packed, packed_size) == Z_OK);
        assert(restored_size == size && memcmp(original, restored, size) == 0);
    }
    gzFile archive = gzopen("copy.gz", "wb1");
    assert(gzwrite(archive, original, size) == (int)size && gzclose(archive) == Z_OK);
    archive = gzopen("copy.gz", "rb");
    assert(gzread(archive, restored, CAPACITY) == (int)size && gzclose(archive) == Z_OK);
    return memcmp(original, restored, size) != 0;
}
