/* The rule files of plugin/datalog/rules/, built into the command so that it needs no others. */
#ifndef PHIAL_DATALOG_SHIPPED_H
#define PHIAL_DATALOG_SHIPPED_H

struct datalog_shipped {
    const char *name, *source;
};

/* NULL if there is none. */
const struct datalog_shipped *datalog_shipped_named(const char *name);

/* Declares the relations that phial extracts from a C program. */
const struct datalog_shipped *datalog_built_in_declarations(void);

#endif
