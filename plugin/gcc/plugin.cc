/* The plugin's entry and its two passes.
 *
 * One lowers each function as soon as it is in SSA form. The other runs once that is so for all,
 * before any inlining or optimisation, and analyses the unit; its memory is free again by the time
 * that GCC's own use peaks. */
#include "gcc/build_tools.h"
#include "gcc/lowering.h"
#include "gcc/session.h"

#include "context.h"
#include "langhooks.h"
#include "opts.h"
#include "plugin-version.h"
#include "plugin.h"
#include "tree-pass.h"

#define EXPORTED __attribute__((visibility("default")))

EXPORTED int plugin_is_GPL_compatible;

namespace phial
{

static struct options options;
static source_facts source;
static unit_lowering lowering; /* has a unit from the start of the passes until the analysis */
static unit_origins origins;

/* With `audit`, markers stay until the tests are in, which may refer to what they use. */
static void finish_audited_functions()
{
    cgraph_node *node;
    FOR_EACH_FUNCTION_WITH_GIMPLE_BODY(node)
    {
        push_cfun(DECL_STRUCT_FUNCTION(node->decl));
        remove_markers();
        cgraph_edge::rebuild_edges();
        pop_cfun();
    }
    arena_free(&origins.arena);
    origins = {};
}

static void analyse_unit()
{
    if (options.json || options.embed)
        unit_add_included_files(&lowering);
    unit_finish(&lowering);
    if (options.json && !options.json_path)
        options.json = (options.json_path = default_sidecar_path(&options.arena)) != nullptr;
    options.compiler = view_of_compiler();
    struct analysis analysis;
    analysis_run(&analysis, lowering.unit, &options);
    print_analysis(&analysis);
    if (options.embed)
        embed_sidecar(&analysis.sidecar);
    if (options.audit) {
        audit_instrument(&analysis, &origins);
        finish_audited_functions();
    }
    analysis_free(&analysis);
    ir_unit_free(lowering.unit);
    lowering.unit = nullptr;
    source_facts_free(&source);
}

static pass_data describe_pass(opt_pass_type type, const char *name)
{
    return {type, name, OPTGROUP_NONE, TV_PLUGIN_RUN, 0, 0, 0, 0, 0};
}

struct lowering_pass : gimple_opt_pass {
    lowering_pass() : gimple_opt_pass(describe_pass(GIMPLE_PASS, "*phial_lower"), g)
    {
    }

    unsigned execute(function *body) override
    {
        if (lowering.unit && has_lowered_body(body->decl))
            unit_add_function(&lowering, body);
        if (!lowering.unit || !options.audit)
            remove_markers();
        return 0;
    }
};

struct analysis_pass : simple_ipa_opt_pass {
    analysis_pass() : simple_ipa_opt_pass(describe_pass(SIMPLE_IPA_PASS, "*phial_analyse"), g)
    {
    }

    unsigned execute(function *) override
    {
        if (lowering.unit)
            analyse_unit();
        return 0;
    }
};

static void on_function_parsed(void *declaration, void *)
{
    source_facts_collect(&source, static_cast<tree>(declaration));
}

static void on_declaration(void *declaration, void *)
{
    source_facts_note_declaration(&source, static_cast<tree>(declaration));
}

static void on_garbage_collection(void *, void *)
{
    audit_mark_origins(&origins);
}

static tree check_model_attribute(tree *declaration, tree, tree arguments, int, bool *is_dropped)
{
    if (TREE_CODE(*declaration) != FUNCTION_DECL ||
        TREE_CODE(TREE_VALUE(arguments)) != STRING_CST) {
        error("phial: a model is a string, and belongs on the declaration of a function");
        *is_dropped = true;
    }
    return NULL_TREE;
}

static void on_attributes(void *, void *)
{
    static const attribute_spec model = {
        MODEL_ATTRIBUTE, 1, 1, true, false, false, false, check_model_attribute, nullptr};
    register_attribute(&model);
}

static void on_passes_start(void *, void *)
{
    if (!seen_error() && !build_tools_is_probing() && !is_precompiling())
        unit_begin(&lowering, &source, options.audit ? &origins : nullptr);
}

static void insert_pass(const char *plugin, opt_pass *pass, const char *after)
{
    register_pass_info position = {pass, after, 1, PASS_POS_INSERT_AFTER};
    register_callback(plugin, PLUGIN_PASS_MANAGER_SETUP, nullptr, &position);
}

static const char *target_of(struct arena *arena, const plugin_gcc_version *version)
{
    const char *target = strstr(version->configuration_arguments, "--target=");
    if (!target)
        return "this machine";
    target += strlen("--target=");
    return string_copy(arena, target, strcspn(target, " "));
}

/* A distribution's rebuild of one release is the same compiler. The refusal does without GCC's
 * diagnostics, whose interface is among the things that may differ. */
static bool is_built_for(const plugin_gcc_version *running)
{
    const char *built_target = target_of(&options.arena, &gcc_version);
    const char *running_target = target_of(&options.arena, running);
    if (!strcmp(running->basever, gcc_version.basever) && !strcmp(running_target, built_target))
        return true;
    const char *driver = getenv("COLLECT_GCC");
    fprintf(stderr,
            "phial: error: this plugin was built for GCC %s (%s), but this is GCC %s (%s)\n"
            "phial: note: rebuild it in phial's source folder: make clean all TARGET_GCC=%s\n",
            gcc_version.basever, built_target, running->basever, running_target,
            driver ? driver : "gcc");
    return false;
}

static void read_options(const plugin_name_args *plugin)
{
    for (int i = 0; i < plugin->argc; i++) {
        struct text cause = {};
        if (!options_set(&options, plugin->argv[i].key, plugin->argv[i].value, &cause))
            error_at(UNKNOWN_LOCATION, "phial: %s", text_string(&cause));
        text_free(&cause);
    }
    if (options.help) {
        struct text help = {};
        options_help(&help);
        fputs(text_string(&help), stderr);
        text_free(&help);
    }
}

static int start(plugin_name_args *plugin, const plugin_gcc_version *version)
{
    options_init(&options);
    if (!is_built_for(version))
        return 1;
    const char *name = plugin->base_name;
    register_callback(name, PLUGIN_ATTRIBUTES, on_attributes, nullptr);
    /* Other languages, and the link step of -flto, load the plugin too. */
    if (!lang_GNU_C())
        return 0;
    read_options(plugin);
    build_tools_declare_inputs(plugin, &options);
    lang_hooks.handle_option(OPT_D, "__PHIAL__", 1, 0, UNKNOWN_LOCATION, nullptr);
    register_callback(name, PLUGIN_FINISH_DECL, on_declaration, nullptr);
    register_callback(name, PLUGIN_GGC_MARKING, on_garbage_collection, nullptr);
    register_callback(name, PLUGIN_FINISH_PARSE_FUNCTION, on_function_parsed, nullptr);
    register_callback(name, PLUGIN_ALL_IPA_PASSES_START, on_passes_start, nullptr);
    insert_pass(name, new lowering_pass, "ssa");
    insert_pass(name, new analysis_pass, "build_ssa_passes");
    return 0;
}

} // namespace phial

/* With these the plugin needs no libstdc++, which takes longer to load than a small unit does to
 * analyse. */
void *operator new(size_t size)
{
    return xmalloc(size);
}

void operator delete(void *block) noexcept
{
    free(block);
}

void operator delete(void *block, size_t) noexcept
{
    free(block);
}

EXPORTED int plugin_init(plugin_name_args *plugin, plugin_gcc_version *version)
{
    return phial::start(plugin, version);
}
