#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(const char *path, int cause, struct text *error)
{
    text_format(error, "%s: %s", path, strerror(cause));
    return false;
}

bool file_read(const char *path, size_t limit, struct text *contents, struct text *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail(path, errno, error);
    struct stat status;
    bool fits = fstat(fileno(file), &status) != 0 || (size_t)status.st_size <= limit;
    char chunk[16384];
    size_t start = contents->length;
    for (size_t got; fits && (got = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        text_append(contents, chunk, got);
        fits = contents->length - start <= limit;
    }
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return fail(path, cause, error);
    if (!fits)
        text_format(error, "%s: larger than the limit of %zu bytes", path, limit);
    return fits;
}

static void append_utf8(struct text *text, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4];
    for (int i = more; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(lead[more] | code);
    text_append(text, bytes, (size_t)more + 1);
}

static void decode_utf16(struct text *contents, bool big_endian)
{
    const unsigned char *bytes = (const unsigned char *)contents->bytes;
    struct text decoded = {0};
    uint32_t high = 0;
    for (size_t i = 0; i + 1 < contents->length; i += 2) {
        uint32_t unit = (uint32_t)bytes[i + !big_endian] << 8 | bytes[i + big_endian];
        if ((unit & 0xfc00) == 0xd800)
            high = unit & 0x3ff;
        else if ((unit & 0xfc00) == 0xdc00)
            append_utf8(&decoded, 0x10000 + (high << 10) + (unit & 0x3ff));
        else
            append_utf8(&decoded, unit);
    }
    text_free(contents);
    *contents = decoded;
}

static bool starts_with(const struct text *contents, const char *mark)
{
    return contents->length >= strlen(mark) && memcmp(contents->bytes, mark, strlen(mark)) == 0;
}

bool file_normalise(const char *path, struct text *contents, struct text *error)
{
    if (starts_with(contents, "\xff\xfe") || starts_with(contents, "\xfe\xff"))
        decode_utf16(contents, starts_with(contents, "\xfe\xff"));
    text_append(contents, "", 0);
    char *bytes = contents->bytes;
    size_t kept = 0, line = 1;
    for (size_t i = starts_with(contents, "\xef\xbb\xbf") ? 3 : 0; i < contents->length; i++) {
        if (!bytes[i]) {
            text_format(error, "%s:%zu: contains a NUL byte; save it as UTF-8 text", path, line);
            return false;
        }
        if (bytes[i] == '\r' && bytes[i + 1] == '\n')
            continue;
        bytes[kept] = bytes[i] == '\r' ? '\n' : bytes[i];
        line += bytes[kept++] == '\n';
    }
    contents->length = kept;
    bytes[kept] = '\0';
    return true;
}

bool file_read_text(const char *path, size_t limit, struct text *contents, struct text *error)
{
    return file_read(path, limit, contents, error) && file_normalise(path, contents, error);
}

/* Closes the descriptor. Returns 0 or an errno value. */
static int write_all(int descriptor, const char *bytes, size_t length)
{
    if (descriptor < 0)
        return errno;
    int cause = 0;
    while (length && !cause) {
        ssize_t written = write(descriptor, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno != EINTR) {
            cause = errno;
        }
    }
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int replace(const char *path, const struct stat *old, const char *bytes, size_t length)
{
    struct text temporary = {0};
    int descriptor = -1;
    for (int attempt = 0; descriptor < 0 && attempt < 100; attempt++) {
        temporary.length = 0;
        text_format(&temporary, "%s.%ld-%d.tmp", path, (long)getpid(), attempt);
        descriptor = open(temporary.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
    }
    if (descriptor >= 0 && old)
        fchmod(descriptor, old->st_mode & 0777);
    int cause = write_all(descriptor, bytes, length);
    if (!cause && rename(temporary.bytes, path) != 0)
        cause = errno;
    if (cause && descriptor >= 0)
        unlink(temporary.bytes);
    text_free(&temporary);
    return cause;
}

bool file_write(const char *path, const char *bytes, size_t length, struct text *error)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    int cause;
    if (exists && !S_ISREG(old.st_mode)) {
        cause = write_all(open(path, O_WRONLY | O_CLOEXEC), bytes, length);
    } else {
        char *target = realpath(path, NULL); /* a symbolic link stays one */
        cause = replace(target ? target : path, exists ? &old : NULL, bytes, length);
        free(target);
    }
    return !cause || fail(path, cause, error);
}
