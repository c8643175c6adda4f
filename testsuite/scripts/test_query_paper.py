"""`phial query` on the rules of Tekle and Liu: their tables, and their analyses on small facts."""

import re
import unittest

import harness
from datalog_oracles import TEST_RULES, firings

STEP = re.compile(r"^\(R(\d+)(/\d+|)\) (.*)\n    O\((.*)\)$", re.M)

# Tables 1, A1, A2, A3 and 2, as printed.
TABLES = {
    "R1": "#alloc",
    "R2": "min(#move×#v_pt.2/1, #v_pt×#move.1/2)",
    "R3/1": "min(#load×#v_pt.2/1, #v_pt×#load.1,3/2)",
    "R3/2": "min(#int1×#f_pt.3/1,2, #f_pt×#int1.1/2,3)",
    "R4/1": "min(#store×#v_pt.2/1, #v_pt×#store.2,3/1)",
    "R4/2": "min(#int2×#v_pt.2/1, #v_pt×#int2.1,3/2)",
    "R1*": "#alloc",
    "R5/1": "#vcall",
    "R5/2": "min(#int3×#v_pt.2/1, #v_pt×#int3.2,3/1)",
    "R5/3": "min(#int4×#lookup.1,3/2, #lookup×#int4.2,3/1)",
    "R5/4": "#int5",
    "R5/5": "min(#int6×#this.2/1, #this×#int6.1,2/3)",
    "R6/1": "min(#call×#aarg.2,3/1, #aarg×#call.2/1)",
    "R6/2": "min(#int7×#farg.3/1,2, #farg×#int7.3/1,2)",
    "R7/1": "min(#call×#aret.2/1, #aret×#call.2/1)",
    "R7/2": "min(#int8×#fret.2/1, #fret×#int8.2/1)",
    "R8": "min(#assign×#v_pt.2/1, #v_pt×#assign.1/2)",
    "R9/1": "min(#astore×#v_pt.2/1, #v_pt×#astore.2/1)",
    "R9/2": "min(#int9×#v_pt.2/1, #v_pt×#int9.2/1)",
    "R9/3": "min(#etype×#stype.1/2, #stype×#etype.1/2)",
    "R9/4": "min(#htype×#int11.2/1, #int11×#htype.1/2)",
    "R9/5": "min(#int12×#htype.1/2, #htype×#int12.1/2)",
    "R9/6": "#int10",
    "R10/1": "min(#aload×#v_pt.2/1, #v_pt×#aload.1/2)",
    "R10/2": "min(#int14×#a_pt.2/1, #a_pt×#int14.1/2)",
    "R11/1": "min(#throw×#v_pt.2/1, #v_pt×#throw.1/2)",
    "R11/2": "min(#int15×#htype.2/1, #htype×#int15.1/2)",
    "R11/3": "min(#in×#int16.2/1, #int16×#in.2/1)",
    "R12/1": "min(#call×#t_pt.2/1, #t_pt×#call.2/1)",
    "R12/2": "min(#int17×#htype.2/1, #htype×#int17.1/2)",
    "R12/3": "min(#in×#int18.2/1, #int18×#in.2/1)",
    "R13/1": "min(#throw×#catch.1,3/2, #catch×#throw.2/1)",
    "R13/2": "min(#v_pt×#int19.2,3/1, #int19×#v_pt.2/1)",
    "R13/3": "#int20",
    "R14/1": "min(#call×#catch.1,3/2, #catch×#call.2/1)",
    "R14/2": "min(#int21×#t_pt.2/1, #t_pt×#int21.2,3/1)",
    "R14/3": "#int22",
    "R15": "min(#r×#alloc.1,2/3, #alloc×#r.2/1)",
    "R16": "min(#move×#v_pt.2,3,4/1, #v_pt×#move.1/2)",
    "R17/1": "#v_pt×#v_pt.1,3,4/2",
    "R17/2": "min(#store×#int23.3,4,5,6/1,2, #int23×#store.2/1,3)",
    "R18/1": "min(#load×#v_pt.2,3,4/1, #v_pt×#load.1,3/2)",
    "R18/2": "min(#int24×#f_pt.4,5/1,2,3, #f_pt×#int24.1,3/2,4,5)",
    "R19/1": "min(#vcall×#v_pt.2,3,4/1, #v_pt×#vcall.2,3,4/1)",
    "R19/2": "#int25",
    "R19/3": "min(#int26×#lookup.1,3/2, #lookup×#int26.2,3,4,5/1)",
    "R19/4": "#int27",
    "R19/5": "min(#int28×#this.2/1, #this×#int28.1,2,3,4,5/6)",
    "R20/1": "min(#call×#aarg.2,3/1, #aarg×#call.2,3,4/1)",
    "R20/2": "min(#int29×#farg.3/1,2, #farg×#int29.1,3,5/2,4)",
    "R21/1": "min(#call×#aret.2/1, #aret×#call.2,3,4/1)",
    "R21/2": "min(#int30×#fret.2/1, #fret×#int30.1,3,4/2)",
}

# Where phial prints something else. doc/query.md gives the reasons.
DEPARTURES = {
    "R9/4": "min(#htype×#int11.1/2, #int11×#htype.1/2)",
    "R12/1": "min(#call×#t_pt.2/1, #t_pt×#call.1/2)",
    "R13/2": "min(#int19×#v_pt.2/1, #v_pt×#int19.2,3/1)",
    "R17/2": "min(#store×#int23.2,3,5,6/1,4, #int23×#store.2/1,3)",
    "R18/1": "min(#v_pt×#f_pt.3,4,5/1,2, #f_pt×#v_pt.1,2/3,4)",
    "R18/2": "min(#load×#int24.2,4,5/1,3, #int24×#load.1/2,3)",
    "R19/5": "min(#int28×#this.2/1, #this×#int28.1,2,3,4/5)",
}


