/* What the tools around the compiler need from us. A configure script must detect the same with
 * phial as without it, and make, Ninja and ccache must know every file that a verdict rests on. */
#ifndef PHIAL_GCC_BUILD_TOOLS_H
#define PHIAL_GCC_BUILD_TOOLS_H

#include "gcc/compiler.h"

namespace phial
{

/* Whether the unit is a test program of Autoconf, CMake or Meson. These are often faulty on
 * purpose, and any warning may change the answer. */
bool build_tools_is_probing();

/* Names the plugin and the files in `options` in the output of -M and its kin, and in line markers
 * at the end of the output of -E. For the C front end only; `options` must outlive the unit. */
void build_tools_declare_inputs(const plugin_name_args *plugin, struct options *options);

} // namespace phial

#endif
