#include "search/specialise.h"

#include "search/ledger.h"
#include "search/translate.h"

enum {
    MOST_CALLBACKS = 4,
    DEEPEST_NESTING = 3,
    LARGEST_SPECIALISED = 256, /* instructions */
    MOST_VERSIONS = 32,        /* for one caller */
};

/* A callee analysed with some bindings, and the faults that they bring about in it. */
struct version {
    uint64_t key;
    const struct summary *summary;
    VECTOR_OF(struct fault) faults;
};

struct specialise {
    VECTOR_OF(struct version *) versions;
};

void specialise_note_callback(struct run *run, term_id term)
{
    if (!term_is_supplied(run_term(run, term)) || run->callbacks.count == MOST_CALLBACKS)
        return;
    VECTOR_EACH (known, &run->callbacks)
        if (*known == term)
            return;
    VECTOR_PUSH(&run->arena, &run->callbacks, term);
}

static term_id restated(struct run *run, const struct summary *summary, term_id id)
{
    struct term term = summary->terms.items[id];
    if (term.kind == TERM_PARAMETER && term.number < run->function->parameter_count)
        return (term_id)term.number + 1;
    if (term.kind == TERM_SYMBOL)
        return run_symbol_term(run, (uint32_t)term.number);
    term.a = term.kind == TERM_INITIAL ? restated(run, summary, term.a) : 0;
    term.flags = 0;
    return term.a ? terms_intern(&run->terms, term) : 0;
}

void specialise_bind(struct run *run, const binding_vector *bindings)
{
    VECTOR_EACH (binding, bindings)
        VECTOR_PUSH(&run->arena, &run->bindings,
                    {NULL, restated(run, binding->summary, binding->term), binding->symbol});
}

/* Keeps a fault that follows from what a callback released; the callee proposes the others. */
static void keep_fault(struct run *run, struct version *version, const struct ir_function *function,
                       const binding_vector *bindings, const struct fault *fault)
{
    const struct event *end = fault->probe.target.end;
    bool is_by_callback = false;
    VECTOR_EACH (binding, bindings)
        is_by_callback |= end && end->callee == run->unit->symbols.items[binding->symbol].name;
    if (!is_by_callback)
        return;
    const char *name = ir_function_name(run->unit, function);
    struct event *use = ARENA_NEW(&run->arena, struct event);
    *use = (struct event){.kind = fault->probe.kind == PROBE_RELEASE ? EVENT_RELEASED : EVENT_USED,
                          .place = fault->place,
                          .function = name,
                          .name = fault->name};
    struct fault kept = {fault->check, .is_argument = true,
                         .probe = {.kind = fault->probe.kind, .callee = name, .inner = use},
                         .name = use->name};
    kept.probe.target = (struct target){.status = OBJECT_RELEASED, .end = end};
    VECTOR_PUSH(&run->arena, &version->faults, kept);
}

static struct version *version_for(struct run *run, const struct ir_function *callee,
                                   const binding_vector *bindings, uint64_t key)
{
    if (!run->specialise)
        run->specialise = ARENA_NEW(&run->arena, struct specialise);
    VECTOR_EACH (known, &run->specialise->versions)
        if ((*known)->key == key)
            return *known;
    if (run->specialise->versions.count >= (uint32_t)MOST_VERSIONS >> 2 * run->nesting)
        return NULL;
    struct version *version = ARENA_NEW(&run->arena, struct version);
    struct fault_sink sink = {0};
    candidate_vector candidates = {0};
    struct search_request request = {.around = run->around,
                                     .function = callee,
                                     .arena = &run->arena,
                                     .sink = &sink,
                                     .candidates = &candidates,
                                     .candidate_arena = &run->arena};
    version->key = key;
    version->summary = search_with_bindings(request, bindings, run->nesting + 1);
    VECTOR_EACH (candidate, &candidates)
        keep_fault(run, version, callee, bindings, &candidate->fault);
    run->borrowed_steps += sink.steps;
    VECTOR_PUSH(&run->arena, &run->specialise->versions, version);
    return version;
}

/* Adds the summary's callbacks that this state knows; returns the key of all bindings so far. */
static uint64_t add_bindings(struct run *run, const struct state *state, const struct call *call,
                             const struct summary *summary, binding_vector *bindings, uint64_t key)
{
    uint32_t shared_used = run->shared_used;
    struct translation translation =
        translation_start(run, state_copy(&run->pool, state), call, summary);
    VECTOR_EACH (callback, &summary->callbacks) {
        term_id term = translate(&translation, *callback).term;
        uint32_t symbol = call_target(run, term);
        if (symbol == IR_NONE) {
            specialise_note_callback(run, term);
            continue;
        }
        VECTOR_PUSH(NULL, bindings, {summary, *callback, symbol});
        key = hash_mix(key, (uint64_t)*callback << 32 | symbol);
    }
    state_discard(&run->pool, translation.state);
    run->shared_used = shared_used;
    return key;
}

const struct summary *specialise_summary(struct run *run, const struct state *state,
                                         const struct call *call, const struct summary *general)
{
    const struct ir_function *callee = run->unit->symbols.items[call->symbol].function;
    if (!general->callbacks.count || !callee || callee->instructions.count > LARGEST_SPECIALISED ||
        run->nesting == DEEPEST_NESTING || run->is_hurried)
        return general;
    const struct version *best = NULL;
    binding_vector bindings = {0};
    uint64_t key = call->symbol;
    /* Knowing the first callback may reveal a second, loaded after the first had run. */
    for (int round = 0; round < MOST_CALLBACKS; round++) {
        uint32_t known = bindings.count;
        key = add_bindings(run, state, call, best ? best->summary : general, &bindings, key);
        const struct version *version =
            bindings.count > known ? version_for(run, callee, &bindings, key) : NULL;
        if (!version || !version->summary)
            break;
        best = version;
    }
    VECTOR_FREE(&bindings);
    if (!best)
        return general;
    VECTOR_EACH (fault, &best->faults) {
        fault->place = run->instruction->place;
        ledger_add(run, fault);
    }
    return best->summary;
}
