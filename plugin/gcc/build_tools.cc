/* ccache knows a compilation in two ways, and the line markers serve both. It remembers the files
 * that the markers of preprocessed text name, and compares those files next time. Failing that it
 * compares the preprocessed text itself, so a last marker carries a digest of our inputs. */
#include "gcc/build_tools.h"

#include "cpplib.h"
#include "opts.h"
#include "toplev.h"

/* Weak, since the compiler that links with -flto has no preprocessor. */
extern cpp_reader *parse_in __attribute__((weak));
/* GCC exports this, but does not install its header. */
extern void deps_add_dep(class mkdeps *, const char *) __attribute__((weak));

namespace phial
{
extern "C" {
#include "support/file.h"
}

const size_t INPUT_LIMIT = size_t(1) << 31;

static string_vector inputs;
static bool dependencies_added;
/* Where the preprocessed text goes: a file, or else a copy of standard output, since the
 * compiler has closed its own by the time that we write. */
static const char *output_path;
static int output_copy = -1;

static const cl_decoded_option *find_option(opt_code code)
{
    for (unsigned i = save_decoded_options_count; i-- > 0;)
        if (save_decoded_options[i].opt_index == code)
            return &save_decoded_options[i];
    return nullptr;
}

/* Not so with -P, for assembly, or if the output is a list of dependencies or macros. */
static bool writes_marked_source()
{
    for (unsigned i = 0; i < save_decoded_options_count; i++)
        if (save_decoded_options[i].opt_index == OPT_d && strchr(save_decoded_options[i].arg, 'M'))
            return false;
    return find_option(OPT_E) && !find_option(OPT_P) && !find_option(OPT_lang_asm) &&
           !find_option(OPT_M) && !find_option(OPT_MM) && !find_option(OPT_fpreprocessed);
}

/* Called for each file that is entered; by the first call, the main file heads the list. */
static void add_dependencies(void *, void *)
{
    if (dependencies_added || !&parse_in || !deps_add_dep)
        return;
    dependencies_added = true;
    if (class mkdeps *dependencies = cpp_get_deps(parse_in))
        VECTOR_EACH (path, &inputs)
            deps_add_dep(dependencies, *path);
}

/* Adds the file to the digest, if it holds `word`. One that cannot be read is the compilation's
 * to complain about. */
static uint64_t digest_file(uint64_t digest, const char *path, const char *word)
{
    struct text contents = {}, error = {};
    if (file_read(path, INPUT_LIMIT, &contents, &error) &&
        memmem(text_string(&contents), contents.length, word, strlen(word)))
        digest = hash_mix(digest, hash_bytes(text_string(&contents), contents.length));
    text_free(&contents);
    text_free(&error);
    return digest;
}

/* Preprocessing drops comments, and some of them silence warnings. */
static uint64_t digest_suppressions(uint64_t digest)
{
    struct interner seen = {};
    for (unsigned i = 0; i < LINEMAPS_ORDINARY_USED(line_table); i++) {
        const line_map_ordinary *map = LINEMAPS_ORDINARY_MAP_AT(line_table, i);
        const char *path = LINEMAP_FILE(map);
        uint32_t known = seen.strings.count;
        struct stat status;
        if (path && intern_id(&seen, path, strlen(path)) == known && stat(path, &status) == 0 &&
            S_ISREG(status.st_mode))
            digest = digest_file(digest, path, "phial-ignore");
    }
    interner_free(&seen);
    return digest;
}

static void write_marker(FILE *output, const char *name)
{
    fputs("# 1 \"", output);
    for (; *name; name++) {
        if (strchr("\"\\\n", *name))
            fputc('\\', output);
        fputc(*name == '\n' ? 'n' : *name, output);
    }
    fputs("\"\n", output);
}

static void append_markers(void *, void *)
{
    struct stat status;
    if (seen_error() || (output_path && (stat(output_path, &status) || !S_ISREG(status.st_mode))))
        return;
    FILE *output = output_path ? fopen(output_path, "a") : fdopen(output_copy, "w");
    if (!output)
        return;
    uint64_t digest = digest_suppressions(0);
    VECTOR_EACH (path, &inputs) {
        write_marker(output, *path);
        digest = digest_file(digest, *path, "");
    }
    fprintf(output, "# 1 \"<phial %016llx>\"\n", (unsigned long long)digest);
    fclose(output);
}

bool build_tools_is_probing()
{
    const char *folder = getpwd();
    for (const char *scratch :
         {"/CMakeFiles/CMakeScratch/", "/CMakeFiles/CMakeTmp", "/meson-private"})
        if (folder && strstr(folder, scratch))
            return true;
    return main_input_filename && strcmp(lbasename(main_input_filename), "conftest.c") == 0 &&
           access("confdefs.h", F_OK) == 0;
}

void build_tools_declare_inputs(const plugin_name_args *plugin, struct options *options)
{
    for (const char *path : {plugin->full_name, options->baseline, options->relations})
        if (path)
            VECTOR_PUSH(&options->arena, &inputs, path);
    VECTOR_EACH (path, &options->summaries)
        VECTOR_PUSH(&options->arena, &inputs, *path);
    /* The other models are named sets, which the plugin itself holds. */
    VECTOR_EACH (path, &options->models)
        if (access(*path, F_OK) == 0)
            VECTOR_PUSH(&options->arena, &inputs, *path);
    register_callback(plugin->base_name, PLUGIN_INCLUDE_FILE, add_dependencies, nullptr);

    if (!writes_marked_source() || build_tools_is_probing())
        return;
    const cl_decoded_option *output = find_option(OPT_o);
    if (output && strcmp(output->arg, "-") != 0)
        output_path = output->arg;
    else
        output_copy = dup(STDOUT_FILENO);
    register_callback(plugin->base_name, PLUGIN_FINISH, append_markers, nullptr);
}

} // namespace phial
