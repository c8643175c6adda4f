/* ELF files and archives. The input is a file in memory; a thin archive that could name a file
 * elsewhere is passed over. */
#include "tool/objects.h"

#include <ctype.h>
#include <sys/mman.h>
#include <unistd.h>

static bool touch(void *context, const char *origin, const char *bytes, size_t length,
                  struct text *error)
{
    (void)origin;
    (void)error;
    *(uint64_t *)context += hash_bytes(bytes, length);
    return true;
}

static bool names_a_folder(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i + 1 < size; i++)
        if (bytes[i] == '/' && isalpha(bytes[i + 1]))
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 2 && bytes[2] == 't' && names_a_folder(bytes, size))
        return 0;
    int descriptor = memfd_create("object", 0);
    struct text path = {0}, error = {0};
    uint64_t sum = 0;
    text_format(&path, "/proc/self/fd/%d", descriptor);
    if (write(descriptor, bytes, size) == (ssize_t)size && object_is_one(path.bytes))
        object_read(path.bytes, touch, &sum, &error);
    close(descriptor);
    text_free(&path);
    text_free(&error);
    return 0;
}
