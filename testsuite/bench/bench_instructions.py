"""The instructions that the compiler runs with phial, over those without it.

    make bench-instructions                    four usual files of the corpus
    make bench-instructions FLAGS=--large      large ones, on which the analysis hits its budgets
    make bench-instructions FLAGS='-O0 elf.c'  one level, or other files of the corpus

Other words in FLAGS go to the compiler. Counts repeat where times do not, so those without the
plugin are kept beside the corpus.
"""

import hashlib
import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import corpus_sources
import harness
from corpus import TOOLS, in_parallel, without_plugin
from corpus_sources import Unit

USUAL = ("deflate.c", "hashtab.c", "opncls.c", "elf-eh-frame.c")
LARGE = ("regex.c", "stb_image.h", "stb_vorbis.h")
LEVELS = ("-O2", "-O0")
KEPT = corpus_sources.FOLDER / "instructions"


class Counts(NamedTuple):
    plain: int
    checked: int


def count(unit: Unit, flags: list[str]) -> int:
    """The instructions of cc1 alone: the driver and the assembler would dilute the ratio."""
    with tempfile.TemporaryDirectory() as scratch:
        result = harness.run("valgrind", "--tool=cachegrind", "--cache-sim=no",
                             "--trace-children=yes", f"--cachegrind-out-file={scratch}/counts.%p",
                             *shlex.split(harness.GCC), *unit.flags, *flags, "-S", unit.file,
                             "-o", Path(scratch, "unit.s"))
        profiles = [file.read_text(errors="replace") for file in Path(scratch).glob("counts.*")]
    totals = [int(total) for profile in profiles if re.search(r"(?m)^cmd: \S*/cc1 ", profile)
              for total in re.findall(r"(?m)^summary: (\d+)", profile)]
    if result.returncode or not totals:
        sys.exit(f"{result.stderr}instructions: no count for {unit.file}")
    return sum(totals)


def plain_count(unit: Unit, flags: list[str]) -> int:
    compiler = harness.run(*shlex.split(harness.GCC), "-v").stderr
    key = repr((harness.GCC, compiler, unit, flags)).encode() + Path(unit.file).read_bytes()
    file = KEPT / hashlib.sha1(key).hexdigest()
    if not file.exists() or not file.read_text():
        instructions = count(unit, flags)
        KEPT.mkdir(exist_ok=True)
        file.write_text(str(instructions))
    return int(file.read_text())


def row(name: str, level: str, counts: list[Counts]) -> str:
    plain, checked = map(sum, zip(*counts))
    return (f"{name:16} {level:5} {plain / 1e6:9.0f} {(checked - plain) / 1e6:9.1f} "
            f"{checked / plain:7.3f}")


def main() -> None:
    if not shutil.which("valgrind"):
        sys.exit("Valgrind is missing: 'make deps bench' installs it")
    words = sys.argv[1:]
    files = [word for word in words if re.fullmatch(r"[\w][\w.-]*\.[ch]", word)]
    levels = [word for word in words if word.startswith("-O")] or list(LEVELS)
    flags = [word for word in words if word not in ("--large", *files, *levels)]
    names = files or (LARGE if "--large" in words else USUAL)
    corpus = {Path(unit.file).name: unit for unit in corpus_sources.load()}
    units = [corpus[name] for name in names if name in corpus]
    if len(units) < len(names) and (files or not os.environ.get("ONLY")):
        sys.exit(f"instructions: the corpus lacks {', '.join(sorted(set(names) - set(corpus)))}")

    def counts_of(unit: Unit, level: str) -> Counts:
        return Counts(plain_count(unit, [level, *without_plugin(flags)]),
                      count(unit, [level, *TOOLS["phial"], *flags]))

    print("Millions of instructions in cc1: without phial, what it adds, and the ratio")
    print(f"{'':16} {'':5} {'plain':>9} {'added':>9} {'ratio':>7}")
    for level in levels if units else []:
        counts = in_parallel(lambda unit: counts_of(unit, level), units)
        for unit, each in zip(units, counts):
            print(row(Path(unit.file).name, level, [each]))
        print(row("all", level, counts), flush=True)


if __name__ == "__main__":
    main()
