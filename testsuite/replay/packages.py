"""The packages of a set: their descriptions, their place in the cache, and how their files compile.

A package's folder below $PHIAL_REPLAY holds `source/`, built once, and `units.json`.
"""

import json
import os
import sys
import tomllib
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

CACHE = Path(os.environ.get("PHIAL_REPLAY", "~/.cache/phial-replay")).expanduser().resolve()


class Unit(NamedTuple):
    directory: str
    file: str
    flags: list[str]


class Package:
    def __init__(self, description: Path) -> None:
        self.name = description.stem
        self.settings = tomllib.loads(description.read_text())
        local = self.settings.get("folder")
        self.folder: Path | None = description.parent / local if local else None
        self.home = CACHE / self.name
        self.source = self.home / "source"
        self.units_file = self.home / "units.json"

    @cached_property
    def units(self) -> list[Unit]:
        return [Unit(**fields) for fields in json.loads(self.units_file.read_text())]

    def unit_of(self, file: str) -> Unit:
        for unit in self.units:
            if unit.file == str(self.source / file):
                return unit
        sys.exit(f"replay: the build of {self.name} does not compile {file}")


def described_in(folder: Path, names: set[str]) -> list[Package]:
    """The packages that `names` gives, itself or by the id of a bug; all if it is empty."""
    files = {file.stem: file for file in sorted(folder.glob("*.toml"))}
    if not files:
        sys.exit(f"replay: no package is described in {folder}")
    wanted = {name if name in files else name.rpartition("-")[0] or name for name in names}
    if unknown := wanted - set(files):
        sys.exit(f"replay: no package {', '.join(sorted(unknown))}; there is {', '.join(files)}")
    return [Package(file) for name, file in files.items() if not wanted or name in wanted]
