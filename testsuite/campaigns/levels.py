"""Score the labelled cases at each level, whatever flags they name for `make check`.

    make campaign-levels [FLAGS='more-'] [CASES=FOLDER]

A bug is found if its line gets its warning. Any warning on a correct program, or on the FIXED form
of a bug, is a false alarm. It fails only if a compile does.
"""

import os
import sys
from collections import Counter

import harness
import labelled
from corpus import in_parallel

LEVELS = (1, 2)
ROWS = {"bugs": "bugs found", "repaired": "repaired programs with a false alarm",
        "correct": "correct programs with a false alarm"}


def warnings(case: labelled.Case, level: int, *defines: str) -> set[tuple[int, str]]:
    result = harness.run(*harness.gcc_command(*harness.option(f"level={level}"), *defines, "-S",
                                              case.path, "-o", os.devnull))
    if result.returncode:
        sys.exit(f"{result.stderr}levels: {case.name} does not compile")
    return {(finding.line, finding.check) for finding in harness.findings(result.stderr)}


def score(case: labelled.Case, level: int) -> dict[str, bool]:
    if not case.labels:
        return {"correct": bool(warnings(case, level))}
    return {"bugs": case.labels <= warnings(case, level),
            "repaired": bool(warnings(case, level, "-DFIXED"))}


def main() -> bool:
    runs = [(case, level) for case in labelled.with_drivers(sys.argv[1:]) for level in LEVELS]
    hits, sizes = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    for (case, level), scores in zip(runs, in_parallel(lambda run: score(*run), runs)):
        for row, hit in scores.items():
            sizes[row, level] += 1
            hits[row, level] += hit
            if hit != (row == "bugs"):
                print(f"level {level}: {'false alarm' if hit else 'missed'}: {case.name}")
    print("| |", " | ".join(f"level {level}" for level in LEVELS), "|")
    print("|---|" + "--:|" * len(LEVELS))
    for row, title in ROWS.items():
        print(f"| {title}, of {sizes[row, LEVELS[0]]} |",
              " | ".join(str(hits[row, level]) for level in LEVELS), "|")
    return bool(runs)


if __name__ == "__main__":
    sys.exit(not main())
