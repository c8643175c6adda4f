/* What a callee does only on conditions that its caller rules out. */
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next, *previous;
    char *text;
};

struct ring {
    struct node *first, *last;
};

struct ring ring;

/* The head doubles as a node, so `next` may be `first`. */
void clear_ring(void)
{
    struct node *node;
    while ((node = ring.first) != (struct node *)&ring) {
        node->next->previous = node->previous;
        node->previous->next = node->next;
        free(node);
    }
}

void clear_given_ring(struct ring *given)
{
    struct node *node;
    while ((node = given->first) != (struct node *)given) {
        node->previous->next = node->next;
        free(node);
    }
}

void never_unlinks(struct ring *given)
{
    while (given->first != (struct node *)given)
        free(given->first); /* expect: double-free */
}

struct owner {
    int kind;
    struct node nodes;
};

void forget(void *);

static void destroy(struct owner *owner)
{
    if (owner->kind == 0)
        return;
    struct node *node = owner->nodes.next, *next;
    for (next = node->next; node != &owner->nodes || owner->kind > 1; node = next, next = next->next)
        free(node);
    free(owner);
}

void destroy_empty(int kind)
{
    struct owner *owner = calloc(1, sizeof *owner);
    if (!owner)
        return;
    owner->kind = kind;
    owner->nodes.next = owner->nodes.previous = &owner->nodes;
    destroy(owner);
}

static void *resize_or_free(void *block, size_t size)
{
    void *resized = realloc(block, size);
    if (!resized && size)
        free(block);
    return resized;
}

char *grown(size_t size)
{
    char *block = malloc(1);
    if (!block)
        return NULL;
    block = resize_or_free(block, size);
    if (!block)
        return NULL;
    return block;
}

struct buffer {
    char *bytes;
    long length, room;
};

static int wrap(struct buffer *buffer, char *bytes, long length)
{
    if (length < 0)
        return 0;
    buffer->bytes = bytes;
    buffer->length = length;
    return 1;
}

void wrap_copy(struct buffer *buffer, const char *text, long length)
{
    wrap(buffer, strdup(text), length);
}

static int offer(struct buffer *buffer, char *bytes)
{
    if (buffer->length == buffer->room)
        return 0;
    buffer->bytes = bytes;
    return 1;
}

void ignores_a_full_buffer(struct buffer *buffer, const char *text)
{
    char *copy = strdup(text);
    offer(buffer, copy);
} /* expect: leak */

struct node *stored(struct node **);

static struct node *settings(struct node **root)
{
    struct node *found = root && *root ? stored(root) : calloc(1, sizeof *found);
    if (root && !*root)
        *root = found;
    return found;
}

int set_text(struct node **root, char *text)
{
    struct node *found = settings(root);
    if (!found)
        return -1;
    found->text = text;
    return 0;
}

static int append(struct ring *queue)
{
    struct node *node = calloc(1, sizeof *node);
    if (!node)
        return -1;
    if (queue->first == NULL || queue->last == NULL) {
        queue->first = queue->last = node;
    } else {
        queue->last->next = node;
        queue->last = node;
    }
    return 0;
}

int append_two(struct ring *queue)
{
    return append(queue) ? -1 : append(queue);
}

static int set_name(struct node *node, const char *name)
{
    char *copy = strdup(name);
    if (!copy)
        return -1;
    node->text = copy;
    return 0;
}

void named_twice(struct node *node)
{
    set_name(node, "a");
    set_name(node, "b"); /* expect: leak */
}

static struct ring *registry;

void open_registry(struct ring *given)
{
    registry = given;
}

struct node *search(const struct ring *);

static struct node *find(void)
{
    if (!registry)
        return NULL;
    return search(registry);
}

static void enrol(struct node *node)
{
    if (registry)
        forget(node);
}

void find_or_enrol(char *text)
{
    struct node *node = find();
    if (!node) {
        node = calloc(1, sizeof *node);
        if (!node)
            abort();
        enrol(node);
    }
    node->text = text;
}

static void keep_last(struct ring *given, struct node *node)
{
    if (given->first)
        given->last = node;
}

void kept_unless_unused(struct ring *given)
{
    keep_last(given, calloc(1, sizeof(struct node)));
}
