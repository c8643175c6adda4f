/* What the plugin does with a unit beside lowering it: warnings, files and changes to the object.
 */
#ifndef PHIAL_GCC_SESSION_H
#define PHIAL_GCC_SESSION_H

#include "gcc/compiler.h"

namespace phial
{

/* diagnostics.cc */
void print_analysis(const struct analysis *analysis);

/* outputs.cc */
bool is_precompiling();
/* NULL if the output is thrown away. */
const char *default_sidecar_path(struct arena *arena);
void embed_sidecar(const struct text *sidecar);

/* markers.cc; returns the pass's TODO flags. */
unsigned remove_markers(function *source);

} // namespace phial

#endif
