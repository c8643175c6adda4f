"""Baselines, from recording one to the gate that it keeps green."""

import json
import shlex

import harness
from sidecars import finding, sidecar

BUG = """\
#include <stdlib.h>
int run(int *p, int n)
{
    if (n == 1) {
        free(p);
        return *p;
    }
    return 0;
}
"""
REFORMATTED = """\
#include <stdlib.h>
int added(void) { return 1; }

int
run (int *p, int n) { if (n == 1) { free (p); return
\t* p; } return 0; }
""".replace("\n", "\r\n")
TWIN = BUG.replace("{\n", "{\n    if (n == 2) { free(p); return *p + 2; }\n", 1)


class Gate(harness.TestCase):
    def record(self, *sources: str, cwd: str = ".") -> None:
        for source in sources:
            self.gcc(*harness.option("json"), "-c", source, "-o", f"{source}.o", cwd=cwd)
        self.phial("baseline", "-o", "phial.baseline", ".")

    def gate(self, source: str, cwd: str = ".") -> list[int]:
        """The lines that fail the build. The command must agree with the compiler."""
        baseline, unit = self.dir / "phial.baseline", self.dir / "gate.json"
        result = self.gcc(*harness.option(f"baseline={baseline}", f"json={unit}"), "-Werror", "-S",
                          source, cwd=cwd, status=None)
        lines = [found.line for found in harness.findings(result.stderr)]
        self.assertEqual(result.returncode, 1 if lines else 0, result.stderr)
        for words in ["report"], ["report", f"--baseline={baseline}"]:
            report = self.phial(*words, unit, status=result.returncode).stdout
            self.assertEqual([found.line for found in harness.findings(report)], lines)
        return lines

    def fingerprints(self, name: str) -> list[str]:
        unit = json.loads((self.dir / name).read_text())
        return [one["fingerprint"] for one in unit["findings"] + unit["silenced"]]

    def test_it_survives_reformatting_and_another_checkout(self) -> None:
        for marker in "README", ".git/HEAD":
            self.write(f"one/{marker}", "")
            self.write("one/src/a.c", BUG)
            self.record("src/a.c", cwd="one")
            source = self.write("two/src/a.c", REFORMATTED)
            (self.dir / "out").mkdir(exist_ok=True)
            for name, cwd in [("a.c", "two/src"), ("../two/src/a.c", "out"), (str(source), ".")]:
                self.assertEqual(self.gate(name, cwd), [])
                self.assertEqual(self.fingerprints("gate.json"),
                                 self.fingerprints("one/src/a.c.o.phial.json"))

    def test_a_new_bug_fails_it(self) -> None:
        self.write("a.c", BUG)
        self.record("a.c")
        self.write("a.c", BUG + "void more(int *p) { free(p); free(p); }\n")
        self.assertEqual(self.gate("a.c"), [10])
        self.write("a.c", TWIN)
        self.assertEqual(self.gate("a.c"), [4])
        self.assertEqual(len(set(self.fingerprints("gate.json"))), 2)

    def test_a_namesake_in_another_folder_is_new(self) -> None:
        self.write(".git/HEAD", "")
        for name in "a.c", "x/a.c", "y/a.c":
            self.write(name, BUG)
        self.record("a.c", "x/a.c")
        self.assertEqual([self.gate(name) for name in ("a.c", "x/a.c", "y/a.c")], [[], [], [6]])

    def test_a_generated_file_in_another_build_folder(self) -> None:
        self.write(".git/HEAD", "")
        for folder in "debug", "release":
            self.write(f"{folder}/CMakeCache.txt", "")
            self.write(f"{folder}/generated.c", BUG)
        self.record("generated.c", cwd="debug")
        self.assertEqual(self.gate("generated.c", "release"), [])

    def test_recording_from_a_gated_build_keeps_the_entries(self) -> None:
        self.write("a.c", BUG)
        self.record("a.c")
        self.gate("a.c")
        self.assertEqual(self.phial("baseline", "-o", "-", "gate.json").stdout,
                         (self.dir / "phial.baseline").read_text())

    def test_as_people_save_it(self) -> None:
        self.write("a.c", BUG)
        self.record("a.c")
        text = (self.dir / "phial.baseline").read_text()
        for variant in [text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16"),
                        text.replace("\n", " \n\n").rstrip().encode(), (text + text).encode(),
                        b"# caf\xe9\n" + text.encode()]:
            self.write("phial.baseline", variant)
            self.assertEqual(self.gate("a.c"), [])

    def test_a_bad_baseline_fails_even_a_clean_unit(self) -> None:
        self.write("a.c", "int x;\n")
        self.write("cut", "phial-baseline 1\n")
        self.write("s", sidecar(self.dir))
        for name, cause in ("cut", "cut:1: the baseline is truncated"), ("no", "no: No such file"):
            self.assertIn(cause, self.gcc(*harness.option(f"baseline={name}"), "-c", "a.c",
                                          status=1).stderr)
            self.assertIn(cause, self.phial("report", "--baseline", name, "s", status=2).stderr)


