#include "models/syntax.h"

/* What follows a word in brackets, or what else it means. */
enum detail {
    NOTHING,
    EXTENT,
    FAMILY,
    RELEASED_FAMILY,
    RESIZED_FAMILY,
    SIZE,
    FORMAT,
    FILL,
    POINTS_INTO,
    ARGUMENT,
    RANGE,
    SUCCESS,
    CLOSED,
};

struct meaning {
    const char *word;
    uint32_t flags;
    uint8_t detail, value;
};

static const struct meaning argument_words[] = {
    {"_", 0, NOTHING, 0},
    {"reads", MODEL_READS, EXTENT, 0},
    {"writes", MODEL_WRITES, EXTENT, 0},
    {"updates", MODEL_READS | MODEL_WRITES, EXTENT, 0},
    {"nullable", MODEL_NULLABLE, NOTHING, 0},
    {"keeps", MODEL_KEEPS, NOTHING, 0},
    {"nonnull", MODEL_NONNULL, NOTHING, 0},
    {"exact", MODEL_EXACT, NOTHING, 0},
    {"size", 0, SIZE, 0},
    {"format", MODEL_READS, FORMAT, 0},
    {"fill", 0, FILL, 0},
    {"releases", MODEL_RELEASES, RELEASED_FAMILY, 0},
    {"destroys", MODEL_RELEASES | MODEL_KEEPS, RELEASED_FAMILY, 0},
    {"retains", MODEL_RETAINS | MODEL_KEEPS, NOTHING, 0},
    {"drops", MODEL_DROPS | MODEL_KEEPS, RELEASED_FAMILY, 0},
    {"resizes", MODEL_NULLABLE, RESIZED_FAMILY, 0},
    {"allocates", MODEL_ALLOCATES, FAMILY, 0},
    {"replaces", MODEL_REPLACES, FAMILY, 0},
    {"points_into", MODEL_WRITES, POINTS_INTO, 0},
    {"exports", MODEL_EXPORTS, NOTHING, 0},
    {"calls", MODEL_CALLS | MODEL_KEEPS, NOTHING, 0},
    {"exits", MODEL_EXITS, NOTHING, 0},
};

/* `value` is the result, but for SUCCESS. */
static const struct meaning function_words[] = {
    {"new", 0, FAMILY, MODEL_RESULT_NEW},
    {"fresh", 0, NOTHING, MODEL_RESULT_FRESH},
    {"stack", MODEL_NEVER_NULL, NOTHING, MODEL_RESULT_STACK},
    {"argument", 0, ARGUMENT, MODEL_RESULT_ARGUMENT},
    {"inside", 0, ARGUMENT, MODEL_RESULT_INSIDE},
    {"length", 0, ARGUMENT, MODEL_RESULT_LENGTH},
    {"argument_or_new", MODEL_NEW_IF_NULL | MODEL_MAY_FAIL, ARGUMENT, 0},
    {"errno", MODEL_POSITIVE_ERRNO | MODEL_NEVER_NULL, NOTHING, 0},
    {"range", 0, RANGE, 0},
    {"may_fail", MODEL_MAY_FAIL, NOTHING, 0},
    {"never_null", MODEL_NEVER_NULL, NOTHING, 0},
    {"zeroed", MODEL_ZEROED, NOTHING, 0},
    {"uninitialized", MODEL_UNINITIALISED, NOTHING, 0},
    {"if_zero", 0, SUCCESS, MODEL_SUCCESS_ZERO},
    {"if_nonnegative", 0, SUCCESS, MODEL_SUCCESS_NONNEGATIVE},
    {"if_nonzero", 0, SUCCESS, MODEL_SUCCESS_NONZERO},
    {"if_positive", 0, SUCCESS, MODEL_SUCCESS_POSITIVE},
    {"noreturn", MODEL_NORETURN, NOTHING, 0},
    {"returns_twice", MODEL_RETURNS_TWICE, NOTHING, 0},
    {"pure", MODEL_PURE, CLOSED, 0},
    {"const", MODEL_CONST, CLOSED, 0},
    {"closed", 0, CLOSED, 0},
    {"open", MODEL_OPEN, NOTHING, 0},
    {"copies", MODEL_COPIES, NOTHING, 0},
    {"no_overlap", MODEL_NO_OVERLAP, NOTHING, 0},
    {"fills", MODEL_FILLS, NOTHING, 0},
    {"overrides_body", MODEL_OVERRIDES_BODY, NOTHING, 0},
};

