"""Points-to sets, the call graph and mod/ref of small C programs, through the dumps."""

import re

import harness

PRELUDE = """\
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
static int a, b, c;
struct pair { int *first, *second; };
void foreign(void *);
int input(void);
#line 1
"""
UNKNOWN = "<unknown>"


def members(text: str) -> set[str]:
    return set(filter(None, text.split(", ")))


class PointsTo(harness.TestCase):
    def dump(self, stage: str, source: str, *settings: str) -> str:
        self.write("a.c", PRELUDE + source)
        return self.gcc("-w", "-c", "a.c",
                        *harness.option(f"dump={stage}", "disable=all", *settings)).stderr

    def check(self, source: str, *settings: str, **expected: str) -> None:
        """Each keyword is a variable, or `escaped`, with the members of its set."""
        output = self.dump("points-to", source, *settings)
        found = {name: members(targets)
                 for name, targets in re.findall(r"^ *(\S+)(?: ->|:) {(.*)}$", output, re.M)}
        self.assertEqual({name: found.get(name) for name in expected},
                         {name: set(targets.split()) for name, targets in expected.items()})

    def test_members_are_kept_apart_through_calls_and_copies(self) -> None:
        self.check("static struct pair make(int *x, int *y) { return (struct pair){x, y}; }\n"
                   "void f(void) { struct pair *h = malloc(sizeof *h); *h = make(&a, &b);\n"
                   "  int *p = h->first, **q = &h->second, *r = *q; }",
                   p="a", q="malloc@f:2+8", r="b", escaped="")

    def test_array_elements_merge_but_their_members_do_not(self) -> None:
        self.check("static struct pair t[] = {{&a, &c}, {&b, &c}};\n"
                   "void f(int i) { int *p = t[i].first, *q = t[1].first;\n"
                   "  for (struct pair *e = t; input(); e++) { int *r = e->second; } }",
                   p="a b", q="b", r="c", e="t t+0/16")

    def test_container_of_leads_back(self) -> None:
        self.check("static struct pair s = {&a, &b}; static int **inner = &s.second;\n"
                   "void f(void) { int *p = ((struct pair *)((char *)inner - 8))->first; }", p="a")

    def test_addresses_travel_in_integers_unions_and_bytes(self) -> None:
        self.check("""void f(int n) {
            uintptr_t tagged = (uintptr_t)&a | 1; int *p = (int *)(tagged & ~1);
            union { int *pointer; double number; } u = {&b}, v; v.number = u.number;
            int *q = v.pointer, *from = &c, *to, *whole;
            for (int i = 0; i < 8; i++) ((char *)&to)[i] = ((char *)&from)[i];
            memcpy(&whole, &from, n);
            int *r = to, *s = whole, *device = (int *)0x8000; }""",
                   p="a+?", q="b", r="c", s="c", device=UNKNOWN)

    def test_unknown_code_reaches_all_that_it_is_given(self) -> None:
        self.check("void f(void) { int *given = &a, *kept = &b; foreign(&given);\n"
                   "  int *p = given, **q = &kept, *r = *q; }",
                   p=f"{UNKNOWN} a", r="b", escaped="a f::given")

    def test_unknown_callers_pass_anything_and_keep_results(self) -> None:
        self.check("static int *callback(int *p) { return &a; }\n"
                   "static void hidden(int *q) {}\n"
                   "void f(int *r) { foreign(callback); hidden(&b); }",
                   p=UNKNOWN, q="b", r=UNKNOWN, escaped="a callback")

    def test_variadic_arguments_asm_and_pipes_escape(self) -> None:
        self.check("static void take(int n, ...) { va_list l; va_start(l, n);\n"
                   "  int *p = va_arg(l, int *); va_end(l); }\n"
                   'void f(void) { take(1, &a); __asm__("" : : "r"(&b));\n'
                   "  int *sent = &c; write(1, &sent, sizeof sent); }",
                   p=UNKNOWN, escaped="a b c take::l")

    def test_library_models(self) -> None:
        self.check("static char text[9];\n"
                   "void f(void) { int **old = malloc(8); *old = &a; char *end;\n"
                   "  int **new = realloc(old, 16), *p = *new; strtol(text, &end, 10);\n"
                   "  char *q = end, *r = strchr(text, 'x'); free(new); }",
                   p="a", q="text+?", r="text+?", escaped="")

    def test_library_functions_called_by_pointer(self) -> None:
        self.check("static void *(*get)(size_t) = malloc; static void (*put)(void *) = free;\n"
                   "void f(void) { void *p = get(8); put(p); }", p="malloc@<pointer>", escaped="")

    def test_contexts_are_two_calls_deep_and_one_for_the_heap(self) -> None:
        source = ("static int *one(int *x) { return x; }\n"
                  "static int *two(int *y) { return one(y); }\n"
                  "static int *three(int *z) { return two(z); }\n"
                  "static void *get(void) { return malloc(8); }\n"
                  "void f(void) { int *p = two(&a), *q = two(&b);\n"
                  "  int *r = three(&a), *s = three(&c); void *h = get();\n"
                  "  void *k = get(); }")
        self.check(source, p="a b c", h="malloc@get:4", k="malloc@get:4")
        self.check(source, "contexts", p="a", q="b", r="a c", x="a b c",
                   h="malloc@get:4<6", k="malloc@get:4<7")

    def certain(self, source: str) -> dict[str, str]:
        return dict(re.findall(r"(\w+) must point to (.*)", self.dump("points-to", source)))

    def test_must_points_to_follows_stores_and_joins(self) -> None:
        found = self.certain("""static void idle(void) { c++; }
            void f(int n) { struct pair s, *t = &s;
                t->first = &a; t->first = &b; t->second = &a;
                if (n) t->second = &c;
                idle();
                int *p = s.first, *q = s.second;
                foreign(t);
                int *r = s.first; }""")
        self.assertEqual(found, {"t": "f::s", "p": "b"})

    def test_must_points_to_knows_only_the_latest_object_of_a_site(self) -> None:
        found = self.certain("""void f(void) { int **old = 0;
            while (input()) { int **new = malloc(8); *new = &a;
                int *p = *new;
                if (old) { *old = &b; int *q = *new, **r = old; }
                old = new; } }""")
        self.assertEqual((found["new"], found["p"]), ("the latest malloc@f:2", "a"))
        self.assertFalse({"q", "r"} & set(found))

    def test_calls_through_tables_and_arguments(self) -> None:
        output = self.dump("call-graph", """\
            struct ops { void (*open)(void), (*close)(void); };
            static void o1(void) {} static void c1(void) {} static void c2(void) {}
            const struct ops table[] = {{o1, c1}, {o1, c2}};
            static void apply(void (*action)(void)) { action(); }
            void f(int i, struct ops *given) { apply(table[i].close);
                (i ? given : table)->open(); }""")
        self.assertIn("line 4: action -> {c1, c2}\n", output)
        self.assertIn("line 5: apply\n", output)
        self.assertRegex(output, r"line 6: .* -> {o1} or unknown code\n")

    def test_mod_ref_sums_callees_and_callbacks(self) -> None:
        output = self.dump("mod-ref", """static struct pair s;
            static void set(int **slot) { *slot = &a; }
            static void even(int n); static void odd(int n) { if (n) even(n - b); }
            static void even(int n) { int *own; set(&own); set(&s.second); odd(n); }
            static void callback(void) { c = 1; }
            void f(void) { even(2); foreign(callback); }""")
        self.assertIn("of set:\n  reads {}\n  writes {s+8, even::own}\n", output)
        self.assertIn("of odd:\n  reads {b}\n  writes {s+8, even::own}\nmod-ref", output)
        self.assertRegex(output, r"of f:\n.*\n.*\n  runs unknown code\n")
        self.assertRegex(output, r"of unknown code:\n.*\n  writes {<unknown>.* c\b")

    def test_a_budget_that_is_hit_is_shown(self) -> None:
        count = 1200
        source = "struct node { struct node *next; }; static struct node *all;\n" + "".join(
            f"void f{n}(void) {{ struct node *p = malloc(8); p->next = all->next; all = p; }}\n"
            for n in range(count))
        output = self.dump("call-graph", source, "stats").partition("phial: ")[2]
        self.assertRegex(output, r"points-to: budget hit: \d+ large sets were made to escape")
        self.assertNotIn("points-to: budget", self.dump("call-graph", "void f(void) {}", "stats"))
