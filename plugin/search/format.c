#include "search/format.h"

#include "models/format.h"
#include "search/cells.h"
#include "search/clobber.h"
#include "search/escape.h"

uint32_t format_apply(struct run *run, struct state *state, const struct call *call,
                      uint32_t position)
{
    const struct ir_symbol *literal = run_literal(run, call->arguments[position].value.term);
    if (!literal)
        return position + 1;
    struct conversion conversion = {.rest = literal->name, .position = position};
    while (format_next(&conversion) && conversion.position < call->count) {
        const struct subject *argument = &call->arguments[conversion.position];
        /* Most C libraries print a null string as "(null)". */
        if (conversion.letter == 's' &&
            run_term(run, argument->value.term)->type.kind == IR_POINTER)
            observe_use(
                run, state, argument,
                (struct use){.kind = PROBE_READ,
                             .likelihood = conversion.has_precision ? USE_PROBABLE : USE_CERTAIN,
                             .may_be_null = true,
                             .callee = call->callee});
        if (conversion.letter == 'n')
            cells_overwrite(run, state, argument->value.term, 8, bucket_reach(0));
    }
    return conversion.position + 1;
}

void format_pass_extra(struct run *run, struct state *state, const struct call *call,
                       uint32_t fixed, bool only_prints)
{
    if (call->count <= fixed)
        return;
    uint32_t formatted = fixed ? format_apply(run, state, call, fixed - 1) : 0;
    for (uint32_t i = fixed; i < call->count; i++) {
        const struct subject *argument = &call->arguments[i];
        if (i >= formatted && argument->value.type.kind == IR_POINTER)
            observe_use(run, state, argument,
                        (struct use){.kind = PROBE_READ,
                                     .likelihood = USE_POSSIBLE,
                                     .may_be_null = true,
                                     .callee = call->callee});
        if (only_prints)
            continue;
        /* The format may be one for scanf, whose arguments are written. */
        if (i < formatted)
            escape_blur(run, state, argument->value.term);
        else
            escape_pointer(run, state, argument->value.term);
    }
}
