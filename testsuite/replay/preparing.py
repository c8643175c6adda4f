"""Download, configure and build a package, to learn how each of its files is compiled."""

import fcntl
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import harness
from corpus import in_parallel
from corpus_sources import run_in
from packages import CACHE, Package, Unit

# Stands in for the compiler during a package's own build: notes the call, and compiles quickly.
RECORDER = """#!/bin/bash
[ -z "$REPLAY_CALLS" ] || printf '%s\\0' "$PWD" "$@" >"$REPLAY_CALLS/$$.$RANDOM"
exec /usr/bin/gcc "$@" ${REPLAY_CALLS:+-O0 -g0 -w}
"""
DROPPED = re.compile(r"-(c|MD|MMD|MP|pipe|O.*|g.*|W(?!p,-D).*|pedantic.*|flto.*|fdiagnostics.*"
                     r"|l.*|L.*)|.*\.(o|a|so)")
DROPPED_WITH_VALUE = {"-o", "-MF", "-MT", "-MQ"}
APT = Path("/etc/apt")


def source_apt(folder: Path) -> list[str]:
    """An apt-get that sees the system's archives as source archives, with its state in `folder`."""
    parts = folder / "sources.list.d"
    parts.mkdir()
    # As root, apt downloads under an account of its own.
    folder.chmod(0o755)
    (folder / "lists/partial").mkdir(parents=True)
    for file in (*APT.glob("sources.list"), *APT.glob("sources.list.d/*.list")):
        entries = re.findall(r"(?m)^\s*deb(\s.*\n?)", file.read_text())
        (parts / file.name).write_text("".join(f"deb-src{entry}" for entry in entries))
    for file in APT.glob("sources.list.d/*.sources"):
        entries = [re.sub(r"(?m)^Types:.*", "Types: deb-src", entry)
                   for entry in file.read_text().split("\n\n")
                   if re.search(r"(?m)^Types:.*\bdeb(\s|$)", entry)]
        (parts / file.name).write_text("\n\n".join(entries))
    settings = ("Dir::Etc::SourceList=/dev/null", f"Dir::Etc::SourceParts={parts}",
                f"Dir::State::Lists={folder}/lists", f"Dir::Cache={folder}")
    command = ["apt-get", "-qq", *(f"-o{setting}" for setting in settings)]
    # An archive without sources must not stop us: the download says so if it matters.
    sys.stderr.write(harness.run(*command, "update").stderr)
    return command


def download(packages: list[Package]) -> None:
    """Unpack the upstream sources, without Debian's patches, so that line numbers stay put."""
    needs = {name for package in packages for name in package.settings.get("needs", "").split()}
    run_in(CACHE, harness.ROOT / "plugin/packaging/install-packages", harness.GCC,
           "make", "xz-utils", *sorted(needs))
    with tempfile.TemporaryDirectory() as scratch:
        apt = source_apt(Path(scratch))
        for package in packages:
            run_in(package.home, *apt, "source", "--only-source", "--tar-only", package.name)
            version = package.settings["version"]
            archives = sorted(package.home.glob(f"{package.name}_{version}*.orig.tar.*"))
            if not archives:
                offered = ", ".join(file.name for file in package.home.glob("*.tar.*"))
                sys.exit(f"replay: {package.name} {version} is wanted; Debian has {offered}")
            run_in(package.source, "tar", "xf", archives[0], "--strip-components=1")


def recorded_units(calls: Path) -> list[Unit]:
    """A file that is built twice counts once."""
    units: dict[str, Unit] = {}
    for call in sorted(calls.iterdir(), key=Path.read_bytes):
        directory, *words = call.read_text(errors="replace").split("\0")[:-1]
        kept = [word for before, word in zip(["", *words], words)
                if not {before, word} & DROPPED_WITH_VALUE and not DROPPED.fullmatch(word)]
        files = [word for word in kept if word.endswith(".c")] if "-E" not in words else []
        flags = [word for word in kept if word not in files]
        for file in (Path(directory, word).resolve() for word in files):
            if file.exists():
                units.setdefault(str(file), Unit(directory, str(file), flags))
    return sorted(units.values(), key=lambda unit: unit.file)


def build(package: Package) -> None:
    calls, programs = package.home / "calls", package.home / "bin"
    calls.mkdir()
    programs.mkdir()
    for name in ("cc", "gcc"):
        (programs / name).write_text(RECORDER)
        (programs / name).chmod(0o755)
    # FLAGS and the like are meant for this tool, not for the package's makefiles.
    shell = ["env", "-i", f"PATH={programs}:{harness.SYSTEM_PATH}", "LC_ALL=C"]
    run_in(package.source, *shell, "sh", "-c", package.settings.get("configure", "true"))
    run_in(package.source, *shell, f"REPLAY_CALLS={calls}", "sh", "-c",
           package.settings.get("build", "make"))
    units = recorded_units(calls)
    if not units:
        sys.exit(f"replay: the build of {package.name} calls neither cc nor gcc on a C file")
    package.units_file.write_text(json.dumps([unit._asdict() for unit in units], indent=1))


def prepare(packages: list[Package]) -> None:
    """Prepare those that are not yet. One with `folder` is copied from there, not downloaded."""
    if all(package.units_file.exists() for package in packages):
        return
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "prepare.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        missing = [package for package in packages if not package.units_file.exists()]
        for package in missing:
            print(f"Preparing {package.name} in {package.home}, once", file=sys.stderr)
            shutil.rmtree(package.home, ignore_errors=True)
            if package.folder:
                shutil.copytree(package.folder, package.source)
        if remote := [package for package in missing if not package.folder]:
            download(remote)
        in_parallel(build, missing)
