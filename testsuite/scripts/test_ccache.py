"""ccache and make replay a verdict only while everything that it rests on is unchanged."""

import shutil

import harness
from harness import option
from installed import EMPTY_BASELINE

FAULTY = "#include <stdlib.h>\nint f(char *p)\n{\n    free(p);\n    return *p;%s\n}\n"
POOLED = "void pool_put(void *);\nint f(char *p)\n{\n    pool_put(p);\n    return *p;\n}\n"


class DirectMode(harness.TestCase):
    """ccache's default: it compares the files that were read, and then the preprocessed text."""

    settings: dict[str, str] = {}
    flags: list[str] = []
    hit = "direct_cache_hit"

    def setUp(self) -> None:
        super().setUp()
        self.require("ccache")
        # ccache distrusts files written within the last second, unless it is told not to.
        self.env = {"CCACHE_DIR": str(self.dir / "cache"), "CCACHE_CONFIGPATH": "/dev/null",
                    "CCACHE_STATSLOG": str(self.dir / "log"),
                    "CCACHE_SLOPPINESS": "include_file_mtime,include_file_ctime", **self.settings}
        (self.dir / "plugins").mkdir()
        shutil.copy(harness.PLUGIN, self.dir / "plugins")

    def compile(self, *settings: str) -> tuple[list[str], bool]:
        """The checks that warned, and whether the result came from the cache."""
        log = self.write("log", "")
        loading = ["-iplugindir=plugins", "-fplugin=phial", *option("embed", *settings)]
        command = harness.gcc_command(*loading, *self.flags, "-c", "a.c", plugin=False)
        result = self.command("ccache", *command, env=self.env)
        return ([each.check for each in harness.findings(result.stderr)],
                self.hit in log.read_text().split())

    def assert_fresh_then_cached(self, checks: list[str], *settings: str) -> None:
        self.assertEqual(self.compile(*settings), (checks, False))
        self.assertEqual(self.compile(*settings), (checks, True))

    def test_warnings_and_sidecar_are_replayed(self) -> None:
        self.write("a.c", FAULTY % "")
        self.compile()
        (self.dir / "a.o").unlink()
        self.assertEqual(self.compile(), (["use-after-free"], True))
        self.assertIn("use-after-free", self.phial("report", "a.o", status=1).stdout)

    def test_changed_baseline(self) -> None:
        self.write("a.c", FAULTY % "")
        self.compile()
        self.phial("baseline", "-o", "known", "a.o")
        self.assert_fresh_then_cached([], "baseline=known")
        self.write("known", EMPTY_BASELINE)
        self.assert_fresh_then_cached(["use-after-free"], "baseline=known")

    def test_changed_models(self) -> None:
        self.write("a.c", POOLED)
        self.write("pool.models", "phial-models 1\n")
        self.assert_fresh_then_cached([], "models=pool.models")
        self.write("pool.models", "phial-models 1\npool_put (releases)\n")
        self.assert_fresh_then_cached(["use-after-free"], "models=pool.models")

    def test_changed_summaries(self) -> None:
        self.write("a.c", POOLED)
        for body in ("", "__builtin_free(p);"):
            self.write("pool.c", f"void pool_put(void *p) {{ {body} }}\n")
            self.gcc(*option("embed"), "-c", "pool.c")
            self.phial("link", "-o", "summaries", "pool.o")
            self.assert_fresh_then_cached(["use-after-free"] if body else [], "summaries=summaries")

    def test_removed_ignore_comment(self) -> None:
        self.write("a.c", '#include "b.h"\n')
        self.write("b.h", FAULTY % " /* phial-ignore(use-after-free): for the test */")
        self.assert_fresh_then_cached([])
        self.write("b.h", FAULTY % "")
        self.assert_fresh_then_cached(["use-after-free"])

    def test_new_plugin_under_the_short_name(self) -> None:
        self.write("a.c", FAULTY % "")
        self.assert_fresh_then_cached(["use-after-free"])
        with open(self.dir / "plugins/phial.so", "ab") as plugin:
            plugin.write(b"another release")
        self.assert_fresh_then_cached(["use-after-free"])


class PreprocessorMode(DirectMode):
    settings = {"CCACHE_NODIRECT": "1"}
    hit = "preprocessed_cache_hit"

    def test_other_comments_still_hit(self) -> None:
        self.write("a.c", FAULTY % "")
        self.compile()
        self.write("a.c", FAULTY % " /* a remark */")
        self.assertEqual(self.compile(), (["use-after-free"], True))


class DependMode(DirectMode):
    settings = {"CCACHE_DEPEND": "1"}
    flags = ["-MMD"]


class Preprocessing(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("a.c", "int a;\n")
        self.write('odd "name"', "")
        self.baseline = option('baseline=odd "name"')

    def test_dependencies_follow_the_source(self) -> None:
        rule = self.gcc(*self.baseline, "-MM", "a.c").stdout.replace("\\\n", "").split()
        self.assertEqual(rule, ["a.o:", "a.c", str(harness.PLUGIN), "odd\\", '"name"'])

    def test_markers_come_last_and_compile(self) -> None:
        plain = self.gcc("-E", "a.c", plugin=False).stdout
        marked = self.gcc(*self.baseline, "-E", "a.c").stdout
        self.assertTrue(marked.startswith(plain))
        self.assertIn('# 1 "odd \\"name\\""\n', marked)
        objects = []
        for text in (plain, marked):
            self.gcc("-g", "-Werror", "-c", self.write("a.i", text), plugin=False)
            objects.append((self.dir / "a.o").read_bytes())
        self.assertEqual(objects[1], objects[0])

    def test_other_output_has_no_markers(self) -> None:
        for flags in (["-P"], ["-dM"], ["-x", "assembler-with-cpp"]):
            with self.subTest(flags):
                self.assertNotIn("phial.so", self.gcc("-E", *flags, "a.c").stdout)
