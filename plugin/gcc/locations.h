/* Where code stands that came out of a macro. A position's `handle` is GCC's location as it was,
 * with the macro's expansion in it; its line is the one that the programmer wrote. */
#ifndef PHIAL_GCC_LOCATIONS_H
#define PHIAL_GCC_LOCATIONS_H

#include "gcc/compiler.h"

namespace phial
{

inline bool is_in_macro_body(location_t location)
{
    return from_macro_expansion_at(location) && from_macro_definition_at(location);
}

/* A macro's argument stands for itself, and its body for the place where it is used. */
inline location_t written_location(location_t location)
{
    if (!from_macro_expansion_at(location))
        return location;
    return linemap_resolve_location(line_table, location,
                                    from_macro_definition_at(location) ? LRK_MACRO_EXPANSION_POINT
                                                                       : LRK_SPELLING_LOCATION,
                                    nullptr);
}

inline ir_position position_of(location_t location)
{
    expanded_location where = expand_location(location);
    return {where.file, static_cast<uint32_t>(where.line), static_cast<uint32_t>(where.column),
            where.sysp, location};
}

} // namespace phial

#endif
