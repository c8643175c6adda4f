"""Each row of the verdict table is named for the code that it is meant for."""

import re
from pathlib import Path

from harness import ROOT, TestCase, findings, option

CASE = ROOT / "testsuite/cases/witness/assumptions.c"
TABLE = ROOT / "plugin/verdict/verdict.c"
# Only a function that is too large for the budget gets this row.
OUT_OF_BUDGET = "a path exists, though none was found within the budget"


def marked_lines() -> dict[int, str]:
    """By line: the first words of the row that the case expects there."""
    return {number: mark[1] for number, line in enumerate(CASE.read_text().splitlines(), 1)
            if (mark := re.search(r"/\* assumes: (.*?) \*/", line))}


class Assumptions(TestCase):
    def verdicts(self, source: Path) -> list[tuple[int, str]]:
        result = self.gcc(*option("dump=verdicts", "level=2"), "-c", source, "-o", "out.o")
        return [(int(line), verdict) for line, verdict
                in re.findall(r"^.*:(\d+): in '.*?', on '.*?': (.*)", result.stderr, re.M)]

    def test_each_marked_line_gets_its_row(self) -> None:
        verdicts = self.verdicts(CASE)
        for number, words in marked_lines().items():
            with self.subTest(words):
                self.assertIn(f"; {words}",
                              "".join(verdict for line, verdict in verdicts if line == number))

    def test_each_row_has_an_example(self) -> None:
        rows = re.findall(r'\{\w+,\s+"(.*?)"\}', TABLE.read_text())
        examples = tuple(marked_lines().values())
        self.assertEqual([row for row in rows if not row.startswith(examples)], [OUT_OF_BUDGET])

    def test_a_fault_without_a_witness_is_no_warning_at_level_one(self) -> None:
        """The sum is even, which only a walk through all 2^40 paths would show."""
        steps = "".join(f"    if (flags[{i}])\n        sum += {2 << i % 20};\n" for i in range(40))
        source = self.write("even.c", "int even(const int *flags, int *other)\n{\n"
                            f"    int sum = 0;\n{steps}"
                            "    int *chosen = 0;\n    if (sum != 12345)\n        chosen = other;\n"
                            "    return *chosen;\n}\n")
        verdicts = [verdict for _, verdict in self.verdicts(source)]
        self.assertTrue(verdicts)
        self.assertFalse([verdict for verdict in verdicts if verdict.startswith("level 1")])

    def test_a_callee_stops_at_its_first_null_argument(self) -> None:
        self.write("pair.c", "static int sum(int *a, int *b)\n{\n    int first = *a;\n"
                             "    return first + *b;\n}\n"
                             "int pair(int *key, int *value)\n{\n"
                             "    return !key && !value ? sum(key, value) : 0;\n}\n")
        self.assertEqual([found.message for found in findings(self.gcc("-c", "pair.c").stderr)],
                         ["dereference of null pointer 'key' in 'sum'"])
