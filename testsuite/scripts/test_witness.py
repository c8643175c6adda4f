"""What a warning says of its witness: the steps of the path, the assumptions and the verdict."""

import re

import harness
from harness import option

HEADER = """\
#include <stdlib.h>
struct picture { char *luma, *chroma; };
void fatal(const char *message);
"""
BRANCH = """\
void convert(char *row, int depth)
{
    if (depth != 8)
        free(row);
    row[0] = 0;
}
"""
FAILURE = """\
int create(struct picture *picture)
{
    char *luma = malloc(64);
    if (!luma)
        return -1;
    char *chroma = calloc(1, 32);
    if (!chroma)
        return -1;
    *picture = (struct picture){luma, chroma};
    return 0;
}
"""
HANDLER = """\
void clear(char *row)
{
    if (!row)
        fatal("no row");
    *row = 0;
}
"""
IMPOSSIBLE = """\
void order(char *row, int a, int b, int c)
{
    if (a < b && b < c)
        free(row);
    if (c < a)
        *row = 0;
}
"""


class Unit(harness.TestCase):
    def compile(self, source: str, *settings: str) -> str:
        self.write("a.h", HEADER)
        self.write("a.c", source)
        return self.gcc(*option(*settings), "-fdiagnostics-path-format=separate-events",
                        "-include", "a.h", "-c", "a.c").stderr


class Paths(Unit):
    def steps(self, source: str, *settings: str) -> list[tuple[int, str]]:
        notes = re.findall(r"^a\.c:(\d+):\d+: note: \(\d+\) (.*)", self.compile(source, *settings),
                           re.M)
        return [(int(line), message) for line, message in notes]

    def test_a_deciding_branch_shows_its_condition_and_its_side(self) -> None:
        self.assertEqual(self.steps(BRANCH), [(3, "when 'depth != 8' is true"),
                                              (4, "'row' is freed here"), (5, "used here")])
        self.assertIn((3, "when 'depth != 8' is false"),
                      self.steps(BRANCH.replace("free(row);", "row++; else free(row);")))

    def test_a_branch_that_decides_nothing_is_left_out(self) -> None:
        source = BRANCH.replace("{", "{ if (depth > 99) rand();")
        self.assertEqual(self.steps(source), self.steps(BRANCH))

    def test_a_switch_shows_its_case(self) -> None:
        source = ("void convert(char *row, int depth) { free(row);\n"
                  "switch (depth) { case 8: rand(); break; case 16: *row = 0; } }\n")
        self.assertIn((2, "when 'depth' is 16"), self.steps(source))

    def test_the_call_that_fails_is_named(self) -> None:
        self.assertEqual([step for step in self.steps(FAILURE) if "fails" in step[1]],
                         [(6, "when 'calloc' fails")])

    def test_the_store_that_made_the_alias_is_shown(self) -> None:
        source = ("void share(struct picture *picture, char *plane) {\n"
                  "picture->luma = plane;\nfree(plane);\n*picture->luma = 0; }\n")
        self.assertEqual(self.steps(source), [(2, "'picture->luma' gets the value of 'plane'"),
                                              (3, "'plane' is freed here"), (4, "used here")])

    def test_level_2_ends_with_what_it_assumes(self) -> None:
        self.assertEqual(self.steps(HANDLER), [])
        self.assertEqual(self.steps(HANDLER, "level=2")[-2:],
                         [(5, "dereferenced here"),
                          (5, "this assumes that an error handler returns")])

    def test_a_finding_of_level_1_reads_the_same_at_level_2(self) -> None:
        self.assertEqual(self.steps(FAILURE, "level=2"), self.steps(FAILURE))
        self.assertNotIn("assumes", self.compile(FAILURE, "level=2"))


class Leaks(Unit):
    def test_the_member_is_named(self) -> None:
        output = self.gcc("-c", harness.ROOT / "testsuite/formats/picture.c").stderr
        self.assertEqual([finding.message for finding in harness.findings(output)],
                         ["leak of 'p.chroma' (allocated by 'malloc')",
                          "leak of 'p.chroma' (allocated by 'picture_init')",
                          "leak of 'p.chroma' (allocated as 'plane')",
                          "leak of 'p->chroma' (allocated by 'malloc')"])


class Verdicts(Unit):
    SOURCE = BRANCH + FAILURE + HANDLER + IMPOSSIBLE
    VERDICTS = [
        "a.c:5: in 'convert', on 'row': level 1",
        "a.c:14: in 'create', on 'luma': level 1; an allocation fails",
        "a.c:22: in 'clear', on 'row': level 2; an error handler returns",
        "a.c:29: in 'order', on 'row': silent; a path exists, though every one tried is impossible",
    ]

    def verdicts(self, output: str) -> list[str]:
        return re.findall(r"a\.c:\d+: in '.*", output)

    def test_the_dump_lists_candidates_that_get_no_warning_too(self) -> None:
        self.assertEqual(self.verdicts(self.compile(self.SOURCE)), [])
        for level, lines in (1, [5, 14]), (2, [5, 14, 22]):
            output = self.compile(self.SOURCE, "dump=verdicts", f"level={level}")
            self.assertCountEqual(self.verdicts(output), self.VERDICTS)
            self.assertEqual([finding.line for finding in harness.findings(output)], lines)

    def test_a_link_lists_them_apart_from_its_report(self) -> None:
        self.compile(self.SOURCE, "json")
        plain = self.phial("link", ".", status=1)
        listed = self.phial("link", "--verdicts", ".", status=1)
        self.assertEqual(self.verdicts(plain.stderr), [])
        self.assertCountEqual(self.verdicts(listed.stderr), self.VERDICTS)
        self.assertEqual(listed.stdout, plain.stdout)

    def test_the_manual_has_the_table(self) -> None:
        source = (harness.ROOT / "plugin/verdict/verdict.c").read_text()
        rows = [(words, level.replace("LEVEL_SILENT", "silent")) for level, words
                in re.findall(r'\[ASSUME_\w+\] =\s+\{(\w+),\s+"(.*?)"\}', source)]
        self.assertEqual(len(rows), source.count("[ASSUME_"))
        manual = (harness.ROOT / "doc/design.md").read_text()
        section = manual.partition("# The verdict\n")[2].partition("\n## ")[0]
        self.assertCountEqual(re.findall(r"^\| (.*?) \| (1|2|silent) \|", section, re.M), rows)
