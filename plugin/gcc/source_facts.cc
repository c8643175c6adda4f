/* What is read from the parser's trees because GIMPLE no longer shows it: the variable in
 * `return &local`, which becomes `return 0`; whether the condition of an `if` was spelled in a
 * macro, since a branch is placed at the statement; and what system headers declare. */
#include "gcc/lowering.h"

namespace phial
{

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

static tree visit(tree *node, int *descends, void *data)
{
    auto *facts = static_cast<source_facts *>(data);
    switch (TREE_CODE(*node)) {
    case RETURN_EXPR:
        note_return(facts, *node);
        *descends = 0;
        break;
    case COND_EXPR:
        if (is_in_macro_body(EXPR_LOCATION(COND_EXPR_COND(*node))))
            *map_at(&facts->macro_conditions, get_pure_location(EXPR_LOCATION(*node))) = 0;
        break;
    default:
        /* Only statements are searched, which are few and, unlike expressions, never shared. */
        *descends =
            TREE_CODE(*node) == STATEMENT_LIST ||
            (EXPR_P(*node) && TREE_CODE(*node) != CALL_EXPR && TREE_CODE(*node) != DECL_EXPR &&
             TREE_CODE(*node) != SAVE_EXPR && (!TREE_TYPE(*node) || VOID_TYPE_P(TREE_TYPE(*node))));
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
    arena_free(&facts->arena);
    *facts = {};
}

} // namespace phial
