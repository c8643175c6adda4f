"""Put real bugs back into real programs, one at a time, and see whether the gate turns red.

  make replay-fixes              undo each fix; it is found if a warning of its kind is added
  make replay-drops              the same for random releases, each left out; SEED=1 picks others
  make replay-warnings           judge the warnings on the untouched packages
  make replay-show ONLY=kmod-3   print the change that makes a bug, and how its file compiles

README.md, beside this file, describes TOOL, FLAGS, ONLY, UPDATE, LINK, FRESH and SET.
"""

import difflib
import os
import shlex
import sys
import tempfile
from pathlib import Path

import bugs
import harness
import scoring
import verdicts
from corpus import in_parallel
from packages import Package, described_in
from preparing import prepare
from tools import Settings, Tool

SET = Path(os.environ.get("SET") or Path(__file__).parent)
ONLY = set(filter(None, os.environ.get("ONLY", "").split(",")))
SEED = os.environ.get("SEED") or "0"
UPDATE = os.environ.get("UPDATE") == "1"


def chosen_bugs(packages: list[Package], kinds: list[str]) -> list[bugs.Bug]:
    """Those of the fixes, the drops or both that ONLY names, or whose package it names."""
    lists = [bugs.fixes(package) for package in packages if "fixes" in kinds]
    if "drops" in kinds:
        lists += in_parallel(lambda package: bugs.drops(package, SEED), packages)
    every = [bug for each in lists for bug in each]
    if unknown := ONLY - {bug.id for bug in every} - {package.name for package in packages}:
        sys.exit(f"replay: {', '.join(sorted(unknown))} is not among the {' or '.join(kinds)}")
    return [bug for bug in every if not ONLY or ONLY & {bug.id, bug.package.name}]


def show(bug: bugs.Bug) -> None:
    fixed, faulty = bugs.text_of(bug.unit).split("\n"), [line.text for line in bug.lines()]
    print(f"{bug.id}: {bug.kind} in {bug.file}:{bug.function}: {bug.what}")
    for line in difflib.unified_diff(fixed, faulty, "fixed", "with the bug", n=12, lineterm=""):
        print(line)
    folder = bug.package.home / bug.id
    folder.mkdir(exist_ok=True)
    unit = bug.written_to(folder)
    print(f"\ncd {shlex.quote(unit.directory)} && {harness.GCC}",
          shlex.join([*unit.flags, "-c", unit.file, "-o", os.devnull]))


def measure(command: str, packages: list[Package], tool: Tool) -> bool:
    # The lists hold for phial at its defaults.
    is_listed = tool.is_phial and not tool.flags
    if UPDATE and not is_listed:
        sys.exit("replay: UPDATE=1 is for phial without FLAGS")
    if command == "warnings":
        return verdicts.judge(packages, tool, SET / "verdicts.tsv" if is_listed else None, UPDATE)
    return scoring.score(chosen_bugs(packages, [command]), tool,
                         SET / f"found-{command}.tsv" if is_listed else None, UPDATE)


def main() -> bool:
    match sys.argv[1:]:
        case ["show", *_] if ONLY:
            prepare(packages := described_in(SET, ONLY))
            kinds = ["fixes", "drops"] if any("-drop" in name for name in ONLY) else ["fixes"]
            for bug in chosen_bugs(packages, kinds):
                show(bug)
            return True
        case ["fixes" | "drops" | "warnings" as command, name, *flags]:
            settings = Settings(flags, link=os.environ.get("LINK") != "0",
                                fresh=os.environ.get("FRESH") == "1")
            with tempfile.TemporaryDirectory() as scratch:
                tool = Tool(name, settings, Path(scratch))
                prepare(packages := described_in(SET, ONLY))
                return measure(command, packages, tool)
    sys.exit(__doc__)


if __name__ == "__main__":
    try:
        sys.exit(not main())
    except (OSError, ValueError) as error:
        sys.exit(f"replay: {error}")
