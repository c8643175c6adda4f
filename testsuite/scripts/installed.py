"""What the tests of installing and of build systems share."""

import re
import shutil
from pathlib import Path

import harness

EXAMPLES = harness.EXAMPLES / "build-systems"
# The line of the examples' stack.c that -DWITH_BUG makes a use after free.
BUG = ("stack.c", 32, "use-after-free")
EMPTY_BASELINE = "phial-baseline 1\nend of baseline\n"


def make_command(*arguments: str) -> list[harness.Argument]:
    """Run a target of our own Makefile on the products under test, without rebuilding them."""
    return ["make", "-s", "-C", harness.ROOT, "--old-file=all", f"BUILD={harness.BUILD}",
            f"TARGET_GCC={harness.GCC}", *arguments]


def places(result: harness.Result) -> list[tuple[str, int, str]]:
    """File name, line and check of each finding that a build printed."""
    output = re.sub(r"\x1b\[[\d;]*[mK]", "", result.stdout + result.stderr)
    return [(Path(each.file).name, each.line, each.check) for each in harness.findings(output)]


def install_with_examples(test: harness.TestCase, prefix: Path) -> dict[str, str]:
    """Install below `prefix` and copy the examples; gives the environment in which to build."""
    test.command(*make_command("install", f"PREFIX={prefix}", "GCC_LINKS=no"))
    shutil.copytree(EXAMPLES, test.dir, dirs_exist_ok=True)
    return {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "CMAKE_PREFIX_PATH": str(prefix),
            "PATH": f"{prefix}/bin:{harness.SYSTEM_PATH}", "CC": harness.GCC,
            "CCACHE_DIR": str(test.dir / "cache")}
