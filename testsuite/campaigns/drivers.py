"""Check the labels of the cases by running them, without the plugin.

    make campaign-drivers [FLAGS='leak more-clean/'] [CASES=FOLDER]

Each case with a DRIVER main is built and run. A bug must show the labelled kind of fault under
ASan or, failing that, Valgrind. Its FIXED form must run clean under ASan and under the tool that
showed the fault, and a correct program under both.
"""

import os
import re
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import harness
import labelled
from corpus import in_parallel


class Detector(NamedTuple):
    name: str
    flags: list[str]
    launcher: list[str]
    complaint: str  # matches any report
    faults: dict[str, str]  # how it words the fault of each check that it can see


NULL_PAGE = r"0x0*[0-9a-f]{1,3}\b"
OPEN_FILE = r"Open file descriptor \d+.*\n==\d+== +at "
ASAN = Detector(
    "ASan", ["-fsanitize=address,pointer-compare,pointer-subtract"],
    ["env", "ASAN_OPTIONS=detect_leaks=1:detect_stack_use_after_return=1:"
     "detect_invalid_pointer_pairs=1:allocator_may_return_null=1", "LSAN_OPTIONS="],
    r"ERROR: \w+Sanitizer.*",
    {"leak": r"detected memory leaks",
     "use-after-free": r"heap-use-after-free",
     "double-free": r"attempting double-free",
     "invalid-free": r"attempting free on address which was not malloc",
     "mismatched-free": r"attempting free on address which was not malloc",
     "dangling-stack": r"stack-use-after-(return|scope)",
     "null-dereference": rf"SEGV on unknown address {NULL_PAGE}",
     "out-of-bounds": r"buffer-(over|under)flow",
     "overlap": r"param-overlap",
     "read-only-write": rf"SEGV on unknown address (?!{NULL_PAGE}).*\n.*caused by a WRITE",
     "unrelated-pointers": r"invalid-pointer-pair"})
# It sees into the C library, and knows unset values and open files. A stream that is lost, or given
# to free, shows by its descriptor.
VALGRIND = Detector(
    "Valgrind", [],
    ["valgrind", "-q", "--leak-check=full", "--show-leak-kinds=definite", "--track-fds=yes",
     "--read-inline-info=no"],
    rf"(?m)^==\d+== (Invalid|Mismatched|Source and|Process term|.*uninitialised|.*definitely).*"
    rf"|{OPEN_FILE}",
    {"leak": rf"definitely lost|{OPEN_FILE}",
     "use-after-free": r"Invalid (read|write)(?s:.*)free'd",
     "double-free": r"Invalid free(?s:.*)free'd",
     "invalid-free": r"Invalid free",
     "mismatched-free": rf"Invalid free|{OPEN_FILE}",
     "uninitialized-pointer": r"uninitialised value"})
DETECTORS = (ASAN, VALGRIND)

# Why no tool can confirm the bugs of a check, or one case. Their FIXED forms are still run.
UNCONFIRMABLE = {
    "assertion": "without the plugin an assertion leaves no code",
}


class Ran(NamedTuple):
    output: str
    trouble: str  # empty if it ran clean


def run(case: labelled.Case, detector: Detector, *defines: str) -> Ran:
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "case")
        built = harness.run(*harness.gcc_command(
            "-O0", "-g", "-w", "-fno-builtin", "-pthread", "-DDRIVER", *defines, *detector.flags,
            case.path, "-o", program, plugin=False))
        if built.returncode:
            sys.exit(f"{built.stderr}drivers: {case.name} does not build")
        result = harness.run("prlimit", "--cpu=20", "--core=0", *detector.launcher, program,
                             cwd=Path(scratch))
    complaint = re.search(detector.complaint, result.stderr)
    status = f"exit status {result.returncode}" if result.returncode else ""
    trouble = complaint[0].splitlines()[0] if complaint else status
    return Ran(result.stderr, trouble and f"{detector.name}: {trouble}")


def troubles(case: labelled.Case, detectors: list[Detector], *defines: str) -> list[str]:
    return list(filter(None, (run(case, detector, *defines).trouble for detector in detectors)))


def examine(case: labelled.Case) -> tuple[str, str]:
    """The verdict, and what there is to say about it."""
    if not case.labels:
        found = troubles(case, list(DETECTORS))
        return ("wrong", f"the correct program fails: {found[0]}") if found else ("clean", "")
    check = min(case.labels)[1]
    shown_by, instead = None, []
    for detector in (each for each in DETECTORS if check in each.faults):
        ran = run(case, detector)
        if re.search(detector.faults[check], ran.output):
            shown_by = detector
            break
        instead.append(ran.trouble or f"{detector.name}: nothing")
    if found := troubles(case, [ASAN, VALGRIND] if shown_by is VALGRIND else [ASAN], "-DFIXED"):
        return "wrong", f"the FIXED form fails: {found[0]}"
    if shown_by:
        return f"confirmed by {shown_by.name}", ""
    if reason := UNCONFIRMABLE.get(case.path.name) or UNCONFIRMABLE.get(check):
        return "unconfirmed", reason
    return "wrong", f"no {check} shows; {'; '.join(instead) or 'no tool knows that check'}"


def main() -> bool:
    if not shutil.which("valgrind"):
        sys.exit("drivers: Valgrind is missing: 'make deps campaign-drivers' installs it")
    os.environ.pop("VALGRIND_OPTS", None)
    cases = labelled.with_drivers(sys.argv[1:])
    results = in_parallel(examine, cases)
    for case, (verdict, remark) in zip(cases, results):
        if remark:
            print(f"{verdict}: {case.name}: {remark}")
    total = Counter(verdict for verdict, _ in results)
    verdicts = ("clean", *(f"confirmed by {each.name}" for each in DETECTORS),
                "unconfirmed", "wrong")
    print(f"{len(cases)} cases:", ", ".join(f"{total[verdict]} {verdict}" for verdict in verdicts))
    return bool(cases) and not total["wrong"]


if __name__ == "__main__":
    sys.exit(not main())
