"""The alias query, the macros of phial.h, and the alias dumps."""

import re
from pathlib import Path

import harness

PROGRAMS = harness.ROOT / "testsuite" / "alias"
QUESTION = re.compile(r"^\s*(MUST|MAY|NO|UNREACHED)\(")
NOTE = re.compile(r"^.*?:(\d+):\d+: note: .*alias: (must|may|no)(, as this is never)?", re.M)
QUIET = harness.option("disable=all")
LEVELS = ["-O0", "-O1", "-O2", "-O3", "-Os", "-Og"]

MARKED = """
#include <phial.h>
#ifdef BARE
#undef PHIAL_SHOW_ALIAS
#define PHIAL_SHOW_ALIAS(a, b)
#define ASSERT(what)
#else
#define ASSERT(what) PHIAL_ASSERT_##what
#endif
struct node { struct node *next; int keys[4]; };
struct node *advance(struct node *);
int walk(struct node *list, struct node *volatile other, int i)
{
    int sum = 0, local[2] = {i, i};
    struct node *first = list;
    PHIAL_SHOW_ALIAS(advance(list), other);
    PHIAL_SHOW_ALIAS(&list->keys[i++], local);
    for (; list; list = list->next) {
        ASSERT(NOT_NULL(list));
        sum += list->keys[i] + local[sum & 1];
        ASSERT(NO_ALIAS(local, &list->keys[i]));
    }
    ASSERT(NULL(list));
    ASSERT(MUST_ALIAS(walk, walk));
    return first ? sum : i;
}
"""

CHAIN = """
#include <phial.h>
struct node { struct node *next; };
static struct node *one(struct node *p) { return p; }
static struct node *two(struct node *p) { return one(p); }
static struct node *three(struct node *p) { return two(p); }
void ask(struct node *p)
{
    PHIAL_SHOW_ALIAS(one(p), p);
    PHIAL_SHOW_ALIAS(two(p), p);
    PHIAL_SHOW_ALIAS(three(p), p);
}
void ring(struct node *p)
{
    p->next = p;
}
"""


def answers(output: str) -> dict[int, str]:
    return {int(line): "unreached" if unreached else answer
            for line, answer, unreached in NOTE.findall(output)}


class Query(harness.TestCase):
    def check(self, program: Path, *flags: str) -> None:
        lines = program.read_text().splitlines()
        expected = {number: match[1].lower() for number, line in enumerate(lines, 1)
                    if (match := QUESTION.match(line))}
        for level in "-O0", "-O2":
            given = answers(self.gcc(*QUIET, level, *flags, "-w", "-S", program).stderr)
            self.assertEqual([f"{level}: line {number}: {lines[number - 1].strip()} "
                              f"got {given.get(number)}" for number, answer in expected.items()
                              if given.get(number) != answer], [])

    def test_node_example(self) -> None:
        self.check(PROGRAMS / "wrap.c")

    def test_must_alias_rules(self) -> None:
        self.check(PROGRAMS / "rules.c")

    def test_listings(self) -> None:
        self.check(PROGRAMS / "listings.c")

    def test_optimism_proves_nothing(self) -> None:
        self.check(PROGRAMS / "soundness.c")
        self.check(PROGRAMS / "soundness.c", "-D_FORTIFY_SOURCE=2", "-fPIC")

    def test_depth_of_context(self) -> None:
        self.write("chain.c", CHAIN)
        for depth in range(4):
            output = self.gcc(*harness.option(f"alias-depth={depth}"), "-S", "chain.c").stderr
            self.assertEqual(list(answers(output).values()),
                             ["must"] * depth + ["may"] * (3 - depth))

    def test_budget_falls_back_soundly(self) -> None:
        """Each level calls the next 20 times: far too many calls to follow."""
        source = "#include <phial.h>\nint a, b, *p;\nstatic void f0(void) { p = &b; }\n"
        for level in range(1, 9):
            source += f"static void f{level}(void) {{ {f'f{level - 1}();' * 20} }}\n"
        source += "void top(void) { p = &a; f8(); PHIAL_ASSERT_MUST_ALIAS(p, &a); }\n"
        self.write("deep.c", source)
        output = self.gcc(*harness.option("alias-depth=16", "stats"), "-S", "deep.c").stderr
        self.assertEqual([finding.check for finding in harness.findings(output)], ["assertion"])
        self.assertIn("alias: 'top' hit the step budget", output)

    def test_forgotten_values_may_be_anything(self) -> None:
        """More pointers are live than a state holds."""
        names = [f"v{number}" for number in range(700)]
        self.write("many.c", "#include <phial.h>\nvoid use(int *);\nvoid f(int k) { int x, y;\n"
                   + "".join(f"int *{name} = k++ & 4 ? &x : &y;" for name in names)
                   + "".join(f"\nPHIAL_SHOW_ALIAS({name}, &x);" for name in names) + "}\n")
        output = self.gcc(*QUIET, "-fno-diagnostics-show-caret", "-S", "many.c").stderr
        self.assertEqual(list(answers(output).values()), ["may"] * len(names))


