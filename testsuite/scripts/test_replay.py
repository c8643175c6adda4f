"""`make replay-*`, on a package of two small files that is built here."""

import sys
import unittest

import harness
import undo
import verdicts

REPLAY = harness.ROOT / "testsuite/replay/replay.py"
MAIN = """#include <stdlib.h>
char *make(void);
int local(void)
{
    char *p = malloc(1);
    free(p);
    return 0;
}
int across(void)
{
    char *p = make();
    free(p);
    return 0;
}
void release(char *p)
{
    free(p);
}
#if 0
    free(never);
#endif
int leaky(void)
{
    return malloc(1) != NULL;
}
"""
MAKE = "#include <stdlib.h>\nchar *make(void) { return malloc(1); }\n"
PACKAGE = 'folder = "tiny"\nbuild = "cc -O2 -Wall -DTINY -c main.c make.c"\n'
FIX = """[[fix]]
file = "main.c"
function = "{}"
kind = "{}"
undo = ["{}"]
what = "it goes wrong"
"""
FIXES = (("local", "leak", "6d"), ("across", "leak", "12d"), ("release", "leak", "17d"),
         ("local", "double-free", "6t6"), ("local", "null-dereference", "6d"))
LEAKY = "tiny\t{}\tmain.c:24\tleak\t{}\ta reason"


class UndoTest(unittest.TestCase):
    def undone(self, *commands: str) -> str:
        return " ".join(f"{text}{number}" for number, text in undo.apply("a\nb\nc\nd", [*commands]))

    def test_commands(self) -> None:
        self.assertEqual(self.undone(), "a1 b2 c3 d4")
        self.assertEqual(self.undone("2,3d"), "a1 d4")
        self.assertEqual(self.undone("3,4m1"), "a1 c0 d0 b2")
        self.assertEqual(self.undone("1t4", "2t0"), "b0 a1 b2 c3 d4 a0")
        self.assertEqual(self.undone("2s|b|x/.|", "2s/./y/"), "a1 x/y2 c3 d4")

    def test_numbers_are_those_of_the_untouched_file(self) -> None:
        self.assertEqual(self.undone("1d", "2d", "4m2", "3s/c//"), "d0 3")

    def test_commands_that_do_not_fit(self) -> None:
        for command in ("d", "1x", "1dd", "0d", "5d", "3,2d", "1m5", "1m", "1s/b/c/", "1s/a"):
            with self.subTest(command), self.assertRaises(ValueError):
                self.undone(command)


class MatchTest(unittest.TestCase):
    def test_each_warning_at_one_place_needs_its_own_row(self) -> None:
        rows = [verdicts.Row("p", "link", "a.c:1", "leak", "true", "")]
        warnings = [verdicts.Warned("p", "link", "a.c:1", "leak", name) for name in "xy"]
        self.assertEqual([(row.verdict, modes) for row, modes in verdicts.match(rows, warnings)],
                         [("true", {"link"}), ("?", {"link"})])
        self.assertEqual([modes for _, modes in verdicts.match(rows * 2, warnings[:1])],
                         [{"link"}, set()])


