"""Whether `phial report` takes time in proportion to its input.

It merges 1,000 and 10,000 copies of a real sidecar, each made a different unit. Every unit has two
findings of its own, and one in a header that all share.
"""

import tempfile
from pathlib import Path

import harness
from measure import measure

COUNTS = 1000, 10000
REPEATS = 3
HEADER = """\
#include <stdlib.h>
struct node { struct node *next; char *name; int value; };
int shared(struct node *node) { free(node); return node->value; }
"""
FAULTS = """\
#include "shared.h"
int first(struct node *node) { free(node); return node->value; }
void second(struct node *node) { free(node->name); free(node->name); }
"""
CORRECT = """\
int sum{}(struct node *node) {{ int sum = 0; for (; node; node = node->next) sum += node->value;
                              return sum; }}
"""


def compile_unit(folder: Path) -> str:
    (folder / "shared.h").write_text(HEADER)
    (folder / "UNIT.c").write_text(FAULTS + "".join(CORRECT.format(n) for n in range(10)))
    command = harness.gcc_command(*harness.option("json=unit.json"), "-c", "UNIT.c")
    result = harness.run(*command, cwd=folder)
    if len(harness.findings(result.stderr)) != 3:
        raise SystemExit(f"expected three findings:\n{result.stderr}")
    return (folder / "unit.json").read_text()


def write_units(folder: Path, template: str, count: int) -> None:
    for n in range(count):
        path = folder / str(n // 100) / f"{n}.o.phial.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(template.replace("UNIT", f"part{n // 100}/unit{n}"))


def cost(words: list[str], inputs: Path, status: int) -> tuple[float, float]:
    runs = [measure([harness.TOOL, *words, inputs]) for _ in range(REPEATS)]
    if runs[0].status != status:
        raise SystemExit(f"phial {' '.join(words)} exited with {runs[0].status}\n{runs[0].stderr}")
    return min(run.seconds for run in runs), runs[0].megabytes


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        template = compile_unit(folder)
        for count in COUNTS:
            write_units(folder / str(count), template, count)
        print(f"{len(template) / 1000:.1f} kB a sidecar; CPU seconds and peak megabytes")
        print(f"{'':18}{COUNTS[0]:>18,}{COUNTS[1]:>18,}  time ratio")
        # A baseline is named for its count, which stands for {}.
        jobs = [("baseline", ["baseline", "-o", f"{folder}/{{}}.baseline"], 0),
                ("report --baseline", ["report", f"--baseline={folder}/{{}}.baseline"], 0),
                *((f"report, {form}", ["report", f"--format={form}"], 1)
                  for form in ("text", "json", "sarif", "html"))]
        for name, words, status in jobs:
            costs = [cost([word.format(count) for word in words], folder / str(count), status)
                     for count in COUNTS]
            cells = "".join(f"{seconds:9.2f} s{megabytes:4.0f} MB" for seconds, megabytes in costs)
            print(f"{name:18}{cells}{costs[1][0] / costs[0][0]:12.1f}")


if __name__ == "__main__":
    main()
