"""Audit random programs, which are free of undefined behaviour: no claim may fail, and no warning
may be given.

    make campaign-csmith [FLAGS='FIRST_SEED LAST_SEED']
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import auditing


def main() -> int:
    first, last = map(int, sys.argv[1:] or ["1", "2000"])
    total = auditing.Tally()
    with ThreadPoolExecutor(int(os.environ.get("PHIAL_JOBS", "1"))) as pool:
        for done, tally in enumerate(pool.map(auditing.audit_csmith, range(first, last + 1)), 1):
            total.add(tally)
            for problem in tally.problems:
                print(problem, flush=True)
            if done % 100 == 0:
                print(f"after {done}: {total.summary()}", file=sys.stderr)
    print(f"{total.summary()} problems={len(total.problems)}")
    return int(bool(total.problems) or not total.counts["checked"])


if __name__ == "__main__":
    sys.exit(main())
