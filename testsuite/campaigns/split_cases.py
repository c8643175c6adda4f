"""Whether cases get the same verdict when their helper functions are in other files.

    make campaign-split_cases [CASES=FOLDER] [FILES='2 5']

Each case, and its -DFIXED form, is spread over each number of FILES, then linked, and compiled
again with the link's summaries.
"""

import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

import harness
import splitting


def compare(case: Path, count: int, defined: set[str]) -> Counter[str]:
    with tempfile.TemporaryDirectory() as scratch:
        whole, linked, compiled = splitting.judge(case, count, defined, Path(scratch))
    if not whole == linked == compiled:
        print(f"{case.name} in {count} files {' '.join(defined)}: as one {sorted(whole)}, "
              f"linked {sorted(linked)}, with summaries {sorted(compiled)}", flush=True)
    return Counter(cases=1, warned=int(bool(whole)), linked=int(linked == whole),
                   summaries=int(compiled == whole))


def main() -> int:
    place = Path(os.environ.get("CASES", harness.ROOT / "testsuite/cases")).resolve()
    cases = [place] if place.is_file() else sorted(place.rglob("*.c"))
    cases = [case for case in cases if splitting.can_split(case.read_text())]
    forms: list[tuple[Path, set[str]]] = [(case, set()) for case in cases]
    forms += [(case, {"FIXED"}) for case in cases if "FIXED" in case.read_text()]
    differences = 0
    for count in map(int, os.environ.get("FILES", "2 5").split()):
        total = sum((compare(case, count, defined) for case, defined in forms), Counter[str]())
        print(f"files={count} cases={total['cases']} warned={total['warned']} "
              f"same_linked={total['linked']} same_with_summaries={total['summaries']}")
        differences += 2 * total["cases"] - total["linked"] - total["summaries"]
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
