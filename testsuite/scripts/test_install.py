"""Installing: staged, into the system, from the Debian package, and from a fresh clone."""

import os
import re
from pathlib import Path

import harness
from installed import BUG, EXAMPLES, make_command, places
from sandbox import SandboxTest

CONTRACT = "#include <phial.h>\nvoid f(int *a, int *b)\n{\n    PHIAL_ASSERT_NO_ALIAS(a, b);\n}\n"


def files_below(folder: Path) -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*")
                  if path.is_symlink() or not path.is_dir())


class Staged(harness.TestCase):
    def make(self, *arguments: str) -> None:
        self.command(*make_command(*arguments, f"DESTDIR={self.dir}/staged tree"))

    def setUp(self) -> None:
        super().setUp()
        self.stage = self.dir / "staged tree"
        self.prefix = self.stage / "usr/local"
        self.make("install")

    def test_every_kind_of_file_is_there(self) -> None:
        for pattern in ("bin/phial", "include/phial.h", "include/phial-models.h",
                        "lib/phial/*/phial.so", "lib/phial/*/libphial-audit.a",
                        "lib/pkgconfig/phial.pc", "lib/cmake/phial/phial-config.cmake",
                        "share/man/man1/phial.1", "share/man/man7/phial.7",
                        "share/phial/rules/*.dl", "share/phial/models/*glib*",
                        "share/phial/schema/*.json", "share/doc/phial/install.md",
                        "share/doc/phial/examples/faults/*.c"):
            self.assertTrue([path for path in self.prefix.glob(pattern) if path.exists()], pattern)

    def test_the_stage_is_not_written_into_files(self) -> None:
        for name in files_below(self.stage):
            path = self.stage / name
            contents = os.readlink(path).encode() if path.is_symlink() else path.read_bytes()
            self.assertNotIn(b"staged tree", contents, name)

    def test_short_name_works_in_the_stage(self) -> None:
        plugins = self.stage / self.gcc("-print-file-name=plugin").stdout.strip().lstrip("/")
        result = self.gcc(f"-iplugindir={plugins}", "-fplugin=phial", "-DWITH_BUG", "-c",
                          EXAMPLES / "src/stack.c", plugin=False)
        self.assertEqual(places(result), [BUG])

    def test_uninstall_leaves_only_the_files_of_others(self) -> None:
        self.write(self.prefix / "bin/other", "")
        self.make("uninstall")
        self.assertEqual(files_below(self.stage), ["usr/local/bin/other"])

    def test_shared_files_stay_while_another_compiler_has_the_plugin(self) -> None:
        self.write(self.prefix / "lib/phial/other-linux-13/phial.so", "")
        self.write(self.prefix / "lib/pkgconfig/phial-other-linux-13.pc", "other")
        self.make("uninstall")
        self.assertTrue((self.prefix / "bin/phial").exists())
        self.assertEqual((self.prefix / "lib/pkgconfig/phial.pc").read_text(), "other")
        self.assertEqual(len(list(self.stage.rglob("phial.so"))), 1)

    def manual(self, section: str) -> str:
        self.require("man")
        result = self.command("man", "--warnings", "-M", self.prefix / "share/man", section,
                              "phial", env={"MANWIDTH": "1000"})
        self.assertEqual(result.stderr, "")
        return result.stdout

    def test_manual_names_every_option_and_check(self) -> None:
        listing = self.gcc(*harness.option("help"), "-fsyntax-only", "-xc", "/dev/null")
        names = re.findall(r"^  ([a-z-]+)(?:\[?=\S+)?  ", listing.stdout + listing.stderr, re.M)
        self.assertLessEqual({"baseline", "use-after-free"}, set(names))
        words = re.findall(r"[a-z-]+", self.manual("7"))
        self.assertEqual([name for name in names if name not in words], [])

    def test_manual_names_every_command_and_its_options(self) -> None:
        commands = re.findall(r"^  ([a-z]+) ", self.phial("help").stdout, re.M)
        self.assertIn("report", commands)
        manual = self.manual("1")
        for command in commands:
            self.assertIn(f"phial {command}", manual)
            for name in re.findall(r"--[a-z-]+", self.phial("help", command, status=None).stdout):
                self.assertIn(name, manual)


