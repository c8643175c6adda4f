/* The frame rule of the must-alias model: what memory is forgotten at a store or a call, because
 * it may have changed.
 *
 * Whether two unknown pointers can reach one cell is judged by buckets: accesses to members of
 * different names or kinds are taken to be to different cells. Distinct parameters and globals are
 * taken not to overlap, and unknown code to reach only what it is given or what has escaped. These
 * assumptions are why nothing that the search derives counts as proof.
 */
#ifndef PHIAL_SEARCH_CLOBBER_H
#define PHIAL_SEARCH_CLOBBER_H

#include "memory/bucket.h"
#include "search/run.h"

#define TO_THE_END INT32_MAX

/* The bits of object.dirty for the bytes from `low` up to `high`: bit 0 for all before the root,
 * one for each word after it, and bit 63 for the rest. */
uint64_t clobber_granules(const struct run *run, int64_t low, int64_t high);

/* Accounts for a slot whose content we no longer vouch for, which the caller then removes. */
void clobber_disown(struct run *run, struct state *state, const struct slot *slot);
/* Both at once. */
void clobber_slot(struct run *run, struct state *state, uint32_t position);
/* Bytes at `pointer` now hold unknown data. */
void clobber_bytes(struct run *run, struct state *state, term_id pointer, int64_t low,
                   int64_t high);
/* The bytes that `granules` stands for, counted from `pointer`. */
void clobber_dirty(struct run *run, struct state *state, term_id pointer, uint64_t granules);
/* A store through `base` may also have been to other cells in these buckets. A base of 0 stands
 * for any pointer. */
void clobber_aliases(struct run *run, struct state *state, term_id base, uint64_t buckets);
/* Whether the pointer in a cell of `base` was compared with the address of `base` itself. That is
 * then the head of a ring, which may be written as a node under the node's member names. */
bool clobber_is_ring_link(const struct run *run, const struct state *state, term_id base,
                          term_id pointer);
/* Whether the object lies behind a parameter, and unknown code was given no pointer on the way from
 * that parameter to it. */
bool clobber_is_out_of_reach(const struct run *run, const struct state *state, term_id base);
/* Unknown code runs. `lent`: it was given pointers. */
void clobber_by_unknown_code(struct run *run, struct state *state, bool lent);
/* For a loop that is not followed: all memory but the locals that no pointer leads to. What only
 * variables hold stays owned. */
void clobber_reachable(struct run *run, struct state *state);
/* All memory, and nothing stays owned. */
void clobber_everything(struct run *run, struct state *state);

/* Whether a pointer to the root might have been loaded or computed without our seeing which. */
bool clobber_is_addressable(const struct run *run, const struct state *state, term_id root);

#endif
