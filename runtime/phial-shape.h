/* SPDX-License-Identifier: MIT
 *
 * Contracts about lists and trees, which phial proves with -fplugin-arg-phial-enable=shape.
 * Include <phial.h> rather than this file. Without the plugin each macro compiles to nothing.
 * Arguments must have no side effects. doc/shape.md says what is proved. */
#ifndef PHIAL_SHAPE_H
#define PHIAL_SHAPE_H

#ifdef __PHIAL__

/* So that a misspelt field is reported at the contract, not here. */
#pragma GCC system_header

/* The plugin reads these calls and removes them. */
void __phial_shape(int asserts, const char *contract, const char *text, const volatile void *p,
                   const volatile void *q, __SIZE_TYPE__ size, ...);
void __phial_shape_that(int asserts, const char *text, int condition);

/* Name, offset, size, class of type, whether it is signed, whether it points to another *p. */
#define PHIAL_FIELD(p, field)                                                                      \
    , #field, __builtin_offsetof(__typeof__(*(p)), field), sizeof((p)->field),                     \
        __builtin_classify_type((p)->field),                                                       \
        (__typeof__((p)->field))-1 < (__typeof__((p)->field))1,                                    \
        __builtin_types_compatible_p(__typeof__(*(p)), __typeof__(*PHIAL_POINTER_((p)->field, p)))
#define PHIAL_POINTER_(first, second)                                                              \
    __builtin_choose_expr(__builtin_classify_type(first) == 5, first, second)
#define PHIAL_SHAPE_(asserts, contract, text, p, q, fields)                                        \
    __phial_shape(asserts, contract, text, p, q, sizeof *(p)fields)
#define PHIAL_ASSUME_SHAPE(contract, p, q, fields)                                                 \
    __phial_shape(0, #contract, #p, p, q, sizeof *(p)fields)
#define PHIAL_ASSERT_SHAPE(contract, p, q, fields)                                                 \
    __phial_shape(1, #contract, #p, p, q, sizeof *(p)fields)
#define PHIAL_ASSUME_THAT(condition) __phial_shape_that(0, #condition, !!(condition))
#define PHIAL_ASSERT_THAT(condition) __phial_shape_that(1, #condition, !!(condition))

#else

#define PHIAL_FIELD(p, field)
#define PHIAL_SHAPE_(asserts, contract, text, p, q, fields) ((void)0)
#define PHIAL_ASSUME_SHAPE(contract, p, q, fields) ((void)0)
#define PHIAL_ASSERT_SHAPE(contract, p, q, fields) ((void)0)
#define PHIAL_ASSUME_THAT(condition) ((void)0)
#define PHIAL_ASSERT_THAT(condition) ((void)0)

#endif

/* p points to one cell of its own, whose links hold anything. */
#define PHIAL_ASSUME_CELL(p) PHIAL_SHAPE_(0, "cell", #p, p, 0, PHIAL_NO_FIELDS_)
/* p points to an object of its own that is no cell, such as a place for a result. */
#define PHIAL_ASSUME_OBJECT(p) PHIAL_SHAPE_(0, "object", #p, p, 0, PHIAL_NO_FIELDS_)
#define PHIAL_NO_FIELDS_

/* An acyclic list in which no cell has two predecessors. It may be empty, as may all below. */
#define PHIAL_ASSUME_LIST(p, next) PHIAL_SHAPE_(0, "list", #p, p, 0, PHIAL_FIELD(p, next))
#define PHIAL_ASSERT_LIST(p, next) PHIAL_SHAPE_(1, "list", #p, p, 0, PHIAL_FIELD(p, next))

/* A list whose last cell leads back to p. */
#define PHIAL_ASSUME_CYCLIC_LIST(p, next)                                                          \
    PHIAL_SHAPE_(0, "cyclic_list", #p, p, 0, PHIAL_FIELD(p, next))
#define PHIAL_ASSERT_CYCLIC_LIST(p, next)                                                          \
    PHIAL_SHAPE_(1, "cyclic_list", #p, p, 0, PHIAL_FIELD(p, next))

/* A list in which `prev` is the inverse of `next`, and null in p. */
#define PHIAL_ASSUME_DOUBLY_LINKED(p, next, prev)                                                  \
    PHIAL_SHAPE_(0, "doubly_linked", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, prev))
#define PHIAL_ASSERT_DOUBLY_LINKED(p, next, prev)                                                  \
    PHIAL_SHAPE_(1, "doubly_linked", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, prev))

/* A binary tree. */
#define PHIAL_ASSUME_TREE(p, left, right)                                                          \
    PHIAL_SHAPE_(0, "tree", #p, p, 0, PHIAL_FIELD(p, left) PHIAL_FIELD(p, right))
#define PHIAL_ASSERT_TREE(p, left, right)                                                          \
    PHIAL_SHAPE_(1, "tree", #p, p, 0, PHIAL_FIELD(p, left) PHIAL_FIELD(p, right))

/* A list whose integer keys never fall. */
#define PHIAL_ASSUME_SORTED(p, next, key)                                                          \
    PHIAL_SHAPE_(0, "sorted", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, key))
#define PHIAL_ASSERT_SORTED(p, next, key)                                                          \
    PHIAL_SHAPE_(1, "sorted", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, key))

/* A list whose integer keys never rise. */
#define PHIAL_ASSUME_REVERSE_SORTED(p, next, key)                                                  \
    PHIAL_SHAPE_(0, "reverse_sorted", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, key))
#define PHIAL_ASSERT_REVERSE_SORTED(p, next, key)                                                  \
    PHIAL_SHAPE_(1, "reverse_sorted", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, key))

