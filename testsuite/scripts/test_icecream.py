"""A compile on another icecream node returns its warnings and the embedded sidecar.

The scheduler and the daemons broadcast, so they only ever run in the sandbox, whose one network
interface is its own loopback.
"""

import shutil
import time
from pathlib import Path

import harness
from installed import BUG, EMPTY_BASELINE, install_with_examples, places
from sandbox import SandboxTest

UNPACKED = harness.ROOT / ".deps/usr"
PATIENCE_SECONDS = 120


class Icecream(SandboxTest):
    def start(self, name: str, *command: str) -> None:
        """Start a daemon, which logs to NAME.log and ends with the sandbox."""
        self.write(f"{name}.log", "").chmod(0o666)
        self.command("sh", "-c", '"$@" </dev/null >/dev/null 2>&1 &', "sh", *command,
                     "-u", "nobody", "-l", self.dir / f"{name}.log", "-vvv",
                     env={"ICECC_TEST_SOCKET": f"/run/{name}.socket", "PATH": self.path})

    def log(self, name: str) -> str:
        return (self.dir / f"{name}.log").read_text()

    def wait_for(self, text: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while text not in self.log("scheduler"):
            self.assertLess(time.monotonic(), deadline,
                            "".join(log.read_text() for log in self.dir.glob("*.log")))
            time.sleep(0.1)

    def setUp(self) -> None:
        super().setUp()
        if UNPACKED.exists():
            self.command("cp", "-a", f"{UNPACKED}/.", "/usr")
        elif not shutil.which("icecc"):
            self.skipTest("icecream is not there; 'make deps' unpacks it")
        links = self.command("ip", "-brief", "link", "show", "up").stdout.splitlines()
        self.assertEqual([line.split()[0] for line in links], ["lo"])

        # A node takes no jobs while its machine is busy, as this one is with other tests. So the
        # daemons are shown processor counters that stand still.
        self.command("mount", "--bind", self.write("stat", Path("/proc/stat").read_text()),
                     "/proc/stat")
        self.dir.chmod(0o755)
        self.path = "/usr/sbin:/usr/bin"
        self.start("scheduler", "icecc-scheduler")
        self.wait_for("ready")
        for port, (name, jobs) in enumerate((("near", "0"), ("far", "2")), 10245):
            self.command("install", "-d", "-o", "nobody", f"/var/cache/icecc-{name}")
            self.start(name, "iceccd", "-s", "127.0.0.1", "-N", name, "-p", str(port), "-m", jobs,
                       "-b", f"/var/cache/icecc-{name}")
        self.wait_for("login near")
        self.wait_for("login far")

    def make(self, *options: str, recompiled: bool = False) -> harness.Result:
        """Compile the example's stack.c, with its bug."""
        (self.dir / "make/stack.o").unlink(missing_ok=True)
        flags = " ".join(["-fplugin=$(shell pkg-config --variable=plugin phial)",
                          *harness.option("embed", *options)])
        # By default, icecream compiles a file with warnings again on this node.
        env = self.env | {"ICECC_CARET_WORKAROUND": str(int(recompiled))}
        return self.command("make", f"CC=icecc {harness.GCC}", "CFLAGS=-O2 -DWITH_BUG",
                            f"PHIAL={flags}", "stack.o", cwd="make", env=env)

    def make_remotely(self, *options: str, recompiled: bool = False) -> harness.Result:
        self.write("client.log", "")
        jobs = self.log("far").count("remote compile for file")
        result = self.make(*options, recompiled=recompiled)
        self.assertEqual(self.log("far").count("remote compile for file"), jobs + 1,
                         self.log("client") + self.log("near"))
        self.assertEqual("<building_local>" in self.log("client"), recompiled, self.log("client"))
        return result

    def test_remote_compile(self) -> None:
        """One test, since each set of daemons has to pack and unpack the compiler."""
        baseline = self.dir / "phial.baseline"
        self.env = install_with_examples(self, self.dir / "prefix") | {
            "ICECC_TEST_SOCKET": "/run/near.socket", "ICECC_PREFERRED_HOST": "far",
            # Both nodes have the same address, which icecream would take for a local job.
            "ICECC_TEST_REMOTEBUILD": "1",
            "ICECC_EXTRAFILES": str(baseline), "ICECC_ENV_COMPRESSION": "none",
            "ICECC_DEBUG": "debug", "ICECC_LOGFILE": str(self.dir / "client.log")}

        self.gcc(*harness.option("embed"), "-DWITH_BUG", "-c", "src/stack.c")
        self.phial("baseline", "-o", baseline, "stack.o")

        self.assertEqual(places(self.make_remotely()), [BUG])
        self.assertIn("use-after-free", self.phial("report", "make/stack.o", status=1).stdout)
        self.assertEqual(places(self.make_remotely(f"baseline={baseline}")), [])

        # The far node has no source to read comments in, so there the second compile decides.
        source = (self.dir / "src/stack.c").read_text()
        self.write("src/stack.c", source.replace(
            "top->value;\n#else", "top->value; /* phial-ignore(use-after-free): a test */\n#else"))
        self.assertEqual(places(self.make_remotely("error=all", recompiled=True)), [])
        self.write("src/stack.c", source)

        # The far node's copy is now stale. icecream 1.4 notices, and compiles locally.
        baseline.write_text(EMPTY_BASELINE)
        self.assertEqual(places(self.make(f"baseline={baseline}")), [BUG])
