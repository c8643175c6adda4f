"""Measure phial, or GCC's own analyzer, on real C code.

  make corpus-warnings   print every warning; count failed compilations and changed objects
  make corpus-cost       CPU time and peak memory against plain gcc -O2
  make corpus-seeded     plant one double free at a time in real functions

TOOL=fanalyzer measures gcc -fanalyzer, FLAGS adds compiler flags, ONLY=zlib,stb picks projects.
"""

import os
import random
import re
import shlex
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

import harness
from corpus_sources import Unit, load
from measure import Run, measure

TOOLS = {"phial": [f"-fplugin={harness.PLUGIN}"], "fanalyzer": ["-fanalyzer"]}
SEEDS = 60
# Units that compile faster than this are too noisy to be ranked one by one.
RANKED_SECONDS = 0.5
WARNING = re.compile(r"^.*warning: .*\[(?:phial-|-Wanalyzer-).*$", re.M)
FREED_TWICE = re.compile(r"double-|use-after-free")
FREE_STATEMENT = re.compile(r"^\s+free ?\(([\w.>-]+)\);\s*$")
SEED = r"{ void *seed_alias = (void *) \1; free (\1); seed_release (seed_alias); }"
SEED_HEADER = "static inline void seed_release (void *p) { __builtin_free (p); }\n"

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Compiled(NamedTuple):
    run: Run
    object: bytes


def in_parallel(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    with ThreadPoolExecutor(int(os.environ.get("PHIAL_JOBS", 1))) as pool:
        return list(pool.map(work, items))


def compile_unit(unit: Unit, flags: list[str]) -> Compiled:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "unit.o")
        run = measure([*shlex.split(harness.GCC), "-O2", *unit.flags, *flags, "-c", unit.file,
                       "-o", output])
        return Compiled(run, output.read_bytes() if output.exists() else b"")


def without_plugin(flags: list[str]) -> list[str]:
    return [flag for flag in flags if not flag.startswith("-fplugin")]


def warnings_of(runs: Iterable[Run]) -> list[str]:
    return sorted({line for run in runs for line in WARNING.findall(run.stderr)})


def warnings(tool: str, flags: list[str]) -> bool:
    def inspect(unit: Unit) -> tuple[Run, bool]:
        checked = compile_unit(unit, TOOLS[tool] + flags)
        return checked.run, checked.object != compile_unit(unit, without_plugin(flags)).object

    units = load()
    results = in_parallel(inspect, units)
    found = warnings_of(run for run, _ in results)
    failed = [f"failed: {unit.file}" for unit, (run, _) in zip(units, results) if run.status]
    changed = [f"object changed: {unit.file}"
               for unit, (run, differs) in zip(units, results) if differs and not run.status]
    lines = sum(Path(unit.file).read_bytes().count(b"\n") for unit in units)
    print(*found, *failed, *changed, f"warnings={len(found)} failed={len(failed)} "
          f"changed={len(changed)} units={len(units)} lines={lines}", sep="\n")
    return not failed and not changed


def cost_row(pairs: list[tuple[Run, Run]]) -> str:
    """One tool's columns for some units, each given as its plain run and its run with the tool."""
    cpu = sum(run.seconds for _, run in pairs) / sum(plain.seconds for plain, _ in pairs)
    ranked = [run.seconds / plain.seconds for plain, run in pairs if plain.seconds > RANKED_SECONDS]
    worst = f"{max(ranked):.2f}" if ranked else "-"
    memory = max(run.megabytes / plain.megabytes for plain, run in pairs)
    return (f"{cpu:7.3f} {worst:>6} {memory:7.2f} {sum(run.status != 0 for _, run in pairs):7} "
            f"{len(warnings_of(run for _, run in pairs)):9}")


