"""Run phial or a peer on a package, untouched or with one bug in it.

What a tool says is kept in the package's folder, under a digest of the tool and its flags, so
nothing is done twice. A failure is not kept.
"""

import hashlib
import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import harness
from bugs import Bug
from corpus import in_parallel
from packages import Package, Unit

LIMITS = ["prlimit", "--cpu=60", "--as=8000000000", "--core=0"]
WARNING = re.compile(r"warning: .*\[(phial-|-Wanalyzer-|unix\.|core\."
                     r"|-W(use-after|dangling-p|free-non|nonnull|.*uninit))")
FAILED = "failed: "
# Stands for the scratch folder of the file with the bug.
EDITED = "<edited>"

# The lines of the warnings, and one that starts with FAILED if the tool did not finish.
Said = list[str]


class Settings(NamedTuple):
    flags: list[str]
    link: bool  # whether phial also links
    fresh: bool  # whether the link with a bug starts from nothing, not from the untouched one


def digest(data: bytes) -> str:
    return hashlib.sha1(data).hexdigest()[:12]


def failures(said: Said) -> Said:
    return [line for line in said if line.startswith(FAILED)]


def said_by(result: harness.Result, subject: str, failed: bool) -> Said:
    lines = (result.stdout + result.stderr).splitlines()
    said = [line for line in lines if WARNING.search(line)]
    if failed:
        cause = [line for line in lines if "error" in line] or lines[-1:] or [""]
        said.append(f"{FAILED}{subject}: status {result.returncode}: {cause[0]}")
    return said


def recalled(file: Path) -> Said | None:
    said = file.read_text().splitlines() if file.exists() else None
    return None if said is None or failures(said) else said


def keep(file: Path, said: Said) -> None:
    if not failures(said):
        with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as partial:
            partial.writelines(f"{line}\n" for line in said)
        os.replace(partial.name, file)


class Tool:
    """`scratch` takes a copy of phial, so that a rebuild during the run changes nothing."""

    def __init__(self, name: str, settings: Settings, scratch: Path) -> None:
        self.flags, self.fresh, self.scratch = settings.flags, settings.fresh, scratch
        self.is_phial = name == "phial" or name.endswith(".so")
        self.modes = ("file", "link") if self.is_phial and settings.link else ("file",)
        self.answers: dict[Path, Said] = {}
        gcc = shlex.split(harness.GCC)
        if self.is_phial:
            plugin = harness.PLUGIN if name == "phial" else Path(name)
            copies = [Path(shutil.copy(file, scratch / target)) for file, target in
                      ((plugin, "phial.so"), (plugin.with_name("phial"), "phial"))]
            # With -flto GCC stops soon after the plugin has run.
            self.compiler = [*gcc, "-c", "-flto", f"-fplugin={copies[0]}"]
            identity = b"".join(copy.read_bytes() for copy in copies)
        else:
            if name == "wall":
                self.compiler = [*gcc, "-S"]
                self.flags = ["-O2", "-Wall", "-Wextra", *self.flags]
            elif "clang" in Path(name).name:
                self.compiler = [name, "--analyze", "-w"]
            else:
                compiler = gcc if name == "fanalyzer" else [name]
                self.compiler = [*compiler, "-S", "-fanalyzer", "-std=gnu17"]
            identity = harness.run(*self.compiler, "--version").stdout.encode() + name.encode()
        self.digest = digest(identity + repr(settings.flags).encode())

    def remembered(self, file: Path, compute: Callable[[], Said]) -> Said:
        if file not in self.answers:
            if (said := recalled(file)) is None:
                keep(file, said := compute())
            self.answers[file] = said
        return self.answers[file]

    def folder(self, package: Package) -> Path:
        folder = package.home / f"seen-{self.digest}-{'link' in self.modes:d}"
        folder.mkdir(exist_ok=True)
        return folder

    def sidecar(self, package: Package, unit: Unit) -> Path:
        return self.folder(package) / f"{digest(unit.file.encode())}.phial.json"

    def summaries(self, package: Package) -> Path:
        return self.folder(package) / "untouched.summaries"

    def compile(self, unit: Unit, sidecar: Path) -> Said:
        json = harness.option(f"json={sidecar}") if "link" in self.modes else []
        with tempfile.TemporaryDirectory() as scratch:
            result = harness.run(*LIMITS, *self.compiler, *unit.flags, "-O0", *json, *self.flags,
                                 unit.file, "-o", Path(scratch, "out"), cwd=Path(unit.directory))
        return said_by(result, unit.file, result.returncode != 0)

    def link(self, sidecars: list[Path], summaries: Path) -> Said:
        options = [flag.replace("-fplugin-arg-phial-", "--") for flag in self.flags
                   if "-phial-" in flag]
        # No source is below the working folder, so every path is printed in full.
        result = harness.run(self.scratch / "phial", "link", "-j", "1", "-o", summaries, *options,
                             *filter(Path.exists, sidecars), cwd=self.scratch)
        return said_by(result, "link", result.returncode not in (0, 1))

    def untouched_unit(self, package: Package, unit: Unit) -> Said:
        sidecar = self.sidecar(package, unit)
        return self.remembered(sidecar.with_suffix(".txt"), lambda: self.compile(unit, sidecar))

    def untouched_link(self, package: Package) -> Said:
        """The failures of the units come with it, since the link then lacks them."""
        def link() -> Said:
            failed = [line for unit in package.units
                      for line in failures(self.untouched_unit(package, unit))]
            sidecars = [self.sidecar(package, unit) for unit in package.units]
            return failed + self.link(sidecars, self.summaries(package))

        return self.remembered(self.folder(package) / "untouched.txt", link)

    def study(self, units: list[tuple[Package, Unit]]) -> None:
        """Run on these untouched units, and link their packages, on all cores."""
        packages = list(dict.fromkeys(package for package, _ in units))
        if "link" in self.modes:
            units = [(package, unit) for package in packages for unit in package.units]
        in_parallel(lambda pair: self.untouched_unit(*pair), units)
        if "link" in self.modes:
            in_parallel(self.untouched_link, sorted(packages, key=lambda each: -len(each.units)))

    def with_bug(self, bug: Bug) -> dict[str, Said]:
        """What each mode says, with EDITED for the folder of the edited file."""
        name = digest(repr((bug.file, bug.undo, self.fresh)).encode())
        files = {mode: self.folder(bug.package) / f"bug-{name}-{mode}.txt" for mode in self.modes}
        answers = {mode: said for mode in files if (said := recalled(files[mode])) is not None}
        if len(answers) < len(files):
            with tempfile.TemporaryDirectory() as scratch:
                answers = {mode: [line.replace(scratch, EDITED) for line in said]
                           for mode, said in self.run_with_bug(bug, Path(scratch)).items()}
            if not any(map(failures, answers.values())):
                for mode, said in answers.items():
                    keep(files[mode], said)
        return answers

    def run_with_bug(self, bug: Bug, scratch: Path) -> dict[str, Said]:
        package, edited, sidecar = bug.package, bug.unit, scratch / "bug.phial.json"
        answers = {"file": self.compile(bug.written_to(scratch), sidecar)}
        if "link" in self.modes:
            failed = failures(self.untouched_link(package))
            summaries = scratch / "summaries"
            if not self.fresh and not failed:
                shutil.copy(self.summaries(package), summaries)
            sidecars = [sidecar if unit == edited else self.sidecar(package, unit)
                        for unit in package.units]
            answers["link"] = failed + self.link(sidecars, summaries)
        return answers
