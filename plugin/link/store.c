#include "link/store.h"

#include "report/path.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "phial-summaries "

enum {
    MAGIC_LENGTH = sizeof MAGIC - 1,
    NUMBER_WIDTH = 16 + 1, /* with the blank or newline after it */
    HEADER_LENGTH = MAGIC_LENGTH + 2 + 3 * NUMBER_WIDTH,
    SLOT_LENGTH = 2 * NUMBER_WIDTH,
    RECORD_HEAD_LENGTH = 3 * NUMBER_WIDTH,
};

static void add_numbers(struct text *out, const uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char field[NUMBER_WIDTH];
        for (int digit = 0; digit < 16; digit++)
            field[digit] = "0123456789abcdef"[numbers[i] >> (60 - 4 * digit) & 15];
        field[16] = i + 1 < count ? ' ' : '\n';
        text_append(out, field, sizeof field);
    }
}

static bool read_numbers(const char *bytes, uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++, bytes++) {
        numbers[i] = 0;
        for (const char *end = bytes + 16; bytes < end; bytes++)
            if (*bytes >= '0' && *bytes <= '9')
                numbers[i] = numbers[i] << 4 | (*bytes - '0');
            else if (*bytes >= 'a' && *bytes <= 'f')
                numbers[i] = numbers[i] << 4 | (*bytes - 'a' + 10);
            else
                return false;
        if (*bytes != (i + 1 < count ? ' ' : '\n'))
            return false;
    }
    return true;
}

void store_add(struct store_writer *writer, const char *key, const char *text, size_t length)
{
    uint64_t hash = hash_bytes(key, strlen(key));
    VECTOR_PUSH(NULL, &writer->slots, {hash, writer->records.length});
    add_numbers(&writer->records,
                (uint64_t[]){hash_mix(hash, hash_bytes(text, length)), strlen(key), length}, 3);
    text_add(&writer->records, key);
    text_add(&writer->records, "\n");
    text_append(&writer->records, text, length);
    text_add(&writer->records, "\n");
}

/* The records are most of the file, so they stay in their buffer. */
static struct text prepend(struct text *head, struct text records)
{
    size_t length = records.length;
    text_append(&records, head->bytes, head->length);
    memmove(records.bytes + head->length, records.bytes, length);
    memcpy(records.bytes, head->bytes, head->length);
    text_free(head);
    return records;
}

struct text store_finish(struct store_writer *writer)
{
    struct text head = {0};
    struct arena arena = {0};
    uint64_t count = (uint64_t)writer->slots.count * 3 / 2 + 1;
    uint64_t first = HEADER_LENGTH + count * SLOT_LENGTH, length = first + writer->records.length;
    struct store_slot *table = ARENA_ARRAY(&arena, struct store_slot, count);
    VECTOR_EACH (slot, &writer->slots) {
        uint64_t position = slot->hash % count;
        while (table[position].offset)
            position = (position + 1) % count;
        table[position] = (struct store_slot){slot->hash, first + slot->offset};
    }
    text_format(&head, MAGIC "%d ", STORE_FORMAT);
    add_numbers(&head, (uint64_t[]){length, count, hash_mix(length, count)}, 3);
    for (uint64_t i = 0; i < count; i++)
        add_numbers(&head, (uint64_t[]){table[i].hash, table[i].offset}, 2);
    VECTOR_FREE(&writer->slots);
    arena_free(&arena);
    return prepend(&head, writer->records);
}

static bool read_at(const struct store *store, uint64_t offset, char *bytes, size_t length)
{
    if (offset > store->length || length > store->length - offset)
        return false;
    while (length) {
        ssize_t got = pread(store->descriptor, bytes, length, (off_t)offset);
        if (got <= 0)
            return false;
        bytes += got;
        offset += got;
        length -= got;
    }
    return true;
}