class ReplayTest(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("set/tiny/main.c", MAIN)
        self.write("set/tiny/make.c", MAKE)
        self.describe(*FIXES)

    def describe(self, *fixes: tuple[str, str, str]) -> None:
        self.write("set/tiny.toml", PACKAGE + "".join(FIX.format(*fix) for fix in fixes))

    def replay(self, command: str, *flags: str, status: int = 0, **settings: str) -> str:
        unset = dict.fromkeys(("ONLY", "SEED", "UPDATE", "LINK", "FRESH"), "")
        places = {"SET": str(self.dir / "set"), "PHIAL_REPLAY": str(self.dir / "cache")}
        result = self.command(sys.executable, REPLAY, command, "phial", *flags, status=status,
                              env=unset | places | settings)
        return result.stdout + result.stderr

    def found(self, output: str) -> list[str]:
        return [line.split("\t")[2] for line in sorted(output.splitlines()) if "\t" in line]

    def judge(self, *rows: str) -> None:
        self.write("set/verdicts.tsv", "\n".join(("\t".join(verdicts.HEADINGS), *rows, "")))

    def rows(self, name: str) -> list[str]:
        return (self.dir / "set" / name).read_text().splitlines()[1:]

    def test_a_fix_is_found_by_a_new_warning_of_its_kind(self) -> None:
        """The leak in `leaky` moves with each edit, and must not count."""
        for fresh in ("0", "0", "1"):
            output = self.replay("fixes", FRESH=fresh)
            self.assertEqual(self.found(output),
                             ["file+link", "link", "missed", "file+link", "missed"])
            self.assertIn("bugs=5 file=2 link=3 lost=0 failed=0", output)
        self.assertIn("bugs=1 file=1 link=0 lost=0", self.replay("fixes", ONLY="tiny-1", LINK="0"))

    def test_drops_are_releases_that_are_compiled(self) -> None:
        self.assertIn("bugs=3 file=1 link=2 lost=0 failed=0", self.replay("drops", UPDATE="1"))
        self.assertEqual(self.rows("found-drops.tsv"),
                         ["tiny/main.c:12\tlink", "tiny/main.c:6\tboth"])
        self.assertNotIn("new", self.replay("drops", SEED="1"))

    def test_a_bug_that_was_found_must_stay_found(self) -> None:
        self.write("set/found-fixes.tsv", "bug\treported\ntiny-2\tboth\n")
        self.assertIn("gone: tiny-2 in mode file", self.replay("fixes", status=1, UPDATE="1"))
        self.assertEqual(self.rows("found-fixes.tsv"),
                         ["tiny-1\tboth", "tiny-2\tboth", "tiny-4\tboth"])
        self.replay("fixes", ONLY="tiny-1")
        self.replay("fixes", *harness.option("disable=leak"))

    def test_a_true_warning_must_stay(self) -> None:
        self.judge(LEAKY.format("both", "true"))
        self.assertIn("file: 1 of 1 true\nlink: 1 of 1 true", self.replay("warnings"))
        self.judge(LEAKY.format("both", "true"), "tiny\tlink\tmake.c:2\tleak\ttrue\tonce")
        for update in ("0", "1"):
            self.assertIn("gone: tiny link: make.c:2", self.replay("warnings", status=1,
                                                                   UPDATE=update))

    def test_a_warning_needs_a_verdict(self) -> None:
        output = self.replay("warnings", status=1, UPDATE="1")
        self.assertIn("no verdict: tiny file: main.c:24", output)
        self.assertIn("tiny\tboth\tmain.c:24\tleak\t?\tleak of", output)
        self.assertIn("link: 0 of 1 true", output)

    def test_a_false_warning_must_be_marked(self) -> None:
        absent = "tiny\t{}\tmake.c:2\tleak\tfalse\tonce"
        self.judge(LEAKY.format("file", "doubtful"), absent.format("link"))
        self.assertIn("doubtful: tiny link: main.c:24", self.replay("warnings", status=1))
        self.replay("warnings", UPDATE="1")
        self.assertEqual(self.rows("verdicts.tsv"),
                         [LEAKY.format("both", "doubtful"), absent.format("none")])
        self.assertIn("file: 0 of 1 true", self.replay("warnings"))

    def test_a_unit_that_fails(self) -> None:
        self.describe(("local", "leak", "4d"))
        self.assertIn("failed=1", self.replay("fixes", status=1))
        self.describe(*FIXES[:1])
        self.judge(LEAKY.format("both", "true"))
        self.write("cache/tiny/source/make.c", "#error broken\n")
        for command in ("fixes", "warnings"):
            self.assertIn("#error broken", self.replay(command, "-DAGAIN", status=1))

    def test_a_link_that_fails(self) -> None:
        """Only the plugin has the option `dump`."""
        for command in ("fixes", "warnings"):
            output = self.replay(command, *harness.option("dump=ir"), status=1)
            self.assertIn("failed: link", output)

    def test_show(self) -> None:
        output = self.replay("show", ONLY="tiny-2")
        self.assertIn("     char *p = make();\n-    free(p);\n", output)
        self.assertRegex(output, r" -DTINY -iquote \S+ -c \S+/tiny-2/main.c")

    def test_mistakes_are_named(self) -> None:
        self.assertIn("no package tinny", self.replay("fixes", status=1, ONLY="tinny"))
        self.assertIn("tiny-9 is not among", self.replay("fixes", status=1, ONLY="tiny-9"))
        self.judge(LEAKY.format("both", "?"))
        self.assertIn("verdicts.tsv:2: the verdict", self.replay("warnings", status=1))
        self.describe(("local", "leak", "99d"))
        self.assertIn("tiny-1: '99d' names a line", self.replay("fixes", status=1))
