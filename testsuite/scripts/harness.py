"""What the test scripts share: where the products are, and a test case with a scratch folder.

PHIAL_BUILD and PHIAL_GCC name the build folder and the compiler under test; `make check` sets
them from BUILD and TARGET_GCC.
"""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
RUNTIME = ROOT / "runtime"
EXAMPLES = ROOT / "examples"
BUILD = Path(os.environ.get("PHIAL_BUILD", ROOT / "build"))
PLUGIN = BUILD / "phial.so"
TOOL = BUILD / "phial"
AUDIT_LIBRARY = BUILD / "libphial-audit.a"
GCC = os.environ.get("PHIAL_GCC", "gcc")
# For builds that must not pick up wrappers of the compiler from the user's PATH.
SYSTEM_PATH = os.pathsep.join(folder for folder in os.get_exec_path()
                              if not re.search("ccache|icecc|distcc", folder))

# Only there to end a hang: no test is about time.
TIMEOUT_SECONDS = 900
DIAGNOSTIC = re.compile(r"^(.*?):(\d+):(?:\d+:)? (?:warning|error): (.*)\[phial-([\w-]+)\]", re.M)
# What an enclosing make would otherwise pass on to the builds that tests start.
MAKE_VARIABLES = {"MAKEFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MFLAGS", "BUILD", "TARGET_GCC", "CC",
                  "CXX", "CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "PREFIX", "DESTDIR", "TESTS"}

Argument = str | Path
Result = subprocess.CompletedProcess[str]


class Finding(NamedTuple):
    file: str
    line: int
    check: str
    message: str


def findings(output: str) -> list[Finding]:
    """phial's warnings and errors in a compiler's output, in order."""
    return [Finding(file, int(line), check, message.strip())
            for file, line, message, check in DIAGNOSTIC.findall(output)]


def option(*settings: str) -> list[str]:
    """option("json", "level=2") gives the compiler flags for those options of the plugin."""
    return [f"-fplugin-arg-phial-{setting}" for setting in settings]


def gcc_command(*arguments: Argument, plugin: bool = True) -> list[Argument]:
    """The compiler under test, with the runtime's headers and, by default, the plugin."""
    loading = [f"-fplugin={PLUGIN}"] if plugin else []
    return [*shlex.split(GCC), *loading, f"-I{RUNTIME}", *arguments]


def is_native() -> bool:
    """Whether programs that the compiler under test links can run here."""
    return run(*shlex.split(GCC), "-dumpmachine").stdout == run("gcc", "-dumpmachine").stdout


def run(*command: Argument, cwd: Path | None = None, stdin: str = "",
        env: Mapping[str, str] | None = None) -> Result:
    """Run a command in the C locale and capture its output. `env` adds to the environment."""
    inherited = {name: value for name, value in os.environ.items() if name not in MAKE_VARIABLES}
    return subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, encoding="utf-8",
                          errors="replace", timeout=TIMEOUT_SECONDS,
                          env={**inherited, "LC_ALL": "C", **(env or {})})


class TestCase(unittest.TestCase):
    """Each test has an empty folder, `self.dir`, in which its commands run.

    A command fails the test unless it exits with `status`; None accepts any.
    """

    maxDiff = None

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="phial-test-")
        self.addCleanup(scratch.cleanup)
        self.dir = Path(scratch.name).resolve()

    def write(self, name: Argument, contents: str | bytes) -> Path:
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def require(self, *programs: str) -> None:
        """Skip the test if a program is missing. Skips are counted, and fail in CI."""
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"{program} is not installed")

    def command(self, *command: Argument, status: int | None = 0, cwd: Argument = ".",
                stdin: str = "", env: Mapping[str, str] | None = None) -> Result:
        result = run(*command, cwd=self.dir / cwd, stdin=stdin, env=env)
        if status is not None and result.returncode != status:
            self.fail(f"{shlex.join(map(str, command))}\nexited with {result.returncode}, "
                      f"not {status}\n{result.stdout}{result.stderr}")
        return result

    def gcc(self, *arguments: Argument, plugin: bool = True, status: int | None = 0,
            cwd: Argument = ".", stdin: str = "", env: Mapping[str, str] | None = None) -> Result:
        return self.command(*gcc_command(*arguments, plugin=plugin), status=status, cwd=cwd,
                            stdin=stdin, env=env)

    def phial(self, *arguments: Argument, status: int | None = 0, cwd: Argument = ".",
              stdin: str = "", env: Mapping[str, str] | None = None) -> Result:
        return self.command(TOOL, *arguments, status=status, cwd=cwd, stdin=stdin, env=env)
