/* GCC's headers, then the core's, then all that differs between versions of GCC. No other file
 * tests the version. GCC 11 and 12 are tested; what is said of later ones was read in their source
 * and has not been compiled. The core's names live in namespace phial, since GCC has an `ir_type`
 * too. */
#ifndef PHIAL_GCC_COMPILER_H
#define PHIAL_GCC_COMPILER_H

#define INCLUDE_MEMORY
#define INCLUDE_VECTOR
#include "gcc-plugin.h"

#include "backend.h"
#include "tree.h"

#include "gimple.h"

#include "stringpool.h"

#include "attribs.h"
#include "bversion.h"
#include "cgraph.h"
#include "diagnostic-core.h"
#include "fold-const.h"
#include "gimple-iterator.h"
#include "ssa.h"
#include "tree-cfg.h"

#if BUILDING_GCC_MAJOR < 11
#error "phial needs GCC 11 or later"
#endif

#ifdef PHIAL_WITH_DIAGNOSTICS
#include "diagnostic.h"

#include "gcc-rich-location.h"
#if BUILDING_GCC_MAJOR >= 16
#include "diagnostics/metadata.h"
#else
#include "diagnostic-metadata.h"
#include "diagnostic-path.h"
#endif
#if BUILDING_GCC_MAJOR >= 15
#include "simple-diagnostic-path.h"
#endif
#endif

namespace phial
{
extern "C" {
#include "driver/analysis.h"
#include "support/bitset.h"
}

/* C++ reads the C spelling as a call. */
#undef VECTOR_EACH
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is a declarator
#define VECTOR_EACH(item, vector)                                                                  \
    for (auto *item = (vector)->items; (item) != (vector)->items + (vector)->count; (item)++)
// NOLINTEND(bugprone-macro-parentheses)

/* Whether a clobber ends its variable's life, and not just its value. */
inline bool clobber_ends_life(tree clobber)
{
#if BUILDING_GCC_MAJOR >= 14
    return CLOBBER_KIND(clobber) == CLOBBER_STORAGE_END;
#elif BUILDING_GCC_MAJOR >= 12
    return CLOBBER_KIND(clobber) == CLOBBER_EOL;
#else
    return clobber != NULL_TREE;
#endif
}

/* Internal functions that stand for "no value yet" under -ftrivial-auto-var-init and ASan. */
inline bool is_placeholder_value(internal_fn function)
{
#if BUILDING_GCC_MAJOR >= 12
    if (function == IFN_DEFERRED_INIT)
        return true;
#endif
    return function == IFN_ASAN_POISON;
}

/* Internal functions whose result is their first argument. */
inline bool returns_first_argument(internal_fn function)
{
#if BUILDING_GCC_MAJOR >= 15
    if (function == IFN_ACCESS_WITH_SIZE) /* from attribute counted_by */
        return true;
#endif
    return function == IFN_BUILTIN_EXPECT || function == IFN_ANNOTATE;
}

/* The number of array elements if an initialiser packs several into `value`, else 0. */
inline int64_t packed_length([[maybe_unused]] tree value)
{
#if BUILDING_GCC_MAJOR >= 15
    if (TREE_CODE(value) == RAW_DATA_CST)
        return RAW_DATA_LENGTH(value);
#endif
    return 0;
}

inline bool is_object_size(built_in_function function)
{
#if BUILDING_GCC_MAJOR >= 12
    if (function == BUILT_IN_DYNAMIC_OBJECT_SIZE)
        return true;
#endif
    return function == BUILT_IN_OBJECT_SIZE;
}

inline gimple *last_statement(basic_block block)
{
    return gsi_stmt(gsi_last_nondebug_bb(block));
}

#ifdef PHIAL_WITH_DIAGNOSTICS

#if BUILDING_GCC_MAJOR >= 16
typedef diagnostics::kind diagnostic_kind;
typedef diagnostics::metadata warning_metadata;
const diagnostic_kind KIND_UNSPECIFIED = diagnostic_kind::unspecified,
                      KIND_IGNORED = diagnostic_kind::ignored, KIND_ERROR = diagnostic_kind::error;
#else
typedef diagnostic_t diagnostic_kind;
typedef diagnostic_metadata warning_metadata;
const diagnostic_kind KIND_UNSPECIFIED = DK_UNSPECIFIED, KIND_IGNORED = DK_IGNORED,
                      KIND_ERROR = DK_ERROR;
#endif

/* As -Werror= would; returns the kind that the option had. */
inline diagnostic_kind classify_option(int option, diagnostic_kind kind)
{
#if BUILDING_GCC_MAJOR >= 14
    return global_dc->classify_diagnostic(option, kind, UNKNOWN_LOCATION);
#else
    return diagnostic_classify_diagnostic(global_dc, option, kind, UNKNOWN_LOCATION);
#endif
}

inline void show_option_names(bool shown)
{
#if BUILDING_GCC_MAJOR >= 14
    global_dc->set_show_option_requested(shown);
#else
    global_dc->show_option_requested = shown;
#endif
}

/* Whether a `#pragma GCC diagnostic` may have named the option. */
inline bool is_named_by_pragma([[maybe_unused]] int option)
{
#if BUILDING_GCC_MAJOR >= 14
    return true;
#else
    for (int i = 0; i < global_dc->n_classification_history; i++)
        if (global_dc->classification_history[i].option == option)
            return true;
    return false;
#endif
}

/* For an option that is switched on. */
inline bool is_ignored_by_pragma(int option, location_t location)
{
#if BUILDING_GCC_MAJOR >= 14
    return !in_system_header_at(location) && !warning_enabled_at(location, option);
#else
    for (int i = global_dc->n_classification_history; i-- > 0;) {
        const auto &change = global_dc->classification_history[i];
        if (!linemap_location_before_p(line_table, change.location, location))
            continue;
        if (change.kind == DK_POP)
            i = change.option; /* where the matching push stands */
        else if (change.option == option)
            return change.kind == DK_IGNORED;
    }
    return false;
#endif
}

inline bool shows_colour()
{
#if BUILDING_GCC_MAJOR >= 15
    return pp_show_color(global_dc->get_reference_printer());
#else
    return pp_show_color(global_dc->printer);
#endif
}

/* A path needs a printer of its own: the global one would put its prefix into each event. */
struct warning_path {
    pretty_printer printer;
#if BUILDING_GCC_MAJOR >= 16
    tree_logical_location_manager functions;
    simple_diagnostic_path events{functions, &printer};
#else
    simple_diagnostic_path events{&printer};
#endif
};

#endif

} // namespace phial

#endif