/* A tree with no greater key to the left of a cell and no smaller one to its right. */
#define PHIAL_ASSUME_SEARCH_TREE(p, left, right, key)                                              \
    PHIAL_SHAPE_(0, "search_tree", #p, p, 0,                                                       \
                 PHIAL_FIELD(p, left) PHIAL_FIELD(p, right) PHIAL_FIELD(p, key))
#define PHIAL_ASSERT_SEARCH_TREE(p, left, right, key)                                              \
    PHIAL_SHAPE_(1, "search_tree", #p, p, 0,                                                       \
                 PHIAL_FIELD(p, left) PHIAL_FIELD(p, right) PHIAL_FIELD(p, key))

/* A list in which the integer `flag` of every cell is zero. */
#define PHIAL_ASSUME_ALL_ZERO(p, next, flag)                                                       \
    PHIAL_SHAPE_(0, "all_zero", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, flag))
#define PHIAL_ASSERT_ALL_ZERO(p, next, flag)                                                       \
    PHIAL_SHAPE_(1, "all_zero", #p, p, 0, PHIAL_FIELD(p, next) PHIAL_FIELD(p, flag))

/* No cell is reached from both p and q. */
#define PHIAL_ASSUME_DISJOINT(p, q, next)                                                          \
    PHIAL_SHAPE_(0, "disjoint", #p ", " #q, p, q, PHIAL_FIELD(p, next))
#define PHIAL_ASSERT_DISJOINT(p, q, next)                                                          \
    PHIAL_SHAPE_(1, "disjoint", #p ", " #q, p, q, PHIAL_FIELD(p, next))
#define PHIAL_ASSUME_DISJOINT_TREES(p, q, left, right)                                             \
    PHIAL_SHAPE_(0, "disjoint_trees", #p ", " #q, p, q, PHIAL_FIELD(p, left) PHIAL_FIELD(p, right))
#define PHIAL_ASSERT_DISJOINT_TREES(p, q, left, right)                                             \
    PHIAL_SHAPE_(1, "disjoint_trees", #p ", " #q, p, q, PHIAL_FIELD(p, left) PHIAL_FIELD(p, right))

/* q is one of the cells reached from p. */
#define PHIAL_ASSUME_REACHES(p, q, next)                                                           \
    PHIAL_SHAPE_(0, "reaches", #p ", " #q, p, q, PHIAL_FIELD(p, next))
#define PHIAL_ASSERT_REACHES(p, q, next)                                                           \
    PHIAL_SHAPE_(1, "reaches", #p ", " #q, p, q, PHIAL_FIELD(p, next))

#endif
