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
    parser.add_argument("programs", nargs="*", default=list(shape_mutants.RUNS))
    arguments = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for program in arguments.programs:
            mutants = list(shape_mutants.mutants(program))
            random.Random(0).shuffle(mutants)
            for mutant, verdict, behaviour in shape_mutants.judge(program, mutants[:arguments.each],
                                                                  Path(folder)):
                counts[verdict, behaviour] += 1
                if (verdict, behaviour) in (("proved", "fails"), ("refused", "passes")):
                    print(f"{program}, {mutant.change}: {verdict}, but {behaviour}")
            print(f"{program}: done, {counts.total()} mutants so far", flush=True)
    for (verdict, behaviour), count in sorted(counts.items()):
        print(f"{count:6} {verdict}, {behaviour}")
    print(f"{counts.total():6} mutants")
    return 1 if counts["proved", "fails"] else 0


if __name__ == "__main__":
    sys.exit(main())
