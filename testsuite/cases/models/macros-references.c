/* An object dies with its last reference, and only then. */
#include <phial.h>

struct node {
    int value;
};

PHIAL_ALLOCATOR(node_unref) PHIAL_NEVER_NULL struct node *node_new(void);
PHIAL_RETAINS(1) void node_ref(struct node *node);
PHIAL_DROPS(1) void node_unref(struct node *node);

int last_reference(void)
{
    struct node *node = node_new();
    node_unref(node);
    return node->value; /* expect: use-after-free */
}

int one_reference_left(void)
{
    struct node *node = node_new();
    node_ref(node);
    node_unref(node);
    int value = node->value;
    node_unref(node);
    return value;
}

int the_callers_reference(struct node *node)
{
    node_unref(node);
    return node->value;
}
