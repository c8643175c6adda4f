"""Suppressions, on which the compiler, the sidecar and the commands must agree."""

import json
import os

import harness

INCLUDE = "#include <stdlib.h>\n"
IGNORE = "/* phial-ignore(double-free): a test */"


def twice(name: str) -> str:
    return f"void {name}(int *p) {{ free(p); free(p); }}"


class Silencing(harness.TestCase):
    def check(self, lines: list[int], silencers: list[str], *flags: str) -> str:
        """Compiles a.c, and returns what the compiler said."""
        stderr = self.gcc(*harness.option("json"), *flags, "-Werror", "-c", "a.c",
                          status=1 if lines else 0).stderr
        unit = json.loads((self.dir / "a.o.phial.json").read_text())
        self.assertEqual([found.line for found in harness.findings(stderr)], lines)
        self.assertEqual([one["line"] for one in unit["findings"]], lines)
        self.assertEqual([one["by"] for one in unit["silenced"]], silencers)
        # The sidecar alone must be enough.
        for source in list(self.dir.rglob("*.[ch]")):
            source.unlink()
        for command in "report", "link":
            output = self.phial(command, ".", status=1 if lines else 0).stdout
            self.assertEqual([found.line for found in harness.findings(output)], lines, command)
        return stderr

    def test_comments(self) -> None:
        lines = [INCLUDE.strip(), f"{twice('a')} {IGNORE}", twice("b"), IGNORE, twice("c"),
                 twice("d") + " // phial-ignore(leak): another check"]
        for ending, encoding in ("\n", "utf-8"), ("\r\n", "utf-8-sig"):
            self.write("a.c", ending.join(lines).encode(encoding))
            self.check([3, 6], ["comment", "comment"])

    def test_a_mistaken_comment_is_pointed_out(self) -> None:
        self.write("a.c", f"{INCLUDE}{twice('a')} /* phial-ignore(double_free): typo */\n")
        self.assertIn("did you mean 'double-free'", self.check([2], []))

    def test_comments_in_headers_and_macros(self) -> None:
        self.write("include/h.h", f"""{INCLUDE}
            {twice('in_header')} {IGNORE}
            #define QUIET(p) do {{ free(p); \\
                {IGNORE} \\
                free(p); }} while (0)
            #define LOUD(p) do {{ free(p); free(p); }} while (0)
            #define OUTER(p) QUIET(p)
            """)
        self.write("a.c", f"""#include "h.h"
            void a(int *p) {{ QUIET(p); }}
            void b(int *p) {{ OUTER(p); }}
            void c(int *p) {{ LOUD(p); }} {IGNORE}
            void d(int *p) {{ LOUD(p); }}
            """)
        self.check([5], ["comment"] * 4, "-Iinclude")

    def test_pragmas(self) -> None:
        self.write("a.c", f"""{INCLUDE}{twice('a')}
            #pragma GCC diagnostic push
            #pragma GCC diagnostic ignored "-Wanalyzer-double-free"
            {twice('b')}
            int c(int *p) {{ free(p); return *p; }}
            #pragma GCC diagnostic pop
            {twice('d')}
            """)
        self.check([2, 6, 8], ["compiler"])

    def test_no_warnings_and_system_headers(self) -> None:
        self.write("a.c", INCLUDE + twice("a"))
        self.check([], ["compiler"], "-w")
        self.write("system/h.h", INCLUDE + twice("a") + "\n")
        self.write("a.c", f"#include <h.h>\n\n{twice('b')}")
        self.check([3], ["compiler"], "-isystem", "system")

    def test_exclusions(self) -> None:
        self.write("vendor/z/h.h", INCLUDE + twice("a") + "\n")
        self.write("a.c", f'#include "vendor/z/h.h"\n\n{twice("b")}')
        self.check([3], ["exclude"], *harness.option("exclude=*.gen.c", "exclude=vendor"))


class Sidecars(harness.TestCase):
    def test_latin_1_and_hostile_names(self) -> None:
        name = os.fsdecode(b'a "b" <script>caf\xe9.c')
        self.write(name, f"{INCLUDE}// voilà\n{twice('a')} /* é */\n{twice('b')} {IGNORE}\n"
                   'const char *s(void) { return "é\\0\\1"; }'.encode("latin-1"))
        self.gcc(*harness.option("json=s"), "-c", name, "-o", "a.o")
        found, = json.loads((self.dir / "s").read_bytes())["findings"]
        self.assertEqual((found["file"], found["code"][-7:]), ('a "b" <script>café.c', "/* é */"))
        for form in "json", "sarif", "gitlab", "html":
            self.phial("report", f"--format={form}", "-o", form, "s", status=1)
            if form != "html":
                json.loads((self.dir / form).read_bytes())
        page = (self.dir / "html").read_text(encoding="utf-8")
        self.assertIn("// voilà", page)
        self.assertEqual(page.count("<script>"), 1)
        self.phial("baseline", "-o", "b", "s")
        self.phial("link", "--baseline=b", "s")
        self.gcc(*harness.option("baseline=b"), "-Werror", "-c", name, "-o", "a.o")

    def test_an_unwritable_sidecar(self) -> None:
        self.write("a.c", "int x;\n")
        self.assertIn("cannot write the sidecar no/s: No such file or directory",
                      self.gcc(*harness.option("json=no/s"), "-c", "a.c", status=1).stderr)

    def test_linked_objects_carry_every_unit_once(self) -> None:
        self.write("h.h", f"{INCLUDE}static {twice('shared')}\n")
        for name in "a", "b":
            self.write(f"{name}.c", f'#include "h.h"\n{twice(name)}\nvoid *{name}_use = shared;\n')
        self.gcc(*harness.option("json", "embed"), "-fPIC", "-c", "a.c", "b.c")
        self.gcc("-shared", "-nostdlib", "a.o", "b.o", "-o", "lib.so", plugin=False)
        for path in "lib.so", ".":
            output = self.phial("report", path, status=1).stdout
            self.assertEqual([found.file for found in harness.findings(output)],
                             ["a.c", "b.c", "h.h"])
