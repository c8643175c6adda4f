/* GCC's headers, then the core's, then all that differs between versions of GCC. No other file
 * tests the version. The core's names live in namespace phial, since GCC has an `ir_type` too. */
#ifndef PHIAL_GCC_COMPILER_H
#define PHIAL_GCC_COMPILER_H

#define INCLUDE_MEMORY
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

#ifdef PHIAL_WITH_DIAGNOSTICS
#include "diagnostic.h"

#include "diagnostic-metadata.h"
#include "diagnostic-path.h"
#include "gcc-rich-location.h"
#include "tree-diagnostic.h"
#endif

namespace phial
{
extern "C" {
#include "driver/analysis.h"
}

/* C++ reads the C spelling as a call. */
#undef VECTOR_EACH
// NOLINTNEXTLINE(bugprone-macro-parentheses): `item` is a declarator
#define VECTOR_EACH(item, vector)                                                                  \
    for (auto *item = (vector)->items; (item) != (vector)->items + (vector)->count; (item)++)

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

typedef diagnostic_t diagnostic_kind;
typedef diagnostic_metadata warning_metadata;
const diagnostic_kind KIND_UNSPECIFIED = DK_UNSPECIFIED, KIND_IGNORED = DK_IGNORED,
                      KIND_ERROR = DK_ERROR;

/* As -Werror= would; returns the kind that the option had. */
inline diagnostic_kind classify_option(int option, diagnostic_kind kind)
{
    return diagnostic_classify_diagnostic(global_dc, option, kind, UNKNOWN_LOCATION);
}

inline void show_option_names(bool shown)
{
    global_dc->show_option_requested = shown;
}

/* A path needs a printer of its own: the global one would put its prefix into each event. */
struct warning_path {
    pretty_printer printer;
    simple_diagnostic_path events;

    warning_path() : events(&printer)
    {
        pp_show_color(&printer) = pp_show_color(global_dc->printer);
    }
};

#endif

} // namespace phial

#endif
