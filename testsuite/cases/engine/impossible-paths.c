/* Paths that the program rules out by means that are easy to miss, each beside a real bug. */
#include <stdlib.h>
#include <string.h>

struct item {
    struct item *next, *previous;
    int weight;
};

void use(const void *);
int ask(void);

int both_or_neither(const struct item *a, const struct item *b)
{
    if (!!a != !!b)
        return 0;
    if (!a && !b)
        return 1;
    return a->weight == b->weight;
}

int neither_is_not_enough(const struct item *a, const struct item *b)
{
    if (!a && !b)
        return 1;
    return a->weight; /* expect: null-dereference */
}

char *grow(char *, int);

void grown_on_demand(char **lines, int count)
{
    char *copy = NULL;
    int room = 0;
    for (int i = 0; i < count; i++) {
        int needed = (int)strlen(lines[i]) + 1;
        if (needed > room) {
            copy = grow(copy, needed);
            room = needed;
        }
        strcpy(copy, lines[i]);
    }
    use(copy);
}

struct item **new_table(void);

int made_if_never_used(struct item ***table, int *size)
{
    if (*table == NULL && *size == 0)
        *table = new_table();
    return (*table)[0]->weight;
}

enum side { LEFT, RIGHT };

int every_enumerator(enum side side, struct item *item)
{
    struct item **link = NULL;
    switch (side) {
    case LEFT:
        link = &item->previous;
        break;
    case RIGHT:
        link = &item->next;
        break;
    default:
        break;
    }
    return (*link)->weight;
}

enum corner { NORTH, EAST, SOUTH, WEST };

int some_enumerators(enum corner corner, struct item *item)
{
    struct item **link = NULL;
    switch (corner) {
    case NORTH:
        link = &item->previous;
        break;
    case WEST:
        link = &item->next;
        break;
    default:
        break;
    }
    return (*link)->weight; /* expect: null-dereference */
}

struct item *spare;

void last_replaces_the_spare(struct item *first, struct item *unused)
{
    if (unused == NULL) {
        unused = spare;
        spare = NULL;
    }
    unused->weight = 1;
    if (!spare) {
        for (struct item *at = first; at->next; at = at->next)
            spare = at;
        spare->weight = 0;
    }
}

int some_key_is_the_name(char **keys, int count, int kind)
{
    char *name = NULL, *size = NULL;
    if (kind != 1 && kind != 2)
        return 0;
    for (int i = 0; i < count; i += 2)
        if (!strcmp(keys[i], "name"))
            name = keys[i + 1];
        else if (!strcmp(keys[i], "size"))
            size = keys[i + 1];
    use(size);
    return *name;
}

char *skip(char *);

char loop_with_two_tests(char *at, char *end)
{
    char *last;
    int again = 0;
    while (at < end || again) {
        last = at = skip(at);
        again = ask();
    }
    return *last;
}

void fill(const char **);
int complain(void);

static int fetch(const char **out)
{
    if (ask())
        return complain();
    fill(out);
    return 0;
}

char failure_has_a_code(void)
{
    const char *text;
    if (fetch(&text))
        return 0;
    return *text;
}

struct pair {
    char *name, *value;
};

void read_pair(struct pair *);

static int parse_pair(struct pair *pair)
{
    if (ask())
        return -1;
    read_pair(pair);
    return 0;
}

void cleaned_up_unread(void)
{
    struct pair pair;
    if (parse_pair(&pair) < 0)
        free(pair.name); /* expect: uninitialized-pointer */
}

void filled_by_a_loop(struct item *first)
{
    struct pair pair = {0};
    char *note = NULL;
    for (; first; first = first->next) {
        read_pair(&pair);
        note = skip(note);
    }
    if (ask())
        *pair.name = 0;
    use(note);
}

int starts_record(const char *);
struct item *new_item(void);

void first_line_starts_a_record(struct pair *text)
{
    struct item *record = NULL;
    int is_first = 1;
    for (char *line = text->name; line != text->value; line = skip(line)) {
        if (starts_record(line))
            record = new_item();
        else if (line == text->name)
            abort();
        else if (record->weight)
            use(line);
        else if (is_first)
            record->next = NULL;
        is_first = 0;
    }
}

int neighbour(struct item *item, int goes_back, int remembers)
{
    struct item *chosen = NULL;
    if (goes_back)
        chosen = new_item();
    else
        chosen = item->next;
    struct item *mark = goes_back ? NULL : item;
    if (remembers && !item->next)
        spare = item;
    return chosen->weight + !mark;
}

