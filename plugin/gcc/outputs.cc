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
    /* GCC's own name for a unit's side files: `a` for a.c, or `prog-a` when it links `prog`. */
    const char *stem = aux_base_name ? aux_base_name : "a";
    return string_format(arena, "%s.%c.phial.json", stem, request.last_stage == 'S' ? 's' : 'o');
}

void embed_sidecar(const struct text *sidecar)
{
    if (!asm_out_file || !sidecar->length)
        return;
    fputs("\t.pushsection\t.phial,\"\",%progbits\n", asm_out_file);
    for (size_t start = 0; start < sidecar->length; start += BYTES_A_LINE) {
        fputs("\t.ascii\t\"", asm_out_file);
        for (size_t i = start; i < MIN(start + BYTES_A_LINE, sidecar->length); i++) {
            unsigned char byte = sidecar->bytes[i];
            if (ISPRINT(byte) && byte != '"' && byte != '\\')
                putc(byte, asm_out_file);
            else
                fprintf(asm_out_file, "\\%03o", byte);
        }
        fputs("\"\n", asm_out_file);
    }
    fputs("\t.popsection\n", asm_out_file);
}

} // namespace phial
