"""phial's findings behave as any warning of GCC's does."""

import json
import re

import harness

TWICE = """#include <stdlib.h>
static void retire(char *job) { free(job); }
void finish(char *job)
{
    retire(job);
    free(job);
}
"""


class Warnings(harness.TestCase):
    def compile(self, source: str, *flags: str, status: int = 0) -> str:
        self.write("a.c", source)
        return self.gcc("-c", "a.c", *flags, status=status).stderr

    def lines(self, source: str, *flags: str) -> list[int]:
        """The lines that warn, which the sidecar must agree with."""
        output = self.compile(source, *flags, *harness.option("json"))
        lines = [found.line for found in harness.findings(output)]
        sidecar = json.loads((self.dir / "a.o.phial.json").read_text())
        self.assertEqual([found["line"] for found in sidecar["findings"]], lines)
        return lines

    def test_form_and_path(self) -> None:
        output = self.compile(TWICE, "-fdiagnostics-path-format=separate-events")
        self.assertRegex(output, r"\Aa.c: In function 'finish':\n"
                                 r"a.c:6:5: warning: .*'job'.* \[phial-double-free\] \[CWE-415\]\n")
        steps = re.findall(r"^a.c:(\d+):\d+: note: \(\d\) ", output, re.M)
        self.assertIn("5", steps)
        self.assertEqual(steps[-1], "6")

    def test_names_are_quoted_and_coloured_by_gcc(self) -> None:
        self.write("a.c", TWICE)
        output = self.gcc("-c", "a.c", "-fdiagnostics-color=always", env={"LC_ALL": "C.UTF-8"})
        self.assertGreater(output.stderr.count("‘\x1b[01m\x1b[Kjob\x1b[m\x1b[K’"), 1)

    def test_a_percent_sign_is_text(self) -> None:
        output = self.compile('void f(void) { char *p = "%s %n"; __builtin_free(p + 0); }\n'
                              'void g(void) { __builtin_free("100%s"); }',
                              "-Wno-free-nonheap-object")
        self.assertIn('"100%s"', harness.findings(output)[-1].message)

    def test_werror_and_error_fail_the_compile(self) -> None:
        for flags in (["-Werror"], ["-Werror", "-O2", "-flto"], ["-Werror=analyzer-double-free"],
                      harness.option("error=double-free"), harness.option("error=all")):
            self.assertIn("a.c:6:5: error: ", self.compile(TWICE, *flags, status=1), flags)
            self.assertFalse((self.dir / "a.o").exists())
        self.assertEqual(self.lines(TWICE, *harness.option("error=leak")), [6])

    def test_w_and_disable_silence(self) -> None:
        self.assertEqual(self.lines(TWICE, "-w"), [])
        self.assertEqual(self.lines(TWICE, *harness.option("disable=double-free")), [])
        self.assertEqual(self.lines(TWICE, "-Wno-analyzer-double-free"), [6])

    def test_system_headers(self) -> None:
        self.write("system/twice.h", TWICE)
        self.write("system/drop.h", "#define DROP(p) __builtin_free(p)\n")
        source = "#include <twice.h>\n#include <drop.h>\nvoid f(char *p) { DROP(p); DROP(p); }"
        self.assertEqual(self.lines(source, "-isystem", "system"), [3])
        self.assertEqual(self.lines(source, "-isystem", "system", "-Wsystem-headers"), [3, 6])

    def test_pragmas_cover_their_region(self) -> None:
        manual = (harness.ROOT / "doc/options.md").read_text()
        for check, body in {"double-free": "__builtin_free(p); __builtin_free(p);",
                            "uninitialized-pointer": "char *q; *q = *p;",
                            "null-dereference": "if (!p) *p = 0;"}.items():
            option = re.findall(rf"`{check}` \| `(-W[\w-]+)`", manual)[0]
            source = (f"void before(char *p) {{ {body} }}\n#pragma GCC diagnostic push\n"
                      f'#pragma GCC diagnostic ignored "{option}"\n'
                      f"void within(char *p) {{ {body} }}\n#pragma GCC diagnostic pop\n"
                      f"void after(char *p) {{ {body} }}\n")
            self.assertEqual(self.lines(source), [1, 6], check)

    def test_a_macro_warns_where_it_is_used_and_is_ignored_at_either_end(self) -> None:
        source = ("#define DROP(p) __builtin_free(p) {}\n"
                  "void f(char *p) {{ DROP(p);\nDROP(p); {} }}")
        comment = "/* phial-ignore(double-free): on purpose */"
        self.assertEqual(self.lines(source.format("", "")), [3])
        self.assertEqual(self.lines(source.format(comment, "")), [])
        self.assertEqual(self.lines(source.format("", comment)), [])

    def test_lto_warns_once(self) -> None:
        self.write("a.c", TWICE + "int main(void) { return 0; }")
        self.assertEqual(len(harness.findings(self.gcc("-O2", "-flto", "a.c").stderr)), 1)

    def test_functions_from_a_precompiled_header(self) -> None:
        self.write("h.h", "static inline void drop(char *p) { __builtin_free(p); }\n")
        self.gcc("h.h")
        source = '#include "h.h"\nvoid f(char *p) { drop(p);\ndrop(p); }'
        self.assertIn("! h.h.gch", self.compile(source, "-H", "-Winvalid-pch"))
        self.assertEqual(self.lines(source), [3])
