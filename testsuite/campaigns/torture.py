"""GCC's own torture tests must compile with the plugin exactly as they do without it.

    make campaign-torture [FLAGS='-O2 -g']

Each program of gcc.c-torture/compile and execute (Debian: gcc-12-source) that the plain compiler
accepts is compiled again with the plugin, which must verify its IR and leave the assembly as it
was. The programs in execute/ are correct but for leaks, so their warnings are listed.
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import harness

CACHE = Path(os.environ.get("PHIAL_CORPUS", "~/.cache/phial-corpus")).expanduser() / "torture"


class Outcome(NamedTuple):
    verdict: str
    lines: list[str]


def programs() -> list[Path]:
    if not CACHE.exists():
        archive = next(Path("/usr/src/gcc-12").glob("gcc-12*.tar.xz"), None)
        if not archive:
            sys.exit("torture: install gcc-12-source first")
        CACHE.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.mkdtemp(dir=CACHE.parent)
        subprocess.run(["tar", "xf", archive, "-C", scratch, "--strip-components=4", "--wildcards",
                        "*/gcc/testsuite/gcc.c-torture"], check=True)
        os.rename(scratch, CACHE)
    return [path for part in ("execute", "compile") for path in
            sorted((CACHE / part).rglob("*.c"))]


def examine(program: Path, flags: list[str]) -> Outcome:
    name = program.relative_to(CACHE)
    common = ["-S", "-o", "-", "-gno-record-gcc-switches", "-frandom-seed=0", *flags, str(name)]
    # The plain compiler itself hangs on one or two.
    plain = harness.run("prlimit", "--cpu=10",
                        *harness.gcc_command(*common, plugin=False), cwd=CACHE)
    if plain.returncode:
        return Outcome("rejected", [])
    ours = harness.run("prlimit", "--cpu=30",
                       *harness.gcc_command(*harness.option("dump=ir"), *common), cwd=CACHE)
    if ours.returncode:
        cause = [line for line in ours.stderr.splitlines() if "error" in line][:1]
        return Outcome("failed", [f"failed: {name}: {''.join(cause)}"])
    if ours.stdout != plain.stdout:
        return Outcome("changed", [f"changed: {name}"])
    found = harness.findings(ours.stderr) if name.parts[0] == "execute" else []
    return Outcome("same", [f"{file}:{line}: {message} [{check}]"
                            for file, line, check, message in found])


def main() -> int:
    flags = sys.argv[1:]
    totals: Counter[str] = Counter()
    with ThreadPoolExecutor(int(os.environ.get("PHIAL_JOBS", "1"))) as pool:
        for verdict, lines in pool.map(lambda program: examine(program, flags), programs()):
            totals[verdict] += 1
            totals["warnings"] += len(lines) if verdict == "same" else 0
            for line in lines:
                print(line, flush=True)
    print(*(f"{key}={totals[key]}" for key in ("same", "failed", "changed", "warnings")),
          f"({totals['rejected']} that the plain compiler rejects or does not finish)")
    return int(totals["failed"] + totals["changed"] > 0 or not totals["same"])


if __name__ == "__main__":
    sys.exit(main())
