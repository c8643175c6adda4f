#include "driver/analysis.h"
#include "ir/print.h"
#include "ir/verify.h"

void stage_ir(struct analysis *analysis)
{
    bool wants_text = options_dumps(analysis->options, "ir");
    bool wants_graphs = options_dumps(analysis->options, "cfg-dot");
    if (!wants_text && !wants_graphs)
        return;
    struct text fault = {0};
    if (!ir_verify(analysis->unit, &fault)) {
        analysis_error(analysis, 0, "internal error: the IR is malformed %s", text_string(&fault));
        text_free(&fault);
        return;
    }
    if (wants_text)
        ir_print_unit(&analysis->output, analysis->unit);
    if (wants_graphs)
        ir_print_graphs(&analysis->output, analysis->unit);
}