class Requirements(harness.TestCase):
    def test_make_says_what_is_missing(self) -> None:
        bare = self.write("bare-gcc", '#!/bin/sh\ncase $1 in -print*) echo plugin ;; '
                                      '*) echo 12.2.0 ;; esac\n')
        bare.chmod(0o755)
        result = self.command("make", "-C", harness.ROOT, f"BUILD={self.dir}/build",
                              f"TARGET_GCC={bare}", "CXX=no-such-c++", status=2)
        for advice in ("gcc-12-plugin-dev", "no-such-c++", "make deps"):
            self.assertIn(advice, result.stderr)
        self.assertEqual(files_below(self.dir / "build"), [])

    def test_demo_shows_each_fault(self) -> None:
        expected = [(source.name, number, check)
                    for source in sorted(harness.EXAMPLES.glob("faults/*.c"))
                    for number, line in enumerate(source.read_text().splitlines(), 1)
                    for check in re.findall(r"expect: ([\w-]+)", line)]
        self.assertTrue(expected)
        self.assertEqual(places(self.command(*make_command("demo"))), expected)


class System(SandboxTest):
    def installed_gcc(self, *arguments: harness.Argument, status: int = 0) -> harness.Result:
        return self.command(*harness.GCC.split(), "-fplugin=phial", *arguments, status=status,
                            env={"PATH": harness.SYSTEM_PATH})

    def setUp(self) -> None:
        super().setUp()
        # The machine may have a phial of its own, which must not be what passes these tests.
        home = Path(self.gcc("-print-libgcc-file-name").stdout.strip()).parent
        self.command("rm", "-f", home / "plugin/phial.so", home / "include/phial.h",
                     "/usr/include/phial.h", "/usr/local/include/phial.h")
        self.assert_absent()

    def assert_absent(self) -> None:
        self.assertIn("phial.so", self.installed_gcc("-c", "-xc", "/dev/null", status=1).stderr)

    def assert_works(self, prefix: str) -> None:
        source = self.write("stack.c", (EXAMPLES / "src/stack.c").read_text())
        self.write("stack.h", (EXAMPLES / "src/stack.h").read_text())
        result = self.installed_gcc("-Werror", *harness.option("json"), "-DWITH_BUG", "-c", source,
                                    status=1)
        self.assertEqual(places(result), [BUG])
        report = self.command(f"{prefix}/bin/phial", "report", "stack.o.phial.json", status=1)
        self.assertIn("use-after-free", report.stdout)

        result = self.installed_gcc("-c", self.write("contract.c", CONTRACT))
        self.assertEqual(places(result), [("contract.c", 4, "assertion")])
        self.installed_gcc(*harness.option("audit"), source, EXAMPLES / "src/main.c",
                           "-lphial-audit")
        if harness.is_native():
            self.assertIn(" 0 violated", self.command("./a.out", "1", "2").stderr)

    def test_debian_package(self) -> None:
        self.require("dpkg", "dpkg-shlibdeps")
        package = self.command(*make_command("deb")).stdout.split()[-1]
        self.command("dpkg", "--install", package)
        self.assert_works("/usr")
        self.assertIn("phial.so", self.command("pkg-config", "--cflags", "phial").stdout)
        self.command("dpkg", "--purge", "phial")
        self.assert_absent()

    def test_any_prefix(self) -> None:
        self.command(*make_command("install", "PREFIX=/opt/phial test"))
        self.assert_works("/opt/phial test")
        self.command(*make_command("uninstall", "PREFIX=/opt/phial test"))
        self.assert_absent()

    def test_clone_of_the_source_archive(self) -> None:
        """By way of `make dist`, so that the clone holds the files as they are now."""
        self.require("git")
        self.command(*make_command("dist", f"BUILD={self.dir}"))
        (self.dir / "origin").mkdir()
        self.command("tar", "xf", next(self.dir.glob("*.tar.gz")), "--strip-components=1",
                     cwd="origin")
        for words in ("init", "add .", "-c user.name=test -c user.email= commit -m Import"):
            self.command("git", *words.split(), cwd="origin")
        self.command("git", "clone", (self.dir / "origin").as_uri(), "clone")
        self.command("make", "-j2", "install", f"TARGET_GCC={harness.GCC}", "CFLAGS=-O0",
                     "CXXFLAGS=-O0", cwd="clone")
        self.command("rm", "-rf", "clone", "origin")
        self.assert_works("/usr/local")
