"""No mutant of examples/shape/ that fails under ASan may be proved.

Usage: make campaign-shape_mutation [FLAGS='--each 20 PROGRAM...']
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import shape_mutants


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, help="a seeded sample of this many for each program")
    parser.add_argument("--run-proved-only", action="store_true", help="spare the other runs")
    parser.add_argument("programs", nargs="*", default=list(shape_mutants.RUNS))
    arguments = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "mutant.c"
        for program in arguments.programs:
            mutants = list(shape_mutants.mutants(program))
            random.Random(0).shuffle(mutants)
            taken = 0
            for mutant in mutants:
                file.write_text(mutant.source)
                verdict = shape_mutants.verdict(file)
                if verdict is None:
                    continue
                is_spared = arguments.run_proved_only and verdict != "proved"
                behaviour = "not run" if is_spared else shape_mutants.behaviour(program, file)
                counts[verdict, behaviour] += 1
                if (verdict == "proved") == (behaviour == "fails") and not is_spared:
                    print(f"{program}, {mutant.change}: {verdict}, but {behaviour}", flush=True)
                taken += 1
                if taken == arguments.each:
                    break
    for (verdict, behaviour), count in sorted(counts.items()):
        print(f"{count:6} {verdict}, {behaviour}")
    print(f"{counts.total():6} mutants")
    return 1 if counts["proved", "fails"] else 0


if __name__ == "__main__":
    sys.exit(main())
