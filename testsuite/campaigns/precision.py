"""Compare the warnings on real code with the verdicts in precision.tsv.

  make campaign-precision                  the corpus, newlib and uClibc, at -O2
  make campaign-precision FLAGS='-O0'      with more compiler flags; ONLY=newlib picks projects

It fails on a warning that has no verdict, on one judged false, and on a true one that is gone.
A verdict with a remark after a comma, such as "false, but reported", names a known shortfall.
"""

import os
import re
import sys
from pathlib import Path

import corpus_sources
import harness
from corpus import TOOLS, compile_unit, in_parallel
from corpus_sources import FOLDER, PACKAGES, Unit, run_in

VERDICTS = Path(__file__).with_suffix(".tsv")
NEWLIB_FOLDERS = "argz posix search stdio stdlib time unix xdr iconv/lib locale".split()
UCLIBC_FOLDERS = [*(f"libc/{name}" for name in "inet misc stdlib stdio pwd_grp unistd".split()),
                  "libcrypt", "libutil"]
# Smaller files are wrappers of a few lines.
SMALLEST_FILE = 1200
FUNCTION = re.compile(r"In function ['‘](\w+)['’]")
WARNING = re.compile(r"^(.*?):\d+:\d+: warning: .*\[phial-([\w-]+)\]")

Finding = tuple[str, str, str]


def unpacked(project: str, pattern: str) -> Path:
    folder = FOLDER / project
    if not folder.exists():
        run_in(FOLDER, harness.ROOT / "plugin/packaging/unpack-packages", PACKAGES,
               f"{project}-source")
        run_in(folder, "tar", "xf", next(PACKAGES.glob(pattern)), "--strip-components=1")
    return folder


def library_units(project: str, files: list[Path], flags: list[str]) -> list[Unit]:
    """A C library is compiled against its own headers."""
    own = harness.run("gcc", "-print-file-name=include").stdout.strip()
    return [Unit(project, str(file), ["-nostdinc", *flags, f"-I{file.parent}", "-isystem", own])
            for file in sorted(files) if file.stat().st_size > SMALLEST_FILE]


def newlib() -> list[Unit]:
    libc = unpacked("newlib", "usr/src/newlib/newlib*.tar.*") / "newlib/libc"
    return library_units(
        "newlib", [file for name in NEWLIB_FOLDERS for file in (libc / name).glob("*.c")],
        [f"-I{libc}/include", "-D_GNU_SOURCE", "-DHAVE_OPENDIR", "-D__LINUX_ERRNO_EXTENSIONS__"])


def uclibc() -> list[Unit]:
    root = unpacked("uclibc", "usr/src/u[cC]libc*.tar.*")
    kernel = root / "kernel"
    if not kernel.exists():
        kernel.mkdir()
        for name in ("linux", "asm-generic", "x86_64-linux-gnu/asm"):
            (kernel / Path(name).name).symlink_to(f"/usr/include/{name}")
        run_in(root, "make", "ARCH=x86_64", "defconfig")
        config = root / ".config"
        config.write_text(re.sub(r"(?m)^KERNEL_HEADERS=.*", f'KERNEL_HEADERS="{kernel}"',
                                 config.read_text()))
        run_in(root, "make", "headers")
    folders = ("include", ".", "libc/sysdeps/linux/x86_64", "libc/sysdeps/linux",
               "libc/sysdeps/linux/common", "ldso/include", "kernel")
    return library_units(
        "uclibc", [file for name in UCLIBC_FOLDERS for file in (root / name).rglob("*.c")],
        [*(f"-I{root / folder}" for folder in folders), "-include",
         str(root / "include/libc-symbols.h"), "-D_LIBC", "-DNDEBUG"])


def chosen_units() -> list[Unit]:
    chosen = set(filter(None, os.environ.pop("ONLY", "").split(",")))
    units = corpus_sources.load()
    for library in (newlib, uclibc):
        if not chosen or library.__name__ in chosen:
            units += library()
    return [unit for unit in units if not chosen or unit.project in chosen]


def warnings_in(unit: Unit) -> set[tuple[str, Finding]]:
    run = compile_unit(unit, TOOLS["phial"] + sys.argv[1:]).run
    if "internal compiler error" in run.stderr:
        sys.exit(f"{run.stderr}precision: the compiler crashed on {unit.file}")
    found, function = set(), ""
    for line in run.stderr.splitlines():
        if match := FUNCTION.search(line):
            function = match[1]
        elif match := WARNING.match(line):
            found.add((unit.project, (Path(match[1]).name, function, match[2])))
    return found


def main() -> bool:
    units = chosen_units()
    projects = {unit.project for unit in units}
    found = set().union(*in_parallel(warnings_in, units))
    rows = [line.split("\t") for line in VERDICTS.read_text().splitlines() if line[0] != "#"]
    verdicts = {(project, (file, function, check)): verdict
                for project, file, function, check, verdict, _ in rows if project in projects}
    problems = [f"{verdicts.get(key, 'no verdict')}: {key[0]} {' '.join(key[1])}"
                for key in sorted(found) if verdicts.get(key, "false") == "false"]
    problems += [f"gone: {key[0]} {' '.join(key[1])}"
                 for key, verdict in verdicts.items() if verdict == "true" and key not in found]
    true = sum(verdicts.get(key, "").startswith("true") for key in found)
    print(*problems, f"warnings={len(found)} true={true} problems={len(problems)} "
          f"units={len(units)}", sep="\n")
    return not problems


if __name__ == "__main__":
    sys.exit(not main())
