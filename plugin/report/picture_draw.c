/* Cells stand on a grid: the column is the distance from the head of the structure, and the row is
 * the first free one at or below the parent's, so a list is a line and a tree fans out. Variables
 * stand in a row above. Lengths are in pixels, and all the arithmetic is in integers. */
#include "report/picture.h"

#include "report/markup.h"

#include <stdlib.h>
#include <string.h>

enum {
    LETTER_WIDTH = 8,
    LINE_HEIGHT = 14,
    LEAST_RADIUS = 20,
    GAP = 64, /* between cells */
    BEND = 44,
    LOOP_HEIGHT = 44,
    ARROW_LENGTH = 9,
    UNPLACED = -1,
};

struct point {
    int x, y;
};

struct shape {
    int column, row;
    struct point centre, radius;
};

struct canvas {
    struct text body;
    struct shape *shapes;
    struct point least, most; /* what has been drawn on */
};

static void cover(struct canvas *canvas, struct point centre, struct point radius)
{
    struct point low = {centre.x - radius.x, centre.y - radius.y};
    struct point high = {centre.x + radius.x, centre.y + radius.y};
    canvas->least.x = low.x < canvas->least.x ? low.x : canvas->least.x;
    canvas->least.y = low.y < canvas->least.y ? low.y : canvas->least.y;
    canvas->most.x = high.x > canvas->most.x ? high.x : canvas->most.x;
    canvas->most.y = high.y > canvas->most.y ? high.y : canvas->most.y;
}

/* Half the width and height of a label. */
static struct point label_radius(const char *label)
{
    struct point radius = {0, 0};
    for (; label; label = strchr(label, '\n') ? strchr(label, '\n') + 1 : NULL) {
        int width = (int)strcspn(label, "\n") * LETTER_WIDTH / 2;
        radius.x = width > radius.x ? width : radius.x;
        radius.y += LINE_HEIGHT / 2;
    }
    return radius;
}

static struct point node_radius(const struct picture_style *style)
{
    struct point radius = label_radius(style->label);
    if (style->is_bare)
        return (struct point){radius.x + 4, radius.y + 4};
    radius = (struct point){radius.x * 5 / 4 + 8, radius.y * 5 / 4 + 8};
    return (struct point){radius.x > LEAST_RADIUS ? radius.x : LEAST_RADIUS,
                          radius.y > LEAST_RADIUS ? radius.y : LEAST_RADIUS};
}

/* Places `root` and, breadth first, the cells that it leads to. `free_rows` is by column. */
static void place_from(const struct picture *picture, struct shape *shapes, int *free_rows,
                       uint32_t root)
{
    uint32_t queue[PICTURE_NODE_LIMIT], count = 0;
    shapes[root].column = 0;
    for (uint32_t column = 0; column < picture->nodes.count; column++)
        shapes[root].row =
            free_rows[column] > shapes[root].row ? free_rows[column] : shapes[root].row;
    free_rows[0] = shapes[root].row + 1;
    queue[count++] = root;
    for (uint32_t next = 0; next < count; next++) {
        const struct shape *parent = &shapes[queue[next]];
        VECTOR_EACH (edge, &picture->edges) {
            struct shape *child = &shapes[edge->to];
            if (edge->from != queue[next] || child->column != UNPLACED ||
                picture->nodes.items[edge->to].is_bare)
                continue;
            int *free_row = &free_rows[child->column = parent->column + 1];
            child->row = *free_row > parent->row ? *free_row : parent->row;
            *free_row = child->row + 1;
            queue[count++] = edge->to;
        }
    }
}

static bool has_parent(const struct picture *picture, uint32_t node)
{
    VECTOR_EACH (edge, &picture->edges)
        if (edge->to == node && edge->from != node && !picture->nodes.items[edge->from].is_bare)
            return true;
    return false;
}

static void place_cells(const struct picture *picture, struct shape *shapes)
{
    int free_rows[PICTURE_NODE_LIMIT] = {0};
    struct point pitch = {0, 0};
    for (int heads_only = 1; heads_only >= 0; heads_only--) {
        for (uint32_t node = 0; node < picture->nodes.count; node++) {
            if (picture->nodes.items[node].is_bare)
                continue;
            pitch.x = shapes[node].radius.x > pitch.x ? shapes[node].radius.x : pitch.x;
            pitch.y = shapes[node].radius.y > pitch.y ? shapes[node].radius.y : pitch.y;
            if (shapes[node].column == UNPLACED && !(heads_only && has_parent(picture, node)))
                place_from(picture, shapes, free_rows, node);
        }
    }
    for (uint32_t node = 0; node < picture->nodes.count; node++)
        shapes[node].centre = (struct point){shapes[node].column * (2 * pitch.x + GAP),
                                             shapes[node].row * (2 * pitch.y + 3 * GAP / 2)};
}

