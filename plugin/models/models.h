/* What functions without a body do. The C library's models, a project's own and GCC's attributes
 * all end up as one `struct model` for each symbol. doc/models.md gives the format. */
#ifndef PHIAL_MODELS_MODELS_H
#define PHIAL_MODELS_MODELS_H

#include "ir/ir.h"

#define MODEL_NO_ARGUMENT UINT8_MAX
#define MODEL_MOST_ARGUMENTS 12

/* Memory from malloc. Other families are named after their first deallocator, as "fclose". */
#define MODEL_HEAP_FAMILY "free"

enum model_argument_flag {
    MODEL_READS = 1 << 0,     /* the memory that it points to */
    MODEL_WRITES = 1 << 1,    /* with bytes that hold no address known to the caller */
    MODEL_NULLABLE = 1 << 2,  /* null is allowed although it is read, written or released */
    MODEL_NONNULL = 1 << 3,   /* null is not allowed although no access is stated */
    MODEL_RELEASES = 1 << 4,  /* as a member of `family` */
    MODEL_KEEPS = 1 << 5,     /* as an unknown function may: keep it, write all that it reaches */
    MODEL_ALLOCATES = 1 << 6, /* stores a new member of `family` through it, on success */
    MODEL_REPLACES = 1 << 7,  /* may reallocate the block whose address is stored there (getline) */
    MODEL_EXACT = 1 << 8,     /* accesses all of its extent, not just up to that much */
    MODEL_CALLS = 1 << 9,     /* a function that it calls, now or later */
    MODEL_EXITS = 1 << 10,    /* it does not return unless this integer is zero (error) */
    MODEL_EXPORTS = 1 << 11,  /* addresses among the bytes that it reads escape (write) */
    MODEL_RETAINS = 1 << 12,  /* adds a reference; comes with MODEL_KEEPS */
    MODEL_DROPS = 1 << 13,    /* gives one up, and destroys with the last; with MODEL_KEEPS */
};

/* MODEL_RELEASES with MODEL_KEEPS is a destructor: what the object holds is handed over, and then
 * the object is released. Flags about pointers say nothing of an argument that is not one. */
struct model_argument {
    uint16_t flags;
    /* The bytes accessed: the product of these arguments; unknown if the first is absent. */
    uint8_t extent[2];
    /* It stores through this argument a pointer into that one (strtol's end). */
    uint8_t receives_pointer_into;
};

enum model_result {
    MODEL_RESULT_UNKNOWN,
    MODEL_RESULT_NEW,      /* a new member of `family`, which the caller must release */
    MODEL_RESULT_RESIZED,  /* realloc of `result_argument`: a new block, or null and no change */
    MODEL_RESULT_STACK,    /* alloca */
    MODEL_RESULT_FRESH,    /* distinct from all else, but nobody says who releases it */
    MODEL_RESULT_ARGUMENT, /* `result_argument` itself */
    MODEL_RESULT_INSIDE,   /* a pointer into the object of `result_argument` */
    MODEL_RESULT_LENGTH,   /* strlen of `result_argument` */
};

/* When a function with a MODEL_ALLOCATES argument has allocated. */
enum model_success {
    MODEL_SUCCESS_ALWAYS,
    MODEL_SUCCESS_ZERO,
    MODEL_SUCCESS_NONNEGATIVE,
    MODEL_SUCCESS_NONZERO,
    MODEL_SUCCESS_POSITIVE, /* and a failure is negative; zero is too rare to follow */
};

