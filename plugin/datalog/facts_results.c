/* The relations that say what phial's own analyses have found. */
#include "datalog/extract.h"

static const struct points_to *solved(const struct datalog_site *site)
{
    return datalog_facts_points_to(site->facts);
}

static uint32_t object_name(const struct datalog_site *site, uint32_t object)
{
    return datalog_site_object(site, points_to_object(solved(site), object));
}

/* Also frees the locations. A relation of two columns leaves out the offset and stride. */
static void emit_locations(const struct datalog_site *site, uint32_t subject,
                           points_to_location_vector *locations)
{
    VECTOR_EACH (location, locations)
        DATALOG_EMIT(site, subject, object_name(site, location->object), location->offset,
                     location->stride);
    VECTOR_FREE(locations);
}

static void targets(const struct datalog_site *site)
{
    points_to_location_vector found = {0};
    points_to_targets(solved(site), site->function, site->operand, &found);
    emit_locations(site, found.count ? datalog_site_variable(site, site->operand) : 0, &found);
}

static void node_targets(const struct datalog_site *site)
{
    for (uint32_t node = 0; node < points_to_constraints(solved(site))->node_count; node++) {
        points_to_location_vector found = {0};
        points_to_node_targets(solved(site), node, &found);
        emit_locations(site, node, &found);
    }
}

static void contents(const struct datalog_site *site)
{
    for (uint32_t object = 0; object < points_to_object_count(solved(site)); object++) {
        points_to_location_vector found = {0};
        points_to_contents(solved(site), (struct points_to_location){object, 0, 1}, IR_UNKNOWN_SIZE,
                           &found);
        emit_locations(site, object_name(site, object), &found);
    }
}

static void escapes(const struct datalog_site *site)
{
    for (uint32_t object = 0; object < points_to_object_count(solved(site)); object++)
        if (points_to_escapes(solved(site), object))
            DATALOG_EMIT(site, object_name(site, object));
}

static void emit_callees(const struct datalog_site *site, uint32_t subject)
{
    struct call_targets callees = points_to_callees(solved(site), site->function, site->index);
    for (uint32_t i = 0; i < callees.count; i++)
        DATALOG_EMIT(site, subject, datalog_name_symbol(&site->facts->names, callees.symbols[i]));
}

static void callees(const struct datalog_site *site)
{
    emit_callees(site, datalog_site_instruction(site));
}

static void unknown_callees(const struct datalog_site *site)
{
    if (!points_to_callees(solved(site), site->function, site->index).is_complete)
        DATALOG_EMIT(site, datalog_site_instruction(site));
}

static void call_graph(const struct datalog_site *site)
{
    emit_callees(site, datalog_site_function(site));
}

static void emit_effects(const struct datalog_site *site, enum points_to_effect effect)
{
    points_to_location_vector words = {0};
    struct points_to_reach reach = points_to_effects(solved(site), site->function, effect, &words);
    emit_locations(site, datalog_site_function(site), &words);
    if (reach.runs_unknown_code)
        DATALOG_EMIT(site, datalog_site_function(site),
                     object_name(site, POINTS_TO_UNKNOWN_OBJECT));
    for (uint32_t i = 0; reach.is_unbounded && i < points_to_object_count(solved(site)); i++)
        DATALOG_EMIT(site, datalog_site_function(site), object_name(site, i));
}

static void reads(const struct datalog_site *site)
{
    emit_effects(site, POINTS_TO_READS);
}

static void writes(const struct datalog_site *site)
{
    emit_effects(site, POINTS_TO_WRITES);
}

static void emit_class(const struct datalog_site *site, const alias_class *paths)
{
    VECTOR_EACH (a, paths)
        VECTOR_EACH (b, paths)
            if (a != b)
                DATALOG_EMIT(site, datalog_site_instruction(site), datalog_site_text(site, *a),
                             datalog_site_text(site, *b));
}

static void must_aliases(const struct datalog_site *unit_site)
{
    struct datalog_site site = *unit_site;
    solved(&site);
    struct alias_facts *facts = alias_facts_new(&site.facts->input, ALIAS_CLASSES);
    for (uint32_t i = 0; i < site.unit->functions.count; i++) {
        site.function = site.unit->functions.items[i];
        VECTOR_EACH (point, &facts->functions[i].points) {
            site.index = point->instruction;
            VECTOR_EACH (paths, &point->classes)
                emit_class(&site, paths);
        }
    }
    alias_facts_free(facts);
}

const struct datalog_extractor *datalog_result_extractors(void)
{
    static const struct datalog_extractor extractors[] = {
        {"points_to", DATALOG_OF_OPERAND, targets},
        {"points_to_offset", DATALOG_OF_OPERAND, targets},
        {"node_points_to", DATALOG_OF_UNIT, node_targets},
        {"holds", DATALOG_OF_UNIT, contents},
        {"escapes", DATALOG_OF_UNIT, escapes},
        {"may_call", DATALOG_OF_CALL, callees},
        {"may_call_unknown", DATALOG_OF_CALL, unknown_callees},
        {"call_graph", DATALOG_OF_CALL, call_graph},
        {"may_read", DATALOG_OF_FUNCTION, reads},
        {"may_write", DATALOG_OF_FUNCTION, writes},
        {"must_alias", DATALOG_OF_UNIT, must_aliases},
        {0},
    };
    return extractors;
}
