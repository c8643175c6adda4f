"""The runner behind `make check`: unit tests, end-to-end cases and test scripts, in parallel.

A test is chosen if one of the given words is part of its name:

  unit/NAME_test.c        sanitized/NAME_test.c
  cases/AREA/NAME.c       scripts/test_NAME.py

`WORD:PART` chooses only the methods of a script whose names contain PART.
"""

import argparse
import io
import re
import shlex
import subprocess
import sys
import time
import unittest
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import harness

TESTSUITE = harness.ROOT / "testsuite"
LEVELS = ("-O0", "-O2")
EXPECT = re.compile(r"/\* expect: ([\w-]+) \*/")
FLAGS = re.compile(r"/\* flags: (.*?) \*/", re.S)
CHECK_TOTALS = re.compile(r"^\d+%: Checks: (\d+), Failures: (\d+), Errors: (\d+)$", re.M)
SCRIPT_TOTALS = re.compile(r"^totals: (\d+) (\d+) (\d+)\n\Z", re.M)


class Outcome(NamedTuple):
    passed: int = 0
    failed: int = 0
    skipped: int = 0
    details: str = ""


Job = Callable[[], Outcome]


def run_unit(program: Path) -> Outcome:
    result = harness.run(program, cwd=harness.ROOT, env={"CK_VERBOSITY": "normal"})
    output = result.stdout + result.stderr
    totals = CHECK_TOTALS.search(result.stdout)
    checks, failed = (int(totals[1]), int(totals[2]) + int(totals[3])) if totals else (0, 0)
    if not failed and (result.returncode or not checks):
        return Outcome(checks, 1, details=f"{output}{checks} tests, status {result.returncode}\n")
    return Outcome(checks - failed, failed, details=output if failed else "")


def case_mismatch(case: Path, flags: list[str], expected: set[tuple[str, int, str]]) -> str:
    """What is wrong with one compilation of a case; nothing if it warns just as expected."""
    with TemporaryDirectory(prefix="phial-case-") as scratch:
        command = harness.gcc_command(*flags, "-c", case.name, "-o", Path(scratch, "case.o"))
        result = harness.run(*command, cwd=case.parent)
    found = {(each.file, each.line, each.check) for each in harness.findings(result.stderr)}
    problems = [f"{file}:{line}: {problem} {check}\n"
                for problem, wrong in (("missing", expected - found), ("extra", found - expected))
                for file, line, check in sorted(wrong)]
    if result.returncode:
        problems.append(f"the compiler exited with {result.returncode}\n")
    return f"with {shlex.join(flags)}:\n{''.join(problems)}{result.stderr}" if problems else ""


def run_case(case: Path) -> Outcome:
    source = case.read_bytes().decode(errors="replace")
    flags = shlex.split(" ".join(FLAGS.findall(source)))
    expected = {(case.name, number, check) for number, line in enumerate(source.split("\n"), 1)
                for check in EXPECT.findall(line)}
    variants = [(flags, expected)]
    if "FIXED" in source:
        variants.append(([*flags, "-DFIXED"], set()))
    for level in LEVELS:
        for variant, warnings in variants:
            if mismatch := case_mismatch(case, [level, *variant], warnings):
                return Outcome(failed=1, details=mismatch)
    return Outcome(passed=1)


def run_script(script: Path, methods: list[str]) -> Outcome:
    result = harness.run(sys.executable, __file__, "--script", script.stem, *methods,
                         cwd=harness.ROOT)
    totals = SCRIPT_TOTALS.search(result.stdout)
    if not totals or result.returncode:
        return Outcome(failed=1, details=result.stdout + result.stderr)
    passed, failed, skipped = map(int, totals.groups())
    details = result.stdout[:totals.start()] + result.stderr
    return Outcome(passed, failed, skipped, details if failed or skipped else "")


class ScriptResult(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        self.passed += 1


def script_main(module: str, methods: list[str]) -> None:
    """Run one script's tests in this process, and print what run_script() reads."""
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{method}*" for method in methods] or None
    runner = unittest.TextTestRunner(io.StringIO(), resultclass=ScriptResult)
    result = runner.run(loader.loadTestsFromName(module))
    assert isinstance(result, ScriptResult)
    faults = result.errors + result.failures + result.expectedFailures
    faults += [(test, "passed unexpectedly\n") for test in result.unexpectedSuccesses]
    if not result.passed and not faults and not result.skipped:
        sys.exit(f"{module} has no such tests")
    for test, trace in faults:
        print(f"{test.id()}\n{trace}", end="")
    for test, reason in result.skipped:
        print(f"skipped {test.id()}: {reason}")
    print(f"totals: {result.passed} {len(faults)} {len(result.skipped)}")


def jobs(words: list[str]) -> Iterator[tuple[str, Job]]:
    """The chosen tests. Scripts take longest, so they start first."""
    def is_chosen(name: str) -> bool:
        return not words or any(word in name for word in words)

    for script in sorted(TESTSUITE.glob("scripts/test_*.py")):
        name = f"scripts/{script.name}"
        parts = [word.partition(":") for word in words]
        methods = [method for word, _, method in parts if method and word in name]
        if is_chosen(name) or methods:
            yield name, partial(run_script, script, [] if is_chosen(name) else methods)
    for kind, folder in (("unit", harness.BUILD), ("sanitized", harness.BUILD / "sanitized")):
        for source in sorted(TESTSUITE.glob("unit/*_test.c")):
            if is_chosen(name := f"{kind}/{source.name}"):
                yield name, partial(run_unit, folder / "testsuite/unit" / source.stem)
    for case in sorted(TESTSUITE.glob("cases/**/*.c")):
        if is_chosen(name := str(case.relative_to(TESTSUITE))):
            yield name, partial(run_case, case)


def attempt(job: Job) -> tuple[Outcome, float]:
    start = time.monotonic()
    try:
        outcome = job()
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        outcome = Outcome(failed=1, details=f"{error}\n")
    return outcome, time.monotonic() - start


def report(name: str, outcome: Outcome, seconds: float) -> None:
    verdict = "FAIL" if outcome.failed else "SKIP" if outcome.skipped else "ok"
    if verdict != "ok" or not name.startswith("cases/"):
        print(f"{verdict:4} {name} ({outcome.passed} passed, {seconds:.1f} s)", flush=True)
    for line in outcome.details.splitlines():
        print(f"     {line}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--no-skips", action="store_true", help="count a skipped test as failed")
    parser.add_argument("--script", help=argparse.SUPPRESS)
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    if arguments.script:
        script_main(arguments.script, arguments.words)
        return 0

    totals = Counter[str]()
    failures = []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        names = {pool.submit(attempt, job): name for name, job in jobs(arguments.words)}
        if not names:
            sys.exit(f"no test's name contains {' or '.join(arguments.words)}")
        for future in as_completed(names):
            outcome, seconds = future.result()
            if arguments.no_skips:
                outcome = outcome._replace(failed=outcome.failed + outcome.skipped, skipped=0)
            report(names[future], outcome, seconds)
            totals.update(passed=outcome.passed, failed=outcome.failed, skipped=outcome.skipped)
            if outcome.failed:
                failures.append(names[future])
    if failures:
        print("Failed:", *sorted(failures))
    if totals["skipped"]:
        print(f"{totals['skipped']} skipped")
    print(f"{totals['passed']} passed, {totals['failed']} failed")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
