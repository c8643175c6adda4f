"""Shape proofs as their users see them: verdicts, budgets, relation files and malformed input."""

import json
import re
from typing import Any

import harness
import shape_mutants
from harness import Argument

EXAMPLES = shape_mutants.EXAMPLES
PRELUDE = """\
#include <phial.h>
#include <stdlib.h>
struct node { struct node *next; int key; char *name; double weight; };
"""
# The reversal in Nielson, Nielson and Hankin's slides, statement for statement.
REVERSAL = """\
#include <phial.h>
struct cell { struct cell *cdr; };
struct cell *reverse(struct cell *x) {
    PHIAL_ASSUME_SHAPE(unshared, x, 0, PHIAL_FIELD(x, cdr));
    struct cell *y = 0, *z;
    while (x) { z = y; y = x; x = x->cdr; y->cdr = z; }
    z = 0;
    PHIAL_ASSERT_SHAPE(unshared, y, 0, PHIAL_FIELD(y, cdr));
    return y;
}
"""
DEDUPLICATE = PRELUDE + """\
void deduplicate(struct node *head) {
    PHIAL_ASSUME_SORTED(head, next, key);
    for (struct node *cell = head; cell && cell->next;) {
        struct node *after = cell->next;
        if (cell->key COMPARISON after->key) { cell->next = after->next; free(after); }
        else cell = after;
    }
    PHIAL_ASSERT_SHAPE(strictly_sorted, head, 0, PHIAL_FIELD(head, next) PHIAL_FIELD(head, key));
}
"""


