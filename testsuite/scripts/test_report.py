"""phial report: its inputs, its formats and what it says of bad input."""

import json
import os
import pty
import subprocess
from pathlib import Path
from urllib.parse import unquote

import jsonschema  # type: ignore[import]

import harness
from sidecars import Json, finding, sidecar, step

HOSTILE = 'dir with "quotes"/<script>alert(1)<\\script> 100%é.c'
# What the published schema of SARIF 2.1.0 requires of the objects that phial writes, by the member
# that holds them. PHIAL_SARIF_SCHEMA may name a copy of the schema to validate against as well.
SARIF_REQUIRES = {
    "runs": {"tool"}, "tool": {"driver"}, "driver": {"name"}, "rules": {"id"},
    "invocations": {"executionSuccessful"}, "toolConfigurationNotifications": {"message"},
    "results": {"message"}, "message": {"text"}, "shortDescription": {"text"}, "help": {"text"},
    "codeFlows": {"threadFlows"}, "threadFlows": {"locations"},
    "physicalLocation": {"artifactLocation"},
}
SARIF_MINIMA = {"startLine": 1, "startColumn": 1, "nestingLevel": 0, "ruleIndex": 0}
URI = r"^(file://)?([\w./~-]|%[0-9A-F]{2})+$"


class Inputs(harness.TestCase):
    def places(self, *paths: str) -> list[tuple[str, int]]:
        output = self.phial("report", *paths, status=1).stdout
        return [(found.file, found.line) for found in harness.findings(output)]

    def embed(self, name: str, *sidecars: str) -> None:
        self.write("section", "\0\0".join(sidecars))
        self.gcc("-c", "-xassembler", "-", "-o", name, plugin=False,
                 stdin='.section .phial,""\n.incbin "section"\n')

    def test_a_folder_is_merged_in_source_order(self) -> None:
        self.write("out/z.o.phial.json", sidecar(self.dir, finding("a.c", 10), finding("a.c", 9)))
        self.write("out/deep/a.o.phial.json", sidecar(self.dir, finding("b.c", 1)))
        self.write("out/package.json", "not ours")
        self.write("out/script.a", "GROUP(libc.so)")
        (self.dir / "out/loop").symlink_to(".")
        self.assertEqual(self.places("out"), [("a.c", 9), ("a.c", 10), ("b.c", 1)])

    def test_a_finding_in_a_header_is_reported_once(self) -> None:
        self.write("a.phial.json", sidecar(self.dir / "x", finding("../inc/h.h")))
        self.write("b.phial.json", sidecar(self.dir, finding("./inc/h.h")))
        self.write("c.phial.json", sidecar(Path("/"), finding(f"{self.dir}/inc/h.h")))
        self.assertEqual(self.places("."), [("inc/h.h", 3)])

    def test_one_unit_that_shows_a_finding_outweighs_one_that_does_not(self) -> None:
        self.write("a.phial.json", sidecar(self.dir, silenced=[finding(by="compiler")]))
        self.assertEqual(self.phial("report", ".").stdout, "")
        self.write("b.phial.json", sidecar(self.dir, finding()))
        self.assertEqual(self.places("."), [("a.c", 3)])

    def test_objects_and_archives(self) -> None:
        self.embed("a.o", sidecar(self.dir, finding("a.c")), sidecar(self.dir, finding("b.c")))
        self.embed("a-rather-long-name.o", sidecar(self.dir, finding("c.c")))
        self.gcc("-c", "-xc", "-", "-o", "plain.o", plugin=False, stdin="int x;")
        members = ["plain.o", "a.o", "a-rather-long-name.o"]
        (self.dir / "lib").mkdir()
        self.command("ar", "rcs", "lib/fat.a", *members, "section")
        self.command("ar", "rcsT", "lib/thin.a", *members)
        self.assertEqual(self.places("a.o"), [("a.c", 3), ("b.c", 3)])
        for path in "lib/fat.a", "lib/thin.a", ".":
            self.assertEqual(self.places(path), [("a.c", 3), ("b.c", 3), ("c.c", 3)])

    def test_truncated_objects_and_archives(self) -> None:
        self.embed("a.o", sidecar(self.dir, finding()))
        self.command("ar", "rc", "a.a", "a.o")
        for name in "a.o", "a.a":
            whole = (self.dir / name).read_bytes()
            for length in 20, 100, len(whole) // 2, len(whole) - 1:
                self.write(f"cut-{name}", whole[:length])
                self.assertRegex(self.phial("report", f"cut-{name}", status=2).stderr,
                                 r"cut-a\.\S+: byte \d+: truncated or damaged")

    def test_bad_sidecars_leave_the_output_alone(self) -> None:
        whole = sidecar(self.dir, finding(path=[step("a.c", 1, "here")]))
        self.write("report.txt", "old")
        for contents, expected in [
            ("", "s:1:1: the sidecar is empty"),
            (whole[:40], "s:1:40: the sidecar is truncated"),
            ("int main;", "s:1:3: not a valid sidecar"),
            ('{"name": "other"}', "s:1:1: not a phial sidecar"),
            ("[" * 100000, "maximum parsing depth"),
            ('{"format": 2}', "newer format 2"),
            ('{"format": 1, "findings": 3}', "s: findings: expected a list"),
            (whole.replace('"line": 1', '"line": -1'), "s: findings[0].path[0].line: expected"),
        ]:
            self.write("s", contents)
            self.assertIn(expected, self.phial("report", "-o", "report.txt", "s", status=2).stderr)
        self.assertEqual((self.dir / "report.txt").read_text(), "old")

    def test_nothing_to_read_is_not_a_clean_result(self) -> None:
        self.assertIn("no sidecar found", self.phial("report", ".", status=2).stderr)
        self.assertIn("gone: No such file", self.phial("report", "gone", status=2).stderr)

    def test_a_sidecar_saved_by_an_editor(self) -> None:
        text = json.dumps(json.loads(sidecar(self.dir, finding())), indent=1).replace("\n", "\r\n")
        for encoding in "utf-8", "utf-8-sig", "utf-16":
            self.write("s", text.encode(encoding))
            self.assertEqual(self.places("s"), [("a.c", 3)])

    def test_exclusions(self) -> None:
        self.write("s", sidecar(self.dir, finding("vendor/z/a.c"), finding("src/vendor.c")))
        self.assertEqual(self.places("--exclude", "vendor", "s"), [("src/vendor.c", 3)])
        self.phial("report", "--exclude=vendor", "--exclude=src/*.c", "s")

    def test_comments_count_for_a_unit_compiled_without_its_source(self) -> None:
        self.write("a.c", "\n\nf(); /* phial-ignore(leak): owned by f */\n")
        self.write("remote", sidecar(self.dir, finding()))
        self.write("local", sidecar(self.dir, finding(code="g();")))
        self.phial("report", "remote")
        self.phial("report", "local", status=1)

    def test_progress_shows_only_on_a_terminal(self) -> None:
        for n in range(4):
            self.write(f"{n}.phial.json", sidecar(self.dir))
        self.assertEqual(self.phial("report", ".").stderr, "")
        reader, terminal = pty.openpty()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, terminal)
        subprocess.run([harness.TOOL, "report", self.dir], stderr=terminal, check=True)
        shown = b""
        while not shown.endswith(b"\n"):
            shown += os.read(reader, 4096)
        self.assertRegex(shown, rb"\rphial: reading 2/4 \(50%\).*\r +\rphial: 0 findings")


