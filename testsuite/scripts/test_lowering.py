"""What GNU C becomes in the IR. `dump=ir` also verifies it."""

import re

import harness

LEVELS = (["-O0"], ["-O2"], ["-O2", "-flto"], ["-O2", "-g", "-D_FORTIFY_SOURCE=2"])

GNU_C = r"""
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
typedef int quad __attribute__((vector_size(16)));
struct pair { char *a, *b; unsigned flag : 1, count : 9; union { long n; void *p; }; };
struct empty {};
struct pair pass(struct pair, struct empty, ...);
static void release(char **p) { free(*p); }
jmp_buf again;
int variable(int n, int m, int (*grid)[m]) {
    struct { int first[n]; int after; } s;
    s.first[0] = s.after = grid[n][m - 1];
    __typeof__(s) t;
    t = s;
    return t.after;
}
struct pair variadic(int n, ...) {
    va_list list;
    va_start(list, n);
    struct pair p = va_arg(list, struct pair);
    p.a = va_arg(list, char *);
    (void)va_arg(list, int);
    va_end(list);
    return pass(p, (struct empty){}, p, 1.5);
}
int jumps(int n, char *p) {
    static void *const labels[] = {&&one, &&two};
    __attribute__((cleanup(release))) char *held = malloc(4);
    if (setjmp(again))
        return *p;
    goto *labels[n & 1];
one:
    asm goto("" : : "r"(p) : "memory" : two);
    asm("" : "+r"(p), "=m"(*held));
two:
    return p != 0;
}
int nested(int n, int (*apply)(int (*)(int))) {
    __label__ out;
    int add(int x) { if (x < 0) goto out; return n += x; }
    return apply(add) + add(1);
out:
    return -n;
}
double numbers(quad q, int i, _Complex double z, _Atomic(char *) *slot) {
    int sum;
    q = q * q + (quad){i, 1, 2, 3};
    q[i] = __builtin_add_overflow(i, q[1], &sum);
    atomic_store(slot, atomic_load(slot) + sum);
    __imag__ z += q[2];
    return __real__ z < 0.5 ? __builtin_cabs(z) : i;
}
"""


