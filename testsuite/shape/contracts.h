/* Stands in for phial-shape.h when a mutant is run: assertions are tested on the actual heap. */
#define PHIAL_SHAPE_H

#include <stddef.h>

enum shape_demand {
    DEMAND_ASCENDING = 1,
    DEMAND_DESCENDING = 2,
    DEMAND_BACK_LINKS = 4,
    DEMAND_ALL_ZERO = 8,
};

struct node;

static void demand(int holds);
static void demand_list(const struct node *head, int demands);
static void demand_tree(const struct node *root, int demands);
static int reaches(const struct node *from, const struct node *to);
static int overlap(const struct node *a, const struct node *b);

#define PHIAL_ASSUME_LIST(p, next)
#define PHIAL_ASSUME_SORTED(p, next, key)
#define PHIAL_ASSUME_ALL_ZERO(p, next, flag)
#define PHIAL_ASSUME_DOUBLY_LINKED(p, next, prev)
#define PHIAL_ASSUME_REACHES(p, q, next)
#define PHIAL_ASSUME_TREE(p, left, right)
#define PHIAL_ASSUME_SEARCH_TREE(p, left, right, key)

#define PHIAL_ASSERT_THAT(condition) demand(condition)
#define PHIAL_ASSERT_LIST(p, next) demand_list(p, 0)
#define PHIAL_ASSERT_SORTED(p, next, key) demand_list(p, DEMAND_ASCENDING)
#define PHIAL_ASSERT_REVERSE_SORTED(p, next, key) demand_list(p, DEMAND_DESCENDING)
#define PHIAL_ASSERT_ALL_ZERO(p, next, flag) demand_list(p, DEMAND_ALL_ZERO)
#define PHIAL_ASSERT_DOUBLY_LINKED(p, next, prev) demand_list(p, DEMAND_BACK_LINKS)
#define PHIAL_ASSERT_REACHES(p, q, next) demand(reaches(p, q))
#define PHIAL_ASSERT_DISJOINT(p, q, next) demand(!overlap(p, q))
#define PHIAL_ASSERT_TREE(p, left, right) demand_tree(p, 0)
#define PHIAL_ASSERT_SEARCH_TREE(p, left, right, key) demand_tree(p, DEMAND_ASCENDING)
