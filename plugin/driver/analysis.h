/* One unit's way through phial: analysis_run calls the stages in order, and each adds to the
 * result. Nothing here prints; the adapter or the command does that. */
#ifndef PHIAL_DRIVER_ANALYSIS_H
#define PHIAL_DRIVER_ANALYSIS_H

#include "driver/options.h"
#include "points_to/points_to.h"

struct engine;
struct imports;
struct alias_facts;
struct shape_results;

struct remark {
    ir_place place;
    const char *message;
};

typedef VECTOR_OF(struct remark) remark_vector;

struct analysis {
    struct arena arena; /* holds the vectors and strings below */
    const struct ir_unit *compiled;
    const struct ir_unit
        *unit; /* the same, or with `summaries` a copy with more symbols and places */
    const struct options *options;
    struct models *library;
    const struct model **models; /* by symbol */
    struct points_to *points_to; /* read it through analysis_points_to */
    struct imports *imports;
    struct engine *engine;
    struct alias_facts *alias;
    struct shape_results *shapes;

    finding_vector findings;
    remark_vector notes;
    remark_vector errors; /* these fail the compile; place 0 if the message names its own file */
    struct text output;   /* dumps and statistics, for stderr */
    struct text sidecar;  /* with `json` or `embed` */
};

/* `unit` and `options` must outlive the result. */
void analysis_run(struct analysis *analysis, const struct ir_unit *unit,
                  const struct options *options);
void analysis_free(struct analysis *analysis);

/* Solved on first use, since many units never ask. */
const struct points_to *analysis_points_to(struct analysis *analysis);
void analysis_error(struct analysis *analysis, ir_place place, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The stages, each in the file of its name. A stage with nothing asked of it returns at once. */
void stage_ir(struct analysis *analysis);        /* verifies and dumps the IR */
void stage_models(struct analysis *analysis);    /* sets `library` and `models` */
void stage_summaries(struct analysis *analysis); /* reads what a link knows of other units */
void stage_flow(struct analysis *analysis);      /* dumps the classic analyses */
void stage_points_to(struct analysis *analysis); /* dumps points-to and what follows from it */
void stage_memory(struct analysis *analysis);    /* finds the pointer bugs */
void stage_alias(struct analysis *analysis);     /* proves assertions and states claims */
void stage_shape(struct analysis *analysis);     /* proves contracts */
void stage_report(struct analysis *analysis);    /* writes the sidecar, drops what is silenced */

/* Makes a new `engine`, for a stage that gives it summaries before stage_memory runs. */
void stage_memory_prepare(struct analysis *analysis);
/* Runs stage_memory again if it found something with summaries that are out of date. */
void stage_summaries_review(struct analysis *analysis);
/* With `stats`: what points-to cost, if it ran. */
void stage_points_to_statistics(struct analysis *analysis);

/* For the stages that hold memory outside the arena. */
void stage_summaries_free(struct analysis *analysis);
void stage_memory_free(struct analysis *analysis);
void stage_alias_free(struct analysis *analysis);

#endif
