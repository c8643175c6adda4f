"""The lists that hold a set's results: tab-separated, with a line of headings.

Each has a column that says where something is reported: file, link, both or none.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

MARKS = {"none": frozenset[str](), "file": frozenset({"file"}), "link": frozenset({"link"}),
         "both": frozenset({"file", "link"})}


def mark_of(modes: Iterable[str]) -> str:
    wanted = set(modes)
    return next(mark for mark, marked in MARKS.items() if marked == wanted)


def read(file: Path, headings: Sequence[str]) -> list[list[str]]:
    """The rows; none if there is no file. Raises ValueError on a malformed one."""
    rows = [line.split("\t") for line in file.read_text().splitlines()[1:]] if file.exists() else []
    for number, row in enumerate(rows, 2):
        if len(row) != len(headings) or row[headings.index("reported")] not in MARKS:
            raise ValueError(f"{file}:{number}: expected {', '.join(headings)}, between tabs; "
                             f"'reported' is one of {', '.join(MARKS)}")
    return rows


def write(file: Path, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    file.write_text("".join("\t".join(row) + "\n" for row in (headings, *rows)))
