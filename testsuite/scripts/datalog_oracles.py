"""Independent answers to one question, compared. Each function returns how much was compared."""

import re
from pathlib import Path
from typing import NamedTuple

import harness
from datalog_peer import as_atom, column_types, random_program, translate

RULES = harness.ROOT / "plugin" / "datalog" / "rules"
TEST_RULES = harness.ROOT / "testsuite" / "datalog"
FIRINGS = re.compile(r"^    firings: predicted at most (\d+), actual (\d+)$", re.M)
HIGHEST_LIMIT = "--limit=2000000000"


class Comparison(NamedTuple):
    compared: int
    differences: list[str]
    if_defined: int = 0  # alias pairs that are one value, which may be undefined


def query(*arguments: harness.Argument) -> harness.Result:
    return harness.run(harness.TOOL, "query", *arguments)


def firings(cost_report: str) -> list[tuple[int, int]]:
    """The bound and the actual count of each step."""
    return [(int(bound), int(actual)) for bound, actual in FIRINGS.findall(cost_report)]


def against_gringo(seed: int, scratch: Path) -> Comparison:
    """clingo is gringo and then a solver, which settles what a recursive forall leaves open."""
    source = random_program(seed)
    rules = scratch / f"random{seed}.dl"
    rules.write_text(source)
    ours = query("--names", rules)
    theirs = harness.run("clingo", "--verbose=0", "--warn=none", "--out-ifs=\\n", "--models=2",
                         stdin=translate(source))
    *model, verdict = theirs.stdout.split() or [theirs.stderr]
    if ours.returncode or verdict != "SATISFIABLE":
        return Comparison(0, [ours.stderr, verdict])
    types = column_types(source)
    lines = [line.split("\t", 1) for line in ours.stdout.splitlines()]
    atoms = [as_atom(name, types[name], fields) for name, fields in lines]
    differences = sorted(set(atoms) ^ set(model))
    if len(atoms) != len(model):
        differences.append(f"{len(atoms)} tuples against {len(model)}")
    differences += [f"{actual} firings pass the bound of {bound}"
                    for bound, actual in firings(query("--cost", "-F", scratch, rules).stdout)
                    if actual > bound]
    return Comparison(len(model), differences)


def solver_against_rules(*paths: harness.Argument) -> Comparison:
    result = query("--exact", "--names", HIGHEST_LIMIT, TEST_RULES / "solver-oracle.dl", *paths)
    if result.returncode:
        return Comparison(0, [result.stderr])
    size, *differences = result.stdout.splitlines()
    return Comparison(int(size.split("\t")[1]), differences)


def rules_against_aliases(*paths: harness.Argument,
                          rules: harness.Argument = "must-alias.dl") -> Comparison:
    result = query("--confirm=alias_pair", rules, *paths)
    if summary := re.search(r"(\d+) pairs, \d+ not proved, (\d+) equal", result.stderr):
        return Comparison(int(summary[1]), result.stdout.splitlines(), int(summary[2]))
    return Comparison(0, [result.stderr])


def compile_facts(source: harness.Argument, sidecar: Path, *flags: str) -> Path:
    """With -flto the compiler stops soon after the plugin has run."""
    result = harness.run(*harness.gcc_command(
        "-w", "-O0", "-flto", *flags, *harness.option(f"json={sidecar}", "disable=all"), "-c",
        source, "-o", sidecar.with_suffix(".o")))
    if result.returncode:
        raise RuntimeError(result.stderr)
    return sidecar


def csmith_facts(seed: int, scratch: Path) -> Path:
    source = scratch / f"csmith{seed}.c"
    source.write_text(harness.run("csmith", "--seed", str(seed), "--max-funcs", "5",
                                  cwd=scratch).stdout)
    return compile_facts(source, scratch / f"csmith{seed}.phial.json", "-I/usr/include/csmith")