static const unsigned char *next_node(const unsigned char *node)
{
    int distance = (node[1] << 8) + node[2];
    return distance == 0 ? NULL : node + distance;
}

const unsigned char *compile(void);

int packed_link(void)
{
    return *next_node(compile());
}

char *more_input(void *);

static char *next_line(char *at, void *source)
{
    if (*at == '#')
        use(at);
    char *line = more_input(source);
    if (!line)
        return NULL;
    return skip(line);
}

char text_does_not_choose(char *at, void *source)
{
    return *next_line(at, source);
}

static const unsigned char actions[] = {0, 0, 1, 2, 2};
static const short moves[] = {2, 3, 3, 4, 0};

void table_driven_parser(void)
{
    struct item *stack[16], **top = stack;
    for (int state = 0; state != 4; state = moves[state]) {
        int action = moves[state] > 2 ? actions[state] : ask();
        switch (action) {
        case 1:
        case 3:
            (*top)->weight = 0;
            break;
        default:
            *++top = new_item();
        }
    }
}

struct kind {
    unsigned is_fixed : 1;
    void (*reset)(void);
};

void reset_totals(void);
static const struct kind kinds[] = {{0}, {0}, {1, reset_totals}, {0}, {0}, {0}};

void only_some_kinds_have_the_hook(void)
{
    for (int i = 0; i < 6; i++)
        if (kinds[i].is_fixed)
            kinds[i].reset();
}

char *read_page(long);

void cached_page(const long *pages, int count)
{
    long cached = -1;
    char *page = NULL;
    for (int i = 0; i < count; i++) {
        if (pages[i] != cached) {
            page = read_page(pages[i]);
            cached = pages[i];
        }
        *page = 0;
    }
}

int default_was_excluded(int code)
{
    struct item *made;
    if (code != 3 && code != 7 && code != 11)
        return 0;
    switch (code) {
    case 3:
    case 7:
        made = new_item();
        break;
    case 11:
        made = spare;
        break;
    default:
        break;
    }
    return made->weight;
}

void fail(const char *);

char checked_with_one_handler(const char *name)
{
    if (name == NULL || *name == '\0')
        fail("no name");
    return name[1];
}

size_t null_test_inside_a_chain(const char *text)
{
    if (ask() && text && (*text == '"' || *text == '<') && ask())
        return 0;
    if (ask() && text && (*text == 'a' ? ask() : 0))
        return 1;
    return strlen(text);
}

void crash_on_purpose(int number)
{
    *(volatile unsigned long *)NULL = 0xdead0000 + number;
}

char **array_freed_by_a_count(void)
{
    char **names = calloc(32, sizeof *names);
    int last = 2;
    if (!names)
        return NULL;
    if (!(names[1] = strdup("a")) || !(names[2] = strdup("b"))) {
        while (last > 0)
            free(names[last--]);
        free(names);
        return NULL;
    }
    return names;
}

static const short accepts[] = {1, 2, 3, 0};
extern char *input;

int generated_scanner(void)
{
    char *name = NULL;
    for (;;) {
        int state = 0;
        char *start = NULL;
        do
            state = accepts[(state + *input++) & 3];
        while (state > 2);
        if (ask())
            start = input;
        switch (accepts[state & 3]) {
        case 1:
            name = skip(start);
            break;
        case 2:
            for (struct item *at = spare; at; at = at->next)
                if (*name == at->weight)
                    return 1;
            break;
        default:
            return 0;
        }
    }
}

void action_tests_the_stack(int token)
{
    struct item *stack[16], **top = stack;
    for (;; token = ask()) {
        if (accepts[token & 3] == 1) {
            struct item *popped = *top;
            if (ask())
                popped = new_item();
            popped->weight = 1;
        }
        *++top = new_item();
    }
}

struct item *first_iteration_sets_the_head(int from, int to)
{
    struct item *head = NULL, *tail = NULL;
    for (int i = from; i != to; i--) {
        struct item *item = calloc(1, sizeof *item);
        if (!item)
            abort();
        if (i == from)
            head = item;
        else
            tail->next = item;
        tail = item;
    }
    return head;
}

void one_iteration_skips_the_release(int count, int skipped)
{
    for (int i = 0; i < count; i++) {
        char *text = malloc(8); /* expect: leak */
        if (i == skipped)
            continue;
        free(text);
    }
}
