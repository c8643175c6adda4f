"""Adopt phial in libiberty by running the commands of doc/adopting.md. Needs root, for the sandbox.

At level 2 there are more findings, so the run there gives the baseline more to hold back.
"""

import re
import shutil
import sys
import unittest

import corpus_sources
import harness
from installed import make_command, places
from sandbox import SandboxTest

HOST_FILE = "libiberty/hashtab.c"
PLANTED = """
struct planted { struct planted *next; int size; };
static void planted_drop (struct planted **list)
{ struct planted *first = *list; *list = first->next; free (first); }
int planted_pop (struct planted **list);
int planted_pop (struct planted **list)
{ struct planted *first = *list; planted_drop (list); return first->size; }
"""


class Adoption(SandboxTest):
    def shell(self, script: str, status: int = 0) -> harness.Result:
        return self.command("sh", "-ec", script, cwd="libiberty", status=status,
                            env={"PATH": f"/usr/local/bin:{harness.SYSTEM_PATH}"})

    def copy_sources(self) -> None:
        corpus_sources.load()
        for entry in corpus_sources.BINUTILS.iterdir():
            if entry.is_file():
                shutil.copy2(entry, self.dir)
            elif entry.name in ("libiberty", "include", "config"):
                shutil.copytree(entry, self.dir / entry.name)

    def adopt(self, flags: str) -> None:
        page = (harness.ROOT / "doc/adopting.md").read_text()
        page = page.replace('CFLAGS="', f'CFLAGS="{flags} ')
        build, read, record, gate = re.findall(r"```sh\n(.*?)```", page, re.S)
        self.command(*make_command("install"))
        self.copy_sources()
        self.shell("./configure && cp config.h ../plain.h && make distclean")

        found = places(self.shell(build))
        self.shell("cmp config.h ../plain.h")
        self.shell(read)
        self.shell(record)
        print(f"\n{len(found)} findings to record:", *found, sep="\n  ")
        if found:
            self.shell(re.sub(r"-fplugin-arg-phial-baseline=[^\"]*", "", gate), status=2)
        self.assertEqual(places(self.shell(gate)), [])

        host = self.dir / HOST_FILE
        source = host.read_text() + PLANTED
        host.write_text(source)
        self.assertEqual(places(self.shell(gate.removeprefix("make clean\n"), status=2)),
                         [(host.name, source.count("\n"), "use-after-free")])

    def test_default_level(self) -> None:
        self.adopt("")

    def test_level_2(self) -> None:
        self.adopt("-fplugin-arg-phial-level=2")


if __name__ == "__main__":
    result = unittest.main(exit=False, verbosity=2).result
    sys.exit(bool(result.skipped) or not result.wasSuccessful())