class Arguments(harness.TestCase):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.phial("--version").stdout, r"^phial \d+\.\d+")
        self.assertIn("baseline", self.phial("help").stdout)
        self.assertIn("--format FORMAT", self.phial("help", "report").stdout)

    def test_mistakes(self) -> None:
        self.write("s", sidecar(self.dir, finding()))
        for words, expected in [
            ("", "usage:"),
            ("reprot s", "did you mean 'report'"),
            ("report", "expected PATH..."),
            ("report --fromat=json s", "did you mean '--format'"),
            ("report --format=sariff s", "did you mean 'sarif'"),
            ("report s -o", "'--output' needs a value"),
            ("report -o no/such/out s", "cannot write no/such/out: No such file"),
            ("report -o /dev/full s", "No space left"),
            ("baseline s", "-o FILE"),
        ]:
            self.assertIn(expected, self.phial(*words.split(), status=2).stderr)


class Formats(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        path = [step("src/a.c", 1, "freed here", function="drop", depth=1),
                step("src/a.c", 4, "used {0}; see [x](1)")]
        self.write("s", sidecar(
            self.dir,
            finding("src/a.c", 4, "use-after-free", "use of 'p'", path=path, column=10,
                    code="\tf(\"é\", *p);"),
            finding(HOSTILE, 0, "own-rule", "\x1b[2J\nforged", column=0, level=2)))

    def report(self, form: str, *words: str) -> str:
        return self.phial("report", f"--format={form}", *words, "s", status=1).stdout

    def test_text(self) -> None:
        self.assertEqual(self.report("text"), f"""\
{HOSTILE}: In function 'run':
{HOSTILE}: warning: ?[2J?forged [phial-own-rule]
src/a.c: In function 'run':
src/a.c:4:10: warning: use of 'p' [phial-use-after-free] [CWE-416]
    4 | \tf("é", *p);
      | \t       ^
  (1) src/a.c:1: freed here
  (2) src/a.c:4: used {{0}}; see [x](1)
""")

    def test_json_is_an_input_too(self) -> None:
        merged = self.report("json")
        self.assertEqual([one["file"] for one in json.loads(merged)["findings"]],
                         [HOSTILE, "src/a.c"])
        self.write("s", merged)
        self.assertEqual(self.report("json"), merged)

    def test_files_are_named_from_the_top_of_the_checkout(self) -> None:
        (self.dir / ".git").mkdir()
        (self.dir / "src").mkdir()
        for word, expected in ("--", "src/a.c"), ("--root=.", "a.c"):
            output = self.phial("report", "--format=gitlab", word, "../s", cwd="src", status=1)
            self.assertEqual(json.loads(output.stdout)[1]["location"],
                             {"path": expected, "lines": {"begin": 4}})

    def check_sarif(self, member: str, value: object) -> None:
        if isinstance(value, list):
            self.assertTrue(value or member not in ("threadFlows", "locations"), member)
            for element in value:
                self.check_sarif(member, element)
        elif isinstance(value, dict):
            self.assertLessEqual(SARIF_REQUIRES.get(member, set()), set(value), member)
            for name, inner in value.items():
                self.check_sarif(name, inner)
        elif member == "uri":
            self.assertRegex(str(value), URI)
        elif member == "level":
            self.assertIn(value, ["none", "note", "warning", "error"])
        elif member in SARIF_MINIMA:
            self.assertTrue(isinstance(value, int) and value >= SARIF_MINIMA[member], member)

    def sarif(self, *words: str) -> Json:
        log = json.loads(self.report("sarif", *words))
        self.assertEqual(log["version"], "2.1.0")
        self.check_sarif("", log)
        if schema := os.environ.get("PHIAL_SARIF_SCHEMA"):
            jsonschema.validate(log, json.loads(Path(schema).read_text()))
        run: Json = log["runs"][0]
        return run

    def test_sarif(self) -> None:
        run = self.sarif()
        own, freed = run["results"]
        for result in own, freed:
            self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"],
                             result["ruleId"])
            self.assertRegex(result["partialFingerprints"]["phial/v1"], r"^[0-9a-f]{16}-1$")
        artifact = own["locations"][0]["physicalLocation"]["artifactLocation"]
        self.assertEqual(unquote(artifact["uri"]), HOSTILE)
        self.assertEqual(run["originalUriBaseIds"][artifact["uriBaseId"]]["uri"],
                         self.dir.as_uri() + "/")
        self.assertEqual(freed["locations"][0]["physicalLocation"]["region"],
                         {"startLine": 4, "startColumn": 9})
        steps = freed["codeFlows"][0]["threadFlows"][0]["locations"]
        self.assertEqual([(one["nestingLevel"], one["location"]["message"]["text"])
                          for one in steps], [(1, "freed here"), (0, r"used {{0}}; see \[x\](1)")])

    def test_stale_entries_are_in_every_format_for_people(self) -> None:
        self.write("old", sidecar(self.dir, finding(function="repaired")))
        self.phial("baseline", "-o", "b", "old")
        for form in "text", "json", "html":
            self.assertIn("repaired", self.report(form, "--baseline=b"))
        self.assertIn("repaired", str(self.sarif("--baseline=b")["invocations"]))
