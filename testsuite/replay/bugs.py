"""The bugs to put into a package: its maintainers' fixes undone, or releases left out at random."""

import random
import re
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from corpus import compiled_lines
from packages import Package, Unit
from undo import Line, apply

DROPS_PER_PACKAGE = 12
RELEASE = re.compile(r"\s+(\w*(?:[Ff]ree|FREE|[Dd]estroy|[Rr]elease|close)\w* ?"
                     r"\([\w.>*&\[\]-]+\));\s*")
# Keeps every byte of a source file as it is.
ENCODING = "latin-1"


def text_of(unit: Unit) -> str:
    return Path(unit.file).read_bytes().decode(ENCODING)


class Bug(NamedTuple):
    package: Package
    id: str
    key: str  # names it in the list of found bugs; unlike a drop's id, the same for every seed
    file: str
    function: str
    kind: str
    undo: list[str]
    what: str
    needs: str = ""
    commit: str = ""

    @property
    def unit(self) -> Unit:
        return self.package.unit_of(self.file)

    def lines(self) -> list[Line]:
        try:
            return apply(text_of(self.unit), self.undo)
        except ValueError as error:
            sys.exit(f"replay: {self.id}: {error}")

    def written_to(self, folder: Path) -> Unit:
        unit = self.unit
        file = folder / Path(unit.file).name
        file.write_text("\n".join(line.text for line in self.lines()), ENCODING)
        flags = [*unit.flags, "-iquote", str(Path(unit.file).parent)]
        return Unit(unit.directory, str(file), flags)


def fixes(package: Package) -> list[Bug]:
    return [Bug(package, f"{package.name}-{number}", f"{package.name}-{number}", **fix)
            for number, fix in enumerate(package.settings.get("fix", []), 1)]


def drops(package: Package, seed: str) -> list[Bug]:
    """Calls whose name says that they release. Nobody has judged them: some loss is harmless."""
    @cache
    def live_calls(file: str) -> set[int]:
        unit = package.unit_of(file)
        return compiled_lines(unit.file, unit.flags, "(", Path(unit.directory))

    sites = [(str(Path(unit.file).relative_to(package.source)), number, call[1])
             for unit in package.units if Path(unit.file).is_relative_to(package.source)
             for number, line in enumerate(text_of(unit).split("\n"), 1)
             if (call := RELEASE.fullmatch(line))]
    random.Random(seed).shuffle(sites)
    chosen: list[Bug] = []
    for file, number, release in sites:
        if len(chosen) < DROPS_PER_PACKAGE and number in live_calls(file):
            chosen.append(Bug(package, id=f"{package.name}-drop{len(chosen) + 1}",
                              key=f"{package.name}/{file}:{number}", file=file,
                              function=str(number),
                              kind="descriptor-leak" if release.startswith("close") else "leak",
                              undo=[f"{number}s|{release}|(void) 0|"], what=release, needs=release))
    return chosen
