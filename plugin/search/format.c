#include "search/format.h"

#include "search/cells.h"
#include "search/clobber.h"
#include "search/escape.h"

#include <string.h>

/* Moves past one conversion's flags, width, precision and length, counting its `*` arguments. */
static const char *skip_modifiers(const char *format, uint32_t *position, bool *has_precision)
{
    for (; *format && strchr("0123456789.*-+ #'IhlLqjzZt", *format); format++) {
        *position += *format == '*';
        *has_precision |= *format == '.';
    }
    return format;
}

uint32_t format_apply(struct run *run, struct state *state, const struct call *call,
                      uint32_t position)
{
    const struct ir_symbol *literal = run_literal(run, call->arguments[position++].value.term);
    if (!literal)
        return position;
    for (const char *format = literal->name; (format = strchr(format, '%')); format++) {
        bool has_precision = false;
        format = skip_modifiers(format + 1, &position, &has_precision);
        if (!*format || *format == '$' || position >= call->count)
            break;
        if (*format == '%' || *format == 'm')
            continue;
        const struct subject *argument = &call->arguments[position++];
        /* Most C libraries print a null string as "(null)". */
        if (*format == 's' && run_term(run, argument->value.term)->type.kind == IR_POINTER)
            observe_use(run, state, argument,
                        (struct use){.kind = PROBE_READ,
                                     .likelihood = has_precision ? USE_PROBABLE : USE_CERTAIN,
                                     .may_be_null = true,
                                     .callee = call->callee});
        if (*format == 'n')
            cells_overwrite(run, state, argument->value.term, 8, bucket_reach(0));
    }
    return position;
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
