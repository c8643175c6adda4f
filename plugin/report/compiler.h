/* What the report stage asks of the compiler, so that a sidecar lists as findings exactly what
 * the compiler warns of. With a sidecar, both are asked about every position: keep them quick. */
#ifndef PHIAL_REPORT_COMPILER_H
#define PHIAL_REPORT_COMPILER_H

#include "checks/finding.h"

struct compiler_view {
    /* The checks whose warnings would not be shown here: by a pragma, -w or a system header. */
    check_set (*silenced)(const struct ir_position *position);
    /* For code that a macro produced, the other lines that spell it: in each macro's definition,
     * and where the outermost is used. Fills at most `limit` and returns their number. */
    uint32_t (*macro_positions)(const struct ir_position *position, struct ir_position *positions,
                                uint32_t limit);
};

#endif
