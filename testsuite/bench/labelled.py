"""The labelled programs of testsuite/cases: one bug each, which -DFIXED repairs, or none."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import harness

LABEL = re.compile(r"/\* (?:expect|missed): ([\w-]+) \*/")


class Case(NamedTuple):
    path: Path
    name: str
    text: str
    labels: set[tuple[int, str]]  # line and check, whether phial finds the fault or not


def with_drivers(words: list[str]) -> list[Case]:
    """Those that have a DRIVER main, below $CASES; only those with one of `words` in the name."""
    folder = Path(os.environ.get("CASES") or harness.ROOT / "testsuite/cases").resolve()
    cases = []
    for path in sorted(folder.rglob("*.c")):
        name, text = str(path.relative_to(folder)), path.read_text(errors="replace")
        if re.search(r"\bDRIVER\b", text) and (not words or any(word in name for word in words)):
            labels = {(number, check) for number, line in enumerate(text.split("\n"), 1)
                      for check in LABEL.findall(line)}
            cases.append(Case(path, name, text, labels))
    return cases
