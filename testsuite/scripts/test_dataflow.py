"""The worked examples of Nielson, Nielson and Hankin, chapter 2, in C and through the dumps.

`#line 1` makes each statement's line its label in the text, so the tables are the text's own.
"""

import re

import harness

Table = dict[int, tuple[set[str], set[str]]]

DEFINITIONS = """\
int x; int y;
#line 1
x = 5;
y = 1;
while (x > 1) {
    y = x * y;
    x = x - 1; }"""
FIBONACCI = """\
static int fib(int z, int u)
{
    if (z < 3) return u + 1;
    int v = fib(z - 1, u);

    v = fib(z - 2, v);
    return v; }
int run(int x) {
    int y = fib(x, 0); return y; }
"""
NESTED_CALLS = """\
static int same(int n) { return n; }
static int pass(int n) { return same(n); }
void run(void) {
    int up = pass(1);
    int down = pass(-1);
}
"""


def table(*rows: str) -> Table:
    """table("a | a b", ...) gives the entry and exit sets of labels 1, 2, ..."""
    return {label: (set(row.partition("|")[0].split()), set(row.partition("|")[2].split()))
            for label, row in enumerate(rows, 1)}


class Dataflow(harness.TestCase):
    def dump(self, stage: str, source: str, *settings: str) -> str:
        self.write("a.c", source)
        outputs = [self.gcc("-w", level, "-c", "a.c",
                            *harness.option(f"dump={stage}", "disable=all", *settings)).stderr
                   for level in ("-O0", "-O2")]
        self.assertEqual(*outputs)
        return outputs[0]

    def facts(self, stage: str, parameters: str, body: str) -> Table:
        output = self.dump(stage, f"int g; void use();\nvoid f({parameters}) {{ {body}\n"
                                  "#line 99\n}")
        return {int(line): (set(filter(None, before.split(", "))),
                            set(filter(None, after.split(", "))))
                for line, before, after in re.findall(r"line (\d+): entry {(.*)} exit {(.*)}",
                                                      output) if line != "99"}

    def test_available_expressions(self) -> None:
        found = self.facts("available", "int a, int b", "int x, y;\n#line 1\nx = a + b;\n"
                           "y = a * b;\nwhile (y > a + b) {\na = a + 1;\nx = a + b; }")
        self.assertEqual(found, table("| a+b", "a+b | a+b a*b", "a+b | a+b", "a+b |", "| a+b"))

    def test_available_expressions_take_the_largest_solution(self) -> None:
        found = self.facts("available", "int x, int y", "\n#line 1\nint z = x + y;\n"
                           "while (z)\nz = 0;")
        self.assertEqual(found[2], ({"x+y"}, {"x+y"}))

    def test_reaching_definitions(self) -> None:
        loop = "(x,1) (y,2) (y,4) (x,5)"
        self.assertEqual(self.facts("reaching", "void", DEFINITIONS),
                         table("(x,?) (y,?) | (y,?) (x,1)", "(y,?) (x,1) | (x,1) (y,2)",
                               f"{loop} | {loop}", f"{loop} | (x,1) (y,4) (x,5)",
                               "(x,1) (y,4) (x,5) | (y,4) (x,5)"))

    def test_very_busy_expressions(self) -> None:
        found = self.facts("busy", "int a, int b", "int x, y;\n#line 1\nif (a > b) {\nx = b - a;\n"
                           "y = a - b; } else {\ny = b - a;\nx = a - b; }")
        self.assertEqual(found, table("a-b b-a | a-b b-a", "a-b b-a | a-b", "a-b |",
                                      "a-b b-a | a-b", "a-b |"))

    def test_live_variables(self) -> None:
        found = self.facts("live", "void", "int x, y, z;\n#line 1\nx = 2;\ny = 4;\nx = 1;\n"
                           "if (y > x)\nz = y; else\nz = y * y;\nx = z;")
        self.assertEqual(found, table("|", "| y", "y | x y", "x y | y", "y | z", "y | z", "z |"))

    def test_chains(self) -> None:
        output = self.dump("chains", "void f(int z) { int x, y;\n#line 1\nx = 0;\nx = 3;\n"
                           "if (z == x)\nz = 0; else\nz = x;\ny = x;\nx = y + z; }")
        self.assertCountEqual([line.strip() for line in output.splitlines()[1:]], [
            "ud(x,3) = {2}", "ud(z,3) = {?}", "ud(x,5) = {2}", "ud(x,6) = {2}", "ud(y,7) = {6}",
            "ud(z,7) = {4, 5}", "du(x,2) = {3, 5, 6}", "du(z,4) = {7}", "du(z,5) = {7}",
            "du(y,6) = {7}", "du(z,?) = {3}"])

    def test_constant_propagation(self) -> None:
        found = self.facts("constants", "void", "int x, y, z;\n#line 1\nx = 6;\ny = 3;\n"
                           "while (x > y) {\nx = x - 1;\nz = y * y; }")
        self.assertEqual(found, table("| x=6", "x=6 | x=6 y=3", "y=3 | y=3", "y=3 | y=3",
                                      "y=3 | y=3 z=9"))

    def test_constant_propagation_is_not_distributive(self) -> None:
        found = self.facts("constants", "int c", "int x, y;\n#line 1\nif (c)\nx = 1; else\n"
                           "x = -1;\ny = x * x;")
        self.assertEqual(found[4], (set(), set()))

    def test_constants_follow_the_types_of_c(self) -> None:
        found = self.facts("constants", "void", "int n = 255, zero = 0;\n#line 1\n"
                           "signed char c = n; unsigned long u = c; int bad = n / zero;")
        self.assertEqual(found[1][1], {"n=255", "zero=0", "c=-1", f"u={2**64 - 1}"})

    def test_a_shadowed_name_is_another_variable(self) -> None:
        found = self.facts("constants", "void", "\n#line 1\nint x = 1;\n{ int x = 2; }\nint y = x;")
        self.assertEqual(found[3][1], {"x=1", "x'2=2", "y=1"})

    def test_stores_and_calls_may_change_memory(self) -> None:
        body = "\n#line 1\ng = 1; int a = *p;\n*q = 2;\ng = 3;\nuse();"
        constants = self.facts("constants", "int *p, int *q", body)
        self.assertEqual([constants[line][1] for line in range(1, 5)],
                         [{"g=1"}, set(), {"g=3"}, set()])
        self.assertEqual(self.facts("available", "int *p, int *q", body)[2], ({"*p"}, set()))

    def test_an_old_value_is_not_the_variable(self) -> None:
        found = self.facts("available", "int a, int b", "\n#line 1\nint x = a++ * b;")
        self.assertEqual(found[1][1], set())

    def signs(self, source: str, length: int) -> list[list[str]]:
        """The lines for call strings, for small and for large assumption sets."""
        parts = re.split(r"signs with .*\n", self.dump("signs", source, f"call-strings={length}"))
        return [[line.strip() for line in part.splitlines()] for part in parts[1:]]

    def test_signs_of_fibonacci(self) -> None:
        strings, small, large = self.signs(FIBONACCI, 1)
        self.assertEqual([line for line in strings if line.startswith("fib")], [
            "fib [9]: z {-,0,+} u {0} returns {+}", "fib [4]: z {-,0,+} u {0,+} returns {+}",
            "fib [6]: z {-,0,+} u {+} returns {+}"])
        self.assertIn("fib (-,0): z {-} u {0} returns {+}", small)
        self.assertIn("fib {(-,0),(0,0),(+,0)}: z {-,0,+} u {0} returns {+}", large)
        for lines in (strings, small, large):
            self.assertEqual(lines[-1], "line 9: y {+}")

    def test_longer_call_strings_match_more_returns_with_calls(self) -> None:
        apart = ["line 4: up {+}", "line 5: down {-}"]
        mixed = ["line 4: up {-,+}", "line 5: down {-,+}"]
        for length, expected in ((0, mixed), (1, mixed), (2, apart)):
            strings, small, large = self.signs(NESTED_CALLS, length)
            self.assertEqual([strings[-2:], small[-2:], large[-2:]], [expected, apart, apart])

    def test_small_assumption_sets_relate_result_and_argument(self) -> None:
        source = ("static int same(int n) { return n; }\n"
                  "void run(int x) { int square = same(x) * x; }")
        self.assertEqual([lines[-1] for lines in self.signs(source, 1)],
                         ["line 2: square {-,0,+}", "line 2: square {0,+}",
                          "line 2: square {-,0,+}"])

    def test_a_function_that_is_too_large_is_named(self) -> None:
        output = self.dump("live,signs", "void f(volatile int *p) {" + "*p = 1;" * 20001 + "}")
        self.assertIn("live variables in f:\n  not analysed: more than 20000 instructions", output)
