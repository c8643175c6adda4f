"""Models files and macros as users meet them: through the compiler."""

import harness
from harness import option

SOURCE = """\
void pool_put(void *block);
int use(int *number) { pool_put(number); return *number; }
"""
MODELS = "phial-models 1\n\n# Our pool\npool_put (releases)\n"
ANNOTATED = "#include <phial.h>\nMACRO void pool_put(void *block);\n" + SOURCE


class Models(harness.TestCase):
    def compile(self, models: str | bytes, status: int = 0) -> str:
        self.write("my.models", models)
        self.write("a.c", SOURCE)
        return self.gcc(*option("models=my.models"), "-c", "a.c", status=status).stderr

    def test_files_work_however_they_were_saved(self) -> None:
        self.assertEqual(self.compile(""), "")
        for saved in (MODELS.encode(), MODELS.rstrip().encode("utf-8-sig"), MODELS.encode("utf-16"),
                      MODELS.replace("\n", " \r\n").encode(), MODELS.replace(" ", "\t").encode(),
                      MODELS.replace("Our", "Jos\xe9's").encode("latin-1")):
            self.assertIn("[phial-use-after-free]", self.compile(saved), saved)

    def test_faults_fail_the_compile_and_are_placed(self) -> None:
        for models, message in ((MODELS.replace("releases", "relases"), "4: 'relases' is not"),
                                (MODELS.replace("1", "9"), "1: the models are in format 9"),
                                (MODELS[:-2], "4: expected ',' or ')'"),
                                (MODELS.replace("(", "(_, "), "4: the model of 'pool_put' has 2")):
            self.assertIn(f"my.models:{message}", self.compile(models, status=1))
        result = self.gcc(*option("models=gtk"), "-c", "a.c", status=1)
        self.assertIn("gtk: No such file or directory; the shipped models are", result.stderr)

    def test_a_faulty_macro_is_placed(self) -> None:
        for macro, message in (("PHIAL_RELEASES(2)", "has at least 2 arguments"),
                               ('PHIAL_MODEL("1: frees")', "'frees' is not")):
            self.write("a.c", ANNOTATED.replace("MACRO", macro))
            self.assertRegex(self.gcc("-c", "a.c", status=1).stderr, rf"a\.c:\d: .*{message}")

    def test_macros_leave_the_code_alone(self) -> None:
        self.write("a.c", ANNOTATED.replace("MACRO", "PHIAL_NORETURN PHIAL_RELEASES(1)"))
        flags = ["-O2", "-std=c89", "-pedantic", "-Wall", "-Wextra", "-Werror", "-S", "-o-", "a.c"]
        self.assertEqual(self.gcc(*flags).stdout, self.gcc(*flags, plugin=False).stdout)
