"""What users have stored must open in every later release.

The samples were written by the release that introduced their format. Never change them.
"""

import json
import re
import shutil

import harness

SAMPLES = harness.ROOT / "testsuite" / "formats"


class Compatibility(harness.TestCase):
    def test_the_sidecar_of_format_1(self) -> None:
        report = self.phial("report", "--format=json", SAMPLES / "1.phial.json", status=1)
        stored = json.loads((SAMPLES / "1.phial.json").read_text())
        self.assertEqual(json.loads(report.stdout)["findings"], stored["findings"])
        self.phial("link", SAMPLES / "1.phial.json", status=1)

    def test_the_baseline_of_format_1(self) -> None:
        baseline = SAMPLES / "1.baseline"
        self.assertEqual(self.phial("report", f"--baseline={baseline}", SAMPLES).stdout, "")
        self.gcc(*harness.option(f"baseline={baseline}"), "-Werror", "-c", SAMPLES / "queue.c")

    def test_a_baseline_of_leaks_whose_messages_name_no_member(self) -> None:
        baseline = SAMPLES / "1.leaks.baseline"
        output = self.gcc(*harness.option("json"), "-c", SAMPLES / "picture.c").stderr
        self.assertEqual(len(harness.findings(output)), baseline.read_text().count("leak of"))
        for command in ("report", "link"):
            self.assertEqual(self.phial(command, f"--baseline={baseline}", ".").stdout, "")
        self.gcc(*harness.option(f"baseline={baseline}"), "-Werror", "-c", SAMPLES / "picture.c")

    def test_the_embedded_sidecar_of_format_1(self) -> None:
        self.gcc("-c", SAMPLES / "1.embedded.s", "-o", "queue.o", plugin=False)
        for command in ("report", "link"):
            output = self.phial(command, "queue.o", status=1)
            self.assertIn("[phial-use-after-free]", output.stdout + output.stderr)

    def test_the_summaries_and_models_of_format_1(self) -> None:
        if self.gcc("-E", "-P", self.write("size.c", "__SIZEOF_POINTER__")).stdout.strip() != "8":
            self.skipTest("the sample is for 64-bit pointers")
        options = harness.option(f"summaries={SAMPLES}/1.summaries", f"models={SAMPLES}/1.models")
        output = self.gcc(*options, "-c", SAMPLES / "client.c").stderr
        lines = enumerate((SAMPLES / "client.c").read_text().splitlines(), 1)
        self.assertEqual([(finding.line, finding.check) for finding in harness.findings(output)],
                         [(number, check) for number, line in lines
                          for check in re.findall(r"expect: ([\w-]+)", line)])

    def test_a_link_renews_the_summaries_of_format_1(self) -> None:
        shutil.copy(SAMPLES / "1.summaries", self.dir / "app.summaries")
        self.gcc(*harness.option("json"), "-c", SAMPLES / "library.c", "-o", "library.o")
        self.phial("link", "-o", "app.summaries", ".")
        self.assertIn(str(SAMPLES / "library.c"), (self.dir / "app.summaries").read_text())
