/* What the plugin does with a unit beside lowering it: warnings, files and changes to the object.
 */
#ifndef PHIAL_GCC_SESSION_H
#define PHIAL_GCC_SESSION_H

#include "gcc/compiler.h"

namespace phial
{

/* diagnostics.cc */
/* For a unit that is parsed to its end. */
const compiler_view *view_of_compiler();
void print_analysis(const struct analysis *analysis);

/* outputs.cc */
bool is_precompiling();
/* NULL if the output is thrown away. */
const char *default_sidecar_path(struct arena *arena);
void embed_sidecar(const struct text *sidecar);

/* markers.cc; works on cfun, and leaves it in order. */
void remove_markers();

/* audit.cc */
struct unit_origins;
/* For GCC's garbage collector. */
void audit_mark_origins(const unit_origins *origins);
/* Adds a test of each claim to its function. */
void audit_instrument(const struct analysis *analysis, const unit_origins *origins);

} // namespace phial

#endif