enum {
    MOST_WORDS = 32
};

_Static_assert(COUNT_OF(function_words) <= MOST_WORDS && COUNT_OF(argument_words) <= MOST_WORDS,
               "room for suggestions");

struct reader {
    struct scanner *in;
    struct arena *arena;
    struct description description;
    struct model *model;
    uint32_t mentioned; /* the highest argument that a word refers to, from 1 */
    uint32_t stated;    /* a bit for each argument that the line has described */
    bool is_closed;
};

static struct model_argument plain_argument(uint16_t flags)
{
    return (struct model_argument){
        flags, {MODEL_NO_ARGUMENT, MODEL_NO_ARGUMENT}, MODEL_NO_ARGUMENT};
}

struct model model_unknown(const char *name)
{
    return (struct model){
        .name = name,
        .flags = MODEL_OPEN,
        .result_argument = MODEL_NO_ARGUMENT,
        .size = {MODEL_NO_ARGUMENT, MODEL_NO_ARGUMENT},
        .format_argument = MODEL_NO_ARGUMENT,
        .fill_argument = MODEL_NO_ARGUMENT,
        .rest = plain_argument(MODEL_KEEPS),
    };
}

struct model_argument *model_own_argument(struct model *model, uint32_t position)
{
    if (position >= MODEL_MOST_ARGUMENTS)
        return NULL;
    while (model->argument_count <= position)
        model->arguments[model->argument_count++] = model->rest;
    return &model->arguments[position];
}

size_t scan_choice(struct scanner *in, const char *what, const char *const *names, size_t count)
{
    struct word word = scan_word(in);
    size_t choice = word_find(word, names, count);
    if (!word.length) {
        scan_fail_expected(in, what);
    } else if (choice == count) {
        struct text spelled = {0};
        text_format(&spelled, "%.*s", WORD_SHOWN(word));
        scan_fail(in, "'%s' is not %s; did you mean '%s'?", text_string(&spelled), what,
                  string_nearest(text_string(&spelled), names, count));
        text_free(&spelled);
    }
    return choice;
}

/* NULL on failure. */
static const struct meaning *read_word(struct scanner *in, const char *what,
                                       const struct meaning *meanings, size_t count)
{
    const char *words[MOST_WORDS] = {0};
    for (size_t i = 0; i < count; i++)
        words[i] = meanings[i].word;
    size_t choice = scan_choice(in, what, words, count);
    return choice < count ? &meanings[choice] : NULL;
}

/* Users count from 1, as in GCC's attributes. */
static uint8_t read_position(struct reader *reader)
{
    int64_t number = scan_number(reader->in);
    if (number < 1 || number > MODEL_MOST_ARGUMENTS) {
        scan_fail(reader->in, "arguments are numbered from 1 to %d", MODEL_MOST_ARGUMENTS);
        return 0;
    }
    if (number > reader->mentioned)
        reader->mentioned = number;
    return number - 1;
}

static uint8_t read_bracketed_position(struct reader *reader)
{
    scan_expect(reader->in, '[');
    uint8_t position = read_position(reader);
    scan_expect(reader->in, ']');
    return position;
}

static void read_extent(struct reader *reader, struct model_argument *argument)
{
    if (!scan_accept(reader->in, '['))
        return;
    argument->extent[0] = read_position(reader);
    if (scan_accept(reader->in, '*'))
        argument->extent[1] = read_position(reader);
    scan_expect(reader->in, ']');
}

