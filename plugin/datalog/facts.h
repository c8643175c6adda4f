/* The built-in relations, extracted from a unit. An analysis runs only once a relation needs it. */
#ifndef PHIAL_DATALOG_FACTS_H
#define PHIAL_DATALOG_FACTS_H

#include "alias/alias.h"
#include "datalog/database.h"
#include "datalog/names.h"

struct datalog_precision {
    bool is_exact;  /* points-to has no budget */
    bool is_coarse; /* its problem has no offsets, and one object for all literals */
};

struct datalog_facts {
    struct datalog_database *database;
    struct datalog_names names;
    struct alias_input input; /* read its points-to through datalog_facts_points_to */
    struct datalog_precision precision;
    struct points_to *points_to;
    struct constraints constraints; /* read them through datalog_facts_constraints */
    bool has_constraints;
    struct datalog_relation *target; /* the one being extracted */
};

/* Of `input`, the points-to result is left out. */
void datalog_facts_init(struct datalog_facts *facts, struct datalog_database *database,
                        struct alias_input input, struct datalog_precision precision);
void datalog_facts_free(struct datalog_facts *facts);

/* `relation` must be built in. */
void datalog_facts_extract(struct datalog_facts *facts, uint32_t relation);

const struct points_to *datalog_facts_points_to(struct datalog_facts *facts);
const struct constraints *datalog_facts_constraints(struct datalog_facts *facts);

#endif