enum model_flag {
    MODEL_NORETURN = 1 << 0,
    MODEL_PURE = 1 << 1,          /* the same result for the same arguments and memory */
    MODEL_CONST = 1 << 2,         /* the same result for the same arguments */
    MODEL_MAY_FAIL = 1 << 3,      /* its pointer result may be null */
    MODEL_NEVER_NULL = 1 << 4,    /* its pointer result is not null */
    MODEL_ZEROED = 1 << 5,        /* new memory is zero... */
    MODEL_UNINITIALISED = 1 << 6, /* ...or indeterminate; with neither, it holds unknown data */
    MODEL_COPIES = 1 << 7,        /* argument 1's bytes, addresses included, to argument 0 */
    MODEL_NO_OVERLAP = 1 << 8,    /* arguments 0 and 1 must not overlap */
    MODEL_FILLS = 1 << 9,         /* argument 0 with the byte in `fill_argument`, or with zero */
    MODEL_OPEN = 1 << 10,         /* it may also write globals and call back, as unknown code may */
    MODEL_RETURNS_TWICE = 1 << 11,
    MODEL_OVERRIDES_BODY = 1 << 12, /* use it even where the unit has the function's body */
    MODEL_POSITIVE_ERRNO = 1 << 13, /* returns the address of errno */
    MODEL_ANY_FAMILY = 1 << 14,     /* it releases members of every family */
    MODEL_NEW_IF_NULL = 1 << 15,    /* returns `result_argument`, or if that is null a new block */
    MODEL_LIBRARY = 1 << 16,        /* it is the C library's */
    MODEL_DESCRIBED = 1 << 17,      /* by a models file or a macro, not by attributes alone */
};

struct model {
    const char *name;
    const char *family; /* compare with strcmp; NULL if it neither allocates nor releases */
    const char *const *other_families; /* that it releases too; ends with NULL, or is NULL */
    uint32_t flags;
    uint8_t result, result_argument, success;
    uint8_t size[2];         /* of new memory: the product of these arguments, as for `extent` */
    uint8_t format_argument; /* a printf format, which says how the later arguments are used */
    uint8_t fill_argument;
    bool has_range; /* of an integer result */
    int64_t lowest, highest;
    uint8_t argument_count;
    struct model_argument arguments[MODEL_MOST_ARGUMENTS];
    struct model_argument rest; /* every argument from `argument_count` on */
};

static inline const struct model_argument *model_argument(const struct model *model,
                                                          uint32_t position)
{
    return position < model->argument_count ? &model->arguments[position] : &model->rest;
}

/* strcpy and its kin write the whole string, and then a terminator. */
static inline bool model_copies_string(const struct model *model)
{
    return (model->flags & MODEL_NO_OVERLAP) &&
           model->arguments[0].extent[0] == MODEL_NO_ARGUMENT &&
           model->arguments[1].extent[0] == MODEL_NO_ARGUMENT;
}

/* How the result compares with zero when a MODEL_ALLOCATES argument has got its block, or has not.
 */
static inline enum ir_opcode model_result_test(const struct model *model, bool has_succeeded)
{
    if (model->success == MODEL_SUCCESS_POSITIVE)
        return has_succeeded ? IR_GREATER : IR_LESS;
    enum ir_opcode success = model->success == MODEL_SUCCESS_ZERO      ? IR_EQUAL
                             : model->success == MODEL_SUCCESS_NONZERO ? IR_NOT_EQUAL
                                                                       : IR_GREATER_EQUAL;
    return has_succeeded ? success : ir_negated(success);
}

/* Whether `releaser` is a right way to release a member of `family`. */
bool model_releases_family(const struct model *releaser, const char *family);

struct models;

/* Starts with the C library and POSIX. */
struct models *models_new(void);
void models_free(struct models *models);
/* Adds a models file, or a shipped set by its name; later entries replace earlier ones. On failure
 * appends "FILE:LINE: cause" to `error`. */
bool models_load(struct models *models, const char *path, struct text *error);
/* Of all that models_load has added; 0 for nothing. */
uint64_t models_digest(const struct models *models);

/* For each symbol of the unit, the model to use at calls to it: NULL where its body is to be
 * analysed, and for variables. A function that nothing describes gets MODEL_OPEN and MODEL_KEEPS
 * on every argument, narrowed by its attributes. Problems with the unit's phial.h annotations are
 * appended to `errors`. Threads may share `models`. */
const struct model **models_bind(struct models *models, const struct ir_unit *unit,
                                 struct arena *arena, string_vector *errors);

#endif