static void read_family(struct reader *reader, enum detail detail)
{
    struct model *model = reader->model;
    if (!scan_accept(reader->in, '[')) {
        /* With no family named, a releaser takes anything and an allocator is malloc's kin. */
        if (detail == RELEASED_FAMILY)
            model->flags |= MODEL_ANY_FAMILY;
        else if (!model->family)
            model->family = MODEL_HEAP_FAMILY;
        return;
    }
    struct word family = scan_word(reader->in);
    if (!family.length)
        scan_fail_expected(reader->in, "the name of a family");
    else if (model->family && !word_is(family, model->family))
        scan_fail(reader->in, "one function has two families, '%.60s' and '%.*s'", model->family,
                  WORD_SHOWN(family));
    model->family = string_copy(reader->arena, family.bytes, family.length);
    scan_expect(reader->in, ']');
}

static void read_range(struct reader *reader)
{
    struct scanner *in = reader->in;
    struct model *model = reader->model;
    scan_expect(in, '[');
    model->lowest = scan_keyword(in, "min") ? INT64_MIN : scan_number(in);
    scan_expect(in, ',');
    model->highest = scan_keyword(in, "max") ? INT64_MAX : scan_number(in);
    scan_expect(in, ']');
    model->has_range = true;
    if (model->lowest > model->highest)
        scan_fail(in, "the range is empty");
}

static void set_result(struct reader *reader, enum model_result result)
{
    if (reader->model->result && reader->model->result != result)
        scan_fail(reader->in, "the result is described twice");
    reader->model->result = result;
}

static void add_size(struct reader *reader, uint8_t position)
{
    uint8_t *size = reader->model->size;
    if (size[0] == MODEL_NO_ARGUMENT || size[0] == position)
        size[0] = position;
    else if (size[1] == MODEL_NO_ARGUMENT || size[1] == position)
        size[1] = position;
    else
        scan_fail(reader->in, "at most two arguments give the size");
}

/* `position` is MODEL_NO_ARGUMENT for those that `...` stands for. */
static void read_argument_word(struct reader *reader, struct model_argument *argument,
                               uint8_t position)
{
    struct model *model = reader->model;
    const struct meaning *meaning =
        read_word(reader->in, "a word for an argument", argument_words, COUNT_OF(argument_words));
    if (!meaning)
        return;
    argument->flags |= meaning->flags;
    if (position == MODEL_NO_ARGUMENT && meaning->detail >= RESIZED_FAMILY)
        scan_fail(reader->in, "'%s' cannot follow '...'", meaning->word);
    switch (meaning->detail) {
    case EXTENT:
        read_extent(reader, argument);
        break;
    case RESIZED_FAMILY:
        set_result(reader, MODEL_RESULT_RESIZED);
        model->result_argument = position;
        /* fall through */
    case FAMILY:
    case RELEASED_FAMILY:
        read_family(reader, meaning->detail);
        break;
    case SIZE:
        add_size(reader, position);
        break;
    case FORMAT:
        model->format_argument = position;
        break;
    case FILL:
        model->fill_argument = position;
        break;
    case POINTS_INTO:
        argument->receives_pointer_into = read_bracketed_position(reader);
        break;
    default:
        break;
    }
}

static void read_argument(struct reader *reader, uint32_t position)
{
    struct model_argument *argument = model_own_argument(reader->model, position);
    if (!argument) {
        scan_fail(reader->in, "at most %d arguments can be described; end the list with '...'",
                  MODEL_MOST_ARGUMENTS);
        return;
    }
    if (!(reader->stated >> position & 1))
        *argument = plain_argument(0);
    reader->stated |= 1U << position;
    do
        read_argument_word(reader, argument, position);
    while (is_word_character(scan_peek(reader->in)));
}

static void read_argument_list(struct reader *reader)
{
    struct scanner *in = reader->in;
    struct description *description = &reader->description;
    uint32_t count = 0;
    description->takes_more = false;
    reader->model->rest = plain_argument(0);
    while (!in->failed && !description->takes_more && scan_peek(in) != ')') {
        if (count && !scan_accept(in, ','))
            scan_fail_expected(in, "',' or ')'");
        if (!scan_accept(in, '.')) {
            read_argument(reader, count++);
            continue;
        }
        scan_expect(in, '.');
        scan_expect(in, '.');
        description->takes_more = true;
        /* A bare `...` leaves them to the format, if there is one, and else unknown. */
        if (scan_peek(in) == ')' && reader->model->format_argument == MODEL_NO_ARGUMENT)
            reader->model->rest.flags = MODEL_KEEPS;
        while (is_word_character(scan_peek(in)))
            read_argument_word(reader, &reader->model->rest, MODEL_NO_ARGUMENT);
    }
    scan_expect(in, ')');
    description->least_arguments = count;
}

