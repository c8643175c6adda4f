/* Findings as GCC's own warnings.
 *
 * A plugin cannot add -W options, so each check borrows the nearest one that GCC has. That makes
 * `#pragma GCC diagnostic` work; the borrowed name is not shown, and its being off by default or
 * on the command line does not switch the check off. */
#define PHIAL_WITH_DIAGNOSTICS
#include "gcc/locations.h"
#include "gcc/session.h"

#include "opts.h"

namespace phial
{

static int option_of(check_id check)
{
    size_t option = find_opt(check_catalogue[check].borrowed_option, CL_C | CL_COMMON);
    return cl_options[option].alias_target == N_OPTS ? option : cl_options[option].alias_target;
}

/* While one lives, the option is on and is not named in messages. */
class borrowed_option
{
  public:
    borrowed_option(int option, bool is_error)
        : option(option), flag(static_cast<int *>(option_flag_var(option, &global_options))),
          old_flag(*flag),
          old_kind(classify_option(option, is_error ? KIND_ERROR : KIND_UNSPECIFIED))
    {
        *flag = 1;
        if (!is_error && old_kind != KIND_IGNORED)
            classify_option(option, old_kind);
        show_option_names(false);
    }

    ~borrowed_option()
    {
        show_option_names(flag_diagnostics_show_option);
        classify_option(option, old_kind);
        *flag = old_flag;
    }

  private:
    int option, *flag, old_flag;
    diagnostic_kind old_kind;
};

/* By check: its option if a pragma names that, else 0. */
static int pragma_options[CHECK_COUNT];

static check_set silenced_checks(const ir_position *position)
{
    if (inhibit_warnings || (position->in_system_header && !warn_system_headers))
        return CHECK_BIT(CHECK_COUNT) - 1;
    check_set silenced = 0;
    for (int check = 0; check < CHECK_COUNT && position->handle; check++) {
        if (!pragma_options[check])
            continue;
        borrowed_option on(pragma_options[check], false);
        if (is_ignored_by_pragma(pragma_options[check], position->handle))
            silenced |= CHECK_BIT(check);
    }
    return silenced;
}

static uint32_t macro_positions(const ir_position *position, ir_position *positions, uint32_t limit)
{
    location_t location = LOCATION_LOCUS(position->handle);
    if (!from_macro_expansion_at(location))
        return 0;
    const line_map *map = linemap_lookup(line_table, location);
    uint32_t count = 0;
    while (count < limit) {
        ir_position next = position_of(
            linemap_resolve_location(line_table, location, LRK_MACRO_DEFINITION_LOCATION, nullptr));
        if (next.file && next.line && !next.in_system_header)
            positions[count++] = next;
        if (!linemap_macro_expansion_map_p(map))
            break;
        location = linemap_unwind_toward_expansion(line_table, location, &map);
    }
    return count;
}

const compiler_view *view_of_compiler()
{
    static const compiler_view view = {silenced_checks, macro_positions};
    for (int check = 0; check < CHECK_COUNT; check++) {
        int option = option_of(static_cast<check_id>(check));
        pragma_options[check] = is_named_by_pragma(option) ? option : 0;
    }
    return &view;
}

/* A step in another unit's file, known from `summaries`, is entered into GCC's table on demand. */
static location_t location_of(const ir_unit *unit, ir_place place)
{
    const ir_position *position = &unit->positions.items[place];
    if (position->handle || !position->line)
        return written_location(position->handle);
    linemap_add(line_table, LC_RENAME_VERBATIM, 0, ggc_strdup(position->file), position->line);
    linemap_line_start(line_table, position->line, position->column + 1);
    return linemap_position_for_column(line_table, position->column);
}

/* The quote that closes the one at `opening`, or NULL if that is an apostrophe. */
static const char *closing_quote(const char *message, const char *opening)
{
    if (opening > message && ISALNUM(opening[-1]))
        return nullptr;
    const char *closing = strchr(opening + 1, '\'');
    while (closing && ISALNUM(closing[1]))
        closing = strchr(closing + 1, '\'');
    return closing;
}

/* A format for GCC that prints `message`, with 'names' quoted and coloured as GCC's are. */
static const char *as_format(struct text *format, const char *message)
{
    format->length = 0;
    const char *closing = nullptr;
    for (const char *next = message; *next; next++) {
        if (next == closing) {
            text_add(format, "%>");
            closing = nullptr;
        } else if (*next == '\'' && !closing && (closing = closing_quote(message, next))) {
            text_add(format, "%<");
        } else if (*next == '%') {
            text_add(format, "%%");
        } else {
            text_append(format, next, 1);
        }
    }
    return text_string(format);
}

/* Findings know functions by name; GCC wants their declarations. */
typedef hash_map<nofree_string_hash, tree> function_index;

static tree function_named(function_index *functions, const char *name)
{
    tree *found = name ? functions->get(name) : nullptr;
    return found ? *found : NULL_TREE;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-security"

static void print_finding(const struct analysis *analysis, const finding *found,
                          function_index *functions)
{
    const check *about = &check_catalogue[found->check];
    struct text format = {};
    warning_path path;
    pp_show_color(&path.printer) = shows_colour();
    VECTOR_EACH (step, &found->path)
        path.events.add_event(location_of(analysis->unit, step->place ? step->place : found->place),
                              function_named(functions, step->function), step->depth + 1,
                              as_format(&format, step->message));
    gcc_rich_location location(location_of(analysis->unit, found->place));
    if (found->path.count)
        location.set_path(&path.events);
    warning_metadata metadata;
    metadata.add_cwe(about->cwe);
    as_format(&format, found->message);
    text_format(&format, " [phial-%s]", about->name);

    int option = option_of(found->check);
    borrowed_option on(option, analysis->options->errors & CHECK_BIT(found->check));
    current_function_decl = function_named(functions, found->function);
    warning_meta(&location, metadata, option, text_string(&format));
    current_function_decl = NULL_TREE;
    text_free(&format);
}

static void print_remarks(const struct analysis *analysis)
{
    struct text format = {};
    VECTOR_EACH (note, &analysis->notes)
        inform(location_of(analysis->unit, note->place), as_format(&format, note->message));
    VECTOR_EACH (failure, &analysis->errors)
        error_at(location_of(analysis->unit, failure->place), "phial: %s", failure->message);
    text_free(&format);
}

#pragma GCC diagnostic pop

void print_analysis(const struct analysis *analysis)
{
    function_index functions;
    cgraph_node *node;
    if (analysis->findings.count) {
        FOR_EACH_FUNCTION(node)
        if (DECL_NAME(node->decl))
            functions.put(IDENTIFIER_POINTER(DECL_NAME(node->decl)), node->decl);
    }
    VECTOR_EACH (found, &analysis->findings)
        print_finding(analysis, found, &functions);
    print_remarks(analysis);
    if (analysis->output.length)
        fwrite(analysis->output.bytes, 1, analysis->output.length, stderr);
}

} // namespace phial
