/* One exact path, as far as it has run: its values, its memory, its conditions, and the actions
 * that led there. Forked paths share all that neither has changed since. */
#ifndef PHIAL_WITNESS_PATH_H
#define PHIAL_WITNESS_PATH_H

#include "solver/solver.h"
#include "witness/layout.h"
#include "witness/witness.h"

/* One call of a function. */
struct frame {
    const struct frame *caller;
    const struct layout *layout;
    const struct action *entry; /* the call that made it; NULL for the first */
    uint32_t first_key;         /* its values, locals and loops follow each other in path.values */
    uint32_t depth;
    uint32_t number;  /* unique within the trial */
    uint64_t context; /* equal for the same chain of calls on another path */
    uint64_t digest;  /* of the callers' values, as frontier.c tells paths apart */
};

enum action_kind {
    ACTION_VALUE,
    ACTION_LOAD,
    ACTION_STORE,
    ACTION_EDGE,    /* to a successor of the block */
    ACTION_ENTRY,   /* into a callee's body */
    ACTION_OUTCOME, /* of a call that is known by summary, by model or not at all */
    ACTION_CHANGE,  /* a load finds that unknown code has changed its cell */
    ACTION_ALLOCATE,
    ACTION_RELEASE,
    ACTION_END_SCOPE,
    ACTION_FAULT,
};

/* Where an unknown value comes from. The later ones say more about a test that involves several. */
enum source {
    SOURCE_NONE,
    SOURCE_PARAMETER,
    SOURCE_STATE,   /* memory that the function found as it is */
    SOURCE_COUNTER, /* of a loop whose middle rounds were skipped */
    SOURCE_ANSWER,  /* what a library or unknown code returned or wrote */
    SOURCE_TEXT,    /* characters, and what is worked out from them */
    SOURCE_FAILURE, /* whether an allocation succeeds */
    SOURCE_FORGOTTEN,
};

enum action_flag {
    ACTION_IS_CHOICE = 1 << 0,    /* another side or outcome was possible too */
    ACTION_FINDS_NULL = 1 << 1,   /* it takes a pointer to be null */
    ACTION_FINDS_SET = 1 << 2,    /* it takes a pointer not to be null, and nothing else */
    ACTION_FIRST_ROUND = 1 << 3,  /* of the innermost loop around it */
    ACTION_MAY_STOP = 1 << 4,     /* a call that may be an error handler, and not return */
    ACTION_BY_SUMMARY = 1 << 5,   /* an outcome of a summary */
    ACTION_WAS_LENT = 1 << 6,     /* unknown code was handed the changed object, or it is global */
    ACTION_NULL_ARGUMENT = 1 << 7 /* an outcome that takes an argument to be null */
};

/* Something that happened on a path. An action that yields a value stands for that value: a number,
 * or an offset of `number` bytes from the address `root`. */
struct action {
    const struct action *previous;
    const struct frame *frame;
    const struct action *inputs[2]; /* the values that it read; a load's is the store that it saw */
    const struct action *earlier;   /* of a test: the last choice made on the same unknown */
    const struct event *inner;      /* what a summary says happened inside the callee */
    expression_id root, number;     /* an outcome has the root of the first argument */
    expression_id holder; /* the object accessed; for a test, the unknown that it is about */
    uint32_t at, time;    /* a constant has the time 0, and is on no path */
    uint32_t defines;     /* a value of the frame, or IR_NONE */
    uint32_t side;        /* which successor or outcome */
    uint32_t callee;
    uint8_t kind, source, flags, bucket;
};

struct link;
struct summarised;
struct trial;

struct path {
    struct trial *trial;
    struct solver solver; /* its writer serves all the tries */
    struct trie values;
    struct trie storages; /* by root */
    struct trie choices;  /* by variable: the last choice made on it */
    const struct action *last;
    const struct frame *frame;
    uint32_t at, next; /* the instruction that runs, and the one after it */

    const struct link *links;          /* see storage.c */
    const struct action *unknown_code; /* the last call that ran any */
    assumption_set assumptions;        /* those that are no choice */
    bool has_chosen;

    /* See goal.h. */
    uint32_t stage;
    expression_id tracked;
    const struct action *loss;
    uint64_t history; /* a digest of the choices and stores that the trial tells apart */
    uint32_t repeats, crowd, strayings; /* see frontier.c */
    struct summarised *pending; /* an outcome of the current call that is yet to be applied */
};

struct path *path_fork(struct path *path);

static inline const struct ir_function *path_function(const struct path *path)
{
    return path->frame->layout->function;
}

static inline const struct ir_instruction *path_instruction(const struct path *path)
{
    return &path_function(path)->instructions.items[path->at];
}

static inline const struct ir_instruction *action_instruction(const struct action *action)
{
    return &action->frame->layout->function->instructions.items[action->at];
}

static inline uint32_t action_block(const struct action *action)
{
    return action->frame->layout->block_of[action->at];
}

/* Names an instruction within a chain of calls, the same on every path. */
static inline uint64_t frame_site(const struct frame *frame, uint32_t at)
{
    return hash_mix(frame->context, at);
}

static inline uint64_t action_site(const struct action *action)
{
    return frame_site(action->frame, action->at);
}

/* Where an ACTION_EDGE leads. */
static inline uint32_t action_target(const struct action *edge)
{
    return edge->frame->layout->graph->nodes[action_block(edge)].successors.items[edge->side];
}

static inline bool action_leaves_loop(const struct action *action)
{
    return action->kind == ACTION_EDGE &&
           layout_leaves_loop(action->frame->layout, action_block(action), action_target(action));
}

/* Appends an action at the current instruction. */
struct action *path_act(struct path *path, enum action_kind kind);
/* The same for one that passes a value on. */
struct action *path_pass(struct path *path, enum action_kind kind, const struct action *value);
const struct action *path_constant(struct path *path, wide number);
/* A value of which nothing is known. `from` is the action that it is owed to, or NULL. */
struct action *path_unknown(struct path *path, struct ir_type type, enum source source,
                            const struct action *from);
/* Makes a value that was just appended the result of the current instruction. */
void path_define(struct path *path, struct action *value);
void path_bind(struct path *path, struct action *value, uint32_t index);
/* The result's type; IR_OTHER if there is no result. */
struct ir_type path_result_type(const struct path *path);

/* The action that made a variable. */
const struct action *path_maker(const struct path *path, expression_id variable);
/* Notes that a test is about the variables in `expression`: sets its source, holder and `earlier`.
 */
void path_note_test(struct path *path, struct action *test, expression_id expression);
enum source path_source(struct path *path, expression_id expression);
/* Makes the test the last choice on those variables. */
void path_note_choice(struct path *path, const struct action *test, expression_id id);

#endif
