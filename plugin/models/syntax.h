/* Reads what follows a function's name in a models file, or stands in a phial_model attribute:
 *
 *     (writes[3] exact, reads[3] exact, _) -> argument[1] copies
 *     2: releases; noreturn
 */
#ifndef PHIAL_MODELS_SYNTAX_H
#define PHIAL_MODELS_SYNTAX_H

#include "ir/scanner.h"
#include "models/models.h"

#define MODELS_FORMAT 1

struct description {
    struct model model;
    uint32_t least_arguments; /* that a call must pass for the model to fit it */
    bool takes_more;
};

/* Of a function about which nothing is known. */
struct model model_unknown(const char *name);
/* The entry for one argument alone, or NULL beyond MODEL_MOST_ARGUMENTS. */
struct model_argument *model_own_argument(struct model *model, uint32_t position);

/* Reads to the end of the line. `is_closed` is what holds unless the line says otherwise. */
struct description description_parse(struct scanner *in, struct arena *arena, const char *name,
                                     bool is_closed);

/* Reads a word that must be among `names`; if not, fails with the nearest and returns `count`. */
size_t scan_choice(struct scanner *in, const char *what, const char *const *names, size_t count);

#endif