class Macros(harness.TestCase):
    def test_no_code_is_left(self) -> None:
        self.write("marked.c", MARKED)
        for level in LEVELS:
            with self.subTest(level):
                self.gcc(level, "-DBARE", "-c", "marked.c", "-o", "bare.o", plugin=False)
                self.gcc(level, "-c", "marked.c", "-o", "without.o", plugin=False)
                self.gcc(level, "-Werror", "-c", "marked.c", "-o", "with.o")
                bare = (self.dir / "bare.o").read_bytes()
                self.assertEqual((self.dir / "without.o").read_bytes(), bare)
                self.assertEqual((self.dir / "with.o").read_bytes(), bare)

    def test_strict_c89_is_silent(self) -> None:
        self.write("strict.c", "#include <phial.h>\nvoid f(int *p, char *q);\n"
                   "void f(int *p, char *q) { PHIAL_ASSERT_MUST_ALIAS(p, p);\n"
                   "if (q) PHIAL_ASSERT_NOT_NULL(q); else PHIAL_ASSERT_NULL(q);\n"
                   "PHIAL_ASSERT_NO_ALIAS(f, &p); }\n")
        flags = ["-std=c89", "-pedantic", "-Wall", "-Wextra", "-fsyntax-only", "strict.c"]
        self.assertEqual(self.gcc(*flags).stderr, "")
        self.assertEqual(self.gcc(*flags, plugin=False).stderr, "")
        self.require("clang")
        self.assertEqual(self.command("clang", f"-I{harness.RUNTIME}", *flags).stderr, "")

    def test_messages(self) -> None:
        self.write("a.c", "#include <phial.h>\nint x, y;\nvoid f(int **p) {\n"
                   "PHIAL_ASSERT_MUST_ALIAS(*p, &x);\nPHIAL_ASSERT_MUST_ALIAS(&x, &y);\n"
                   "PHIAL_ASSERT_NO_ALIAS(p, p);\nPHIAL_ASSERT_NOT_NULL(p);\n"
                   "PHIAL_ASSERT_NULL(&x);\n}\n")
        found = harness.findings(self.gcc("-S", "a.c").stderr)
        self.assertEqual([(finding.line, finding.message) for finding in found], [
            (4, "cannot prove that '*p' and '&x' must alias"),
            (5, "assertion fails: '&x' and '&y' never alias"),
            (6, "assertion fails: 'p' and 'p' always alias"),
            (7, "cannot prove that 'p' is not null"),
            (8, "assertion fails: '&x' is never null")])
        self.assertEqual(self.gcc(*harness.option("disable=assertion"), "-S", "a.c").stderr, "")

    def test_example(self) -> None:
        output = self.gcc("-S", harness.EXAMPLES / "alias" / "ring.c").stderr
        self.assertEqual([finding.message for finding in harness.findings(output)],
                         ["cannot prove that 'head->next' and 'item' must alias"])
        self.assertEqual(list(answers(output).values()), ["must", "may", "no"])


class Dumps(harness.TestCase):
    def classes(self, function: str, *arguments: harness.Argument) -> list[set[str]]:
        """The classes at the function's last point."""
        output = self.gcc(*QUIET, *harness.option("dump=alias"), "-S", *arguments).stderr
        listing = output.split(f"alias {function}:\n")[1].split("\nalias ")[0]
        return [set(line.strip().split(" = ")) for line in listing.split("  line ")[-1].splitlines()
                if " = " in line]

    def test_classes_of_the_node_example(self) -> None:
        self.assertCountEqual(self.classes("example", PROGRAMS / "wrap.c"), [
            {"a1", "a2->next", "a1->next->next", "a2->next->next->next"},
            {"a2", "a1->next", "a2->next->next", "a1->next->next->next"},
            {"NULL", "a3->next"}])

    def test_path_length(self) -> None:
        self.write("chain.c", CHAIN)
        for length in 1, 4:
            self.assertEqual(
                self.classes("ring", *harness.option(f"path-length={length}"), "chain.c"),
                [{"p" + "->next" * members for members in range(length + 1)}])

    def test_graphviz_reads_the_pictures(self) -> None:
        self.require("dot")
        self.write("odd.c", 'void use(const char *);\nvoid f(const char **slot)\n'
                   '{ const char *p = "say \\"\\\\"; *slot = p; use(p); }\n')
        for source, label in (PROGRAMS / "wrap.c", "next"), (self.dir / "odd.c", "say"):
            graphs = self.gcc(*QUIET, *harness.option("dump=alias-dot"), "-S", source).stderr
            graphs = graphs[graphs.index("digraph"):graphs.rindex("}\n") + 2]
            self.assertIn(label, self.command("dot", "-Tplain", stdin=graphs).stdout)