static bool collides(const struct picture *picture, const struct shape *shapes, uint32_t node)
{
    const struct shape *a = &shapes[node];
    for (const struct shape *b = shapes; b < shapes + picture->nodes.count; b++)
        if (b != a && b->column != UNPLACED &&
            abs(a->centre.x - b->centre.x) < a->radius.x + b->radius.x + 4 &&
            abs(a->centre.y - b->centre.y) < a->radius.y + b->radius.y + 4)
            return true;
    return false;
}

/* Each goes above the cell that it points to, or as near to that on either side as there is room.
 */
static void place_variables(const struct picture *picture, struct shape *shapes)
{
    for (uint32_t node = 0; node < picture->nodes.count; node++) {
        if (!picture->nodes.items[node].is_bare)
            continue;
        struct point wanted = {-2 * GAP, 0};
        VECTOR_EACH (edge, &picture->edges) {
            const struct shape *cell = &shapes[edge->to];
            if (edge->from == node && cell->column != UNPLACED)
                wanted = (struct point){cell->centre.x, cell->centre.y - cell->radius.y - BEND};
        }
        shapes[node].centre = wanted;
        for (int step = 1; collides(picture, shapes, node); step++)
            shapes[node].centre.x = wanted.x + (step % 2 ? -1 : 1) * step * shapes[node].radius.x;
        shapes[node].column = 0;
    }
}

static int64_t square_root(int64_t square)
{
    int64_t root = square;
    for (int64_t next = (root + 1) / 2; next < root; next = (root + square / root) / 2)
        root = next;
    return root > 0 ? root : 1;
}

/* The vector of that length from `from` towards `to`. */
static struct point towards(struct point from, struct point to, int length)
{
    int64_t x = to.x - from.x, y = to.y - from.y, distance = square_root(x * x + y * y);
    return (struct point){(int)(x * length / distance), (int)(y * length / distance)};
}

/* Where the line from the shape's centre to `outside` crosses its outline. */
static struct point rim(const struct shape *shape, struct point outside)
{
    struct point way = towards(shape->centre, outside, 1024);
    int64_t x = (int64_t)way.x * shape->radius.y, y = (int64_t)way.y * shape->radius.x;
    int64_t scale = square_root(x * x + y * y);
    return (struct point){shape->centre.x + (int)(x * shape->radius.x / scale),
                          shape->centre.y + (int)(y * shape->radius.y / scale)};
}

static void draw_label(struct canvas *canvas, const char *label, struct point centre)
{
    struct point radius = label_radius(label);
    cover(canvas, centre, radius);
    for (int y = centre.y - radius.y + LINE_HEIGHT - 3; label; y += LINE_HEIGHT) {
        char line[PICTURE_LABEL_LIMIT + 1] = {0};
        size_t length = strcspn(label, "\n");
        memcpy(line, label, length);
        markup_format(&canvas->body, "<text x=\"%d\" y=\"%d\">%s</text>", centre.x, y, line);
        label = label[length] ? label + length + 1 : NULL;
    }
}

static void open_group(struct canvas *canvas, const char *kind, const struct picture_style *style)
{
    markup_format(&canvas->body, "<g class=\"%s%s%s\">", kind, style->is_dashed ? " maybe" : "",
                  style->is_highlighted ? " offender" : "");
}

static void draw_node(struct canvas *canvas, const struct picture_style *style,
                      const struct shape *shape)
{
    open_group(canvas, style->is_bare ? "variable" : "cell", style);
    for (int ring = 0; !style->is_bare && ring <= style->is_double; ring++)
        markup_format(&canvas->body, "<ellipse cx=\"%d\" cy=\"%d\" rx=\"%d\" ry=\"%d\"/>",
                      shape->centre.x, shape->centre.y, shape->radius.x - 4 * ring,
                      shape->radius.y - 4 * ring);
    cover(canvas, shape->centre, shape->radius);
    draw_label(canvas, style->label, shape->centre);
    text_add(&canvas->body, "</g>");
}

