"""A quick sample of testsuite/campaigns/datalog.py, and proof that its comparisons can fail."""

import unittest

import harness
from datalog_oracles import (TEST_RULES, Comparison, against_gringo, compile_facts, csmith_facts,
                             query, rules_against_aliases, solver_against_rules)

TWO_POINTERS = "int a, b;\nint f(int *p, int *q) { int *r = p, *s = &a; return *r + *q + *s; }\n"


class Oracles(harness.TestCase):
    def assert_agree(self, comparisons: list[Comparison]) -> None:
        self.assertEqual([line for each in comparisons for line in each.differences], [])
        self.assertGreater(sum(each.compared for each in comparisons), 100)

    def test_engine_against_gringo(self) -> None:
        self.require("clingo")
        self.assert_agree([against_gringo(seed, self.dir) for seed in range(60)])

    def test_analyses_against_their_rules(self) -> None:
        self.require("csmith")
        sidecars = [csmith_facts(seed, self.dir) for seed in range(2)]
        sidecars.append(compile_facts(harness.EXAMPLES / "query/server.c",
                                      self.dir / "server.phial.json"))
        self.assert_agree([solver_against_rules(sidecar) for sidecar in sidecars])
        self.assert_agree([solver_against_rules("--coarse", sidecar) for sidecar in sidecars])
        self.assert_agree([rules_against_aliases(sidecar) for sidecar in sidecars])

    def test_contexts_lie_between_must_and_may(self) -> None:
        self.require("csmith")
        rules = self.write("both.dl", """
            .include "andersen.dl"
            .include "context.dl"
            .include "must-points-to.dl"
            .decl extra(v: Variable, o: Object)
            .decl lost(v: Variable)
            extra(v, o) :- may_point_to_copy(v, o, _, x, s), !may_point_to(v, o, x, s).
            lost(v) :- must_point_to(v, o, _), variable(v, f, _), reached(f, _),
                       !may_point_to_copy(v, o, _, _, _).
            .output extra, lost""")
        for seed in range(2):
            self.assertEqual(self.phial("query", rules, csmith_facts(seed, self.dir)).stdout, "")

    def test_a_variable_of_another_unit_is_followed(self) -> None:
        source = self.write("import.c", "extern char *e;\nint f(void) { char *t = e; return *t; }")
        found = rules_against_aliases(compile_facts(source, self.dir / "import.phial.json"))
        self.assertEqual(found.differences, [])
        self.assertGreater(found.compared, 0)

    def confirm(self, source: str) -> str:
        sidecar = compile_facts(self.write("unit.c", source), self.dir / "unit.phial.json")
        return self.phial("query", "--confirm=alias_pair", "must-alias.dl", sidecar).stderr

    def test_a_value_that_may_be_undefined_is_counted_apart(self) -> None:
        summary = self.confirm("""
            static int fill(int **out, int *p) { if (!p) return 0; *out = p; return 1; }
            int *f(int *p) { int *slot; return fill(&slot, p) ? slot : 0; }""")
        self.assertRegex(summary, r" 0 not proved, [1-9]\d* equal only if defined")

    def test_no_pair_outlives_setjmp(self) -> None:
        summary = self.confirm("""
            #include <setjmp.h>
            jmp_buf again;
            int f(int *p) { int *q = p; return setjmp(again) ? *q : *p; }""")
        self.assertRegex(summary, r"[1-9]\d* pairs, 0 not proved, 0 equal")

    def test_a_constant_table_is_followed(self) -> None:
        summary = self.confirm("""
            static const char *const names[] = {"a", "b"};
            int f(void) { const char *name = names[1]; return *name; }""")
        self.assertRegex(summary, r"[1-9]\d* pairs, 0 not proved, 0 equal")

    def test_a_wrong_points_to_rule_is_caught(self) -> None:
        sidecar = compile_facts(self.write("two.c", TWO_POINTERS), self.dir / "two.phial.json")
        rules = self.write("wrong.dl", f'.include "{TEST_RULES}/solver-oracle.dl"\n'
                           'pt(n, $At("b", 0, 0)) :- node_variable(n, v), variable(v, _, "q").')
        self.assertRegex(query("--names", rules, sidecar).stdout, r"only_rules\t\d+\t\$At\(b, 0")

    def test_a_wrong_alias_rule_is_caught(self) -> None:
        sidecar = compile_facts(self.write("two.c", TWO_POINTERS), self.dir / "two.phial.json")
        rules = self.write("wrong.dl", '.include "must-alias.dl"\n'
                           'alias_pair(i, p, "", q, "") :- return(i, _), parameter(_, 0, p), '
                           'parameter(_, 1, q).')
        (wrong,) = rules_against_aliases(sidecar, rules=rules).differences
        self.assertRegex(wrong, r"^f#\d+\tf::p\.0\t\tf::q\.1\t$")


if __name__ == "__main__":
    unittest.main()
