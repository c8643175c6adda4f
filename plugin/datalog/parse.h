/* The steps of datalog_read, for the files that carry them out. */
#ifndef PHIAL_DATALOG_PARSE_H
#define PHIAL_DATALOG_PARSE_H

#include "datalog/lexer.h"

/* Parses one rule or fact and adds it to the program, its names unresolved. */
void datalog_parse_rule(struct datalog_program *program, struct datalog_lexer *lexer);

/* Resolves the names of types and relations and applies the directives. */
bool datalog_resolve(struct datalog_program *program, struct text *error);

/* Gives each variable and expression of a resolved rule its type. `constructors` maps the number
 * of an interned name to the constructor that has it. */
bool datalog_check_types(struct datalog_program *program, struct datalog_rule *rule,
                         const struct map *constructors, struct text *error);

/* The key of a name in such a map. */
uint32_t datalog_name_key(const struct datalog_program *program, const char *name);

#endif
