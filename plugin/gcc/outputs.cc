/* What kind of compile this is, and where its sidecar goes. */
#include "gcc/session.h"

#include "opts.h"
#include "output.h"
#include "toplev.h"

namespace phial
{

enum {
    BYTES_A_LINE = 256
};

bool is_precompiling()
{
    for (unsigned i = 0; i < save_decoded_options_count; i++)
        if (strncmp(save_decoded_options[i].orig_option_with_args_text ?: "", "--output-pch", 12) ==
            0)
            return true;
    return false;
}

struct driver_request {
    const char *output;
    char last_stage; /* 'c', 'S', or 0 when it links */
};

/* The compiler proper writes a temporary file; only the driver's options name the object. They
 * come as shell words in single quotes. */
static driver_request read_driver_options(struct arena *arena)
{
    driver_request request = {};
    const char *next = getenv("COLLECT_GCC_OPTIONS");
    bool is_output = false;
    while (next && *next) {
        struct text word = {};
        for (bool is_quoted = false; *next && (is_quoted || *next != ' '); next++) {
            if (*next == '\'')
                is_quoted = !is_quoted;
            else if (is_quoted || *next != '\\' || *++next)
                text_append(&word, next, 1);
            else
                break;
        }
        next += *next == ' ';
        const char *option = text_string(&word);
        if (is_output)
            request.output = string_copy(arena, option, word.length);
        else if (!strcmp(option, "-S") || (!strcmp(option, "-c") && !request.last_stage))
            request.last_stage = option[1];
        is_output = !is_output && strcmp(option, "-o") == 0;
        text_free(&word);
    }
    return request;
}

static bool is_discarded(const char *output)
{
    struct stat status;
    return strcmp(output, "-") == 0 || (stat(output, &status) == 0 && !S_ISREG(status.st_mode)) ||
           strncmp(output, "/dev/std", 8) == 0;
}

const char *default_sidecar_path(struct arena *arena)
{
    driver_request request = read_driver_options(arena);
    if (request.output && is_discarded(request.output))
        return nullptr;
    if (request.output && request.last_stage)
        return string_format(arena, "%s.phial.json", request.output);
    const char *stem = aux_base_name ? aux_base_name : "a";
    if (request.last_stage)
        return string_format(arena, "%s.%c.phial.json", stem,
                             request.last_stage == 'S' ? 's' : 'o');
    /* When GCC links `prog`, its stem is `prog-a` for a.c, but for x/a.c and y/a.c as well. */
    size_t folder = lbasename(main_input_filename) - main_input_filename;
    if (!folder)
        return string_format(arena, "%s.phial.json", stem);
    return string_format(arena, "%s.%08x.phial.json", stem,
                         static_cast<unsigned>(hash_bytes(main_input_filename, folder)));
}

static void add_quoted_line(struct text *assembly, const char *bytes, size_t length)
{
    text_add(assembly, "\t.ascii\t\"");
    for (const char *end = bytes + length; bytes < end;) {
        const char *plain = bytes;
        while (bytes < end && ISPRINT(*bytes) && *bytes != '"' && *bytes != '\\')
            bytes++;
        text_append(assembly, plain, bytes - plain);
        if (bytes < end) {
            unsigned char byte = *bytes++;
            const char escape[] = {'\\', static_cast<char>('0' + (byte >> 6)),
                                   static_cast<char>('0' + (byte >> 3 & 7)),
                                   static_cast<char>('0' + (byte & 7))};
            text_append(assembly, escape, sizeof escape);
        }
    }
    text_add(assembly, "\"\n");
}

void embed_sidecar(const struct text *sidecar)
{
    if (!asm_out_file || !sidecar->length)
        return;
    struct text assembly = {};
    text_add(&assembly, "\t.pushsection\t.phial,\"\",%progbits\n");
    for (size_t start = 0; start < sidecar->length; start += BYTES_A_LINE)
        add_quoted_line(&assembly, sidecar->bytes + start,
                        std::min<size_t>(BYTES_A_LINE, sidecar->length - start));
    text_add(&assembly, "\t.popsection\n");
    /* An LTO link drops the object's own sections and emits its top-level asm instead. A fat
     * object does both. */
    if (flag_generate_lto)
        symtab->finalize_toplevel_asm(build_string(assembly.length + 1, text_string(&assembly)));
    if (!flag_generate_lto || !flag_fat_lto_objects)
        fwrite(assembly.bytes, 1, assembly.length, asm_out_file);
    text_free(&assembly);
}

} // namespace phial