def shift(formula: str, intermediates: int) -> str:
    return re.sub(r"int(\d+)", lambda match: f"int{int(match[1]) + intermediates}", formula)


class Tables(harness.TestCase):
    def cost(self, rules: str) -> str:
        return self.phial("query", "--cost", TEST_RULES / rules).stdout

    def test_every_entry(self) -> None:
        ours = {("R1*" if rule == "15" else f"R{rule}{part}"): formula
                for rule, part, _, formula in STEP.findall(self.cost("paper.dl"))}
        ours |= {f"R{int(rule) + 14}{part}": shift(formula, 22)
                 for rule, part, _, formula in STEP.findall(self.cost("paper-context.dl"))}
        self.assertEqual(ours.pop("R22"), "min(#assign×#v_pt.3,4/1,2, #v_pt×#assign.1,2/3,4)")
        self.assertEqual(ours, TABLES | DEPARTURES)

    def test_decompositions(self) -> None:
        report = self.cost("paper.dl")
        for step in ("(R3/1) int1(v,f,h2) :- load(v,v2,f), v_pt(v2,h2).",
                     "(R3/2) v_pt(v,h) :- int1(v,f,h2), f_pt(h2,f,h).",
                     "(R4/1) int2(f,v2,h) :- store(v,f,v2), v_pt(v,h).",
                     "(R5/5) r(m2), v_pt(t,h), call(p,m2) :- int6(p,h,m2), this(m2,t).",
                     "(R11/2) int16(p,h) :- int15(p,h), htype(h,ht), !catch(ht,p,_)."):
            self.assertIn(step, report)

    def test_contexts_stay_whole_and_are_counted(self) -> None:
        report = self.cost("paper-context.dl")
        self.assertIn("int3(s,p,m1,$P(a,b),h,hc) :- vcall(v,s,p,m1), v_pt(v,$P(a,b),h,hc).", report)
        self.assertIn("count(P) = O(#vcall.3×#vcall.3)", report)

    def test_quantifier_costs_one_pass_over_the_edges(self) -> None:
        counting = [formula for _, _, step, formula in STEP.findall(self.cost("paper-must.dl"))
                    if "forall" in step]
        self.assertEqual(counting, 2 * ["min(#next×#f_must_pt.2,3,4/1, #f_must_pt×#next.2/1)"])


class Analyses(harness.TestCase):
    def tuples(self, rules: str, facts: str, relation: str) -> list[str]:
        path = self.write("facts.dl", f'.include "{TEST_RULES / rules}"\n{facts}')
        for bound, actual in firings(self.phial("query", "--cost", "-F.", path).stdout):
            self.assertLessEqual(actual, bound)
        return self.phial("query", "--print", relation, path).stdout.replace("\t", " ").splitlines()

    def test_exceptions(self) -> None:
        # main calls a.run(), which throws an Error or a Signal; only main catches, and only Errors.
        facts = """
            r("main"). alloc("a", "hA", "main"). htype("hA", "A").
            vcall("a", "run()", "p1", "main"). in("p1", "main"). catch("Error", "p1", "caught").
            lookup("A", "run()", "run"). this("run", "self").
            alloc("e", "hError", "run"). htype("hError", "Error").
            alloc("e", "hSignal", "run"). htype("hSignal", "Signal").
            throw("p2", "e"). in("p2", "run").
            alloc("k", "hKnown", "run"). htype("hKnown", "Known").
            throw("p3", "k"). in("p3", "run"). catch("Known", "p3", "handled").
        """
        self.assertEqual(self.tuples("paper.dl", facts, "t_pt"),
                         ["main hSignal", "run hError", "run hSignal"])
        self.assertEqual(self.tuples("paper.dl", facts, "v_pt"),
                         ["a hA", "caught hError", "e hError", "e hSignal", "handled hKnown",
                          "k hKnown", "self hA"])

    def test_two_calls_of_one_method_are_kept_apart(self) -> None:
        facts = """
            r("main", $P("-", "-")). alloc("o", "hO", "main"). htype("hO", "T").
            alloc("a", "hA", "main"). alloc("b", "hB", "main").
            lookup("T", "id()", "id"). this("id", "self"). farg("id", 0, "x"). fret("id", "x").
            vcall("o", "id()", "p1", "main"). aarg("p1", 0, "a"). aret("p1", "ra").
            vcall("o", "id()", "p2", "main"). aarg("p2", 0, "b"). aret("p2", "rb").
        """
        found = self.tuples("paper-context.dl", facts, "v_pt")
        self.assertEqual([line for line in found if line[0] in "rx"],
                         ["ra $P(-, -) hA -", "rb $P(-, -) hB -",
                          "x $P(p1, -) hA -", "x $P(p2, -) hB -"])

    def test_must_points_to_needs_every_predecessor(self) -> None:
        # a.f = b and a.g = b; then one arm of a branch stores to a.g and the other to c.f.
        facts = """
            alloc(1, "a", "hA"). alloc(2, "b", "hB"). alloc(3, "c", "hC").
            store(4, "a", "f", "b"). store(5, "a", "g", "b").
            store(6, "a", "g", "c"). store(7, "c", "f", "c").
            load(8, "x", "a", "f"). load(9, "y", "a", "g").
            next(1, 2). next(2, 3). next(3, 4). next(4, 5). next(5, 6). next(5, 7).
            next(6, 8). next(7, 8). next(8, 9).
        """
        self.assertEqual(self.tuples("paper-must.dl", facts, "must_pt"),
                         ["a hA", "b hB", "c hC", "x hB"])


if __name__ == "__main__":
    unittest.main()
