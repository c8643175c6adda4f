"""ed's commands that put a bug back: d, m, t and s. Numbers are lines of the untouched file."""

import re
from typing import NamedTuple

COMMAND = re.compile(r"(\d+)(?:,(\d+))?(?:(d)|([mt])(\d+)|s(.)(.*))")


class Line(NamedTuple):
    number: int  # in the untouched file; 0 for a line that was moved or copied here
    text: str


def apply(text: str, commands: list[str]) -> list[Line]:
    """The lines of `text` after the commands. Raises ValueError on one that does not fit."""
    before = text.split("\n")
    kept = dict(enumerate(before, 1))
    added: dict[int, list[str]] = {number: [] for number in range(len(before) + 1)}
    for command in commands:
        parts = COMMAND.fullmatch(command)
        if not parts:
            raise ValueError(f"cannot read '{command}'")
        first, last, target = int(parts[1]), int(parts[2] or parts[1]), int(parts[5] or 0)
        verb = parts[3] or parts[4] or "s"
        if not 1 <= first <= last <= len(before) or target > len(before):
            raise ValueError(f"'{command}' names a line that the file does not have")
        if verb in "mt":
            added[target] += before[first - 1:last]
        if verb in "md":
            for number in range(first, last + 1):
                kept.pop(number, None)
        if verb == "s":
            old, delimiter, rest = parts[7].partition(parts[6])
            if not delimiter or last != first:
                raise ValueError(f"cannot read '{command}'")
            if old not in kept.get(first, ""):
                raise ValueError(f"line {first} has no '{old}'")
            kept[first] = kept[first].replace(old, rest.partition(delimiter)[0], 1)
    lines = []
    for number, more in added.items():
        lines += [Line(number, kept[number])] if number in kept else []
        lines += [Line(0, line) for line in more]
    return lines
