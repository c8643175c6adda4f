/* For tests that start from the IR's text form. */
#ifndef PHIAL_TESTSUITE_IR_FIXTURE_H
#define PHIAL_TESTSUITE_IR_FIXTURE_H

#include "ir/parse.h"
#include "suite.h"

#include <string.h>

static inline struct ir_unit *fixture_parse(const char *source)
{
    struct text error = {0};
    struct ir_unit *unit = ir_parse("fixture", source, strlen(source), &error);
    ck_assert_msg(unit, "%s", text_string(&error));
    return unit;
}

static inline struct ir_operand fixture_value(const struct ir_function *function, const char *name)
{
    uint32_t value = 0;
    while (value < function->values.count && (!function->values.items[value].name ||
                                              strcmp(function->values.items[value].name, name)))
        value++;
    ck_assert_msg(value < function->values.count, "no value is called %s", name);
    return (struct ir_operand){IR_VALUE, value, 0};
}

#endif