/* A cubic curve from one outline to the other, with its arrow and, midway, its label. */
static void draw_curve(struct canvas *canvas, const struct picture_edge *edge, struct point first,
                       struct point second)
{
    struct point start = rim(&canvas->shapes[edge->from], first);
    struct point end = rim(&canvas->shapes[edge->to], second);
    struct point back = towards(end, second, ARROW_LENGTH);
    struct point middle = {(start.x + 3 * first.x + 3 * second.x + end.x) / 8,
                           (start.y + 3 * first.y + 3 * second.y + end.y) / 8};
    open_group(canvas, "edge", &edge->style);
    markup_format(&canvas->body,
                  "<path d=\"M%d %dC%d %d %d %d %d %d\"/><polygon points=\"%d,%d %d,%d %d,%d\"/>",
                  start.x, start.y, first.x, first.y, second.x, second.y, end.x, end.y, end.x,
                  end.y, end.x + back.x + back.y / 2, end.y + back.y - back.x / 2,
                  end.x + back.x - back.y / 2, end.y + back.y + back.x / 2);
    cover(canvas, middle, (struct point){LINE_HEIGHT, LINE_HEIGHT});
    middle.y += (edge->from == edge->to ? 1 : -1) * LINE_HEIGHT / 2;
    draw_label(canvas, edge->style.label, middle);
    text_add(&canvas->body, "</g>");
}

/* Edges that are not a step to the right bow out to their left, so that a pair in opposite
 * directions part, and long ones clear the cells between. `repeat` counts the parallel ones. */
static void draw_edge(struct canvas *canvas, const struct picture *picture,
                      const struct picture_edge *edge, int repeat)
{
    const struct shape *from = &canvas->shapes[edge->from], *to = &canvas->shapes[edge->to];
    struct point a = from->centre, b = to->centre;
    if (edge->from == edge->to) {
        int depth = a.y + from->radius.y + LOOP_HEIGHT + repeat * 2 * LINE_HEIGHT;
        draw_curve(canvas, edge, (struct point){a.x + LOOP_HEIGHT, depth},
                   (struct point){a.x - LOOP_HEIGHT, depth});
        return;
    }
    int span = abs(to->column - from->column) + abs(to->row - from->row);
    bool is_straight = picture->nodes.items[edge->from].is_bare || to->column == from->column + 1;
    struct point bow =
        towards(a, b, repeat * BEND * 3 / 4 + (is_straight ? 0 : BEND * (span < 4 ? span : 4)));
    struct point start = rim(from, b), end = rim(to, a);
    draw_curve(
        canvas, edge,
        (struct point){(3 * start.x + end.x) / 4 + bow.y, (3 * start.y + end.y) / 4 - bow.x},
        (struct point){(start.x + 3 * end.x) / 4 + bow.y, (start.y + 3 * end.y) / 4 - bow.x});
}

void picture_draw(struct text *out, const struct picture *picture)
{
    struct shape shapes[PICTURE_NODE_LIMIT] = {0};
    struct canvas canvas = {.shapes = shapes};
    for (uint32_t node = 0; node < picture->nodes.count; node++)
        shapes[node] =
            (struct shape){.column = UNPLACED, .radius = node_radius(&picture->nodes.items[node])};
    place_cells(picture, shapes);
    place_variables(picture, shapes);
    struct map repeats = {0};
    VECTOR_EACH (edge, &picture->edges) {
        uint32_t *repeat = map_at(&repeats, (uint64_t)edge->from << 32 | edge->to);
        *repeat = *repeat == MAP_MISSING ? 0 : *repeat + 1;
        draw_edge(&canvas, picture, edge, (int)*repeat);
    }
    for (uint32_t node = 0; node < picture->nodes.count; node++)
        draw_node(&canvas, &picture->nodes.items[node], &shapes[node]);
    int width = canvas.most.x - canvas.least.x + 16, height = canvas.most.y - canvas.least.y + 16;
    markup_format(out,
                  "<svg class=\"heap\" role=\"img\" aria-label=\"The heap\" width=\"%d\" "
                  "height=\"%d\" viewBox=\"%d %d %d %d\">",
                  width, height, canvas.least.x - 8, canvas.least.y - 8, width, height);
    text_format(out, "%s</svg>", text_string(&canvas.body));
    text_free(&canvas.body);
    map_free(&repeats);
}
