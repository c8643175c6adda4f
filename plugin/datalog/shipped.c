#include "datalog/shipped.h"
#include "support/file.h"

#include <string.h>

EMBED_FILE(relations_source, "datalog/rules/relations.dl");
EMBED_FILE(locations_source, "datalog/rules/locations.dl");
EMBED_FILE(andersen_source, "datalog/rules/andersen.dl");
EMBED_FILE(context_source, "datalog/rules/context.dl");
EMBED_FILE(must_points_to_source, "datalog/rules/must-points-to.dl");
EMBED_FILE(must_alias_source, "datalog/rules/must-alias.dl");

const struct datalog_shipped *datalog_shipped_named(const char *name)
{
    static const struct datalog_shipped files[] = {
        {"locations.dl", locations_source},   {"andersen.dl", andersen_source},
        {"context.dl", context_source},       {"must-points-to.dl", must_points_to_source},
        {"must-alias.dl", must_alias_source},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (!strcmp(name, files[i].name))
            return &files[i];
    return NULL;
}

const struct datalog_shipped *datalog_built_in_declarations(void)
{
    static const struct datalog_shipped file = {"<built in>", relations_source};
    return &file;
}