def compare_cost(tools: list[str], flags: list[str]) -> bool:
    """Each unit is compiled every way in a row, so that all ways meet the same load."""
    def runs_of(unit: Unit) -> dict[str, Run]:
        ways = {"plain": without_plugin(flags)} | {tool: TOOLS[tool] + flags for tool in tools}
        return {name: compile_unit(unit, way).run for name, way in ways.items()}

    units = load()
    runs = in_parallel(runs_of, units)
    print("Ratios to plain gcc -O2: total CPU time, and the worst unit's CPU time and peak memory")
    print(f"{'':10} {'units':>5} {'plain s':>7} {'':10} {'cpu':>7} {'worst':>6} {'memory':>7} "
          f"{'failed':>7} {'warnings':>9}")
    for project in (*dict.fromkeys(unit.project for unit in units), "all"):
        chosen = [each for unit, each in zip(units, runs) if project in (unit.project, "all")]
        head = f"{project:10} {len(chosen):5} {sum(each['plain'].seconds for each in chosen):7.1f}"
        for tool in tools:
            print(f"{head} {tool:>10} {cost_row([(each['plain'], each[tool]) for each in chosen])}")
            head = " " * len(head)
    return not any(each["phial"].status for each in runs if "phial" in each)


def source_lines(unit: Unit) -> list[str]:
    return Path(unit.file).read_text(errors="replace").split("\n")


def compiled_lines(file: str, flags: list[str], word: str, cwd: Path | None = None) -> set[int]:
    """The numbers of the lines of a file that hold `word` after preprocessing."""
    text = harness.run(*shlex.split(harness.GCC), "-E", *flags, file, cwd=cwd).stdout
    live, number, inside = set(), 0, False
    for line in text.split("\n"):
        if marker := re.match(r'# (\d+) "(.*)"', line):
            number, inside = int(marker[1]), marker[2] == file
            continue
        if inside and word in line:
            live.add(number)
        number += 1
    return live


def seed_sites(unit: Unit) -> list[tuple[Unit, int]]:
    """The indexes of the lines `free (x);` that survive preprocessing."""
    sites = [index for index, line in enumerate(source_lines(unit)) if FREE_STATEMENT.match(line)]
    if not sites:
        return []
    live = compiled_lines(unit.file, ["-O2", *unit.flags], "free")
    return [(unit, index) for index in sites if index + 1 in live]


def finds_seed(unit: Unit, index: int, flags: list[str]) -> bool:
    """Follow a `free (x);` with a second release of x, through an alias and a helper."""
    lines = source_lines(unit)
    lines[index] = FREE_STATEMENT.sub(SEED, lines[index])
    with tempfile.TemporaryDirectory() as scratch:
        # The same file name, since libiberty's regex.c includes itself.
        mutant, header = Path(scratch, Path(unit.file).name), Path(scratch, "seed.h")
        mutant.write_text("\n".join(lines))
        header.write_text(SEED_HEADER)
        seeding = ["-iquote", str(Path(unit.file).parent), "-include", str(header)]
        run = compile_unit(unit._replace(file=str(mutant)), flags + seeding).run
    places = (f"{mutant}:{index + 1}:", f"{header}:")
    return any(line.startswith(places) and FREED_TWICE.search(line) for line in warnings_of([run]))


def seeded(tool: str, flags: list[str]) -> bool:
    sites = [site for sites in in_parallel(seed_sites, load()) for site in sites]
    chosen = random.Random(0).sample(sites, min(SEEDS, len(sites)))
    found = in_parallel(lambda site: finds_seed(*site, TOOLS[tool] + flags), chosen)
    missed = [f"missed: {unit.file}:{index + 1}"
              for (unit, index), is_found in zip(chosen, found) if not is_found]
    print(*missed, f"found={sum(found)} of={len(chosen)}", sep="\n")
    return True


def main() -> bool:
    match sys.argv[1:]:
        case ["warnings", tool, *flags] if tool in TOOLS:
            return warnings(tool, flags)
        case ["cost", tool, *flags] if tool in TOOLS:
            return compare_cost([tool], flags)
        case ["seeded", tool, *flags] if tool in TOOLS:
            return seeded(tool, flags)
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(not main())
