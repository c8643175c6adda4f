"""Build programs with the `audit` option, run them, and add up what the library reports."""

import re
import signal
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import harness

KINDS = ("must-alias", "no-alias", "non-null", "points-to")
AUDIT = harness.option("audit")
# Small programs: the campaign gains more from many of them than from large ones.
CSMITH = ["csmith", "--max-funcs", "4", "--max-block-depth", "3"]
CSMITH_FLAGS = ["-I/usr/include/csmith", "-DUSE_MATH_MACROS", "-Wno-overflow", "-fuse-ld=gold"]
# Some programs never end; the others take a few milliseconds.
TIME_LIMIT = """#include <sys/time.h>
__attribute__((constructor)) static void limit_time(void)
{
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 200000}, 0);
}
"""


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.counts += other.counts
        self.problems += other.problems

    def summary(self) -> str:
        keys = ("finished", "unfinished", *KINDS, "checked", "violated")
        return " ".join(f"{key}={self.counts[key]}" for key in keys)


def tally_of(name: str, run: harness.Result) -> Tally:
    """What one run printed. A false claim is printed at once, the totals only at exit."""
    tally = Tally(problems=[f"{name}: {line}" for line in run.stderr.splitlines()
                            if "false claim" in line])
    totals = re.search(r"^phial-audit: (\d+) checked, (\d+) violated\n\Z", run.stderr, re.M)
    tally.counts["finished" if totals else "unfinished"] = 1
    if totals:
        tally.counts.update(checked=int(totals[1]), violated=int(totals[2]))
        for kind, count in re.findall(rf"({'|'.join(KINDS)}) (\d+)", run.stderr.splitlines()[-2]):
            tally.counts[kind] = int(count)
    return tally


def audit_csmith(seed: int) -> Tally:
    """Every sixteenth program is optimised."""
    name = f"seed {seed}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        program = harness.run(*CSMITH, "--seed", str(seed), cwd=folder).stdout
        (folder / "a.c").write_text(program + TIME_LIMIT)
        level = "-O2" if seed % 16 == 0 else "-O0"
        built = harness.run(*harness.gcc_command(*AUDIT, *CSMITH_FLAGS, level, "a.c",
                                                 harness.AUDIT_LIBRARY), cwd=folder)
        if built.returncode:
            return Tally(problems=[f"{name}: the compile failed: {built.stderr[-400:]}"])
        run = harness.run("./a.out", cwd=folder)
    tally = tally_of(name, run)
    if run.returncode not in (0, -signal.SIGVTALRM):
        tally.problems.append(f"{name}: the program ended with {run.returncode}")
    tally.problems += [f"{name}: line {found.line}: {found.message} [{found.check}]"
                       for found in harness.findings(built.stderr)]
    return tally
