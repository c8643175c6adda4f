"""What `phial link` costs: against compiling each project of the corpus, and as a program grows.

A relink follows a line added at the top of the project's median unit, by size. PART=corpus or
PART=growth runs one half; ONLY=zlib picks projects.
"""

import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import corpus_sources
import harness
import large_program
from corpus_sources import Unit
from measure import Run, measure

REPEATS = 3
TENTHS = 1, 2, 5, 10


def checked(run: Run) -> Run:
    if run.status not in (0, 1):
        sys.exit(f"{run.stderr}exit status {run.status}")
    return run


def link(inputs: list[Path], summaries: Path, earlier: Path | None, repeats: int) -> Run:
    def once() -> Run:
        summaries.unlink(missing_ok=True)
        if earlier:
            shutil.copy(earlier, summaries)
        return checked(measure([harness.TOOL, "link", "--stats", "-o", summaries,
                                f"--report={summaries}.report", *inputs]))

    return min((once() for _ in range(repeats)), key=lambda run: run.seconds)


def relink(inputs: list[Path], changed: Path, summaries: Path, repeats: int) -> Run:
    """Every line of the changed unit moves, so all its functions and their callers are due."""
    earlier = summaries.rename(summaries.with_suffix(".earlier"))
    edited = summaries.with_suffix(".phial.json")
    edited.write_text(re.sub(r"( !(?:\d+:)?)(\d+)(:\d+)",
                             lambda place: f"{place[1]}{int(place[2]) + 1}{place[3]}",
                             changed.read_text()))
    return link([edited if path == changed else path for path in inputs], summaries, earlier,
                repeats)


def median(inputs: list[Path]) -> Path:
    return sorted(inputs, key=lambda path: path.stat().st_size)[len(inputs) // 2]


def statistic(run: Run, name: str) -> int:
    return int(re.findall(rf" {name}=(\d+)", run.stderr)[0])


def measure_project(name: str, units: list[Unit], folder: Path) -> None:
    compiling = 0.0
    inputs = [folder / f"{number}.phial.json" for number in range(len(units))]
    for unit, sidecar in zip(units, inputs):
        words: list[harness.Argument] = ["-O2", *unit.flags, unit.file, "-o", folder / "unit.o"]
        compiling += checked(measure([*shlex.split(harness.GCC), "-c", *words])).seconds
        checked(measure(harness.gcc_command(*harness.option(f"json={sidecar}", "disable=all"), "-S",
                                            *words, "-O0")))
    first = link(inputs, folder / "summaries", None, REPEATS)
    findings = len(harness.findings((folder / "summaries.report").read_text()))
    again = relink(inputs, median(inputs), folder / "summaries", REPEATS)
    print(f"{name:10}{len(units):6}{compiling:10.2f}{first.seconds / compiling:8.1%}"
          f"{again.seconds / compiling:8.1%}{again.seconds / first.seconds:9.2f}"
          f"{statistic(again, 'analysed'):8} of {statistic(first, 'analysed'):<6}{findings:8}",
          flush=True)


def corpus() -> None:
    units = corpus_sources.load()
    print("project    units  gcc -O2 s    link  relink  of link   analysed again  findings")
    for name in dict.fromkeys(unit.project for unit in units):
        with tempfile.TemporaryDirectory() as scratch:
            measure_project(name, [unit for unit in units if unit.project == name], Path(scratch))


def growth() -> None:
    sidecars = large_program.load()
    print("    lines  units  functions  link s  peak MB  relink s  summaries MB")
    for tenths in TENTHS:
        chosen = [sidecar for number, sidecar in enumerate(sidecars) if number % 10 < tenths]
        inputs = [sidecar.path for sidecar in chosen]
        with tempfile.TemporaryDirectory() as scratch:
            summaries = Path(scratch, "summaries")
            first = link(inputs, summaries, None, 1)
            size = summaries.stat().st_size / 1e6
            again = relink(inputs, median(inputs), summaries, 1)
        print(f"{sum(sidecar.lines for sidecar in chosen):9,}{len(chosen):7}"
              f"{statistic(first, 'analysed'):11,}{first.seconds:8.1f}{first.megabytes:9.0f}"
              f"{again.seconds:10.1f}{size:14.1f}", flush=True)


if __name__ == "__main__":
    for part in corpus, growth:
        if os.environ.get("PART", part.__name__) == part.__name__:
            part()
