/* Puts the pairs that rules have derived to phial's own alias analysis, as a check on both. */
#ifndef PHIAL_DATALOG_CONFIRM_H
#define PHIAL_DATALOG_CONFIRM_H

#include "datalog/facts.h"

/* Whether the relation has the five symbol columns of must-alias.dl's alias_pair. */
bool datalog_can_confirm(const struct datalog_program *program, uint32_t relation);

/* Leaves in the relation only the pairs that the analysis does not prove. Returns how many of
 * the others are one value that may be undefined. */
uint64_t datalog_confirm(struct datalog_facts *facts, uint32_t index);

#endif
