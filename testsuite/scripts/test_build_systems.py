"""The examples in examples/build-systems, each built by the real tool with an installed phial."""

import shlex

import harness
from installed import BUG, EMPTY_BASELINE, install_with_examples, places

# A test program that is faulty on purpose, as those of configure scripts often are.
PROBE = "#include <stdlib.h>\nint main(void) { char *p = malloc(1); free(p); return *p; }\n"
GATE = f"-fplugin={harness.PLUGIN} -fplugin-arg-phial-error=all"


class BuildSystemTest(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.require("pkg-config")
        self.env = install_with_examples(self, self.dir / "prefix")

    def build(self, folder: str, command: str, status: int | None = 0) -> harness.Result:
        return self.command(*shlex.split(command), cwd=folder, env=self.env, status=status)

    def assert_reverses(self, program: str) -> None:
        path = self.dir / program
        self.assertTrue(path.exists())
        if harness.is_native():
            self.assertEqual(self.command(path, "1", "2", "3").stdout, "3\n2\n1\n")

    def assert_gate(self, folder: str, command: str, program: str) -> None:
        """The build is green and its program works; then a bug is written, and it is red."""
        self.assertEqual(places(self.build(folder, command)), [])
        self.assert_reverses(f"{folder}/{program}")
        for source in self.dir.glob("**/src/stack.c"):
            source.write_text(source.read_text().replace("#ifdef WITH_BUG", "#ifndef WITH_BUG"))
        result = self.build(folder, command, status=None)
        self.assertNotEqual(result.returncode, 0)
        self.assertEqual(places(result), [BUG])

    def assert_probe_is_faulty(self) -> None:
        self.write("probe.c", PROBE)
        self.assertIn(("probe.c", 2, "use-after-free"), places(self.gcc("-c", "probe.c")))


class Make(BuildSystemTest):
    def test_parallel_build_is_a_gate(self) -> None:
        self.assert_gate("make", f"make -j4 CC='{harness.GCC}'", "reverse")

    def test_report_reads_the_objects(self) -> None:
        command = f"make -j4 CC='{harness.GCC}' CFLAGS=-O2 CPPFLAGS=-DWITH_BUG"
        self.assertEqual(places(self.build("make", command)), [BUG])
        self.assertIn("use-after-free", self.build("make", "make -s report", status=2).stdout)

    def test_mixed_c_and_cxx(self) -> None:
        cxx = harness.GCC.replace("gcc", "g++")
        self.require(cxx)
        self.assert_gate("mixed", f"make CC='{harness.GCC}' CXX='{cxx}'", "reverse")

    def test_other_command_lines(self) -> None:
        sections = self.build(".", "./commands").stdout.split("== ")[1:]
        self.assertEqual(len(sections), 5)
        for section in sections:
            with self.subTest(section.splitlines()[0]):
                found = [(each.line, each.check) for each in harness.findings(section)]
                self.assertEqual(found, [BUG[1:]])
                self.assertNotIn("invalid-pch", section)

    def test_precompiled_header_is_used_and_analysed(self) -> None:
        self.write("common.h", "#include <stdlib.h>\n"
                               "static inline void drop(char *p) { free(p); }\n")
        self.write("user.c", '#include "common.h"\nint f(char *p) { drop(p); return *p; }\n')
        self.gcc("-x", "c-header", "common.h")
        result = self.gcc("-H", "-c", "user.c")
        self.assertIn("! common.h.gch", result.stderr)
        self.assertEqual(places(result), [("user.c", 2, "use-after-free")])


class Autotools(BuildSystemTest):
    def configure(self, folder: str, *arguments: str) -> None:
        self.require("autoreconf", "automake")
        machine = self.gcc("-dumpmachine").stdout.strip()
        host = [] if harness.is_native() else [f"--host={machine}"]
        self.command("./configure", *host, *arguments, cwd=folder, env=self.env)

    def test_enable_phial_is_a_gate(self) -> None:
        self.require("autoreconf", "automake")
        self.build("autotools", "autoreconf --install")
        self.configure("autotools", "--enable-phial")
        self.assert_gate("autotools", "make -j4", "reverse")

    def test_configure_detects_the_same(self) -> None:
        self.require("autoconf", "autoheader")
        self.assert_probe_is_faulty()
        self.write("detect/configure.ac", f"""
            AC_INIT([detect], [1])
            AC_CONFIG_HEADERS([config.h])
            AC_PROG_CC
            AC_CHECK_FUNCS([strdup no_such_function])
            AC_EGREP_CPP([phial], [], [AC_DEFINE([WORD_SEEN], [1], [In the output of -E])])
            AC_LANG_WERROR
            AC_LINK_IFELSE([AC_LANG_SOURCE([[{PROBE}]])], [AC_DEFINE([PROBE_LINKS], [1], [Links])])
            AC_OUTPUT""")
        self.build("detect", "autoconf")
        self.build("detect", "autoheader")
        headers = []
        for flags in ("", GATE):
            self.configure("detect", f"CC={harness.GCC} {flags}")
            headers.append((self.dir / "detect/config.h").read_text())
        self.assertIn("#define PROBE_LINKS 1", headers[0])
        self.assertEqual(headers[1], headers[0])


class CMake(BuildSystemTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("cmake", "ninja")

    def write_project(self, body: str) -> None:
        self.write("own/CMakeLists.txt",
                   f"cmake_minimum_required(VERSION 3.16)\nproject(own C)\n{body}\n")

    def test_phial_enable_is_a_gate(self) -> None:
        self.build("cmake", "cmake -G Ninja -B build")
        self.assert_gate("cmake", "ninja -C build", "build/reverse")

    def test_a_changed_baseline_rebuilds(self) -> None:
        self.write_project("""
            add_library(stack ../src/stack.c)
            target_compile_definitions(stack PRIVATE WITH_BUG)
            find_package(phial 0.1 REQUIRED)
            phial_enable(stack EMBED BASELINE "known bugs" OPTIONS level=1 disable=leak,overlap)""")
        baseline = self.write("own/known bugs", EMPTY_BASELINE)
        self.build("own", "cmake -G Ninja -B build")
        self.assertEqual(places(self.build("own", "ninja -C build")), [BUG])
        self.build("own", "phial baseline -o 'known bugs' build/libstack.a")
        result = self.build("own", "ninja -C build")
        self.assertIn("Building C object", result.stdout)
        self.assertEqual(places(result), [])
        baseline.write_text(EMPTY_BASELINE)
        self.assertEqual(places(self.build("own", "ninja -C build")), [BUG])

    def test_moved_prefix_with_a_space(self) -> None:
        moved = (self.dir / "prefix").rename(self.dir / "moved prefix")
        self.build("cmake", f"cmake -G Ninja -B build -DCMAKE_PREFIX_PATH='{moved}' "
                            "-DCMAKE_C_FLAGS=-DWITH_BUG")
        self.assertEqual(places(self.build("cmake", "ninja -C build", status=1)), [BUG])

    def test_another_compiler_is_told_how_to_install(self) -> None:
        next(self.dir.glob("prefix/lib/phial/*/phial.so")).unlink()
        result = self.build("cmake", "cmake -G Ninja -B build", status=1)
        self.assertIn("make install TARGET_GCC=", " ".join(result.stderr.split()))

    def test_checks_detect_the_same(self) -> None:
        self.assert_probe_is_faulty()
        self.write_project("try_compile(works ${CMAKE_BINARY_DIR} ${CMAKE_SOURCE_DIR}/../probe.c)\n"
                           'message(STATUS "probe: ${works}")')
        result = self.build("own", f"cmake -G Ninja -B build -DCMAKE_C_FLAGS='{GATE}'")
        self.assertIn("probe: TRUE", result.stdout)


class Meson(BuildSystemTest):
    def set_up(self, folder: str, *arguments: str) -> harness.Result:
        self.require("meson", "ninja")
        cross = self.write("cross.ini", f"[binaries]\nc = {shlex.split(harness.GCC)}\n"
                                        "pkgconfig = 'pkg-config'\n")
        machine = [] if harness.is_native() else [f"--cross-file={cross}"]
        return self.command("meson", "setup", "build", *machine, *arguments, cwd=folder,
                            env=self.env)

    def test_dependency_is_a_gate(self) -> None:
        self.set_up("meson")
        self.assert_gate("meson", "ninja -C build", "build/reverse")

    def test_checks_detect_the_same(self) -> None:
        self.assert_probe_is_faulty()
        self.write("own/meson.build", "project('own', 'c')\nmessage('probe:', "
                   "meson.get_compiler('c').compiles(files('../probe.c')))\n")
        self.assertIn("probe: true", self.set_up("own", f"-Dc_args={GATE}").stdout)
