"""A million lines for `phial link`: binutils, configured for all targets, as sidecars.

They are kept beside the corpus. Delete the folder `large/sidecars` there to compile them again.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import corpus_sources
import harness
from corpus_sources import BINUTILS

FOLDER = corpus_sources.FOLDER / "large"
SIDECARS = FOLDER / "sidecars"
PARTS = ("libiberty", "bfd", "opcodes", "binutils")
DEFINES = ("HAVE_CONFIG_H", "HAVE_all_vecs", "DEFAULT_VECTOR=x86_64_elf64_vec", "ARCH_all",
           'BINDIR=""', 'LIBDIR=""', 'DEBUGDIR=""', 'LOCALEDIR=""', "OBJDUMP_PRIVATE_VECTORS=",
           "bin_dummy_emulation=bin_vanilla_emulation")


class Sidecar(NamedTuple):
    path: Path
    source: Path
    lines: int


def configure() -> None:
    corpus_sources.load()
    for part in PARTS:
        if not (FOLDER / part / "config.h").exists():
            corpus_sources.run_in(FOLDER / part, BINUTILS / part / "configure", "--disable-nls",
                                  "--enable-targets=all")
    if not (FOLDER / "bfd/targmatch.h").exists():
        corpus_sources.run_in(FOLDER / "bfd", "make", "bfd.h", "bfdver.h", "elf32-target.h",
                              "elf64-target.h", "targmatch.h")


def sidecar_of(source: Path) -> Path:
    return SIDECARS / f"{source.parent.name}-{source.stem}.phial.json"


def compile_source(source: Path, sidecar: Path, *flags: str) -> None:
    """Files for other systems, and those that other files include, fail and leave nothing."""
    folders = (FOLDER / source.parent.name, FOLDER / "bfd", source.parent, BINUTILS / "bfd",
               BINUTILS / "include", BINUTILS / "zlib")
    command = harness.gcc_command(*harness.option(f"json={sidecar}", "disable=all"), "-w", "-S",
                                  *(f"-D{define}" for define in DEFINES), *flags,
                                  *(f"-I{folder}" for folder in folders), source, "-o", os.devnull)
    if harness.run(*command).returncode:
        sidecar.unlink(missing_ok=True)


def load() -> list[Sidecar]:
    configure()
    sources = [source for part in PARTS for source in sorted((BINUTILS / part).glob("*.c"))]
    done = SIDECARS / "done"
    if not done.exists():
        print(f"Compiling binutils into {SIDECARS}, once", file=sys.stderr)
        SIDECARS.mkdir(exist_ok=True)
        with ThreadPoolExecutor(int(os.environ.get("PHIAL_JOBS", 1))) as pool:
            list(pool.map(lambda source: compile_source(source, sidecar_of(source)), sources))
        done.touch()
    return [Sidecar(sidecar_of(source), source, source.read_bytes().count(b"\n"))
            for source in sources if sidecar_of(source).exists()]
