"""Audit real programs doing real work: zlib on a large file, duktape on a script, stb on images.

    [ONLY=zlib,duktape,stb] make campaign-audit [FLAGS=-O2]

Each workload checks its own results, so the tests that `audit` adds must not have changed them.
"""

import sys
import tempfile
from pathlib import Path

import harness
import auditing
import corpus_sources

WORKLOADS = Path(__file__).with_name("workloads")
# By project: the units that its workload needs, and the workload's arguments.
PROJECTS: dict[str, tuple[str, list[Path]]] = {
    "zlib": ("*.c", [corpus_sources.BINUTILS / "opcodes/m32c-opc.c"]),
    "duktape": ("duktape.c", [WORKLOADS / "duktape.js"]),
    "stb": ("stb_image*.h", []),
}


def audit(project: str, units: list[corpus_sources.Unit], folder: Path) -> auditing.Tally:
    pattern, arguments = PROJECTS[project]
    units = [unit for unit in units if unit.project == project and Path(unit.file).match(pattern)]
    compile_ = harness.gcc_command(*auditing.AUDIT, "-w", *sys.argv[1:])
    commands: list[list[harness.Argument]] = [
        [*compile_, "-c", *unit.flags, unit.file, "-o", f"{number}.o"]
        for number, unit in enumerate(units)]
    commands.append([*compile_, f"-I{Path(units[0].file).parent}", WORKLOADS / f"{project}.c",
                     *(f"{number}.o" for number in range(len(units))),
                     harness.AUDIT_LIBRARY, "-lm"])
    commands.append(["./a.out", *arguments])
    for command in commands:
        result = harness.run(*command, cwd=folder)
        if result.returncode:
            return auditing.Tally(problems=[f"{project}: {command[0]} failed\n{result.stderr}"])
    return auditing.tally_of(project, result)


def main() -> int:
    units = corpus_sources.load()
    total = auditing.Tally()
    for project in PROJECTS:
        if any(unit.project == project for unit in units):
            with tempfile.TemporaryDirectory() as scratch:
                tally = audit(project, units, Path(scratch))
            print(*tally.problems, f"{project}: {tally.summary()}", sep="\n", flush=True)
            total.add(tally)
    return int(bool(total.problems) or not total.counts["checked"])


if __name__ == "__main__":
    sys.exit(main())
