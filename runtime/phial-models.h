/* SPDX-License-Identifier: MIT
 *
 * Tells phial what a function does. Write these before a declaration, or after one that has no
 * body. Arguments are numbered from 1. Without the plugin they compile to nothing.
 *
 *     PHIAL_ALLOCATOR(pool_put) PHIAL_SIZE(2) void *pool_get(struct pool *pool, size_t size);
 *     PHIAL_RELEASES(2) void pool_put(struct pool *pool, void *block);
 *
 * Whatever is not stated stays unknown: other arguments may be kept, and globals written. */
#ifndef PHIAL_MODELS_H
#define PHIAL_MODELS_H

/* Anything that a models file can say after a function's name, as a string. */
#ifdef __PHIAL__
#define PHIAL_MODEL(text) __attribute__((phial_model(text)))
#else
#define PHIAL_MODEL(text)
#endif

/* Returns a new object, or null, which the caller must pass to `releaser`. */
#define PHIAL_ALLOCATOR(releaser) PHIAL_MODEL("new[" #releaser "]")
#define PHIAL_SIZE(argument) PHIAL_MODEL(#argument ": size")
#define PHIAL_NEVER_NULL PHIAL_MODEL("never_null")

/* Frees the block, as free does; a destructor also takes care of all that the object holds. */
#define PHIAL_RELEASES(argument) PHIAL_MODEL(#argument ": releases nullable")
#define PHIAL_DESTRUCTOR(argument) PHIAL_MODEL(#argument ": destroys nullable")

/* Adds a reference; gives one up, and destroys the object with the last. */
#define PHIAL_RETAINS(argument) PHIAL_MODEL(#argument ": retains")
#define PHIAL_DROPS(argument) PHIAL_MODEL(#argument ": drops nullable")

/* Uses the object during the call only; stores the pointer, or takes the object over. */
#define PHIAL_BORROWS(argument) PHIAL_MODEL(#argument ": updates exports nullable")
#define PHIAL_KEEPS(argument) PHIAL_MODEL(#argument ": keeps")

/* Unlike GCC's own attribute, this leaves the object code as it is. */
#define PHIAL_NORETURN PHIAL_MODEL("noreturn")

#endif