class Lowering(harness.TestCase):
    def ir(self, source: str, *flags: str) -> str:
        self.write("a.c", source)
        return self.gcc("-w", "-c", "a.c", *harness.option("dump=ir"), *flags).stderr

    def assert_lines(self, source: str, *patterns: str) -> None:
        for flags in LEVELS:
            text = self.ir(source, *flags)
            for pattern in patterns:
                self.assertRegex(text, re.compile(pattern, re.M), flags)

    def test_gnu_c_verifies_and_leaves_the_code_alone(self) -> None:
        for flags in (["-O0"], ["-O2", "-fexceptions", "-fnon-call-exceptions"],
                      ["-O1", "-fsanitize=address,undefined"],
                      ["-O2", "--param=ggc-min-heapsize=0", "--param=ggc-min-expand=0"]):
            with self.subTest(flags):
                self.assertEqual(self.ir(GNU_C, *flags).count("\ndefine "), 7)
                self.gcc("-w", "-c", "a.c", "-o", "plain.o", *flags, plugin=False)
                self.assertEqual((self.dir / "a.o").read_bytes(),
                                 (self.dir / "plain.o").read_bytes())

    def test_every_level_gives_the_same_bodies(self) -> None:
        source = """
            #include <stdlib.h>
            #include <string.h>
            static int twice(int x) { return x + x; }
            int f(char *p, char *q, int a, int b) {
                if (p && a > 3)
                    strcpy(p, q);
                if (!q || b)
                    return atoi(p);
                return twice(a);
            }"""
        texts = [self.ir(source, *flags) for flags in LEVELS]
        bodies = [re.findall(r"^  (?!jump)(.*?)(?: !.*| ->.*)?$", text, re.M) for text in texts]
        self.assertEqual(sum(line.startswith("branch") for line in bodies[0]), 4)
        self.assertEqual(bodies, [bodies[0]] * len(LEVELS))
        self.assertNotRegex("".join(texts), "@twice.*(pure|const)")

    def test_members_and_elements(self) -> None:
        self.assert_lines(
            """struct s { int n; union { int slot[4]; struct { short low, high; } u; };
                          unsigned bit : 3; };
               int f(struct s *p, int i) {
                   return p->slot[2] + p->u.high + p->bit + p->slot[i];
               }""",
            r'load %p\.0 offset 12 field "slot\[2\]"', r'load %p\.0 offset 6 field "u\.high"',
            r'load %p\.0 offset 20 field "bit" bit_field', r'offset\S* %p\.0, 4 field "slot"',
            r"mul\S* %\S+, 4")

    def test_uninitialised_variable_keeps_its_name(self) -> None:
        self.assert_lines("int f(int c, int *q) { int *p; if (c) p = q; return *p; }",
                          r"%p\.\d+:ptr = undefined")

    def test_returned_local_is_not_null(self) -> None:
        self.assert_lines("""int *f(int c) { int x; if (c) return &x; return 0; }
                             char *g(void) { char b[8]; return b + 2; }""",
                          r"copy\S* &x\.0", r"copy\S* null", r"copy\S* &b\.0")

    def test_returns_keep_their_lines(self) -> None:
        self.assert_lines("void use(int *);\nvoid f(int n) {\nint x;\nif (n)\nreturn;\nuse(&x);\n}",
                          r"jump -> b\d+ !5:1$", r"jump -> b\d+ !7:1$", r"end_scope &x\.0$")

    def test_only_conditions_in_a_macro_body_are_marked(self) -> None:
        self.assert_lines("#define NIL ((void *)0)\n#define IS_NIL(p) ((p) == 0)\n"
                          "#define SAME(x) x\nvoid g(int);\nvoid f(int *p, int *q, int *r) {\n"
                          "if (IS_NIL(p)) g(0);\nif (q == NIL) g(1);\nif (SAME(r == 0)) g(2);\n}",
                          r"%p\.0, null macro !", r"%q\.1, null !", r"%r\.2, null !")

    def test_implicit_default(self) -> None:
        self.assert_lines("""void g(int);
            void f(int x, int y) {
                switch (x) { case 1: g(1); break; case 3 ... 5: g(2); }
                switch (y) { case 1: g(3); break; case 3: g(4); default: break; }
            }""", r"%x\.0, 1, 1, 1, 3, 5, 2 implicit_default", r"%y\.1, 1, 1, 1, 3, 3, 2 !")

    def test_hints_vanish(self) -> None:
        for flags in LEVELS:
            text = self.ir("""void use(char *);
                void f(char *p, int n) { char v[n]; if (__builtin_expect(!p, 0)) use(v); }""",
                           *flags)
            self.assertRegex(text, r"branch eq %p\.0, null")
            self.assertEqual(re.findall(r"call\S* @(\w+)", text), ["alloca", "use"])

    def test_attributes(self) -> None:
        self.assert_lines(
            """void drop(int, void *);
               __attribute__((malloc, malloc(drop, 2), alloc_size(1, 2), returns_nonnull))
               void *make(int, int);
               struct big { int a[9]; };
               __attribute__((nonnull(2), access(write_only, 2, 1))) struct big fill(int, int *);
               void array(int n, int a[n]);
               __attribute__((weak)) void maybe(void);
               void f(void) { fill(1, make(1, 4)); array(0, 0); maybe(); }""",
            r"@make .*malloc.*returns_nonnull.*alloc_size 0x3", r"@drop\W1",
            r"@fill .*nonnull 0x4", r"access 2 writes extent 1", r"@array !", r"@maybe weak")

    def test_variables(self) -> None:
        self.assert_lines(
            """extern int open_ended[];
               struct flexible { int n; int rest[]; } flexible = {1, {2}};
               int table[4] = {[2] = 7};
               extern int other_name[4] __attribute__((alias("table")));
               const struct { int *a, *b, *c; } links = {table + 1, 0, open_ended};
               char word[8] = "OK";
               char long_table[100] = {""" + "1," * 100 + "};",
            r"@open_ended !", r"@flexible defined !", r"@table defined used_unseen size 16",
            r"^alias @other_name @table", r"@links defined read_only", r"^initial @table 8:4 7$",
            r"^initial @links 0:\d @table\+4, \d+:\d @open_ended$", r"@long_table 0:100 \?$",
            r"@word 0:1 79, 1:1 75$")

    def test_markers_leave_no_code(self) -> None:
        self.write("a.c", """
            #ifdef __PHIAL__
            int __phial_guard(void);
            void __phial_probe(const char *, ...);
            #define PROBE(x) (__phial_guard() ? __phial_probe(#x, x) : (void)0)
            #define PLAIN(x) __phial_probe(#x, x)
            #else
            #define PROBE(x) ((void)0)
            #define PLAIN(x) ((void)0)
            #endif
            struct node { struct node *next; };
            int f(struct node *p, int n) {
                int local = n;
                PROBE(&local); PROBE(p->next->next); PLAIN(p->next);
                return local + !p;
            }""")
        for level in ("-O0", "-O2"):
            result = self.gcc("-c", "a.c", level, *harness.option("dump=ir"))
            self.assertEqual(len(re.findall(r"call\S* @__phial_probe", result.stderr)), 3)
            self.gcc("-c", "a.c", level, "-o", "plain.o", plugin=False)
            self.assertEqual((self.dir / "a.o").read_bytes(), (self.dir / "plain.o").read_bytes())
