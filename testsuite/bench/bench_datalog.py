"""Andersen's rules on linked bfd against gringo, and their firings against the calculated bound.

The facts are those of --coarse: with byte offsets the answer is too large for either engine.

  bench_datalog.py [PROJECT]    another project of the corpus
"""

import hashlib
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import corpus_sources
import harness
import measure
from datalog_oracles import HIGHEST_LIMIT, RULES, compile_facts, firings, query
from datalog_peer import as_atom, column_types, translate, with_includes

GRINGO_SECONDS = 1800
OUTPUT = "may_point_to"
SOURCE = with_includes(RULES / "andersen.dl")
TYPES = column_types((RULES / "relations.dl").read_text() + SOURCE)


def extract(sidecars: list[Path], facts: Path) -> list[tuple[int, int]]:
    """Writes the facts of the linked units, and returns each step's bound and firings."""
    result = query("--cost", "--coarse", HIGHEST_LIMIT, f"--dump-facts={facts}", "andersen.dl",
                   *sidecars)
    if result.returncode:
        sys.exit(result.stderr)
    return firings(result.stdout)


def atoms_in(path: Path, name: str) -> Iterable[str]:
    with path.open() as lines:
        yield from (as_atom(name, TYPES[name], line.rstrip("\n")) for line in lines)


def digest(atoms: Iterable[str]) -> tuple[int, int]:
    """How many they are, and a sum that does not depend on their order."""
    count = total = 0
    for atom in atoms:
        count += 1
        total += int.from_bytes(hashlib.blake2b(atom.encode(), digest_size=16).digest(), "big")
    return count, total


def shown_atoms(path: Path) -> Iterable[str]:
    """In gringo's output a shown fact is the line `4 LENGTH ATOM 0`."""
    with path.open() as lines:
        yield from (line.split(" ", 2)[2][:-3] for line in lines if line.startswith("4 "))


def measure_into(output: Path, *command: harness.Argument) -> measure.Run:
    redirect = 'output=$1; shift; exec "$@" > "$output"'
    run = measure.measure(["sh", "-c", redirect, "sh", output, *command])
    if run.status:
        sys.exit(f"{command[0]} failed with status {run.status}\n{run.stderr}")
    return run


def race(facts: Path, scratch: Path) -> bool:
    program = scratch / "andersen.lp"
    with program.open("w") as out:
        out.write(f"{translate(SOURCE)}#show {OUTPUT}/{len(TYPES[OUTPUT])}.\n")
        for path in sorted(facts.iterdir()):
            out.writelines(f"{atom}.\n" for atom in atoms_in(path, path.stem))
    ours = measure_into(scratch / "ours", harness.TOOL, "query", HIGHEST_LIMIT, "-F", facts,
                        "andersen.dl")
    theirs = measure_into(scratch / "theirs", "gringo", "--warn=none", program)
    answers = [digest(atoms_in(scratch / "ours", OUTPUT)), digest(shown_atoms(scratch / "theirs"))]
    print(f"{'':12} {'tuples':>10} {'cpu s':>8} {'peak MB':>8}")
    for name, run, (count, _) in zip(("phial query", "gringo"), (ours, theirs), answers):
        print(f"{name:12} {count:10} {run.seconds:8.2f} {run.megabytes:8.0f}")
    same = answers[0] == answers[1]
    print(f"{theirs.seconds / ours.seconds:.1f} times as fast, in "
          f"{ours.megabytes / theirs.megabytes:.2f} of the memory; "
          f"{'the same' if same else 'DIFFERENT'} tuples")
    return same


def a_tenth(sidecars: list[Path]) -> list[Path]:
    """In order, each unit that still fits in a tenth of the whole."""
    room, chosen = sum(path.stat().st_size for path in sidecars) // 10, []
    for path in sidecars:
        if path.stat().st_size <= room:
            room -= path.stat().st_size
            chosen.append(path)
    return chosen


def main(project: str) -> bool:
    measure.LIMIT_SECONDS = GRINGO_SECONDS
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        sidecars = [compile_facts(unit.file, scratch / f"{index}.phial.json", *unit.flags)
                    for index, unit in enumerate(corpus_sources.load()) if unit.project == project]
        if not sidecars:
            print(f"The corpus has no units of {project}")
            return True
        print(f"andersen.dl on linked {project}")
        print(f"{'':12} {'units':>6} {'facts':>9} {'firings':>12} {'bound':>14}  steps within it")
        within = True
        for name, units in (("tenth", a_tenth(sidecars) or sidecars), ("whole", sidecars)):
            steps = extract(units, scratch / name)
            count = sum(path.read_bytes().count(b"\n") for path in (scratch / name).iterdir())
            good = sum(actual <= bound for bound, actual in steps)
            print(f"{name:12} {len(units):6} {count:9} {sum(actual for _, actual in steps):12} "
                  f"{sum(bound for bound, _ in steps):14}  {good} of {len(steps)}", flush=True)
            within &= 0 < good == len(steps)
        return race(scratch / "whole", scratch) and within


if __name__ == "__main__":
    sys.exit(not main(next((word for word in sys.argv[1:] if not word.startswith("-")), "bfd")))
