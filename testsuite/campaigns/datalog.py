"""The rule engine against gringo, and the points-to solver and alias analysis against their rules.

  make campaign-datalog [FLAGS='PART...']    the parts are gringo, csmith and corpus
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import corpus_sources
from datalog_oracles import (HIGHEST_LIMIT, Comparison, against_gringo, compile_facts,
                             csmith_facts, query, rules_against_aliases, solver_against_rules)

RANDOM_PROGRAMS = 300
CSMITH_PROGRAMS = 30
SHOWN_DIFFERENCES = 5
TRIAL_LIMIT = "--limit=3000000"
PAST_LIMIT = "passes the limit"

# What was compared, on which input, and how it went.
Trial = tuple[str, str, Comparison]


def points_to(name: str, *sidecars: Path, linked: str = "") -> Trial:
    """Where offsets multiply beyond the limit, both sides solve the coarse problem instead."""
    if PAST_LIMIT in query(TRIAL_LIMIT, "--print=escaped", "andersen.dl", *sidecars).stderr:
        return f"coarse points-to tuples{linked}", name, solver_against_rules("--coarse", *sidecars)
    return f"points-to tuples{linked}", name, solver_against_rules(*sidecars)


def must_alias(name: str, sidecar: Path) -> Trial:
    """Calls are followed as deep as the limit allows."""
    rules = sidecar.with_suffix(".dl")
    for calls in (2, 1, 0):
        rules.write_text(f'.include "must-alias.dl"\n.depth CallString {calls + 1}\n')
        comparison = rules_against_aliases(TRIAL_LIMIT if calls else HIGHEST_LIMIT, sidecar,
                                           rules=rules)
        if PAST_LIMIT not in "".join(comparison.differences[:1]):
            break
    return f"must-alias pairs, {calls} calls deep", name, comparison


def both_oracles(name: str, sidecar: Path) -> Iterator[Trial]:
    yield points_to(name, sidecar)
    yield must_alias(name, sidecar)


def gringo(scratch: Path) -> Iterator[Trial]:
    for seed in range(RANDOM_PROGRAMS):
        yield "tuples", f"seed {seed}", against_gringo(seed, scratch)


def csmith(scratch: Path) -> Iterator[Trial]:
    for seed in range(CSMITH_PROGRAMS):
        yield from both_oracles(f"seed {seed}", csmith_facts(seed, scratch))


def corpus(scratch: Path) -> Iterator[Trial]:
    projects: dict[str, list[Path]] = {}
    for index, unit in enumerate(corpus_sources.load()):
        sidecar = compile_facts(unit.file, scratch / f"{index}.phial.json", *unit.flags)
        projects.setdefault(unit.project, []).append(sidecar)
        yield from both_oracles(unit.file, sidecar)
    for project, sidecars in projects.items():
        if len(sidecars) > 1:
            yield points_to(project, *sidecars, linked=", linked")


PARTS = {"gringo": gringo, "csmith": csmith, "corpus": corpus}


def run(part: str) -> bool:
    results: dict[str, list[Comparison]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for subject, name, comparison in PARTS[part](Path(scratch)):
            results.setdefault(subject, []).append(comparison)
            if comparison.differences:
                print(f"{part}, {name}: {len(comparison.differences)} {subject} differ",
                      *comparison.differences[:SHOWN_DIFFERENCES], sep="\n    ", flush=True)
    for subject, each in results.items():
        print(f"{part}: {len(each)} inputs, {sum(one.compared for one in each)} {subject}, "
              f"{sum(len(one.differences) for one in each)} differences", flush=True)
        if if_defined := sum(one.if_defined for one in each):
            print(f"    {if_defined} of the pairs are equal only if defined")
    return not any(one.differences for each in results.values() for one in each)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    sys.exit(not all([run(part) for part in sys.argv[1:] or PARTS]))
