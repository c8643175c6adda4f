/* phial link: the units as one program. */
#include "tool/link_options.h"
#include "tool/progress.h"

#include <inttypes.h>
#include <stdio.h>

#define OUTDATED_FILES_SHOWN 5

struct link_command {
    struct link_options options;
    struct reporter_options report;
    const char *summaries;
    bool wants_stats;
    struct link_request request;
    struct survey_options survey;
};

/* Another build of phial may analyse differently, whatever its version says. */
static uint64_t digest_of_this_command(void)
{
    extern const char code_start[] __asm__("__executable_start"), code_end[] __asm__("etext");
    return hash_bytes(code_start, (uintptr_t)code_end - (uintptr_t)code_start);
}

static void count_function(void *progress)
{
    progress_step(progress);
}

static void run_survey(struct link_command *command, const struct program *program,
                       struct survey *survey)
{
    struct survey_options options = command->survey;
    struct progress progress;
    struct store earlier;
    struct text unusable = {0};
    if (command->summaries) {
        options.keeps_text = true;
        options.salt = hash_mix(digest_of_this_command(), program->models_digest);
        options.earlier = store_open(&earlier, command->summaries, &unusable) ? &earlier : NULL;
    }
    options.progress = count_function;
    options.context = &progress;
    progress_start(&progress, "analysing", program->unit->functions.count);
    survey_run(survey, program, options);
    progress_clear(&progress);
    if (options.earlier)
        store_close(&earlier);
    text_free(&unusable);
}

static bool write_summaries(struct survey *survey, const char *path)
{
    string_vector outdated = {0};
    struct text bytes = survey_write(survey, store_folder(&survey->arena, path), &outdated);
    for (uint32_t i = 0; i < outdated.count && i < OUTDATED_FILES_SHOWN; i++)
        fprintf(stderr,
                "phial: note: %s has changed since it was compiled; its summaries count as out of "
                "date until it is compiled and linked again\n",
                outdated.items[i]);
    if (outdated.count > OUTDATED_FILES_SHOWN)
        fprintf(stderr, "phial: note: so have %u more files\n",
                outdated.count - OUTDATED_FILES_SHOWN);
    bool is_written = command_write(path, &bytes);
    text_free(&bytes);
    return is_written;
}

static void print_stats(const struct survey *survey)
{
    const struct program *program = survey->program;
    uint32_t ambiguous = 0;
    uint64_t steps = 0, witness_steps = 0;
    VECTOR_EACH (symbol, &program->symbols)
        ambiguous += symbol->resolution == UNRESOLVED_AMBIGUOUS;
    for (uint32_t i = 0; i < engine_components(survey->engine)->count; i++) {
        steps += survey->components[i].steps;
        witness_steps += survey->components[i].witness_steps;
        fputs(text_string(&survey->components[i].budget_hits), stderr);
    }
    fprintf(stderr,
            "phial: units=%u ambiguous=%u analysed=%u reused=%u steps=%" PRIu64
            " witness_steps=%" PRIu64 "\n",
            program->parts.count, ambiguous, survey->analysed, survey->reused, steps,
            witness_steps);
}

static enum status link_and_report(struct link_command *command, struct reporter *reporter)
{
    command->request.reporter = reporter;
    struct program *program = link_inputs(&command->request);
    if (!program)
        return STATUS_BAD_INPUT;
    struct survey survey;
    run_survey(command, program, &survey);
    VECTOR_EACH (finding, &survey.findings) {
        struct record record = record_of_finding(&survey.arena, program->unit, NULL, finding);
        reporter_add(reporter, &record);
    }
    for (uint32_t i = 0; i < engine_components(survey.engine)->count; i++)
        fputs(text_string(&survey.components[i].verdicts), stderr);
    fputs(text_string(&survey.revisited_verdicts), stderr);
    if (command->wants_stats)
        print_stats(&survey);
    bool is_written = !command->summaries || write_summaries(&survey, command->summaries);
    enum status status = reporter_finish(reporter);
    survey_free(&survey);
    program_free(program);
    return is_written ? status : STATUS_BAD_INPUT;
}

static enum status run(struct link_command *command)
{
    if (!link_options_apply(&command->options, &command->request, &command->survey))
        return STATUS_BAD_INPUT;
    /* `phial link -o *.o` must not cost the first object. */
    if (command->summaries && !store_may_replace(command->summaries))
        return command_fail("%s: not a summaries file, so it is not overwritten; -o names the "
                            "summaries, and --report the report",
                            command->summaries);
    struct reporter *reporter = reporter_new(&command->report);
    enum status status = reporter ? link_and_report(command, reporter) : STATUS_BAD_INPUT;
    reporter_free(reporter);
    return status;
}

enum status command_link(char **words)
{
    struct link_command command = {0};
    const struct command_option rows[] = {
        {"output", 'o', "SUMMARIES", "write the summaries, reusing those that still hold",
         .value = &command.summaries},
        {"report", 0, "FILE", "write the findings to FILE", .value = &command.report.output},
        REPORTER_OPTIONS(&command.report),
        {"enable", 0, "CHECKS", "switch on comma-separated checks, or 'all'",
         .values = &command.options.enabled},
        {"disable", 0, "CHECKS", "switch them off", .values = &command.options.disabled},
        LINK_OPTIONS(&command.options),
        {"verdicts", 0, NULL, "print the verdict on each candidate, with its assumptions",
         .flag = &command.survey.lists_verdicts},
        {"stats", 0, NULL, "print what was analysed and which budgets were hit",
         .flag = &command.wants_stats},
    };
    const struct command_syntax syntax = {
        .name = "link",
        .operands = "PATH...",
        .description = "Analyses the units as one program, and reports the bugs that span them.",
        .least_operands = 1,
        .options = rows,
        .option_count = COUNT_OF(rows),
    };
    struct arena arena = {0};
    string_vector paths = command_parse(&arena, &syntax, words);
    command.request.paths = paths.items;
    command.request.path_count = paths.count;
    enum status status = run(&command);
    arena_free(&arena);
    return status;
}
