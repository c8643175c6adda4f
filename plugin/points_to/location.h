/* Abstract objects and the places in them that a pointer may hold.
 *
 * Every run-time object is stood for by one abstract object. Object 0 stands for all memory and
 * code that the unit cannot see, and also for every object that has escaped to unknown code. */
#ifndef PHIAL_POINTS_TO_LOCATION_H
#define PHIAL_POINTS_TO_LOCATION_H

#include "ir/ir.h"

#define POINTS_TO_UNKNOWN_OBJECT 0

enum points_to_object_kind {
    POINTS_TO_UNKNOWN,
    POINTS_TO_SYMBOL, /* unit.symbols[index]: a variable, a function or a literal */
    POINTS_TO_LOCAL,  /* locals[index] of `function`, in every activation */
    POINTS_TO_HEAP,   /* all that the call at instructions[index] of `function` allocates; if
                         `function` is NULL, all that symbols[index] does when called by pointer */
};

struct points_to_object {
    uint8_t kind;
    bool is_writable;
    bool is_collapsed; /* its offsets are not told apart: unknown memory, code and literals */
    uint32_t index;
    const struct ir_function *function;
    uint32_t extent;  /* the greatest offset that is told apart */
    ir_place context; /* with call-site contexts, the call that entered `function`; else 0 */
};

/* With stride 0, exactly `offset` bytes into the object. Otherwise any offset that leaves the
 * remainder `offset` when divided by `stride`: a member of some element of an array, or, with
 * stride 1, anywhere. */
struct points_to_location {
    uint32_t object, offset, stride;
};

typedef VECTOR_OF(struct points_to_location) points_to_location_vector;

/* `location`, which is in `object`, plus `offset` bytes and any multiple of `stride`. The result
 * is "anywhere" in a collapsed object, and when an exact offset leaves 0 to `extent`. */
struct points_to_location location_moved(const struct points_to_object *object,
                                         struct points_to_location location, int64_t offset,
                                         uint32_t stride);

/* Whether the bytes at two locations of one object may overlap. Sizes are positive. */
bool location_overlap(struct points_to_location a, int64_t a_size, struct points_to_location b,
                      int64_t b_size);

enum {
    LOCATION_MOST_WORDS = 34
};

/* Memory is tracked in aligned words of `word_size` bytes. Fills `words` with those that `size`
 * bytes at `location` cover, and returns how many. That is the one word "anywhere" if the size is
 * unknown, there would be too many, or the stride is no multiple of a word. Two words are the same
 * memory if location_overlap(a, 1, b, 1). */
uint32_t location_words(struct points_to_location location, int64_t size, uint32_t word_size,
                        struct points_to_location words[LOCATION_MOST_WORDS]);

#endif
