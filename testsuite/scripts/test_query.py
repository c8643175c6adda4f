"""`phial query` as its users run it: on facts in files, on C programs, and as a gate."""

import json
import re
import shutil
import unittest
from pathlib import Path

import harness
from datalog_oracles import RULES, firings

CLOSURE = """\
.decl edge(from: symbol, to: symbol)
.input edge
.decl path(from: symbol, to: symbol)
.output path
path(x, y) :- edge(x, y).
path(x, z) :- path(x, y), edge(y, z).
"""
PATHS = "a\tb\na\tc d\nb\tc d\n"

PROGRAM = """\
#include <stdlib.h>
struct node { int value; struct node *next; };
struct node *head;
static int count;
static void tick(void) { count++; }
static void (*const hooks[])(void) = {tick};
struct node *push(int n)
{
    struct node *node = malloc(sizeof *node);
    struct node *same = node;
    same->next = head;
    while (n--)
        hooks[n]();
    return node;
}
void drop(struct node *old) { free(old); }
"""


class Files(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("closure.dl", CLOSURE)
        self.write("facts/edge.facts", "b\tc d\na\tb\n")

    def error(self, *arguments: str) -> str:
        result = self.phial("query", *arguments, status=2)
        self.assertEqual(result.stdout, "")
        return result.stderr

    def test_tuples_are_sorted_and_tab_separated(self) -> None:
        self.assertEqual(self.phial("query", "-F", "facts", "closure.dl").stdout, PATHS)
        self.assertEqual(self.phial("query", "../closure.dl", cwd="facts").stdout, PATHS)

    def test_files_as_editors_save_them(self) -> None:
        for encoding in ("utf-8-sig", "utf-16"):
            self.write("closure.dl", CLOSURE.replace("\n", "\r\n").encode(encoding))
            self.write("facts/edge.facts", "a\tb\r\n\r\nb\tc d".encode(encoding))
            self.assertEqual(self.phial("query", "-Ffacts", "closure.dl").stdout, PATHS)

    def test_choosing_and_storing_outputs(self) -> None:
        self.assertEqual(self.phial("query", "-Ffacts", "--names", "--print=edge",
                                    "closure.dl").stdout, "edge\ta\tb\nedge\tb\tc d\n")
        self.assertEqual(self.phial("query", "-Ffacts", "-Dout", "closure.dl").stdout, "")
        self.assertEqual((self.dir / "out/path.csv").read_text(), PATHS)

    def test_includes_and_input_parameters(self) -> None:
        self.write("edges.csv", "x,y\n")
        self.write("rules/main.dl", '#include "../closure.dl"\n.include "../closure.dl"\n'
                   '.input edge(IO=file, filename="edges.csv", delimiter=",")\n.printsize edge\n')
        self.assertEqual(self.phial("query", "rules/main.dl").stdout, "edge\t1\nx\ty\n")

    def test_cost_with_and_without_facts(self) -> None:
        step = ("(R2) path(x,z) :- path(x,y), edge(y,z).\n"
                "    O(min(#path×#edge.2/1, #edge×#path.1/2))\n")
        self.assertIn(step + "total", self.phial("query", "--cost", "closure.dl").stdout)
        self.assertIn(step + "    firings: predicted at most 3, actual 1\n",
                      self.phial("query", "--cost", "-Ffacts", "closure.dl").stdout)

    def test_firings_stay_within_the_bound_at_ten_times_the_size(self) -> None:
        for size in (40, 400):
            self.write("facts/edge.facts", "".join(f"{n}\t{n + 1}\n" for n in range(size)))
            (first, second) = firings(self.phial("query", "--cost", "-Ffacts", "closure.dl").stdout)
            self.assertEqual(first, (size, size))
            self.assertEqual(second, (size * (size + 1) // 2, size * (size - 1) // 2))

    def test_bad_input_is_named(self) -> None:
        self.assertIn("missing.dl: ", self.error("missing.dl"))
        self.assertIn("nowhere/edge.facts: ", self.error("-Fnowhere", "closure.dl"))
        self.assertIn("closure.dl:6:1: the rule R2 for 'path' passes the limit of 2",
                      self.error("-Ffacts", "--limit=2", "closure.dl"))
        self.assertIn("--limit takes a number", self.error("--limit=many", "closure.dl"))
        self.assertIn("no relation 'pth'", self.error("--print=pth", "closure.dl"))
        self.assertIn("comes from a C program", self.error("andersen.dl"))
        self.write("facts/edge.facts", "a\tb\nb c\n")
        self.assertIn("edge.facts:2:1: 'edge' has 2 columns, but this line has 1",
                      self.error("-Ffacts", "closure.dl"))
        self.write("facts/edge.facts", "1\t2\n3\t4x\n")
        self.write("closure.dl", CLOSURE.replace("symbol", "number"))
        self.assertIn("edge.facts:2:3: the column 'to' takes a 32-bit number, not '4x'",
                      self.error("-Ffacts", "closure.dl"))

    def test_warnings_from_plain_facts(self) -> None:
        self.write("house.dl", ".decl warning(f: symbol, n: number, text: symbol)\n")
        self.phial("query", "house.dl")
        self.write("house.dl", '.decl warning(f: symbol, n: number, text: symbol)\n'
                   'warning("a.c", 3, "not here").\n')
        self.assertEqual(harness.findings(self.phial("query", "house.dl", status=1).stdout),
                         [("a.c", 3, "house", "not here")])


class Programs(harness.TestCase):
    def compile(self, name: str, source: str, *flags: str) -> None:
        self.gcc("-c", self.write(name, source).name, *harness.option("json"), *flags)

    def ask(self, columns: str, body: str, include: str = "") -> list[str]:
        """The values that make the body true. Columns named n or m are numbers."""
        declared = ", ".join(f"{name}: {'number' if name in 'nm' else 'symbol'}"
                             for name in columns.split(", "))
        self.write("ask.dl", (f'.include "{include}"\n' if include else "") +
                   f".decl answer({declared})\n.output answer\nanswer({columns}) :- {body}.\n")
        return self.phial("query", "ask.dl", ".").stdout.replace("\t", " ").splitlines()

    def test_relations_of_the_program(self) -> None:
        self.compile("list.c", PROGRAM)
        self.assertEqual(self.ask("f", "function(f), !exported(f)"), ["tick"])
        self.assertEqual(self.ask("o, x, n", "alloc(i, _, o), position(i, x, n, _)"),
                         [f"malloc@push:9 {self.dir}/list.c 9"])
        self.assertEqual(self.ask("a, b", "move(_, t, f), variable(t, _, a), variable(f, _, b), "
                                  'a = "same"'), ["same node"])
        self.assertEqual(self.ask("x, n, m", "store(i, _, n, _), field(i, x), access_size(i, m)"),
                         ["next 8 8"])
        self.assertEqual(self.ask("o", 'load(_, v, b, 0), address(b, o, 0), pointer(v)'), ["head"])
        self.assertEqual(self.ask("f, n", "release(i, v), call(i, f), parameter(_, n, v)"),
                         ["free 0"])
        self.assertEqual(self.ask("n", "indirect_call(i, _), in_loop(i), position(i, _, n, _)"),
                         ["13"])
        self.assertEqual(self.ask("x", "phi(i, v, _, j), next(j, i), variable(v, _, x)"), ["n"])
        self.assertEqual(self.ask("o, n, x", "initialiser(o, n, x)"), ["hooks 0 tick"])

    def test_relations_of_the_analyses(self) -> None:
        self.compile("list.c", PROGRAM)
        self.assertEqual(self.ask("o", 'variable(v, _, "same"), points_to(v, o)'),
                         ["malloc@push:9"])
        self.assertEqual(self.ask("f", 'call_graph("push", f)'), ["malloc", "tick"])
        self.assertEqual(self.ask("f", 'may_write(f, "count")'), ["push", "tick"])
        self.assertEqual(self.ask("o", 'escapes(o), object(o, "heap", _)'), ["malloc@push:9"])
        self.assertIn("same", self.ask("b", 'must_alias(_, "node", b)'))

    def test_every_relation_is_extracted_and_documented(self) -> None:
        self.compile("all.c", PROGRAM + """
            #include <setjmp.h>
            #include <stdarg.h>
            int mark(jmp_buf place) { return setjmp(place) != 0; }
            __attribute__((weak)) void *last(volatile int *flag, void (*unknown)(void), ...)
            {
                va_list rest;
                va_start(rest, unknown);
                *flag = 1;
                unknown();
                drop(push(2));
                return va_arg(rest, char *) + *flag;
            }""")
        names = re.findall(r"^\.decl (\w+)", (RULES / "relations.dl").read_text(), re.M)
        self.write("sizes.dl", f".printsize {', '.join(names)}\n")
        sizes = dict(line.split("\t")
                     for line in self.phial("query", "sizes.dl", ".").stdout.splitlines())
        manual = (harness.ROOT / "doc/query.md").read_text()
        self.assertEqual([name for name in names if sizes[name] == "0"], [])
        self.assertEqual([name for name in names if f"`{name}(" not in manual], [])

    def test_units_are_linked_and_statics_kept_apart(self) -> None:
        self.compile("a.c", "static void own(void) {}\nvoid run(void (*f)(void)) { own(); f(); }")
        self.compile("b.c", "void run(void (*)(void));\nstatic void own(void) {}\n"
                     "int main(void) { run(own); }")
        self.assertEqual(self.ask("f, g", "call_graph(f, g)"), ["main run", "run own", "run own'2"])

    def test_objects_and_dumped_facts_give_the_same_answer(self) -> None:
        self.gcc("-c", self.write("list.c", PROGRAM), *harness.option("embed"))
        direct = self.phial("query", "--dump-facts=facts", "andersen.dl", "list.o").stdout
        self.assertIn("\tmalloc@push:9\t0\t0\n", direct)
        self.assertEqual(self.phial("query", "-Ffacts", "andersen.dl").stdout, direct)

    def test_andersen_keeps_members_of_array_elements_apart(self) -> None:
        self.compile("table.c", """
            static int a, b, c;
            static struct { int *key, *value; } table[4] = {{&a, &b}, {&c, &b}};
            static int *pick(int i) { return table[i].key; }
            int get(int i) { int *(*f)(int) = pick; int *found = f(i); return *found; }""")
        self.assertEqual(self.ask("o", 'may_point_to(v, o, 0, 0), variable(v, _, "found")',
                                  "andersen.dl"), ["a", "c"])

    def test_contexts_separate_two_calls_deep_and_the_heap(self) -> None:
        self.compile("boxes.c", """
            #include <stdlib.h>
            static int a, b;
            static int *same(int *p) { return p; }
            static int *again(int *p) { return same(p); }
            static int **box(int *p) { int **made = malloc(sizeof p); *made = p; return made; }
            int use(void)
            {
                int *x = again(&a), *y = again(&b), *z = *box(&a), *w = *box(&b);
                return *x + *y + *z + *w;
            }""")
        wanted = 'variable(v, "use", x), strlen(x) = 1'
        self.assertEqual(self.ask("x, o", f"may_point_to_copy(v, o, _, _, _), {wanted}",
                                  "context.dl"), ["w b", "x a", "y b", "z a"])
        self.assertEqual(len(self.ask("x, o", f"may_point_to(v, o, _, _), {wanted}",
                                      "andersen.dl")), 8)

    def test_must_points_to_follows_memory_but_not_a_site_in_a_loop(self) -> None:
        self.compile("must.c", """
            #include <stdlib.h>
            int a, b;
            int once(int flag)
            {
                int **cell = malloc(2 * sizeof *cell);
                cell[0] = &a;
                if (flag) cell[1] = &a; else cell[1] = &b;
                int *kept = cell[0], *mixed = cell[1];
                free(cell);
                return *kept + *mixed;
            }
            int *often(int n, int ***keep)
            {
                for (;;) {
                    int **cell = malloc(sizeof *cell);
                    *cell = &a;
                    int *summary = *cell;
                    keep[n] = cell;
                    if (!n--) return summary;
                }
            }""")
        self.assertEqual(self.ask("x, o", 'must_point_to(v, o, _), variable(v, _, x), '
                                  'match("kept|mixed|summary", x)', "must-points-to.dl"),
                         ["kept a"])

    def test_must_alias_goes_into_callees_and_back(self) -> None:
        self.compile("nodes.c", """
            struct node { long value; struct node *next; };
            static void init(struct node *self, struct node *next) { self->next = next; }
            void clobber(void);
            void build(struct node *a1, struct node *a2, int flag)
            {
                init(a2, a1);
                struct node *got = a2->next, *either = flag ? a1 : got;
                clobber();
                struct node *later = a2->next;
                either->value = later->value;
            }""")
        pairs = self.ask("x, p", 'variable(a, "build", "a1"), variable(b, "build", x), x != "", '
                         '(alias_pair(_, a, "", b, p); alias_pair(_, b, p, a, ""))',
                         "must-alias.dl")
        self.assertLessEqual({"a2 8", "got ", "either "}, set(pairs))
        self.assertNotIn("later ", pairs)


class Checks(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(harness.EXAMPLES / "query", self.dir, dirs_exist_ok=True)
        self.source = (self.dir / "server.c").read_text()

    def compile(self, source: str, *flags: str) -> None:
        self.gcc("-c", self.write("server.c", source).name, *harness.option("json"), *flags)

    def test_examples_warn_where_marked(self) -> None:
        marks = {match[1]: number for number, line in enumerate(self.source.splitlines(), 1)
                 if (match := re.search(r"warning: (\S+)", line))}
        self.assertEqual(set(marks), {path.stem for path in Path(self.dir).glob("*.dl")})
        for level in ("-O0", "-O2"):
            self.compile(self.source, level)
            for check, line in marks.items():
                output = self.phial("query", f"{check}.dl", ".", status=1).stdout
                self.assertEqual([found[:3] for found in harness.findings(output)],
                                 [("server.c", line, check)])

    def test_sarif(self) -> None:
        self.compile(self.source)
        report = self.phial("query", "--format=sarif", "field-writers.dl", ".", status=1).stdout
        (result,) = json.loads(report)["runs"][0]["results"]
        self.assertIn("field-writers", result["ruleId"])
        self.assertIn("'round_down' writes 'balance'", result["message"]["text"])

    def test_baseline_hides_old_findings_only(self) -> None:
        self.compile(self.source)
        self.phial("query", "--format=json", "-o", "found.json", "pool-free.dl", ".", status=1)
        self.phial("baseline", "-o", "known", "found.json")
        self.compile("\n\n" + self.source)
        self.phial("query", "--baseline=known", "pool-free.dl", ".")
        self.compile(self.source + "void more(struct pool *p) { free(pool_get(p, 1)); }\n")
        output = self.phial("query", "--baseline=known", "pool-free.dl", ".", status=1).stdout
        self.assertEqual([found.message for found in harness.findings(output)],
                         ["memory that 'more' took from the pool reaches 'free'"])

    def test_a_comment_silences_a_rule(self) -> None:
        self.compile(self.source.replace("warning: pool-free", "phial-ignore(pool-free): known"))
        self.phial("query", "pool-free.dl", ".")


if __name__ == "__main__":
    unittest.main()
