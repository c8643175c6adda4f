/* The engine's run over a whole program: on threads, callees first, and only where an earlier
 * link's summaries file does not hold the answer already. The outcome is the same either way, and
 * for any number of threads. */
#ifndef PHIAL_LINK_SURVEY_H
#define PHIAL_LINK_SURVEY_H

#include "engine/engine.h"
#include "link/entry.h"
#include "link/program.h"

struct survey_options {
    check_set enabled;
    int level;
    uint32_t threads;
    bool keeps_text; /* needed for survey_write */
    bool lists_verdicts;
    uint64_t salt; /* stands for all else that results depend on, as phial's version */
    const struct store *earlier; /* or NULL; needs `keeps_text` */
    const index_vector *roots;   /* if not NULL: only summaries, of these and what they rest on */
    /* Called from any thread, once for each function. May be NULL. */
    void (*progress)(void *context);
    void *context;
};

struct survey_component {
    struct arena arena;
    finding_vector findings;
    string_vector consulted; /* see entry.h */
    uint64_t inputs, evidence, steps, witness_steps;
    bool is_reused;
    struct text budget_hits, verdicts;
};

struct survey {
    struct arena arena;
    const struct program *program;
    struct survey_options options;
    struct points_to *points_to; /* NULL if the engine has no use for it */
    struct engine *engine;
    struct survey_component *components; /* as the engine numbers them */
    struct word *texts;                  /* by symbol: its summary, with `keeps_text` */
    finding_vector findings;             /* all of them, in source order */
    struct text revisited_verdicts;      /* see revisit.h */
    uint32_t analysed, reused;           /* functions */
};

void survey_run(struct survey *survey, const struct program *program,
                struct survey_options options);
void survey_free(struct survey *survey);

/* The summaries file that is to be kept in `folder`. The files that have changed since they
 * were compiled are added to `outdated`, in the survey's arena. */
struct text survey_write(struct survey *survey, const char *folder, string_vector *outdated);

#endif
