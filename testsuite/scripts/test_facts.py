"""Real sidecars: they follow the schema, and their facts say what the source does."""

import json
from typing import Any

import harness
import jsonschema  # type: ignore[import]

Json = dict[str, Any]

SCHEMA = harness.ROOT / "doc/sidecar.schema.json"
SOURCE = """\
#include <stdlib.h>
struct job { struct job *next; void (*finish)(struct job *); };
static int finished;
void publish(int *);
static void drop(struct job *job) { finished++; free(job); }
static void run(struct job *job) { job->finish(job); }
int start(int count)
{
    struct job *job = malloc(sizeof *job);
    if (!job)
        return -1;
    job->next = job;
    job->finish = drop;
    run(job);
    publish(&count);
    return job->next != 0;
}
void quiet(int *p) { free(p); free(p); } /* phial-ignore(double-free): on purpose */
"""
SHAPES = """\
#include <phial.h>
struct node { struct node *next; };
void keep(struct node *list) { PHIAL_ASSUME_LIST(list, next); PHIAL_ASSERT_LIST(list, next); }
void bend(struct node *list)
{
    PHIAL_ASSUME_LIST(list, next);
    if (list)
        list->next = list;
    PHIAL_ASSERT_LIST(list, next);
}
"""


def strict(schema: Any) -> Any:
    """The schema leaves room for later members; what is written today must all be described."""
    if isinstance(schema, list):
        return [strict(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    closed = {"additionalProperties": False} if "properties" in schema else {}
    return {**{key: strict(part) for key, part in schema.items()}, **closed}


class Facts(harness.TestCase):
    validator = jsonschema.Draft202012Validator(strict(json.loads(SCHEMA.read_text())))

    def sidecar(self, source: str | bytes, *flags: str) -> Json:
        self.write("a.c", source)
        self.gcc("-c", "a.c", *harness.option("json"), *flags)
        sidecar: Json = json.loads((self.dir / "a.o.phial.json").read_bytes())
        self.validator.validate(sidecar)
        return sidecar

    def functions(self, source: str | bytes, *flags: str) -> dict[str, Json]:
        return {function["name"]: function
                for function in self.sidecar(source, *flags)["facts"]["functions"]}

    def test_the_schema_is_valid_and_refuses_damage(self) -> None:
        jsonschema.Draft202012Validator.check_schema(json.loads(SCHEMA.read_text()))
        sidecar = self.sidecar(SOURCE)
        self.assertEqual([finding["check"] for finding in sidecar["findings"]], ["use-after-free"])
        self.assertEqual([finding["by"] for finding in sidecar["silenced"]], ["comment"])
        for part, member in ((sidecar, "format"), (sidecar["findings"][0], "fingerprint"),
                             (sidecar["facts"]["functions"][0], "blocks")):
            kept = part.pop(member)
            self.assertFalse(self.validator.is_valid(sidecar), member)
            part[member] = kept

    def test_every_member_is_documented(self) -> None:
        page = (harness.ROOT / "doc/sidecar.md").read_text()
        schema = json.loads(SCHEMA.read_text())
        members = {member for part in (schema, *schema["$defs"].values())
                   for member in part.get("properties", {})}
        self.assertEqual({member for member in members if f"`{member}`" not in page}, set())

    def test_graphs(self) -> None:
        functions = self.functions(SOURCE)
        blocks = functions["start"]["blocks"]
        [branch] = [block for block in blocks if len(block["successors"]) == 2]
        self.assertEqual(branch["lines"][1], 10)
        self.assertEqual(sorted(blocks[number]["lines"] for number in branch["successors"]),
                         [[11, 11], [12, 16]])
        self.assertEqual([(call["line"], call["callees"]) for call in functions["start"]["calls"]],
                         [(9, ["malloc"]), (14, ["run"]), (15, ["publish"])])
        [call] = functions["run"]["calls"]
        self.assertEqual((call["through"], call["callees"]), ("job->finish", ["drop"]))
        self.assertNotIn("or_unknown", call)

    def test_pointers_effects_and_escape(self) -> None:
        facts = self.sidecar(SOURCE)["facts"]
        [run] = [function for function in facts["functions"] if function["name"] == "run"]
        self.assertEqual(run["points_to"], [{"name": "job", "targets": ["malloc@start:9"]}])
        self.assertIn({"name": "malloc@start:9+8", "targets": ["drop"]}, facts["memory"])
        self.assertEqual(run["reads"], ["finished", "malloc@start:9+8"])
        self.assertEqual(run["writes"], ["finished", "malloc@start:9+?"])
        self.assertFalse(run["runs_unknown_code"])
        self.assertEqual(facts["escaped"], ["start::count"])

    def test_aliases_and_summaries(self) -> None:
        functions = self.functions(SOURCE)
        [point] = [point for point in functions["start"]["must_alias"] if point["line"] == 14]
        self.assertTrue(any({"job", "job->next"} <= set(names) for names in point["classes"]))
        self.assertTrue(any("job" in freed for outcome in functions["drop"]["summary"]["outcomes"]
                            for freed in outcome.get("frees", [])))
        [point] = self.functions("int *g, x; void f(void) { g = &x; }")["f"]["must_alias"]
        self.assertEqual(point["at"], "exit")

    def test_shape_verdicts(self) -> None:
        functions = self.functions(SHAPES, *harness.option("enable=shape"))
        self.assertEqual(functions["keep"]["shape"], {"verdict": "proved"})
        self.assertEqual(functions["bend"]["shape"]["verdict"], "refused")

    def test_facts_do_not_depend_on_optimisation(self) -> None:
        self.assertEqual(self.sidecar(SOURCE)["facts"], self.sidecar(SOURCE, "-O2")["facts"])

    def test_odd_names_stay_text(self) -> None:
        source = b'#line 1 "caf\\351 \\"\\\\.c"\nvoid f(void) { char *\xc3\xa9 = "\\"\\\\"; }'
        function = self.functions(source)["f"]
        self.assertEqual(function["file"], 'caf\xe9 "\\.c')
        self.assertEqual(function["points_to"], [{"name": "\xe9", "targets": ['""\\"']}])

    def test_an_empty_unit_has_facts_too(self) -> None:
        self.assertEqual(self.functions(""), {})

    def test_large_sets_are_shared_and_their_total_is_bounded(self) -> None:
        depth = 700
        source = "void f0(void) {}\n" + "".join(
            f"static int g{n}; void f{n}(void) {{ g{n}++; f{n - 1}(); }}\n"
            for n in range(1, depth))
        self.write("a.c", source)
        self.gcc("-flto", "-c", "a.c", *harness.option("json"))
        facts = json.loads((self.dir / "a.o.phial.json").read_text())["facts"]
        functions = {function["name"]: function for function in facts["functions"]}
        self.assertEqual(functions["f20"]["reads"], functions["f20"]["writes"])
        self.assertCountEqual(facts["sets"][functions["f20"]["writes"]],
                              [f"g{n}" for n in range(1, 21)])
        self.assertIn("anything", [function["writes"] for function in facts["functions"]])
        self.assertLess(sum(map(len, facts["sets"])), depth * depth / 4)

    def test_the_alias_tests_follow_the_schema(self) -> None:
        sources = sorted((harness.ROOT / "testsuite/alias").glob("*.c"))
        self.assertTrue(sources)
        for source in sources:
            self.sidecar(source.read_bytes(), "-w", f"-I{source.parent}")