static bool check_header(struct store *store, struct text *error)
{
    char header[HEADER_LENGTH + 1] = {0};
    uint64_t numbers[3];
    read_at(store, 0, header, store->length < HEADER_LENGTH ? store->length : HEADER_LENGTH);
    long format = strtol(header + MAGIC_LENGTH, NULL, 10);
    if (strncmp(header, MAGIC, MAGIC_LENGTH) != 0)
        text_format(error, "%s: not a summaries file, as 'phial link -o' writes", store->path);
    else if (format > STORE_FORMAT)
        text_format(error, "%s: the summaries are in format %ld; this phial reads formats up to %d",
                    store->path, format, STORE_FORMAT);
    else if (format < 1 || !read_numbers(header + MAGIC_LENGTH + 2, numbers, 3) || !numbers[1] ||
             numbers[2] != hash_mix(numbers[0], numbers[1]))
        text_format(error, "%s: the first line is damaged; run 'phial link -o' again", store->path);
    else if (numbers[0] != store->length)
        text_format(error,
                    "%s: truncated or altered: it has %" PRIu64 " bytes, not %" PRIu64
                    "; run 'phial link -o' again",
                    store->path, store->length, numbers[0]);
    else
        store->slot_count = numbers[1];
    return store->slot_count;
}

bool store_open(struct store *store, const char *path, struct text *error)
{
    struct stat status;
    *store = (struct store){path, open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), 0, 0};
    if (store->descriptor < 0 || fstat(store->descriptor, &status)) {
        text_format(error, "%s: %s", path, strerror(errno));
    } else if (!S_ISREG(status.st_mode)) {
        text_format(error, "%s: not a regular file", path);
    } else {
        store->length = status.st_size;
        if (check_header(store, error))
            return true;
    }
    store_close(store);
    return false;
}

void store_close(struct store *store)
{
    if (store->descriptor >= 0)
        close(store->descriptor);
    store->descriptor = -1;
}

const char *store_folder(struct arena *arena, const char *path)
{
    return path_resolve(arena, path_resolve(arena, path_working_directory(arena), path), "..");
}

bool store_may_replace(const char *path)
{
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode) || !status.st_size)
        return true;
    char start[MAGIC_LENGTH];
    struct store store = {path, open(path, O_RDONLY | O_CLOEXEC), status.st_size, 0};
    size_t length = store.length < MAGIC_LENGTH ? store.length : MAGIC_LENGTH;
    bool is_ours = read_at(&store, 0, start, length) && !memcmp(start, MAGIC, length);
    store_close(&store);
    return is_ours;
}

static const char *fail_damaged(const struct store *store, uint64_t offset, struct text *error)
{
    text_format(error, "%s: damaged at byte %" PRIu64 "; run 'phial link -o' again", store->path,
                offset);
    return NULL;
}

/* The key's hash stands for the key, as the checksum does for the text. */
static const char *read_record(const struct store *store, uint64_t offset, uint64_t hash,
                               struct arena *arena, size_t *length)
{
    char head[RECORD_HEAD_LENGTH];
    uint64_t numbers[3];
    if (!read_at(store, offset, head, sizeof head) || !read_numbers(head, numbers, 3) ||
        numbers[1] > store->length || numbers[2] > store->length)
        return NULL;
    *length = numbers[2];
    char *text = arena_allocate_raw(arena, *length + 1);
    text[*length] = '\0';
    bool is_sound = read_at(store, offset + sizeof head + numbers[1] + 1, text, *length) &&
                    numbers[0] == hash_mix(hash, hash_bytes(text, *length));
    return is_sound ? text : NULL;
}

const char *store_find(const struct store *store, const char *key, struct arena *arena,
                       size_t *length, struct text *error)
{
    uint64_t hash = hash_bytes(key, strlen(key)), position = hash % store->slot_count;
    for (uint64_t probes = 0; probes < store->slot_count; probes++) {
        char line[SLOT_LENGTH];
        uint64_t slot[2], offset = HEADER_LENGTH + position * SLOT_LENGTH;
        if (!read_at(store, offset, line, sizeof line) || !read_numbers(line, slot, 2))
            return fail_damaged(store, offset, error);
        if (!slot[1])
            break;
        if (slot[0] == hash) {
            const char *text = read_record(store, slot[1], hash, arena, length);
            return text ? text : fail_damaged(store, slot[1], error);
        }
        position = (position + 1) % store->slot_count;
    }
    return NULL;
}
