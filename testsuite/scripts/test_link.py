"""`phial link`, `phial explain` and `summaries=`, on small programs built by the real compiler."""

import json
import os
import pty
import re
import shutil
import subprocess
from pathlib import Path

import harness
from harness import option

HEADER = """\
#include <stdlib.h>
struct job { int id; char *name; };
struct job *job_new(void);
void job_free(struct job *job);
"""
JOB = """\
#include "job.h"
struct job *job_new(void) { return calloc(1, sizeof(struct job)); }
void job_free(struct job *job) { free(job->name); free(job); }
"""
HARMLESS_JOB = JOB.replace("free(job->name); free(job);", "job->id = 0;")
USER = """\
#include "job.h"
int finish(struct job *job)
{
    job_free(job);
    return job->id;
}
"""
USE_AFTER_FREE = [("user.c", 5, "use-after-free")]
SUMMARIES = option("summaries=app.summaries")


def found(result: harness.Result) -> list[tuple[str, int, str]]:
    return [(finding.file, finding.line, finding.check)
            for finding in harness.findings(result.stdout + result.stderr)]


class Project(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("job.h", HEADER)

    def build(self, **sources: str) -> None:
        """No unit has a fault that shows by itself."""
        for name, source in sources.items():
            self.write(f"{name}.c", source)
        self.gcc(*option("json"), "-Werror", "-c", *(f"{name}.c" for name in sources))

    def link(self, *words: harness.Argument, status: int = 1) -> harness.Result:
        return self.phial("link", *words, ".", status=status)


class Link(Project):
    def test_a_path_crosses_files(self) -> None:
        self.build(job=JOB, user=USER)
        result = self.link()
        self.assertEqual(found(result), USE_AFTER_FREE)
        self.assertRegex(result.stdout + result.stderr, r"job\.c:3")

    def test_a_chain_through_five_files(self) -> None:
        steps = {f"step{n}": f"void step{n + 1}(void *);\n"
                             f"void step{n}(void *p) {{ step{n + 1}(p); }}\n" for n in range(1, 4)}
        self.build(**steps, step4="#include <stdlib.h>\nvoid step4(void *p) { free(p); }\n",
                   user="void step1(void *);\nint use(int *p) { step1(p);\nreturn *p; }\n")
        expected = [("user.c", 3, "use-after-free")]
        self.assertEqual(found(self.link("-o", "app.summaries")), expected)
        self.assertEqual(found(self.gcc(*SUMMARIES, "-c", "user.c")), expected)

    def test_a_static_variable_of_another_file(self) -> None:
        self.build(cache="static int *cached;\nvoid remember(int *p) { cached = p; }\n"
                         "int recall(void) { return *cached; }\n",
                   user="#include <stdlib.h>\nvoid remember(int *); int recall(void);\n"
                        "int use(int *p) { remember(p); free(p);\nreturn recall(); }\n")
        expected = [("user.c", 4, "use-after-free")]
        self.assertEqual(found(self.link("-o", "app.summaries")), expected)
        self.assertEqual(found(self.gcc(*SUMMARIES, "-c", "user.c")), expected)

    def test_a_table_of_functions_in_a_third_file(self) -> None:
        table = '#include "job.h"\nstruct ops { void (*end)(struct job *); };\n'
        self.build(job=JOB, table=table + "const struct ops ops = { job_free };\n",
                   user=table + "extern const struct ops ops;\n"
                                "int finish(struct job *job) { ops.end(job);\nreturn job->id; }\n")
        self.assertEqual(found(self.link("-o", "app.summaries")), USE_AFTER_FREE)
        self.assertEqual(found(self.gcc(*SUMMARIES, "-c", "user.c")), USE_AFTER_FREE)
        self.write("table.c", table + "const struct ops ops;\n")
        self.assertIn("table.c", self.gcc(*SUMMARIES, "-Werror", "-c", "user.c").stderr)

    def test_an_ambiguous_name_is_unknown(self) -> None:
        self.build(job=JOB, other=HARMLESS_JOB, user=USER)
        self.link(status=0)
        self.assertIn("several units define it", self.phial("explain", "finish", ".").stdout)
        self.assertEqual(found(self.phial("link", "job.o.phial.json", "user.o.phial.json",
                                          status=1)), USE_AFTER_FREE)

    def test_each_program_keeps_its_own_definitions(self) -> None:
        main = "int main(void) { return 0; }\n"
        self.build(job=JOB, user=USER + main, other=USER.replace("job_free(job);", "") + main)
        self.assertEqual(found(self.link()), USE_AFTER_FREE)

    def test_a_library_built_twice(self) -> None:
        self.build(job=JOB, user=USER)
        (self.dir / "pic").mkdir()
        self.gcc(*option("json"), "-fPIC", "-O2", "-c", "../job.c", cwd="pic")
        self.assertEqual(found(self.link()), USE_AFTER_FREE)

    def test_weak_definitions_and_aliases(self) -> None:
        self.build(default=JOB.replace("\nvoid", "\n__attribute__((weak)) void"), user=USER)
        self.link(status=0)
        self.build(job='#include "job.h"\nstatic void end(struct job *job) { free(job); }\n'
                       'void job_free(struct job *) __attribute__((alias("end")));\n')
        self.assertEqual(found(self.link("-o", "app.summaries")), USE_AFTER_FREE)
        self.assertEqual(found(self.gcc(*SUMMARIES, "-c", "user.c")), USE_AFTER_FREE)

    def test_an_exported_function_has_unknown_callers(self) -> None:
        self.build(library="int *current;\nint peek(void) { return *current; }\n"
                           "void apply(void (*action)(void *), int *p) { action(p); *p = 0; }\n")
        self.link(status=0)

    def test_embedded_sidecars_in_an_archive(self) -> None:
        self.write("job.c", JOB)
        self.write("user.c", USER)
        self.gcc(*option("embed"), "-c", "job.c", "user.c")
        self.command("ar", "rc", "libjob.a", "job.o")
        self.assertEqual(found(self.phial("link", "libjob.a", "user.o", status=1)), USE_AFTER_FREE)

    def test_options_and_suppressions(self) -> None:
        self.build(job=JOB, user=USER)
        self.link("--disable=use-after-free", status=0)
        self.link("--enable=use-after-free", "--disable=all")
        self.link("--exclude=user.c", status=0)
        self.write("my.models", "job_free (updates)\n")
        self.link("--models=my.models", status=0)
        self.link("--format=json", "--report=found.json")
        report = json.loads((self.dir / "found.json").read_text())
        self.assertEqual(report["findings"][0]["line"], 5)
        self.phial("baseline", "-o", "known", "found.json")
        self.link("--baseline=known", status=0)
        self.build(user=USER.replace("id;", "id; /* phial-ignore(use-after-free): pinned */"))
        self.link(status=0)
        self.build(user='#pragma GCC diagnostic ignored "-Wanalyzer-use-after-free"\n' + USER)
        self.link(status=0)

    def test_bad_input_is_named(self) -> None:
        self.build(job=JOB, user=USER)
        self.assertIn("did you mean 'leak'", self.link("--enable=leek", status=2).stderr)
        self.assertIn("--jobs takes a number", self.link("-j0", status=2).stderr)
        self.assertIn("job.c: not a summaries file", self.link("-o", "job.c", status=2).stderr)
        self.assertEqual((self.dir / "job.c").read_text(), JOB)
        self.assertIn("no/such", self.link("-o", "no/such/file", status=2).stderr)
        sidecar = self.dir / "job.o.phial.json"
        sidecar.write_text(sidecar.read_text().replace("= load", "= lode"))
        self.assertRegex(self.link(status=2).stderr, r"job\.o\.phial\.json: ir:\d+: .*'lode'")

    def test_threads_do_not_change_the_output(self) -> None:
        self.build(job=JOB, **{f"user{n}": '#include "job.h"\n' + "".join(
            USER.partition("\n")[2].replace("finish", f"finish{n}_{k}") for k in range(20))
            for n in range(4)})
        runs = [self.link(f"-j{jobs}", "-o", f"{jobs}.summaries") for jobs in (1, 2, 16)]
        self.assertEqual(len(found(runs[0])), 80)
        self.assertEqual(len({run.stdout + run.stderr for run in runs}), 1)
        self.assertEqual(len({path.read_bytes() for path in self.dir.glob("*.summaries")}), 1)

    def test_progress_shows_on_a_terminal_only(self) -> None:
        self.build(job=JOB)
        self.assertEqual(self.link(status=0).stderr.count("analysing"), 0)
        ours, theirs = pty.openpty()
        subprocess.run([harness.TOOL, "link", self.dir], stdout=subprocess.DEVNULL, stderr=theirs,
                       env={"TERM": "xterm"}, check=True)
        shown = os.read(ours, 1 << 16)
        os.close(ours)
        os.close(theirs)
        self.assertIn(b"analysing", shown)


class OwnFindings(Project):
    """user.c has a fault that shows by itself, and other.c defines what it calls."""

    def assert_link(self, header: str, user: str, other: str, level: int, keeps: bool) -> None:
        for name, source in ("user.c", user), ("other.c", other):
            self.write(name, f'#include "job.h"\n{header}\n{source}\n')
        own = found(self.gcc(*option("json", f"level={level}"), "-c", "user.c", "other.c"))
        self.assertEqual([file for file, _, _ in own], ["user.c"])
        for _ in "link", "relink":
            result = self.link(f"--level={level}", "-o", "app.summaries", status=int(keeps))
            self.assertEqual(found(result), own if keeps else [])

    def test_a_body_that_says_less_than_its_attribute(self) -> None:
        self.assert_link("__attribute__((pure)) int measure(const char *);",
                         "int use(void) { char *p = calloc(1, 8); return measure(p); }",
                         "int count(void *);\n"
                         "int measure(const char *p) { return count((void *)p); }", 1, keeps=True)
        self.assertIn("user.c:3: in 'use', on 'p': level 1\n", self.link("--verdicts").stderr)

    def test_an_allocator_that_builds_on_unknown_code(self) -> None:
        self.assert_link("void put(void *); __attribute__((malloc(put, 1))) char *get(void);",
                         "void use(void) { char *p = get(); if (p) *p = 0; }",
                         "void *pool_get(void); void pool_put(void *);\n"
                         "char *get(void) { return pool_get(); }\n"
                         "void put(void *p) { pool_put(p); }", 1, keeps=True)

    def test_a_pointer_to_const_is_lost_unless_the_callee_takes_it(self) -> None:
        for body, keeps in (("emit((void *)p);", True), ("relay((void *)p);", True),
                            ("last = p;", False), ("free((void *)p);", False)):
            with self.subTest(body):
                self.assert_link("void show(const char *), emit(void *); extern const char *last;",
                                 "void use(void) { char *p = calloc(1, 8); show(p); }",
                                 "void relay(void *p) { emit(p); }\n"
                                 f"void show(const char *p) {{ {body} }}", 2, keeps)

    def test_a_callee_that_rules_the_path_out(self) -> None:
        for body, keeps in ("return rand();", True), ("return 0;", False), ("exit(1);", False):
            with self.subTest(body):
                self.assert_link("int failed(void);",
                                 "void use(char *p) { if (failed()) free(p); *p = 0; }",
                                 f"int failed(void) {{ {body} }}", 1, keeps)


class Relink(Project):
    def relink(self, status: int = 1) -> int:
        """How many functions are analysed. The outcome must be that of a link from scratch."""
        again = self.link("--stats", "-o", "app.summaries", status=status)
        (self.dir / "fresh.summaries").unlink(missing_ok=True)
        self.assertEqual(again.stdout, self.link("-o", "fresh.summaries", status=status).stdout)
        self.assertEqual((self.dir / "app.summaries").read_bytes(),
                         (self.dir / "fresh.summaries").read_bytes())
        return int(re.findall(r"analysed=(\d+)", again.stderr)[0])

    def test_only_what_depends_on_a_change_is_analysed(self) -> None:
        self.build(job=JOB, user=USER,
                   other='#include "job.h"\nvoid cancel(struct job *job) { job_free(job); }\n')
        self.assertEqual(self.relink(), 4)
        self.assertEqual(self.relink(), 0)
        self.build(user="\n" + USER)
        self.assertEqual(self.relink(), 1)
        self.build(job=JOB.replace("free(job); }", "free(job); int unused = 1; (void)unused; }"))
        # The summary is the same, so 'cancel' is reused. The witness in 'finish' read the body.
        self.assertEqual(self.relink(), 2)
        self.build(job=HARMLESS_JOB)
        self.assertEqual(self.relink(status=0), 3)

    def test_a_body_changes_the_witness_but_not_the_summary(self) -> None:
        total = "int total(void) { int n = 0; for (int i = 0; i < 5; i++) n += STEP; return n; }\n"
        self.build(total=total.replace("STEP", "3"), job=JOB,
                   user=USER.replace("return job->id;",
                                     "int total(void); return total() == 10 ? job->id : 0;"))
        self.relink(status=0)
        summary = self.phial("explain", "total", ".").stdout
        for step, status in ("2", 1), ("3", 0):
            self.build(total=total.replace("STEP", step))
            self.assertEqual(self.phial("explain", "total", ".").stdout, summary)
            self.assertEqual(self.relink(status), 2)
            self.assertEqual(self.relink(status), 0)

    def test_a_caller_changes_the_verdict_on_a_static_function(self) -> None:
        source = ('#include "job.h"\n'
                  "static void end(char *p, int early) { if (early) free(p); free(p); }\n"
                  "void finish(char *p) { end(p, EARLY); }\n")
        for early, status in ("0", 0), ("1", 1), ("0", 0):
            self.write("user.c", source.replace("EARLY", early))
            self.gcc(*option("json"), "-c", "user.c")
            self.relink(status)

    def test_stats_count_the_steps_of_witnesses(self) -> None:
        self.build(job=JOB, user=USER)
        for steps in r"[1-9]\d*", "0":
            self.assertRegex(self.link("--stats", "-o", "app.summaries").stderr,
                             rf" witness_steps={steps}\n")

    def test_a_new_rival_or_table_entry_is_noticed(self) -> None:
        hook = '#include "job.h"\nvoid (*const hook)(struct job *) = '
        self.build(job=JOB + "void job_keep(struct job *job) { job->id = 1; }\n",
                   table=hook + "job_free;\n",
                   user=USER.replace("job_free(job);",
                                     "extern void (*const hook)(struct job *); hook(job);"))
        self.relink()
        self.build(table=hook.replace("\n", "\nvoid job_keep(struct job *);\n") + "job_keep;\n")
        self.relink(status=0)
        self.build(table=hook + "job_free;\n")
        self.relink()
        self.build(other=HARMLESS_JOB)
        self.relink(status=0)

    def test_damage_and_other_options_cost_only_time(self) -> None:
        self.build(job=JOB, user=USER)
        self.link("--disable=use-after-free", "-o", "app.summaries", status=0)
        self.assertEqual(self.relink(), 3)
        summaries = self.dir / "app.summaries"
        summaries.write_bytes(summaries.read_bytes().replace(b'"finish"', b'"fInish"'))
        self.assertEqual(self.relink(), 1)
        summaries.write_bytes(summaries.read_bytes()[:300])
        self.assertEqual(self.relink(), 3)


class Summaries(Project):
    def setUp(self) -> None:
        super().setUp()
        self.build(job=JOB, user=USER)
        self.link("-o", "app.summaries")

    def gate(self, *flags: str, status: int, cwd: harness.Argument = ".") -> harness.Result:
        return self.gcc(*SUMMARIES, *flags, "-Werror", "-c", "user.c", status=status, cwd=cwd)

    def test_the_compile_fails_and_says_what_it_rests_on(self) -> None:
        result = self.gate(status=1)
        self.assertEqual(found(result), USE_AFTER_FREE)
        self.assertIn("job.c", result.stderr)
        self.assertRegex(result.stderr, "known from .app.summaries.; if they have changed")

    def test_editing_the_caller_keeps_them_valid(self) -> None:
        self.write("user.c", "\n" + USER)
        os.utime(self.dir / "job.c")
        self.assertEqual(found(self.gate(status=1)), [("user.c", 6, "use-after-free")])

    def test_they_leave_no_trace_in_the_units_ir(self) -> None:
        sidecar = self.dir / "user.o.phial.json"
        before = json.loads(sidecar.read_text())["ir"]
        self.gate(*option("json"), status=1)
        self.assertEqual(json.loads(sidecar.read_text())["ir"], before)

    def test_a_changed_source_or_header_voids_them(self) -> None:
        for name, old, new in ("job.c", JOB, HARMLESS_JOB), ("job.h", HEADER, HEADER + "int x;\n"):
            self.write(name, new)
            self.assertRegex(self.gate(status=0).stderr, f"out of date.*{name}. has changed")
            self.write(name, old)
            self.gate(status=1)

    def test_a_change_further_down_voids_them(self) -> None:
        self.build(job='#include "job.h"\nvoid drop(void *);\n'
                       "void job_free(struct job *job) { drop(job); }\n",
                   drop="#include <stdlib.h>\nvoid drop(void *p) { free(p); }\n")
        self.link("-o", "app.summaries")
        self.gate(status=1)
        self.write("drop.c", "void drop(void *p) { }\n")
        self.assertIn("drop.c", self.gate(status=0).stderr)

    def test_linking_an_old_sidecar_does_not_renew_them(self) -> None:
        self.write("job.c", HARMLESS_JOB)
        os.utime(self.dir / "job.o.phial.json", (1, 1))
        self.assertIn("job.c has changed since", self.link("-o", "app.summaries").stderr)
        self.gate(status=0)

    def test_a_changed_signature_voids_one(self) -> None:
        self.write("user.c", "void job_free(int *, int);\n"
                             "int finish(int *p) { job_free(p, 0); return *p; }\n")
        self.gate(status=0)

    def test_a_moved_tree_is_checked_where_it_is_now(self) -> None:
        moved = self.dir / "moved"
        moved.mkdir()
        for name in "job.c", "job.h", "user.c", "app.summaries":
            shutil.move(self.dir / name, moved)
        self.gate(status=1, cwd=moved)
        self.write(moved / "job.c", HARMLESS_JOB)
        self.gate(status=0, cwd=moved)

    def test_a_library_ships_them_without_its_sources(self) -> None:
        self.phial("link", "-o", "library.summaries", "job.o.phial.json")
        self.phial("link", "-o", "app.summaries", "user.o.phial.json")
        (self.dir / "job.c").unlink()
        self.gate(status=0)
        self.assertEqual(found(self.gate(*option("summaries=library.summaries"), status=1)),
                         USE_AFTER_FREE)

    def test_bad_files_are_named(self) -> None:
        path: Path = self.dir / "app.summaries"
        good = path.read_bytes()
        for contents, cause in ((good[:len(good) // 2], "truncated"),
                                (b"{}", "not a summaries file"),
                                (good.replace(b"summaries 1", b"summaries 7", 1), "format 7"),
                                (good.replace(b'"job_free"', b'"job_frEe"'), "damaged at byte")):
            path.write_bytes(contents)
            self.assertRegex(self.gate(status=1).stderr, f"app.summaries: .*{cause}")
        path.unlink()
        self.assertIn("app.summaries: No such file", self.gate(status=1).stderr)
        self.link("--level=2", "-o", "app.summaries")
        self.assertIn("made at level 2", self.gate(status=1).stderr)


class Explain(Project):
    def explain(self, name: str) -> str:
        return self.phial("explain", name, ".").stdout

    def test_what_functions_do_and_what_is_unknown(self) -> None:
        self.build(job=JOB + "static struct job *last;\n"
                             "void job_keep(struct job *job) { last = job; }\n"
                             "struct job *job_last(void) { return last; }\n",
                   user='#include "job.h"\nvoid log_job(struct job *);\n'
                        "void show(struct job *job) { log_job(job); }\n")
        self.assertRegex(self.explain("job_free"), r"(?s)job\.c:3: 'job_free'.*frees.*job->name")
        self.assertIn("requires", self.explain("job_free"))
        self.assertRegex(self.explain("job_new"), "returns.*new")
        self.assertRegex(self.explain("job_keep"), "keeps.*job")
        self.assertIn("'log_job': no unit given defines it", self.explain("show"))
        self.assertIn("may keep each argument", self.explain("log_job"))
        self.assertIn("by its model\n  frees argument 1", self.explain("free"))
        self.assertIn("did you mean 'job_free'",
                      self.phial("explain", "job_fre", ".", status=2).stderr)
