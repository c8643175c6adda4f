/* The pictures of heaps that come with shape findings, drawn without Graphviz.
 *
 * They are written in a small part of its language: one digraph of node, edge and attribute
 * statements, without subgraphs, ports or HTML labels. */
#ifndef PHIAL_REPORT_PICTURE_H
#define PHIAL_REPORT_PICTURE_H

#include "support/text.h"

enum {
    PICTURE_NODE_LIMIT = 256,
    PICTURE_EDGE_LIMIT = 2048,
    PICTURE_LABEL_LIMIT = 200,
};

struct picture_style {
    const char *label;   /* lines end with '\n'; may be NULL */
    bool is_bare;        /* a variable: its label and no outline */
    bool is_double;      /* any number of cells */
    bool is_dashed;      /* may be absent */
    bool is_highlighted; /* the offender */
};

struct picture_edge {
    uint32_t from, to;
    struct picture_style style;
};

struct picture {
    struct interner names; /* of the nodes; its arena holds all the rest */
    VECTOR_OF(struct picture_style) nodes;
    VECTOR_OF(struct picture_edge) edges;
};

/* False if `dot` is outside that part of the language or the limits. Free it either way. */
bool picture_parse(struct picture *picture, const char *dot);
/* Appends an <svg> element, laid out from left to right. Its classes are those of page.css. */
void picture_draw(struct text *out, const struct picture *picture);
void picture_free(struct picture *picture);

#endif
