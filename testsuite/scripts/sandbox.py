"""A throwaway view of this machine, for tests that install into the system or start daemons.

Inside it, changes to the system's folders go to memory, the only network is a loopback of its
own, and every process ends with it. The test's scratch folder is the same on both sides.
"""

import os
import subprocess
from collections.abc import Mapping

import harness

SET_UP = """
set -e
mount -t tmpfs tmpfs "$1"
for folder in etc opt usr var; do
    mkdir "$1/$folder" "$1/$folder.work"
    mount -t overlay overlay -o "lowerdir=/$folder,upperdir=$1/$folder,workdir=$1/$folder.work" \\
        "/$folder"
done
mount -t tmpfs tmpfs /run
touch /run/phial-sandbox
ip link set lo up
echo ready
read -r _
"""


class SandboxTest(harness.TestCase):
    """Every command of such a test runs in the sandbox."""

    def setUp(self) -> None:
        super().setUp()
        self.require("unshare", "nsenter", "ip")
        if os.geteuid() != 0:
            self.skipTest("only root can make the sandbox")
        layers = self.dir / "layers"
        layers.mkdir()
        # The shell is the sandbox's first process, and ends when our end of its input closes.
        keeper = self.enterContext(subprocess.Popen(
            ["unshare", "--mount", "--net", "--pid", "--fork", "--kill-child", "--mount-proc",
             "sh", "-c", SET_UP, "sh", layers],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True))
        assert keeper.stdout
        if (answer := keeper.stdout.readline().strip()) != "ready":
            self.skipTest(f"this machine cannot make the sandbox: {answer}")
        # Entering a mount namespace leaves a chroot, unless the root is given too.
        process = f"/proc/{keeper.pid}"
        self.entering = ["nsenter", f"--mount={process}/ns/mnt", f"--root={process}/root",
                         f"--net={process}/ns/net", f"--pid={process}/ns/pid_for_children"]
        self.command("test", "-e", "/run/phial-sandbox")

    def command(self, *command: harness.Argument, status: int | None = 0,
                cwd: harness.Argument = ".", stdin: str = "",
                env: Mapping[str, str] | None = None) -> harness.Result:
        return super().command(*self.entering, "env", "-C", self.dir / cwd, *command,
                               status=status, stdin=stdin, env=env)
