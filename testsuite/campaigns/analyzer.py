"""Compares phial's warnings with those that the tests of GCC's -fanalyzer expect.

    make campaign-analyzer [FLAGS='malloc-1.c pattern-*']

Reads gcc.dg/analyzer (Debian: gcc-12-source), lists each disagreement and prints the counts.
doc/analyzer-tests.md gives the method. It fails only if the plugin breaks a compile.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import harness

CACHE = Path(os.environ.get("PHIAL_CORPUS", "~/.cache/phial-corpus")).expanduser() / "analyzer"

# The analyzer's words for each of our checks. The first that matches decides.
KINDS = {
    "unchecked-result": r"possibly-NULL|possible-null",
    "null-dereference": r"dereference of NULL|use of NULL|analyzer-null-",
    "double-free": r"double[- ]",
    "use-after-free": r"use after|use-after-free",
    "invalid-free": r"not on the heap|on the stack|unallocated object|free-of-non-heap",
    "mismatched-free": r"should have been deallocated|mismatch",
    "leak": r"leak",
}
LEVELS = (harness.option("level=1"), harness.option("level=2", "enable=unchecked-result"))
COLUMNS = ("expected", "level 1", "level 2 only", "missed", "extra at 1", "extra at 2 only")

DIRECTIVE = re.compile(r'\{\s*dg-(warning|bogus|message)\s+"((?:[^"\\]|\\.)*)"(.*)')
# A few tests expect a warning with dg-message, which is otherwise for notes.
WARNING_AS_MESSAGE = re.compile(r"leak of|double-")
LINE_REFERENCE = re.compile(r"\}\s*(\.[-+]\d+|\w+)\s*\}")
OPTIONS = re.compile(r'dg-(?:additional-)?options\s+"([^"]*)"')
# Of a test's own options, those that change what its source means.
LANGUAGE_OPTION = re.compile(r"-std=|-D|-f(no-)?(builtin|exceptions|non-call|openmp|.*signed-char)")


class Mark(NamedTuple):
    line: int
    check: str
    words: str = ""


class Warned(NamedTuple):
    mark: Mark
    path: tuple[int, ...]
    message: str


class Verdict(NamedTuple):
    column: str
    mark: Mark
    remark: str = ""


def programs(patterns: list[str]) -> list[Path]:
    if not CACHE.exists():
        archive = next(Path("/usr/src/gcc-12").glob("gcc-12*.tar.xz"), None)
        if not archive:
            sys.exit("analyzer: install gcc-12-source first")
        CACHE.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.mkdtemp(dir=CACHE.parent)
        subprocess.run(["tar", "xf", archive, "-C", scratch, "--strip-components=5", "--wildcards",
                        "*/gcc/testsuite/gcc.dg/analyzer"], check=True)
        os.rename(scratch, CACHE)
    return sorted({path for pattern in patterns or ["*.c"] for path in CACHE.rglob(pattern)})


def marks(lines: list[str], directive: str) -> list[Mark]:
    """The dg-warning or dg-bogus lines about our checks, those marked xfail included."""
    named = {name: number for number, line in enumerate(lines, 1)
             for name in re.findall(r"dg-line\s+(\w+)", line)}
    found: set[Mark] = set()
    for number, line in enumerate(lines, 1):
        match = DIRECTIVE.search(line)
        if not match:
            continue
        is_warning = match[1] == "message" and WARNING_AS_MESSAGE.match(match[2])
        if directive != ("warning" if is_warning else match[1]):
            continue
        if reference := LINE_REFERENCE.search(match[3]):
            where = reference[1]
            number = number + int(where[1:]) if where[0] == "." else named.get(where, number)
        checks = [check for check, words in KINDS.items() if re.search(words, match[2])]
        found.update(Mark(number, check, match[2]) for check in checks[:1])
    return sorted(found)


def warnings(output: str, name: str) -> list[Warned]:
    found = []
    for report in re.split(r"^(?=.*: warning: )", output, flags=re.M):
        path = tuple(map(int, re.findall(rf"^{re.escape(name)}:(\d+):\d+: note: ", report, re.M)))
        found += [Warned(Mark(line, check), path, message)
                  for file, line, check, message in harness.findings(report)
                  if file == name and check in KINDS]
    return found


def pair(lines: list[str], expected: list[Mark], warned: list[Warned]) -> dict[Mark, Warned]:
    """Gives each expectation at most one warning of its kind, the closest matches first."""
    ends = [number for number, line in enumerate(lines, 1) if line.startswith("}")]

    def function(line: int) -> int:
        return sum(end < line for end in ends)

    closeness: list[Callable[[int, Warned], bool]] = [
        lambda line, warning: line == warning.mark.line,
        lambda line, warning: line in warning.path,
        lambda line, warning: function(line) == function(warning.mark.line),
        lambda line, warning: function(line) in map(function, warning.path),
    ]
    pairs: dict[Mark, Warned] = {}
    for is_close in closeness:
        for mark in expected:
            for warning in warned:
                if (mark not in pairs and warning not in pairs.values()
                        and mark.check == warning.mark.check and is_close(mark.line, warning)):
                    pairs[mark] = warning
    return pairs


def compare(lines: list[str], first: list[Warned], second: list[Warned]) -> list[Verdict]:
    expected, bogus = marks(lines, "warning"), marks(lines, "bogus")
    certain, likely = pair(lines, expected, first), pair(lines, expected, second)
    verdicts = [Verdict("level 1" if mark in certain else
                        "level 2 only" if mark in likely else "missed", mark) for mark in expected]
    seen = {warning.mark for warning in first}
    added = [warning for warning in second if warning.mark not in seen]
    for column, warned, pairs in (("extra at 1", first, certain),
                                  ("extra at 2 only", added, likely)):
        extra = [warning for warning in warned if warning not in pairs.values()]
        denied = pair(lines, bogus, extra).values()
        verdicts += [Verdict(column, warning.mark, warning.message +
                             (" (dg-bogus)" if warning in denied else "")) for warning in extra]
    return verdicts


def examine(program: Path) -> tuple[str, list[Verdict]]:
    name, source = str(program.relative_to(CACHE)), program.read_text(errors="replace")
    lines = source.split("\n")
    if not (marks(lines, "warning") or marks(lines, "bogus") or re.search(r"alloc|free", source)):
        return "on other subjects", []
    flags = [flag for options in OPTIONS.findall(source) for flag in options.split()
             if LANGUAGE_OPTION.match(flag)]
    common = ["-S", "-o", os.devnull, "-fdiagnostics-plain-output", *flags, name]
    found = []
    for level in LEVELS:
        ours = harness.run(*harness.gcc_command(*level, *common), cwd=CACHE)
        if ours.returncode:
            plain = harness.run(*harness.gcc_command(*common, plugin=False), cwd=CACHE)
            return "rejected by the plain compiler" if plain.returncode else "failed", []
        found.append(warnings(ours.stderr, name))
    return "compared", compare(lines, found[0], found[1])


def print_table(totals: Counter[tuple[str, str]]) -> None:
    print("| check |", " | ".join(COLUMNS), "|")
    print("|---" * (len(COLUMNS) + 1) + "|")
    for check in [*KINDS, "all"]:
        print(f"| {check} |", " | ".join(str(totals[check, column]) for column in COLUMNS), "|")


def main() -> int:
    chosen = programs(sys.argv[1:])
    files: Counter[str] = Counter()
    totals: Counter[tuple[str, str]] = Counter()
    with ThreadPoolExecutor(int(os.environ.get("PHIAL_JOBS", "1"))) as pool:
        for program, (status, verdicts) in zip(chosen, pool.map(examine, chosen)):
            name = program.relative_to(CACHE)
            files[status] += 1
            if status == "failed":
                print(f"failed: {name}", flush=True)
            for column, (line, check, _), remark in verdicts:
                columns = [column] if column.startswith("extra") else [column, "expected"]
                totals.update((row, each) for row in (check, "all") for each in columns)
                if column != "level 1":
                    print(f"{name}:{line}: {column}: [{check}] {remark}".rstrip(), flush=True)
    print_table(totals)
    print("files:", ", ".join(f"{count} {status}" for status, count in sorted(files.items())))
    return int(files["failed"] > 0 or not files["compared"])


if __name__ == "__main__":
    sys.exit(main())
