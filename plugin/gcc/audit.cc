/* `audit`: a call into libphial-audit.a before each claim's statement.
 *
 * The comparison is made in the library, where the optimiser cannot decide it from its own
 * reasoning about aliases. A claim is left out if one of its terms has no name in GIMPLE. */
#include "gcc/lowering.h"
#include "gcc/session.h"

#include "gimplify.h"
#include "tree-into-ssa.h"
#include "tree-pass.h"

#include "phial-audit.h"

/* Their signatures vary with GCC's version or target. As weak references they let another GCC load
 * the plugin far enough to be told how to rebuild it. */
// NOLINTBEGIN(readability-redundant-declaration)
extern decltype(gimple_build_call_vec) gimple_build_call_vec __attribute__((weak));
extern decltype(build_int_cst) build_int_cst __attribute__((weak));
extern decltype(size_int_kind) size_int_kind __attribute__((weak));
// NOLINTEND(readability-redundant-declaration)

namespace phial
{
extern "C" {
#include "alias/alias.h"
}

struct auditor {
    const ir_unit *unit;
    const unit_origins *origins;
    const function_origins *function;
    tree compare, within; /* the library's functions */
    gimple_seq test;      /* the statements of the test in hand */
};

void audit_mark_origins(const unit_origins *origins)
{
    VECTOR_EACH (symbol, &origins->symbols)
        gt_ggc_m_9tree_node(*symbol);
    VECTOR_EACH (function, &origins->functions) {
        gt_ggc_m_9tree_node(function->declaration);
        VECTOR_EACH (where, &function->instructions)
            gt_ggc_m_6gimple(where->statement);
        VECTOR_EACH (value, &function->values)
            gt_ggc_m_9tree_node(*value);
        VECTOR_EACH (local, &function->locals)
            gt_ggc_m_9tree_node(*local);
    }
}

template <typename Vector> static auto origin_at(const Vector &vector, uint32_t index)
{
    return index < vector.count ? vector.items[index] : std::decay_t<decltype(*vector.items)>{};
}

/* Neither throws nor calls back, so a call to it never ends a block. */
static tree declare(const char *name, tree type)
{
    tree function = build_fn_decl(name, type);
    DECL_ATTRIBUTES(function) = tree_cons(get_identifier("leaf"), NULL_TREE, NULL_TREE);
    return function;
}

static tree assigned(auditor *audit, tree_code code, tree first, tree second = NULL_TREE)
{
    tree result = make_ssa_name(ptr_type_node);
    gimple_seq_add_stmt(&audit->test, second ? gimple_build_assign(result, code, first, second)
                                             : gimple_build_assign(result, code, first));
    return result;
}

static tree address_of_object(auditor *audit, tree object)
{
    if (!object || TREE_CODE(object) == RESULT_DECL ||
        (VAR_P(object) && DECL_HARD_REGISTER(object)))
        return NULL_TREE;
    if (DECL_P(object))
        mark_addressable(object);
    return assigned(audit, ADDR_EXPR, build_fold_addr_expr(object));
}

/* These give a pointer, or NULL_TREE if it cannot be expressed. */
static tree base_of(auditor *audit, ir_operand base)
{
    if (base.kind == IR_NULL)
        return null_pointer_node;
    if (base.kind == IR_LOCAL)
        return address_of_object(audit, origin_at(audit->function->locals, base.index));
    if (base.kind == IR_SYMBOL)
        return address_of_object(audit, origin_at(audit->origins->symbols, base.index));
    tree name = base.kind == IR_VALUE ? origin_at(audit->function->values, base.index) : NULL_TREE;
    /* Names that flow along abnormal edges must not live longer than they do. */
    bool is_usable = name && !SSA_NAME_IN_FREE_LIST(name) && POINTER_TYPE_P(TREE_TYPE(name)) &&
                     !SSA_NAME_OCCURS_IN_ABNORMAL_PHI(name) &&
                     ADDR_SPACE_GENERIC_P(TYPE_ADDR_SPACE(TREE_TYPE(TREE_TYPE(name))));
    return is_usable ? name : NULL_TREE;
}

static tree pointer_of(auditor *audit, ir_operand base, int64_t offset)
{
    tree pointer = base_of(audit, base);
    return pointer && offset ? assigned(audit, POINTER_PLUS_EXPR, pointer, size_int(offset))
                             : pointer;
}

static tree term_of(auditor *audit, const claim_term *term)
{
    tree pointer = pointer_of(audit, term->operand, term->offset);
    if (!pointer || !term->is_loaded)
        return pointer;
    tree any_bytes = build_pointer_type_for_mode(char_type_node, ptr_mode, true);
    tree unaligned = build_aligned_type(ptr_type_node, BITS_PER_UNIT);
    return assigned(audit, MEM_REF,
                    build2(MEM_REF, unaligned, pointer, build_int_cst(any_bytes, 0)));
}

static tree describe(const auditor *audit, const claim *tested, ir_place place)
{
    const ir_position *position = &audit->unit->positions.items[place];
    struct text description = {};
    text_format(&description, "%s:%u: %s", position->file, position->line, tested->text);
    tree literal = build_string_literal(description.length + 1, text_string(&description));
    text_free(&description);
    return literal;
}

static bool add_targets(auditor *audit, const claim *tested, vec<tree> *arguments)
{
    arguments->safe_push(build_int_cst(integer_type_node, tested->targets.count));
    VECTOR_EACH (target, &tested->targets) {
        tree base = base_of(audit, target->base);
        if (!base)
            return false;
        arguments->safe_push(base);
        arguments->safe_push(build_int_cst(ptrdiff_type_node, target->low));
        arguments->safe_push(build_int_cst(ptrdiff_type_node, target->high));
    }
    return true;
}

static bool add_comparison(auditor *audit, const claim *tested, vec<tree> *arguments)
{
    bool has_right = tested->kind == CLAIM_MUST_ALIAS || tested->kind == CLAIM_NO_ALIAS;
    tree right = has_right ? term_of(audit, &tested->right) : null_pointer_node;
    phial_audit_kind kind = tested->kind == CLAIM_MUST_ALIAS ? PHIAL_AUDIT_MUST_ALIAS
                            : tested->kind == CLAIM_NO_ALIAS ? PHIAL_AUDIT_NO_ALIAS
                            : tested->kind == CLAIM_NON_NULL ? PHIAL_AUDIT_NON_NULL
                                                             : PHIAL_AUDIT_UNREACHABLE;
    arguments->safe_push(right);
    arguments->safe_push(build_int_cst(integer_type_node, kind));
    return right != NULL_TREE;
}

static void insert(gimple_seq test, anchor where)
{
    gimple_stmt_iterator at = gsi_for_stmt(where.statement);
    if (where.is_after)
        gsi_insert_seq_after(&at, test, GSI_SAME_STMT);
    else
        gsi_insert_seq_before(&at, test, GSI_SAME_STMT);
}

/* Nothing may stand in front of setjmp in its block, nor of the like of it. */
static bool is_usable(anchor where)
{
    gimple *statement = where.statement;
    if (!statement || !gimple_bb(statement) || gimple_code(statement) == GIMPLE_LABEL)
        return false;
    return !is_gimple_call(statement) ||
           !((gimple_call_flags(statement) & ECF_RETURNS_TWICE) ||
             gimple_call_builtin_p(statement, BUILT_IN_SETJMP_RECEIVER));
}

static void test_claim(auditor *audit, const ir_function *function, const claim *tested)
{
    anchor where = origin_at(audit->function->instructions, tested->instruction);
    if (!is_usable(where))
        return;
    audit->test = nullptr;
    tree left =
        tested->kind == CLAIM_UNREACHABLE ? null_pointer_node : term_of(audit, &tested->left);
    ir_place place = 0;
    for (uint32_t i = tested->instruction + 1; !place && i-- > 0;)
        place = function->instructions.items[i].place;
    auto_vec<tree, 8> arguments;
    arguments.safe_push(describe(audit, tested, place));
    arguments.safe_push(left);
    bool is_range = tested->kind == CLAIM_POINTS_TO;
    if (!left || !(is_range ? add_targets : add_comparison)(audit, tested, &arguments)) {
        for (gimple_stmt_iterator at = gsi_start(audit->test); !gsi_end_p(at); gsi_next(&at))
            release_defs(gsi_stmt(at));
        gimple_seq_discard(audit->test);
        return;
    }
    gimple_seq_add_stmt(
        &audit->test, gimple_build_call_vec(is_range ? audit->within : audit->compare, arguments));
    gimple_seq_set_location(audit->test, gimple_location(where.statement));
    insert(audit->test, where);
}

/* So that the library is linked, and reports, even if there is nothing to test. */
static void start_library()
{
    tree start = declare("phial_audit_start", build_function_type_list(void_type_node, NULL_TREE));
    gsi_insert_on_edge_immediate(single_succ_edge(ENTRY_BLOCK_PTR_FOR_FN(cfun)),
                                 gimple_build_call(start, 0));
}

void audit_instrument(const struct analysis *analysis, const unit_origins *origins)
{
    auditor audit = {};
    audit.unit = analysis->unit;
    audit.origins = origins;
    audit.compare =
        declare("phial_audit_compare",
                build_function_type_list(void_type_node, const_ptr_type_node, const_ptr_type_node,
                                         const_ptr_type_node, integer_type_node, NULL_TREE));
    audit.within = declare("phial_audit_within",
                           build_varargs_function_type_list(void_type_node, const_ptr_type_node,
                                                            const_ptr_type_node, integer_type_node,
                                                            NULL_TREE));
    for (uint32_t i = 0; i < audit.unit->functions.count; i++) {
        const ir_function *function = audit.unit->functions.items[i];
        audit.function = &origins->functions.items[function->symbol];
        tree declaration = audit.function->declaration;
        if (!has_lowered_body(declaration) ||
            lookup_attribute("naked", DECL_ATTRIBUTES(declaration)))
            continue;
        push_cfun(DECL_STRUCT_FUNCTION(declaration));
        if (analysis->alias)
            VECTOR_EACH (tested, &analysis->alias->functions[i].claims)
                test_claim(&audit, function, tested);
        if (DECL_NAME(declaration) && MAIN_NAME_P(DECL_NAME(declaration)))
            start_library();
        mark_virtual_operands_for_renaming(cfun);
        update_ssa(TODO_update_ssa_only_virtuals);
        pop_cfun();
    }
}

} // namespace phial
