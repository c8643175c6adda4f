/* How a built-in relation is extracted: by a function that is shown each part of the unit of one
 * kind, and emits what holds of it. */
#ifndef PHIAL_DATALOG_EXTRACT_H
#define PHIAL_DATALOG_EXTRACT_H

#include "datalog/facts.h"

struct datalog_site {
    struct datalog_facts *facts;
    const struct ir_unit *unit;
    uint32_t symbol;
    const struct ir_function *function;
    const struct ir_block *block;
    uint32_t index;
    const struct ir_instruction *instruction;
    struct ir_operand operand;
};

enum datalog_scope {
    DATALOG_OF_UNIT,
    DATALOG_OF_SYMBOL,
    DATALOG_OF_FUNCTION,
    DATALOG_OF_INSTRUCTION,
    DATALOG_OF_CALL,
    DATALOG_OF_OPERAND, /* each value, and each other operand that an instruction has */
};

/* A relation may have several. Lists end with a zeroed one. */
struct datalog_extractor {
    const char *relation;
    enum datalog_scope scope;
    void (*extract)(const struct datalog_site *site);
};

const struct datalog_extractor *datalog_program_extractors(void);
const struct datalog_extractor *datalog_result_extractors(void);
const struct datalog_extractor *datalog_constraint_extractors(void);

void datalog_emit(const struct datalog_site *site, const uint32_t *tuple);
#define DATALOG_EMIT(site, ...) datalog_emit(site, (const uint32_t[]){__VA_ARGS__})

/* The symbols for the parts of a site. */
uint32_t datalog_site_function(const struct datalog_site *site);
uint32_t datalog_site_instruction(const struct datalog_site *site);
uint32_t datalog_site_variable(const struct datalog_site *site, struct ir_operand operand);
uint32_t datalog_site_object(const struct datalog_site *site,
                             const struct points_to_object *object);
uint32_t datalog_site_text(const struct datalog_site *site, const char *text);

/* The nearest 32-bit number. */
uint32_t datalog_number(int64_t number);

#endif