static void read_function_word(struct reader *reader)
{
    const struct meaning *meaning =
        read_word(reader->in, "a word for a function", function_words, COUNT_OF(function_words));
    if (!meaning)
        return;
    reader->model->flags |= meaning->flags;
    if (meaning->detail == SUCCESS)
        reader->model->success = meaning->value;
    else if (meaning->value)
        set_result(reader, meaning->value);
    if (meaning->detail == FAMILY)
        read_family(reader, FAMILY);
    else if (meaning->detail == ARGUMENT)
        reader->model->result_argument = read_bracketed_position(reader);
    else if (meaning->detail == RANGE)
        read_range(reader);
    reader->is_closed |= meaning->detail == CLOSED;
}

static void read_clause(struct reader *reader)
{
    struct scanner *in = reader->in;
    if (is_decimal_digit(scan_peek(in))) {
        uint8_t position = read_position(reader);
        scan_expect(in, ':');
        read_argument(reader, position);
        return;
    }
    if (scan_accept(in, '('))
        read_argument_list(reader);
    if (scan_accept(in, '-')) {
        scan_expect(in, '>');
        read_function_word(reader);
    }
    while (scan_peek(in) != ';' && scan_peek(in) != '\n')
        read_function_word(reader);
}

static void check_consistency(struct reader *reader)
{
    struct description *description = &reader->description;
    uint32_t flags = reader->model->flags;
    uint32_t needed = flags & (MODEL_COPIES | MODEL_NO_OVERLAP) ? 2 : !!(flags & MODEL_FILLS);
    if (reader->mentioned > needed)
        needed = reader->mentioned;
    if (needed > description->least_arguments && !description->takes_more)
        scan_fail(reader->in, "argument %u is needed, but the list has only %u", needed,
                  description->least_arguments);
    if (needed > description->least_arguments)
        description->least_arguments = needed;
    if (flags & MODEL_MAY_FAIL && flags & MODEL_NEVER_NULL)
        scan_fail(reader->in, "'may_fail' and 'never_null' contradict each other");
    if (flags & MODEL_ZEROED && flags & MODEL_UNINITIALISED)
        scan_fail(reader->in, "'zeroed' and 'uninitialized' contradict each other");
}

static void add_what_follows(struct reader *reader)
{
    struct model *model = reader->model;
    if (!reader->is_closed)
        model->flags |= MODEL_OPEN;
    for (uint32_t i = 0; i <= model->argument_count; i++)
        if (model_argument(model, i)->flags & MODEL_CALLS)
            model->flags |= MODEL_OPEN;
    if ((model->result == MODEL_RESULT_NEW || model->result == MODEL_RESULT_RESIZED) &&
        !(model->flags & MODEL_NEVER_NULL))
        model->flags |= MODEL_MAY_FAIL;
    if (!model->family && model->flags & MODEL_NEW_IF_NULL)
        model->family = MODEL_HEAP_FAMILY;
    if (!model->family && model->flags & MODEL_ANY_FAMILY)
        model->family = model->name;
}

struct description description_parse(struct scanner *in, struct arena *arena, const char *name,
                                     bool is_closed)
{
    struct reader reader = {
        .in = in,
        .arena = arena,
        .description = {.model = model_unknown(name), .takes_more = true},
        .model = &reader.description.model,
        .is_closed = is_closed,
    };
    reader.model->flags = 0;
    if (scan_peek(in) == '\n')
        scan_fail_expected(in, "what the function does");
    do
        read_clause(&reader);
    while (scan_accept(in, ';'));
    scan_end_of_line(in);
    check_consistency(&reader);
    add_what_follows(&reader);
    return reader.description;
}
