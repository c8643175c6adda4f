"""The corpus: zlib, libiberty, bfd, duktape and stb, unpacked from Debian's packages.

It lives in $PHIAL_CORPUS, by default ~/.cache/phial-corpus. ONLY=zlib,stb picks projects.
"""

import json
import os
import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import harness

FOLDER = Path(os.environ.get("PHIAL_CORPUS", "~/.cache/phial-corpus")).expanduser().absolute()
BINUTILS = FOLDER / "binutils"
PACKAGES = FOLDER / "packages"
UNITS = FOLDER / "units.json"
BFD_FILES = (r"archive|bfd|bfdio|cache|coffgen|cofflink|compress|dwarf[12]|elf|elf64-x86-64|elflink"
             r"|elf-(attrs|eh-frame|strtab)|elfxx-x86|format|hash|ihex|libbfd|linker|merge|opncls"
             r"|reloc|section|simple|srec|stabs|syms")


class Unit(NamedTuple):
    project: str
    file: str
    flags: list[str]


def run_in(folder: Path, *command: harness.Argument) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    result = harness.run(*command, cwd=folder)
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}failed in {folder}: "
                 f"{shlex.join(map(str, command))}")


def binutils_units(name: str, pattern: str, *flags: str) -> list[Unit]:
    folders = (FOLDER / "build" / name, BINUTILS / name, BINUTILS / "include", BINUTILS / "zlib")
    return [Unit(name, str(file), [*flags, *(f"-I{folder}" for folder in folders)])
            for file in sorted((BINUTILS / name).glob("*.c")) if re.fullmatch(pattern, file.stem)]


def compiles(unit: Unit) -> bool:
    """Some of libiberty's files are for other systems."""
    return harness.run("gcc", "-fsyntax-only", "-O2", *unit.flags, unit.file).returncode == 0


def prepare() -> None:
    print(f"Preparing the corpus in {FOLDER}, once", file=sys.stderr)
    run_in(FOLDER, harness.ROOT / "plugin/packaging/unpack-packages", PACKAGES,
           "binutils-source", "duktape-dev", "libstb-dev")
    archive = next(PACKAGES.glob("usr/src/binutils/binutils-*.tar.xz"))
    run_in(BINUTILS, "tar", "xf", archive, "--strip-components=1")
    for library in ("libiberty", "bfd"):
        run_in(FOLDER / "build" / library, BINUTILS / library / "configure", "--disable-nls")
    run_in(FOLDER / "build/bfd", "make", "bfd.h", "bfdver.h", "elf32-target.h", "elf64-target.h",
           "targmatch.h")

    units = binutils_units("zlib", r"(?!example|minigzip).*", "-DHAVE_UNISTD_H")
    units += binutils_units("libiberty", r".*", "-DHAVE_CONFIG_H", "-D_GNU_SOURCE")
    units += binutils_units("bfd", BFD_FILES, "-DHAVE_CONFIG_H", '-DDEBUGDIR=""')
    units.append(Unit("duktape", str(PACKAGES / "usr/share/duktape/duktape.c"), []))
    units += [Unit("stb", str(PACKAGES / f"usr/include/stb/stb_{name}.h"),
                   [f"-DSTB_{name.upper()}_IMPLEMENTATION", "-xc"])
              for name in ("image", "image_write", "truetype", "ds", "vorbis")]
    UNITS.write_text(json.dumps([unit._asdict() for unit in units if compiles(unit)], indent=1))


def load() -> list[Unit]:
    if not UNITS.exists():
        prepare()
    units = [Unit(**fields) for fields in json.loads(UNITS.read_text())]
    projects = sorted({unit.project for unit in units})
    chosen = os.environ["ONLY"].split(",") if os.environ.get("ONLY") else projects
    if unknown := set(chosen) - set(projects):
        sys.exit(f"corpus: ONLY names {', '.join(sorted(unknown))}; there is {', '.join(projects)}")
    return [unit for unit in units if unit.project in chosen]
