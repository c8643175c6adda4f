"""The runner fails what is wrong: a copy of it is run on tests written to fail."""

import shutil
import sys

import harness

FAULTY = "void free(void *);\nint f(char *p)\n{\n    free(p);\n    return *p; %s\n}\n"
EXPECTED = "/* expect: use-after-free */"
SCRIPT = "import harness\nclass Some(harness.TestCase):\n    def test_it(self):\n        %s\n"


class Runner(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        shutil.copy(harness.ROOT / "testsuite/run.py", self.write("testsuite/run.py", ""))
        shutil.copy(harness.__file__, self.write("testsuite/scripts/harness.py", ""))

    def totals(self, *arguments: str, status: int, build: harness.Argument = harness.BUILD) -> str:
        env = {"PYTHONPATH": str(self.dir / "testsuite/scripts"), "PHIAL_BUILD": str(build)}
        result = self.command(sys.executable, "testsuite/run.py", *arguments, status=status,
                              env=env)
        return "; ".join(line for line in result.stdout.splitlines() if line[:1].isdigit())

    def test_cases(self) -> None:
        self.write("testsuite/cases/a/right.c", FAULTY % EXPECTED)
        wrong = {"extra": FAULTY % "", "missing": f"int i; {EXPECTED}\n", "broken": "int",
                 "other": FAULTY % "/* expect: leak */", "unfixed": FAULTY % f"{EXPECTED} // FIXED",
                 "optimised": f"#ifdef __OPTIMIZE__\n{FAULTY % ''}#endif\n",
                 "flags": FAULTY % f"{EXPECTED} /* flags: -w */"}
        for name, source in wrong.items():
            self.write(f"testsuite/cases/b/{name}.c", source)
        self.assertEqual(self.totals(status=1), f"1 passed, {len(wrong)} failed")
        self.assertEqual(self.totals("cases/a", status=0), "1 passed, 0 failed")
        self.assertEqual(self.totals("no-such-name", status=1), "")

    def test_scripts(self) -> None:
        self.write("testsuite/scripts/test_right.py", SCRIPT % "self.command('true')")
        wrong = {"status": SCRIPT % "self.command('false')", "empty": "", "syntax": "def",
                 "exit": SCRIPT % "import os; os._exit(0)"}
        for name, source in wrong.items():
            self.write(f"testsuite/scripts/test_{name}.py", source)
        self.assertEqual(self.totals(status=1), f"1 passed, {len(wrong)} failed")

    def test_a_missing_tool_is_counted(self) -> None:
        self.write("testsuite/scripts/test_tool.py", SCRIPT % "self.require('no-such-tool')")
        self.assertEqual(self.totals(status=0), "1 skipped; 0 passed, 0 failed")
        self.assertEqual(self.totals("--no-skips", status=1), "0 passed, 1 failed")

    def test_unit_programs(self) -> None:
        summary = "echo '50%%: Checks: 2, Failures: %d, Errors: 0'; exit %d"
        programs = {"right": summary % (0, 0), "wrong": summary % (1, 1), "leak": summary % (0, 23),
                    "mute": "true"}
        for name, body in programs.items():
            self.write(f"testsuite/unit/{name}_test.c", "")
            self.write(f"out/testsuite/unit/{name}_test", f"#!/bin/sh\n{body}\n").chmod(0o755)
        self.assertEqual(self.totals("unit/", status=1, build=self.dir / "out"),
                         "5 passed, 3 failed")
        self.assertEqual(self.totals("sanitized/", status=1, build=self.dir / "out"),
                         "0 passed, 4 failed")
