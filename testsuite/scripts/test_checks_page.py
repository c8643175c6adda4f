"""doc/checks.md is true: each fault gets the warning that it shows, and each repair gets none."""

import re

import harness

PREFACE, *SECTIONS = re.split(r"^## ", (harness.ROOT / "doc/checks.md").read_text(), flags=re.M)
ENTRIES = dict(section.split("\n", 1) for section in SECTIONS)


def blocks(text: str, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```$", text, flags=re.M | re.S)


def flags(entry: str) -> list[str]:
    return re.findall(r"Needs\s+`(-fplugin-arg-[^`]*)`", entry)


class ChecksPage(harness.TestCase):
    def warnings(self, source: str, entry: str) -> list[str]:
        self.write("job.h", blocks(PREFACE, "c")[0])
        self.write("job.c", source)
        output = self.gcc(*flags(entry), "-include", "job.h", "-S", "job.c").stderr
        return [line for line in output.splitlines() if harness.findings(line)]

    def test_the_page_follows_the_catalogue(self) -> None:
        source = (harness.ROOT / "plugin/checks/finding.c").read_text()
        catalogue = re.findall(r'\{"([\w-]+)", \d+, (true|false),', source)
        self.assertEqual([(name, "false" if flags(entry) else "true")
                          for name, entry in ENTRIES.items()], catalogue)

    def test_each_fault_gets_the_warning_shown(self) -> None:
        for name, entry in ENTRIES.items():
            with self.subTest(name):
                [faulty, _], [shown] = blocks(entry, "c"), blocks(entry, "text")
                self.assertEqual({finding.check for finding in harness.findings(shown)}, {name})
                self.assertEqual(self.warnings(faulty, entry), shown.splitlines())

    def test_each_repair_is_silent(self) -> None:
        for name, entry in ENTRIES.items():
            with self.subTest(name):
                _, repaired = blocks(entry, "c")
                self.assertEqual(self.warnings(repaired, entry), [])
