/* Three-valued logical structures, after Sagiv, Reps and Wilhelm, as matrices of bits.
 *
 * A node stands for a set of cells. For each tuple of nodes a relation has two bits: "yes" if it
 * holds of all their cells, and "no" if it holds of none. A node whose equality with itself is
 * "yes" is at most one cell; any other is a summary.
 *
 * Unlike in the paper, a node that is not `present` may stand for no cell at all. So one structure
 * covers a list of any length, and k optional parts of a tree cost one structure, not 2^k. A tuple
 * with both bits set says that its nodes are never all inhabited. */
#ifndef PHIAL_SHAPE_STRUCTURE_H
#define PHIAL_SHAPE_STRUCTURE_H

#include "shape/formula.h"

typedef uint64_t node_set;

#define NODE_LIMIT 64
#define NO_NODE UINT8_MAX
#define NODE_BIT(node) ((node_set)1 << (node))

/* Declares `node` as each member of the set in turn. The set is read once. */
#define NODE_EACH(node, set)                                                                       \
    for (node_set node##_rest = (set), (node) = 0;                                                 \
         node##_rest && ((node) = __builtin_ctzll(node##_rest), true);                             \
         node##_rest &= node##_rest - 1)

struct structure;

/* Where structures over one vocabulary keep each relation, and the memory that they come from. */
struct layout {
    struct arena *arena;
    struct structure *unused;
    relation_set unary, binary;
    uint32_t head, width;           /* words before the first node's record, and in each record */
    uint16_t first[RELATION_LIMIT]; /* its first word in the head if unary, else in a record */
};

/* A unary relation has the first two of these words in the head; a binary one has all four in each
 * node's record, so that rows and columns are both at hand. */
enum {
    WORD_NO,
    WORD_YES,
    WORD_COLUMN,
};

struct structure {
    struct layout *layout;
    struct structure *next_unused;
    node_set nodes; /* bits outside these are zero everywhere */
    node_set present;
    node_set named;      /* present single cells, by which the others are told apart */
    relation_set unseen; /* relations that have changed since coerce last ran */
    node_set words[];
};

typedef VECTOR_OF(struct structure *) structure_vector;

void layout_init(struct layout *layout, struct arena *arena, uint32_t count, relation_set unary);

struct structure *structure_new(struct layout *layout);
struct structure *structure_copy(const struct structure *structure);
void structure_release(struct structure *structure);
bool structure_equal(const struct structure *a, const struct structure *b);

static inline const node_set *structure_record(const struct structure *structure, unsigned node)
{
    return structure->words + structure->layout->head + node * structure->layout->width;
}

/* The nodes of which a unary relation certainly holds, or certainly does not. */
static inline node_set structure_members(const struct structure *structure, unsigned relation,
                                         bool truth)
{
    return structure->words[structure->layout->first[relation] + truth];
}

/* The same for the second node of a binary relation, and for its first. */
static inline node_set structure_row(const struct structure *structure, unsigned relation,
                                     unsigned from, bool truth)
{
    return structure_record(structure, from)[structure->layout->first[relation] + truth];
}

static inline node_set structure_column(const struct structure *structure, unsigned relation,
                                        unsigned to, bool truth)
{
    return structure_record(structure,
                            to)[structure->layout->first[relation] + WORD_COLUMN + truth];
}

static inline bool structure_is_single(const struct structure *structure, unsigned node)
{
    return structure_row(structure, RELATION_EQUAL, node, true) & NODE_BIT(node);
}

/* Sets what structure_members or structure_row returns. A unary relation ignores `from`. */
void structure_set(struct structure *structure, unsigned relation, unsigned from, bool truth,
                   node_set nodes);
/* Adds to it. */
void structure_add(struct structure *structure, unsigned relation, unsigned from, bool truth,
                   node_set nodes);

/* These return the new node, or NO_NODE if there is no room. It is not present, and its cells are
 * others than those of any other node. Nothing else is known of a new node; a twin has all the
 * values of the original. */
unsigned structure_add_node(struct structure *structure);
unsigned structure_add_twin(struct structure *structure, unsigned node);
/* Makes a node exactly one cell, and names it. */
void structure_single_out(struct structure *structure, unsigned node);
void structure_remove(struct structure *structure, node_set nodes);

/* Adds the nodes of `part`, joined to no others by the `connecting` relations. Returns the new
 * number of its node 0, or NO_NODE if there is no room. */
unsigned structure_add_part(struct structure *structure, const struct structure *part,
                            relation_set connecting);

/* `count` nodes that stand for nothing yet: every tuple has both bits. */
struct structure *structure_new_bottom(struct layout *layout, uint32_t count);
/* Weakens `target` until `source` embeds in it by `map`. Returns the image of its present nodes. */
node_set structure_embed(struct structure *target, const struct structure *source,
                         const uint8_t *map);

#endif
