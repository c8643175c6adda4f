#include "tool/objects.h"

#include "support/file.h"

#include <ar.h>
#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define THIN_MAGIC "!<thin>\n"

enum {
    THIN_ARCHIVE_LIMIT = 1 << 28
};

enum object_kind {
    OBJECT_NONE,
    OBJECT_ELF, /* or an archive that libelf reads */
    OBJECT_THIN_ARCHIVE,
};

struct object_reader {
    struct arena arena;
    section_visitor *visit;
    void *context;
    struct text *error;
};

static enum object_kind kind_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return OBJECT_NONE;
    char magic[SARMAG] = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return OBJECT_ELF; /* so that reading it says what is wrong */
    ssize_t length = read(descriptor, magic, sizeof magic);
    close(descriptor);
    if (length == SARMAG && !memcmp(magic, THIN_MAGIC, SARMAG))
        return OBJECT_THIN_ARCHIVE;
    return !memcmp(magic, ELFMAG, SELFMAG) || !memcmp(magic, ARMAG, SARMAG) ? OBJECT_ELF
                                                                            : OBJECT_NONE;
}

bool object_is_one(const char *path)
{
    return kind_of(path) != OBJECT_NONE;
}

static bool damaged(struct object_reader *reader, const char *origin, uint64_t offset,
                    const char *cause)
{
    text_format(reader->error, "%s: byte %llu: truncated or damaged: %s", origin,
                (unsigned long long)offset, cause);
    return false;
}

static bool read_sections(struct object_reader *reader, Elf *elf, const char *origin)
{
    GElf_Ehdr header;
    size_t names, count;
    if (!gelf_getehdr(elf, &header))
        return damaged(reader, origin, 0, "no whole ELF header");
    /* libelf takes a table that lies past the end for an empty one. */
    if (elf_getshdrnum(elf, &count) != 0 || (header.e_shoff && !count) ||
        elf_getshdrstrndx(elf, &names) != 0)
        return damaged(reader, origin, header.e_shoff, "no whole section table");
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr entry;
        const char *name =
            gelf_getshdr(section, &entry) ? elf_strptr(elf, names, entry.sh_name) : NULL;
        if (!name)
            return damaged(reader, origin, header.e_shoff, elf_errmsg(-1));
        if (strcmp(name, ".phial") != 0 || entry.sh_type == SHT_NOBITS || !entry.sh_size)
            continue;
        const Elf_Data *data = elf_rawdata(section, NULL);
        if (!data || !data->d_buf)
            return damaged(reader, origin, entry.sh_offset, elf_errmsg(-1));
        if (!reader->visit(reader->context, origin, data->d_buf, data->d_size, reader->error))
            return false;
    }
    return true;
}

static bool read_archive(struct object_reader *reader, int descriptor, Elf *archive,
                         const char *path)
{
    bool ok = true;
    uint64_t end = SARMAG;
    Elf *member;
    for (Elf_Cmd next = ELF_C_READ_MMAP; ok && (member = elf_begin(descriptor, next, archive));) {
        const Elf_Arhdr *header = elf_getarhdr(member);
        if (header)
            end = (uint64_t)elf_getbase(member) + (uint64_t)header->ar_size;
        if (header && elf_kind(member) == ELF_K_ELF)
            ok = read_sections(reader, member,
                               string_format(&reader->arena, "%s(%s)", path, header->ar_name));
        next = elf_next(member);
        elf_end(member);
    }
    if (ok && end + end % 2 < (uint64_t)lseek(descriptor, 0, SEEK_END))
        return damaged(reader, path, end, "no whole archive member");
    return ok;
}

static bool read_elf(struct object_reader *reader, const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        text_format(reader->error, "%s: %s", path, strerror(errno));
        return false;
    }
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(descriptor, ELF_C_READ_MMAP, NULL);
    bool ok = elf_kind(elf) == ELF_K_AR ? read_archive(reader, descriptor, elf, path)
                                        : read_sections(reader, elf, path);
    elf_end(elf);
    close(descriptor);
    return ok;
}

/* `names` lists the members' paths, each ended by "/\n", as seen from the archive's folder. */
static bool read_thin_members(struct object_reader *reader, const char *path, char *names)
{
    const char *slash = strrchr(path, '/');
    int folder_length = slash ? (int)(slash + 1 - path) : 0;
    for (char *end; (end = strstr(names, "/\n")); names = end + 2) {
        *end = '\0';
        const char *member =
            string_format(&reader->arena, "%.*s%s", *names == '/' ? 0 : folder_length, path, names);
        if ((access(member, F_OK) != 0 || kind_of(member) == OBJECT_ELF) &&
            !read_elf(reader, member))
            return false;
    }
    return true;
}

/* libelf does not know these. All that one holds is an index of symbols and the table of names. */
static bool read_thin_archive(struct object_reader *reader, const char *path)
{
    struct text contents = {0};
    bool ok = file_read(path, THIN_ARCHIVE_LIMIT, &contents, reader->error);
    for (size_t at = SARMAG; ok && at < contents.length;) {
        const struct ar_hdr *header = (const struct ar_hdr *)(contents.bytes + at);
        size_t rest = contents.length - at;
        size_t size = rest < sizeof *header ? 0 : strtoul(header->ar_size, NULL, 10);
        if (rest < sizeof *header || size > rest - sizeof *header) {
            ok = damaged(reader, path, at, "no whole archive member");
        } else if (!memcmp(header->ar_name, "// ", 3)) {
            ok = read_thin_members(reader, path,
                                   string_copy(&reader->arena, (const char *)(header + 1), size));
            break;
        }
        at += sizeof *header + size + size % 2;
    }
    text_free(&contents);
    return ok;
}

bool object_read(const char *path, section_visitor *visit, void *context, struct text *error)
{
    struct object_reader reader = {.visit = visit, .context = context, .error = error};
    bool ok = kind_of(path) == OBJECT_THIN_ARCHIVE ? read_thin_archive(&reader, path)
                                                   : read_elf(&reader, path);
    arena_free(&reader.arena);
    return ok;
}