class ShapeTest(harness.TestCase):
    def prove(self, file: Argument, *settings: str, flags: tuple[str, ...] = (),
              status: int = 0) -> str:
        options = harness.option("enable=shape", "stats", *settings)
        return self.gcc(*options, *flags, "-S", file, "-o", "out.s", status=status).stderr

    def verdicts(self, output: str) -> list[str]:
        return re.findall(r"phial: shape: \w+: (\S+)", output)

    def sidecar(self, file: Argument, *settings: str) -> Any:
        self.prove(file, "json=out.json", *settings)
        return json.loads((self.dir / "out.json").read_text())

    def test_the_papers_programs_get_its_verdicts(self) -> None:
        programs = sorted(EXAMPLES.glob("*.c"))
        self.assertEqual({program.stem for program in programs}, set(shape_mutants.RUNS))
        self.assertEqual(len(programs), 24)
        for program in programs:
            lines = program.read_text().split("\n")
            marked = [number for number, line in enumerate(lines, 1) if "expect: shape" in line]
            self.assertEqual(bool(marked), bool(re.search("bug|bad", program.stem)))
            for level in "-O0", "-O2":
                with self.subTest(program=program.stem, level=level):
                    output = self.prove(program, flags=(level,))
                    self.assertEqual(self.verdicts(output), ["refused" if marked else "proved"])
                    self.assertEqual([finding.line for finding in harness.findings(output)
                                      if finding.check == "shape" or not marked], marked)

    def test_evaluating_again_loses_proofs(self) -> None:
        self.write("again", "reevaluate\n")
        for name in "reverse", "dll-append", "tree-lindstrom", "insert-sort":
            output = self.prove(EXAMPLES / f"{name}.c", "relations=again")
            self.assertEqual(self.verdicts(output), ["refused"], name)
        # It changes no link, so it has nothing to lose.
        output = self.prove(EXAMPLES / "search.c", "relations=again")
        self.assertEqual(self.verdicts(output), ["proved"])

    def test_mutants_are_proved_only_if_they_run_well(self) -> None:
        for program in "delete", "dll-delete":
            judged = shape_mutants.judge(program, list(shape_mutants.mutants(program)), self.dir)
            outcomes = {(verdict, behaviour) for _, verdict, behaviour in judged}
            self.assertIn(("refused", "fails"), outcomes)
            self.assertIn(("proved", "passes"), outcomes)
            self.assertNotIn(("proved", "fails"), outcomes)

    def test_shape_graphs_with_sharing_alone(self) -> None:
        self.write("reverse.c", REVERSAL)
        relations = (EXAMPLES / "sharing.relations").read_text()
        self.write("sharing", relations)
        output = self.prove("reverse.c", "relations=sharing", "dump=shape")
        self.assertIn("all else holds, but leaks cannot be judged", output)
        self.assertEqual(re.findall(r"^    (\w+)\[cdr\]\(.*\) = ", output, re.M), ["is_shared"])
        # Amid the loop there are n{x}, n{y} and one summary, none of them shared.
        self.assertIn("    cell 1 is y; 'cdr' may point to 3\n"
                      "    cell 2 is x; 'cdr' may point to 3\n"
                      "    cell 3 (any number); 'cdr' may point to 3\n", output)

        self.write("no-leaks", relations + "keeps(a, b) = true\n")
        self.assertEqual(self.verdicts(self.prove("reverse.c", "relations=no-leaks")), ["proved"])
        self.write("cycle.c", REVERSAL.replace("y->cdr = z", "y->cdr = y"))
        self.assertEqual(self.verdicts(self.prove("cycle.c", "relations=no-leaks")), ["refused"])

    def test_a_users_relation(self) -> None:
        self.write("deduplicate.c", DEDUPLICATE)
        relations = (EXAMPLES / "strict.relations").read_text()
        self.write("my relations", b"\xef\xbb\xbf" + relations.replace("\n", "\r\n").encode())
        for comparison, verdict in ("==", "proved"), (">", "refused"):
            output = self.prove("deduplicate.c", "relations=my relations",
                                flags=(f"-DCOMPARISON={comparison}",))
            self.assertEqual(self.verdicts(output), [verdict])
        self.assertIn("may not be 'rises[next,key]'", output)

    def test_the_dump_shows_derived_formulas_and_schemes(self) -> None:
        output = self.prove(EXAMPLES / "reverse.c", "dump=shape")
        self.assertIn("reach[next](a, b) = next*(a, b) [tree]", output)
        self.assertRegex(output, r"when next\(x, y\) becomes true:\n.*\n"
                         r" +reach\[next\]\(a, b\) := .*reach\[next\]\(y, b\)")
        output = self.prove(EXAMPLES / "tree-delete-sorted.c", "dump=shape")
        self.assertIn("child[left,right]*(a, b) [acyclic]", output)
        output = self.prove(harness.ROOT / "testsuite/cases/shape/rings.c", "dump=shape")
        self.assertIn("when cut[next](x) becomes false:", output)

    def test_the_sidecar_tells_the_verdicts_apart(self) -> None:
        self.write("opaque.c", PRELUDE + "void use(void *);\n"
                   "void f(struct node *p) { PHIAL_ASSUME_LIST(p, next); use(p); }")
        runs: list[tuple[Argument, tuple[str, ...], str, str]] = [
            (EXAMPLES / "reverse.c", (), "proved", ""),
            (EXAMPLES / "insert-sort-bug2.c", (), "refused", "contract refused"),
            (EXAMPLES / "reverse.c", ("shape-budget=5",), "out-of-budget", "out of budget"),
            ("opaque.c", (), "unsupported", "outside the supported C")]
        for file, settings, verdict, words in runs:
            sidecar = self.sidecar(file, *settings)
            self.assertEqual(re.findall(r'"verdict": "(.*?)"', json.dumps(sidecar)), [verdict])
            self.assertEqual([words in each["message"] for each in sidecar["findings"]],
                             [True] if words else [])

    def test_no_budget_turns_a_fault_into_a_proof(self) -> None:
        seen = set()
        for budget in 1, 3, 10, 30, 100, 300, 1000, 100000:
            output = self.prove(EXAMPLES / "insert-sort-bug2.c", f"shape-budget={budget}")
            seen.update(self.verdicts(output))
        self.assertEqual(seen, {"out-of-budget", "refused"})

    def test_the_offending_heap_is_told_and_drawn(self) -> None:
        finding, = self.sidecar(EXAMPLES / "insert-sort-bug2.c")["findings"]
        self.assertIn("cell 1 is head; 'next' points to 2",
                      [step["message"] for step in finding["path"]])
        self.assertIn('n1 [shape=circle, label="1", color=red];', finding["picture"])
        self.assertIn('n1 -> n2 [label="next"];', finding["picture"])
        page = self.phial("report", "--format=html", "out.json", status=1).stdout
        self.assertIn("<svg", page)

    def test_malformed_contracts_are_errors_at_their_line(self) -> None:
        for contract, cause in [
                ("PHIAL_ASSUME_LIST(p, link)", "no member named 'link'"),
                ("PHIAL_ASSUME_LIST(p, key)", "'key' is not a pointer"),
                ("PHIAL_ASSERT_LIST(p, name)", "'name' is not a pointer to the structure"),
                ("PHIAL_ASSUME_LIST(n, next)", "invalid type argument"),
                ("PHIAL_ASSUME_SORTED(p, next, weight)", "'weight' is not an integer"),
                ("PHIAL_ASSUME_TREE(p, next, next)", "'next' is named twice"),
                ("PHIAL_ASSUME_SHAPE(lst, p, 0, PHIAL_FIELD(p, next))", "did you mean 'list'?"),
                ("PHIAL_ASSUME_SHAPE(tree, p, 0, PHIAL_FIELD(p, next))", "takes 2 fields, not 1")]:
            self.write("bad.c", PRELUDE + f"void f(struct node *p, int n) {{\n{contract};\n}}\n")
            self.assertRegex(self.prove("bad.c", status=1),
                             rf"bad\.c:5:\d+: error: .*{re.escape(cause)}")

    def test_a_malformed_relation_file_is_an_error_even_if_unused(self) -> None:
        self.write("plain.c", "int x;\n")
        self.write("mine", "group g(next: link)\n\nrelation r(v) = nxt(v, v)\n")
        output = self.prove("plain.c", "relations=mine", status=1)
        self.assertIn("mine:3: no relation 'nxt'", output)
        self.assertIn("absent: No such file", self.prove("plain.c", "relations=absent", status=1))

    def test_functions_without_a_contract_are_left_alone(self) -> None:
        self.write("plain.c", PRELUDE + "int f(struct node *p) { return p->next->key; }")
        self.assertNotRegex(self.prove("plain.c", "dump=shape"), "shape of|shape:")
        output = self.gcc("-S", EXAMPLES / "bad-flow.c", *harness.option("stats")).stderr
        self.assertEqual(self.verdicts(output), [])

    def test_helpers_that_expand_too_far_are_out_of_budget(self) -> None:
        helpers = "".join(f"void h{n + 1}(struct node *p) {{ h{n}(p); h{n}(p); }}\n"
                          for n in range(25))
        self.write("wide.c", PRELUDE + "void h0(struct node *p) {}\n" + helpers +
                   "void f(struct node *p) { PHIAL_ASSUME_LIST(p, next); h25(p); }")
        self.assertEqual(self.verdicts(self.prove("wide.c")), ["out-of-budget"])

    def test_contracts_leave_no_code(self) -> None:
        strict = "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-S", "-o", "-"
        for name in "get-last", "tree-delete-sorted", "good-flow":
            for level in "-O0", "-O2":
                arguments = *strict, level, EXAMPLES / f"{name}.c"
                self.assertEqual(self.gcc(*arguments, *harness.option("enable=shape")).stdout,
                                 self.gcc(*arguments, plugin=False).stdout, (name, level))