class Upkeep(harness.TestCase):
    def record(self, functions: str, *words: str) -> str:
        """Each letter is a function with a leak."""
        self.write("s", sidecar(self.dir, *(finding(line=line, function=name)
                                            for line, name in enumerate(functions, 1))))
        self.phial("baseline", "-o", "b", *words, "s")
        return (self.dir / "b").read_text()

    def functions(self) -> str:
        lines = (self.dir / "b").read_text().splitlines()
        return "".join(line.split()[1] for line in lines if line.startswith("a.c"))

    def test_the_order_of_the_source_does_not_matter(self) -> None:
        self.assertEqual(self.record("hfg"), self.record("fgh"))

    def test_stale_entries_are_listed_and_pruned(self) -> None:
        self.record("fg")
        self.write("s", sidecar(self.dir, finding(function="g")))
        self.assertEqual(self.phial("report", "--baseline=b", "s").stdout,
                         "b:2: note: stale entry, no longer occurs: "
                         "leak in 'f' (a.c): leak of 'p'\n")
        self.record("gh", "--prune")
        self.assertEqual(self.functions(), "g")

    def test_remarks_stay_with_their_entries(self) -> None:
        self.write("b", "# top\n" + self.record("g").replace("a.c g", "# why\na.c g"))
        self.assertRegex(self.record("fg"), r"^# top\nphial-baseline 1\na.c f .*\n# why\na.c g")

    def test_a_failed_or_killed_run_leaves_it_whole(self) -> None:
        old = self.record("f")
        self.write("broken", "{")
        self.phial("baseline", "-o", "b", "s", "broken", status=2)
        self.write("s", sidecar(self.dir, *(finding(line=line) for line in range(1, 200))))
        # The limit on a file's size kills it in the middle of writing.
        killed = self.command("sh", "-c", "ulimit -c 0; ulimit -f 1; "
                              f"exec {shlex.quote(str(harness.TOOL))} baseline -o b s", status=None)
        self.assertNotEqual(killed.returncode, 0)
        self.assertEqual((self.dir / "b").read_text(), old)

    def test_branches_merge(self) -> None:
        self.require("git")
        versions = {"base": "bdfh", "ours": "abfh", "theirs": "bdfi", "neighbour": "bcdfh"}
        for name, functions in versions.items():
            self.write(name, self.record(functions))
        self.write("b", self.command("git", "merge-file", "-p", "ours", "base", "theirs").stdout)
        self.assertEqual((self.dir / "b").read_text(), self.record("abfi"))

        merge = ["git", "merge-file", "-p", "ours", "base", "neighbour"]
        self.write("b", self.command(*merge, status=1).stdout)
        self.assertIn("b:4: unresolved merge conflict",
                      self.phial("report", "--baseline=b", "s", status=2).stderr)
        self.write("b", self.command(*merge, "--union").stdout)
        self.record("abcfh", "--prune")
        self.assertEqual(self.functions(), "abcfh")
