"""Compare the warnings on untouched packages with the list of verdicts.

A warning is known by its package, place and check, since messages change. Several that share all
three take the rows that do, in order.
"""

import re
from collections import defaultdict
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import NamedTuple

import lists
from packages import Package
from tools import Tool, failures

HEADINGS = ("package", "reported", "place", "check", "verdict", "reason")
VERDICTS = ("true", "false", "doubtful")
PHIAL_WARNING = re.compile(r"(.*?:\d+):(?:\d+:)? warning: (.*?) \[phial-([\w-]+)\]")


class Warned(NamedTuple):
    package: str
    mode: str
    place: str
    check: str
    message: str


@dataclass
class Row:
    package: str
    reported: str
    place: str
    check: str
    verdict: str  # "?" for a warning that the list lacks
    reason: str


class Judged(NamedTuple):
    row: Row
    modes: set[str]  # those that report it now


def read(file: Path) -> list[Row]:
    rows = [Row(*fields) for fields in lists.read(file, HEADINGS)]
    for number, row in enumerate(rows, 2):
        if row.verdict not in VERDICTS:
            raise ValueError(f"{file}:{number}: the verdict is one of {', '.join(VERDICTS)}")
    return rows


def match(rows: list[Row], warnings: list[Warned]) -> list[Judged]:
    """Every row with the modes that report it, then a new row for each warning left over."""
    judged = [Judged(row, set()) for row in rows]
    at_place = defaultdict(list)
    for each in judged:
        at_place[each.row.package, each.row.place, each.row.check].append(each)
    for package, mode, place, check, message in warnings:
        here = at_place[package, place, check]
        free = [each for each in here if mode not in each.modes]
        if not free:
            free = [Judged(Row(package, "none", place, check, "?", message), set())]
            here += free
            judged += free
        min(free, key=lambda each: mode not in lists.MARKS[each.row.reported]).modes.add(mode)
    return judged


def problems_of(judged: Judged, modes: tuple[str, ...]) -> list[str]:
    row, now = judged
    marked = lists.MARKS[row.reported] & set(modes)
    what, where = (("gone", marked - now) if row.verdict == "true" else
                   ("no verdict" if row.verdict == "?" else row.verdict, now - marked))
    return [f"{what}: {row.package} {mode}: {row.place} [{row.check}] {row.reason}"
            for mode in sorted(where)]


def new_mark(judged: Judged, modes: tuple[str, ...]) -> str:
    """A true warning keeps its modes, so that no update accepts its loss."""
    row, now = judged
    marked = lists.MARKS[row.reported]
    return lists.mark_of(now | (marked if row.verdict == "true" else marked - set(modes)))


def compare(file: Path, packages: set[str], modes: tuple[str, ...], warnings: list[Warned],
            update: bool) -> bool:
    rows = read(file)
    judged = match([row for row in rows if row.package in packages], warnings)
    listed = [each for each in judged if each.row.verdict != "?"]
    stale = [each for each in listed if each.row.reported != new_mark(each, modes)]
    if update:
        for each in stale:
            each.row.reported = new_mark(each, modes)
        lists.write(file, HEADINGS, map(astuple, rows))
    problems = [problem for each in judged for problem in problems_of(each, modes)]
    for problem in problems:
        print(problem)
    if update and judged[len(listed):]:
        print(f"Rows for {file}; each needs a verdict and a reason:")
        for row, now in judged[len(listed):]:
            print(row.package, lists.mark_of(now), *astuple(row)[2:], sep="\t")
    if stale:
        print(f"marks {'updated' if update else 'for UPDATE=1 to change'}: {len(stale)}")
    for mode in modes:
        verdicts = [row.verdict for row, now in judged if mode in now]
        print(f"{mode}: {verdicts.count('true')} of {len(verdicts)} true")
    return not problems


def warnings_of(package: str, mode: str, lines: list[str]) -> list[Warned]:
    return [Warned(package, mode, found[1], found[3], found[2])
            for found in map(PHIAL_WARNING.match, lines) if found]


def judge(packages: list[Package], tool: Tool, verdict_list: Path | None, update: bool) -> bool:
    """Print every warning, and compare them with the list if there is one."""
    units = [(package, unit) for package in packages for unit in package.units]
    tool.study(units)
    warnings, failed, counts = [], set(), dict.fromkeys(tool.modes, 0)
    for package in packages:
        for mode in tool.modes:
            said = (tool.untouched_link(package) if mode == "link" else
                    [line for unit in package.units for line in tool.untouched_unit(package, unit)])
            failed.update(failures(said))
            lines = [line.replace(f"{package.source}/", "") for line in sorted(set(said) - failed)]
            for line in lines:
                print(f"{package.name} {mode}: {line}")
            counts[mode] += len(lines)
            warnings += warnings_of(package.name, mode, lines)
    size = sum(Path(unit.file).read_bytes().count(b"\n") for _, unit in units)
    for line in sorted(failed):
        print(line)
    print(*(f"{mode}={count}" for mode, count in counts.items()),
          f"failed={len(failed)} units={len(units)} lines={size}")
    names = {package.name for package in packages}
    agrees = not verdict_list or compare(verdict_list, names, tool.modes, warnings,
                                         update and not failed)
    return agrees and not failed
