"""Run a compiler or another command, and record what it cost."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from harness import Argument

# Where a run is cut off. The limit is on CPU time, so a busy machine does not reach it sooner.
LIMIT_SECONDS = 120
LIMIT_BYTES = 8 << 30


class Run(NamedTuple):
    status: int
    stderr: str
    seconds: float  # user and system time, children included
    megabytes: float  # the peak resident size of the largest process


def measure(command: Sequence[Argument]) -> Run:
    # A child's peak starts at its parent's size, so a small program has to be the parent.
    time = shutil.which("time") or sys.exit("GNU time is missing: 'make deps bench' installs it")
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as log:
        peak = Path(scratch, "peak")
        limited = [time, "-q", "-f%M", f"-o{peak}",
                   "prlimit", f"--cpu={LIMIT_SECONDS}", f"--as={LIMIT_BYTES}", "--core=0"]
        child = subprocess.Popen([*limited, *command], stdin=subprocess.DEVNULL,
                                 stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        return Run(child.returncode, log.read().decode(errors="replace"),
                   usage.ru_utime + usage.ru_stime, int(peak.read_text()) / 1024)
