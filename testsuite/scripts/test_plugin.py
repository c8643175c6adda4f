"""The plugin as GCC loads it: options, other languages and compilers, and the sidecar."""

import json
import re

import harness

SOURCE = "int first(int *p) { return *p; }\n"
MAIN = "int main(void) { return 0; }\n"
JSON = harness.option("json")


class Loading(harness.TestCase):
    def test_a_mistyped_option_fails_with_a_suggestion(self) -> None:
        self.write("a.c", SOURCE)
        result = self.gcc("-c", "a.c", *harness.option("enable=leek"), status=1)
        self.assertIn("error: phial: unknown check 'leek'; did you mean 'leak'?", result.stderr)
        self.assertFalse((self.dir / "a.o").exists())

    def test_the_manual_describes_every_option_and_stage(self) -> None:
        text = self.gcc("-fsyntax-only", "-xc", "-", *harness.option("help")).stderr
        options, stages = text.split("\nChecks:")[0], text.split("\nStages:")[1]
        names = re.findall(r"^  ([\w-]+)", options, re.M) + stages.split()
        self.assertLessEqual({"level", "audit", "points-to"}, set(names))
        manual = (harness.ROOT / "doc/options.md").read_text()
        self.assertEqual([name for name in names if f"`{name}" not in manual], [])

    def cxx(self, *arguments: str, stdin: str = "") -> harness.Result:
        if "/" not in self.gcc("-print-prog-name=cc1plus").stdout:
            self.skipTest("this GCC has no C++ compiler")
        return self.gcc(*arguments, stdin=stdin)

    def test_only_c_gets_the_macro(self) -> None:
        self.assertIn("1\n", self.gcc("-E", "-P", "-xc", "-", stdin="__PHIAL__").stdout)
        self.assertIn("__PHIAL__", self.cxx("-E", "-P", "-xc++", "-", stdin="__PHIAL__").stdout)

    def test_cxx_compiles_unharmed(self) -> None:
        self.write("a.cc", "#include <stdlib.h>\nstruct s { ~s(); };\n"
                           "void f(void *p) { s x; free(p); free(p); }\n")
        self.assertEqual(self.cxx("-O2", "-Werror", "-c", "a.cc", *JSON).stderr, "")
        self.gcc("-O2", "-c", "a.cc", "-o", "plain.o", plugin=False)
        self.assertEqual((self.dir / "a.o").read_bytes(), (self.dir / "plain.o").read_bytes())
        self.assertEqual(list(self.dir.glob("*.json")), [])

    def test_another_gcc_is_refused_with_the_command_that_rebuilds(self) -> None:
        other = "gcc-12" if self.gcc("-dumpversion").stdout.startswith("11") else "gcc-11"
        self.require(other)
        result = self.command(other, f"-fplugin={harness.PLUGIN}", "-c", "-xc", "-", status=1)
        self.assertIn(f"make clean all TARGET_GCC={other}\n", result.stderr)

    def test_a_source_with_errors_gets_only_those(self) -> None:
        self.write("a.c", "int *f(void) { int x; if (y) return &x; return z(; }\nint g( {\n")
        self.assertEqual(self.gcc("-c", "a.c", *JSON, status=1).stderr,
                         self.gcc("-c", "a.c", plugin=False, status=1).stderr)

    def test_a_model_attribute_needs_a_string(self) -> None:
        result = self.gcc("-c", "-xc", "-", stdin="__attribute__((phial_model(1))) void f(void);",
                          status=1)
        self.assertIn("a model is a string", result.stderr)


class SidecarPath(harness.TestCase):
    def sidecars(self, *arguments: str, stdin: str = "") -> list[str]:
        sources = {"a.c": SOURCE, "m.c": MAIN, "x/a.c": "int x;", "y/a.c": "int y;"}
        for name, text in sources.items():
            self.write(name, text)
        self.gcc(*JSON, *arguments, stdin=stdin)
        found = sorted(self.dir.rglob("*.json"))
        for path in found:
            self.assertIsInstance(json.loads(path.read_text())["format"], int)
            path.unlink()
        return [str(path.relative_to(self.dir)) for path in found]

    def test_beside_the_output(self) -> None:
        self.assertEqual(self.sidecars("-c", "x/a.c"), ["a.o.phial.json"])
        self.assertEqual(self.sidecars("-c", "a.c", "-ox/it's b.obj"), ["x/it's b.obj.phial.json"])
        self.assertEqual(self.sidecars("-S", "-pipe", "a.c"), ["a.s.phial.json"])
        self.assertEqual(self.sidecars("-c", "-flto", "a.c", "m.c"),
                         ["a.o.phial.json", "m.o.phial.json"])
        self.assertEqual(self.sidecars("-c", "-xc", "-", "-o", "in.o", stdin=SOURCE),
                         ["in.o.phial.json"])

    def test_one_for_each_source_of_a_program(self) -> None:
        self.assertEqual(self.sidecars("a.c", "m.c", "-flto", "-o", "x/prog"),
                         ["x/prog-a.phial.json", "x/prog-m.phial.json"])
        self.assertEqual(len(self.sidecars("x/a.c", "y/a.c", "m.c")), 3)

    def test_none_without_an_object(self) -> None:
        self.write("h.h", "static inline " + SOURCE)
        for arguments in (["-c", "a.c", "-o", "/dev/null"], ["-S", "a.c", "-o", "-"],
                          ["-E", "a.c"], ["-fsyntax-only", "a.c"], ["h.h"]):
            self.assertEqual(self.sidecars(*arguments), [], arguments)

    def test_a_given_path_serves_without_an_object(self) -> None:
        self.assertEqual(self.sidecars("-c", "a.c", "-o", "/dev/null",
                                       *harness.option("json=y/out.json")), ["y/out.json"])


class Embedding(harness.TestCase):
    def section(self, file: str) -> bytes:
        dump = self.command("readelf", "-x", ".phial", file).stdout
        return bytes.fromhex("".join(line[13:48] for line in dump.splitlines()
                                     if line.startswith("  0x")))

    def test_objects_and_programs_hold_the_sidecars(self) -> None:
        self.write("a.c", 'const char *f(void) { return "\\"é%\\\\1"; }')
        self.write("m.c", "const char *f(void);\nint main(void) { return *f(); }")
        for flags in (["-O0"], ["-flto"], ["-flto", "-ffat-lto-objects"]):
            with self.subTest(flags):
                self.gcc("-c", "a.c", "m.c", *flags, *harness.option("json", "embed"))
                texts = [(self.dir / f"{name}.o.phial.json").read_bytes() for name in "am"]
                self.assertEqual(self.section("a.o"), texts[0])
                self.gcc("a.o", "m.o", "-o", "prog", "-Wl,--gc-sections", *flags)
                self.assertIn(self.section("prog"), (texts[0] + texts[1], texts[1] + texts[0]))
                self.assertNotIn(".phial", self.command("readelf", "-lW", "prog").stdout)
