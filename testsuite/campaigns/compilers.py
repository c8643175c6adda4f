"""Build phial for each supported compiler and run the tests that involve the compiler.

    make campaign-compilers [FLAGS='gcc-11 aarch64-linux-gnu-gcc']

doc/compilers.md lists the packages. An audited program runs under qemu for the cross compilers.
"""

import shutil
import subprocess
import sys

import harness

COMPILERS = ["gcc-11", "gcc-12", "arm-linux-gnueabihf-gcc", "aarch64-linux-gnu-gcc"]
TESTS = "cases/ test_lowering test_plugin test_warnings test_audit"


def passes(compiler: str) -> bool:
    print(f"== {compiler}", flush=True)
    if not shutil.which(compiler):
        print("not installed")
        return False
    return subprocess.call(["make", "-s", "check", f"TARGET_GCC={compiler}", f"TESTS={TESTS}",
                            f"BUILD={harness.BUILD / 'compilers' / compiler}"],
                           cwd=harness.ROOT) == 0


def main() -> int:
    failed = [compiler for compiler in sys.argv[1:] or COMPILERS if not passes(compiler)]
    print(f"failed: {', '.join(failed) or 'none'}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
