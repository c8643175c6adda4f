/* What is read from the parser's trees because GIMPLE no longer shows it: the variable in
 * `return &local`, which becomes `return 0`; whether a condition was spelled in a macro, since a
 * branch is placed at its statement or call; each `default:` that holds only a disabled assertion;
 * and what system headers declare. */
#include "gcc/lowering.h"

#include "tree-iterator.h"

namespace phial
{

enum {
    DEEPEST_ARGUMENT = 6
};

/* The automatic variable that `pointer` points into, as c_finish_return finds it. */
static tree addressed_local(tree pointer)
{
    while (CONVERT_EXPR_P(pointer) || TREE_CODE(pointer) == NON_LVALUE_EXPR ||
           TREE_CODE(pointer) == POINTER_PLUS_EXPR || TREE_CODE(pointer) == PLUS_EXPR ||
           TREE_CODE(pointer) == MINUS_EXPR)
        pointer = TREE_OPERAND(pointer, 0);
    if (TREE_CODE(pointer) != ADDR_EXPR)
        return NULL_TREE;
    tree base = TREE_OPERAND(pointer, 0);
    while (handled_component_p(base))
        base = TREE_OPERAND(base, 0);
    if (TREE_CODE(base) == COMPOUND_LITERAL_EXPR)
        base = COMPOUND_LITERAL_EXPR_DECL(base);
    return (VAR_P(base) || TREE_CODE(base) == PARM_DECL) && !is_global_var(base) ? base : NULL_TREE;
}

static void note_return(source_facts *facts, tree statement)
{
    tree assignment = TREE_OPERAND(statement, 0);
    if (!assignment || TREE_CODE(assignment) != MODIFY_EXPR)
        return;
    tree value = TREE_OPERAND(assignment, 1);
    if (TREE_CODE(value) != COMPOUND_EXPR || !integer_zerop(TREE_OPERAND(value, 1)))
        return;
    tree local = addressed_local(TREE_OPERAND(value, 0));
    if (!local)
        return;
    const char *name = source_name(local);
    *map_at(&facts->returns, get_pure_location(EXPR_LOCATION(statement))) = facts->returned.count;
    VECTOR_PUSH(&facts->arena, &facts->returned,
                {DECL_UID(local), name ? string_copy(&facts->arena, name, strlen(name)) : nullptr,
                 size_of(TREE_TYPE(local)), DECL_SOURCE_LOCATION(local)});
}

static void note_location(struct map *locations, tree expression)
{
    *map_at(locations, get_pure_location(EXPR_LOCATION(expression))) = 0;
}

/* What a statement after `default:` amounts to; of several, the greatest counts. */
enum content {
    CONTENT_NONE,
    CONTENT_DISABLED, /* what `assert(0)` and its kin leave under NDEBUG */
    CONTENT_CODE,
};

static content content_of(tree statement)
{
    if (TREE_CODE(statement) == BIND_EXPR)
        return content_of(BIND_EXPR_BODY(statement));
    if (CONVERT_EXPR_P(statement) && CONSTANT_CLASS_P(TREE_OPERAND(statement, 0)))
        return CONTENT_DISABLED;
    /* With -g, these markers are all that remains of `do {} while (0)`. */
    if (TREE_CODE(statement) == DEBUG_BEGIN_STMT)
        return is_in_macro_body(EXPR_LOCATION(statement)) ? CONTENT_DISABLED : CONTENT_NONE;
    if (TREE_CODE(statement) != STATEMENT_LIST)
        return CONTENT_CODE;
    content most = CONTENT_NONE;
    for (tree_stmt_iterator at = tsi_start(statement); !tsi_end_p(at) && most != CONTENT_CODE;
         tsi_next(&at))
        most = std::max(most, content_of(tsi_stmt(at)));
    return most;
}

/* Whether what follows a label does nothing, and is more than a plain `break`. */
static bool is_vacant(tree_stmt_iterator at)
{
    bool has_disabled = false;
    for (; !tsi_end_p(at); tsi_next(&at)) {
        tree statement = tsi_stmt(at);
        if (TREE_CODE(statement) == GOTO_EXPR)
            return has_disabled;
        if (TREE_CODE(statement) == LABEL_EXPR)
            return DECL_ARTIFICIAL(LABEL_EXPR_LABEL(statement));
        content found = content_of(statement);
        if (found == CONTENT_CODE)
            return false;
        has_disabled |= found == CONTENT_DISABLED;
    }
    return true;
}

static void note_defaults(source_facts *facts, tree list)
{
    for (tree_stmt_iterator at = tsi_start(list); !tsi_end_p(at);) {
        tree label = tsi_stmt(at);
        tsi_next(&at);
        if (TREE_CODE(label) == CASE_LABEL_EXPR && !CASE_LOW(label) && is_vacant(at))
            note_location(&facts->vacant_defaults, label);
    }
}

static bool is_macro_choice(tree expression)
{
    return TREE_CODE(expression) == COND_EXPR &&
           is_in_macro_body(EXPR_LOCATION(COND_EXPR_COND(expression)));
}

/* A `?:` that is an argument will be placed at the call. Returns whether `expression` is, or
 * passes, one from a macro. */
static bool note_arguments(source_facts *facts, tree expression, int depth)
{
    if (!expression || !EXPR_P(expression) || depth == DEEPEST_ARGUMENT)
        return false;
    bool has_choice = false;
    for (int i = 0; i < TREE_OPERAND_LENGTH(expression); i++)
        has_choice |= note_arguments(facts, TREE_OPERAND(expression, i), depth + 1);
    if (TREE_CODE(expression) != CALL_EXPR || !has_choice)
        return is_macro_choice(expression);
    note_location(&facts->macro_conditions, expression);
    return true;
}

static tree visit(tree *node, int *descends, void *data)
{
    auto *facts = static_cast<source_facts *>(data);
    switch (TREE_CODE(*node)) {
    case RETURN_EXPR:
        note_return(facts, *node);
        note_arguments(facts, *node, 0);
        *descends = 0;
        break;
    case STATEMENT_LIST:
        note_defaults(facts, *node);
        break;
    case SWITCH_EXPR: /* which has the type of its subject */
        break;
    case COND_EXPR:
        if (is_macro_choice(*node))
            note_location(&facts->macro_conditions, *node);
        break;
    case DECL_EXPR:
        if (VAR_P(DECL_EXPR_DECL(*node)))
            note_arguments(facts, DECL_INITIAL(DECL_EXPR_DECL(*node)), 0);
        *descends = 0;
        break;
    default:
        /* Only statements are walked in full, as expressions may be shared. */
        *descends = EXPR_P(*node) && TREE_CODE(*node) != CALL_EXPR &&
                    TREE_CODE(*node) != SAVE_EXPR &&
                    (!TREE_TYPE(*node) || VOID_TYPE_P(TREE_TYPE(*node)));
        if (!*descends)
            note_arguments(facts, *node, 0);
    }
    return NULL_TREE;
}

void source_facts_collect(source_facts *facts, tree function)
{
    if (function && TREE_CODE(function) == FUNCTION_DECL && DECL_SAVED_TREE(function))
        walk_tree(&DECL_SAVED_TREE(function), visit, facts, nullptr);
}

void source_facts_note_declaration(source_facts *facts, tree declaration)
{
    if (declaration && TREE_CODE(declaration) == FUNCTION_DECL &&
        DECL_IN_SYSTEM_HEADER(declaration))
        bitset_add(&facts->arena, &facts->system_functions, DECL_UID(declaration));
}

void source_facts_free(source_facts *facts)
{
    map_free(&facts->returns);
    map_free(&facts->macro_conditions);
    map_free(&facts->vacant_defaults);
    arena_free(&facts->arena);
    *facts = {};
}

} // namespace phial
