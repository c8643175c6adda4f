#include "report/picture.h"

#include <string.h>

struct parser {
    struct picture *picture;
    const char *at;
    struct picture_style node_default, edge_default;
    struct text word;
};

static void skip_blanks(struct parser *parser)
{
    parser->at += strspn(parser->at, " \t\r\n;,");
}

static bool accept(struct parser *parser, const char *sign)
{
    skip_blanks(parser);
    if (strncmp(parser->at, sign, strlen(sign)) != 0)
        return false;
    parser->at += strlen(sign);
    return true;
}

static bool read_quoted(struct parser *parser)
{
    for (; *parser->at && *parser->at != '"'; parser->at++) {
        bool is_escape = *parser->at == '\\' && parser->at[1];
        parser->at += is_escape;
        text_append(&parser->word, is_escape && *parser->at == 'n' ? "\n" : parser->at, 1);
    }
    return accept(parser, "\"");
}

/* NULL if there is none. */
static const char *read_word(struct parser *parser)
{
    static const char word_bytes[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    parser->word.length = 0;
    if (accept(parser, "\"")) {
        if (!read_quoted(parser))
            return NULL;
    } else {
        text_append(&parser->word, parser->at, strspn(parser->at, word_bytes));
        parser->at += parser->word.length;
        if (!parser->word.length)
            return NULL;
    }
    if (parser->word.length > PICTURE_LABEL_LIMIT)
        return NULL;
    return string_copy(&parser->picture->names.arena, parser->word.bytes, parser->word.length);
}

static void set_attribute(struct picture_style *style, const char *key, const char *value)
{
    if (!strcmp(key, "label")) {
        style->label = value;
    } else if (!strcmp(key, "shape")) {
        style->is_bare = strstr(value, "plain") || !strcmp(value, "none");
        style->is_double = strstr(value, "double");
    } else if (!strcmp(key, "peripheries")) {
        style->is_double = !strcmp(value, "2");
    } else if (!strcmp(key, "style")) {
        style->is_dashed = strstr(value, "dashed") || strstr(value, "dotted");
    } else if (!strcmp(key, "color") || !strcmp(key, "fontcolor")) {
        style->is_highlighted = !strcmp(value, "red");
    }
}

static bool read_attributes(struct parser *parser, struct picture_style *style)
{
    if (!accept(parser, "["))
        return true;
    while (!accept(parser, "]")) {
        const char *key = read_word(parser);
        const char *value = key && accept(parser, "=") ? read_word(parser) : NULL;
        if (!value)
            return false;
        set_attribute(style, key, value);
    }
    return true;
}

static uint32_t node_named(struct parser *parser, const char *name)
{
    struct picture *picture = parser->picture;
    uint32_t id = intern_id(&picture->names, name, strlen(name));
    if (id == picture->nodes.count) {
        struct picture_style style = parser->node_default;
        style.label = style.label ? style.label : name;
        VECTOR_PUSH(&picture->names.arena, &picture->nodes, style);
    }
    return id;
}

static bool read_statement(struct parser *parser)
{
    struct picture *picture = parser->picture;
    struct picture_style unused = {0};
    const char *name = read_word(parser);
    if (!name)
        return false;
    if (accept(parser, "="))
        return read_word(parser);
    if (!strcmp(name, "graph"))
        return read_attributes(parser, &unused);
    if (!strcmp(name, "node") || !strcmp(name, "edge"))
        return read_attributes(parser,
                               *name == 'n' ? &parser->node_default : &parser->edge_default);
    uint32_t from = node_named(parser, name);
    if (!accept(parser, "->"))
        return read_attributes(parser, &picture->nodes.items[from]);
    name = read_word(parser);
    if (!name)
        return false;
    VECTOR_PUSH(&picture->names.arena, &picture->edges,
                {from, node_named(parser, name), parser->edge_default});
    return read_attributes(parser, &VECTOR_LAST(&picture->edges).style);
}

bool picture_parse(struct picture *picture, const char *dot)
{
    *picture = (struct picture){0};
    struct parser parser = {.picture = picture, .at = dot};
    bool ok = accept(&parser, "digraph") &&
              (accept(&parser, "{") || (read_word(&parser) && accept(&parser, "{")));
    while (ok && !accept(&parser, "}"))
        ok = read_statement(&parser) && picture->nodes.count <= PICTURE_NODE_LIMIT &&
             picture->edges.count <= PICTURE_EDGE_LIMIT;
    text_free(&parser.word);
    return ok;
}

void picture_free(struct picture *picture)
{
    interner_free(&picture->names);
}
