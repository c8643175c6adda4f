"""The cost of proving each program in examples/shape/, beside the plain compile of the same file.

The last column is the verdict when relations are evaluated again instead of differenced.
"""

import re
import statistics
import tempfile
from pathlib import Path

import harness
from measure import measure

REPEATS = 5


def verdict(output: str) -> tuple[str, int]:
    match = re.search(r"phial: shape: \w+: (\S+) in (\d+) steps", output)
    if not match:
        raise SystemExit(f"no verdict:\n{output}")
    return match.group(1), int(match.group(2))


def main() -> None:
    print(f"{'program':28}{'verdict':9}{'steps':>7}{'plain ms':>10}{'proof ms':>10}{'ratio':>7}"
          "  evaluated again")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        again = Path(folder, "again")
        again.write_text("reevaluate\n")
        for program in sorted((harness.EXAMPLES / "shape").glob("*.c")):
            arguments = "-O2", "-c", program, "-o", Path(folder, "program.o")
            plain = harness.gcc_command(*arguments, plugin=False)
            proving = harness.gcc_command(*arguments, *harness.option("enable=shape", "stats"))
            runs = [(measure(plain), measure(proving)) for _ in range(REPEATS)]
            base, ours = (statistics.median(run[side].seconds for run in runs) for side in (0, 1))
            answer, steps = verdict(runs[0][1].stderr)
            other, _ = verdict(measure([*proving, *harness.option(f"relations={again}")]).stderr)
            ratios.append(ours / base)
            print(f"{program.stem:28}{answer:9}{steps:7}{base * 1000:10.0f}{ours * 1000:10.0f}"
                  f"{ratios[-1]:7.2f}  {other}", flush=True)
    print(f"median ratio {statistics.median(ratios):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
