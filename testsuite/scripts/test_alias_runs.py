"""Seeded random programs, full of pointers, check the alias answers against their own runs.

PHIAL_ALIAS_SEEDS=FIRST:END runs other seeds than the first few.
"""

import os
import random
import re
from collections import Counter

import harness

NOTE = re.compile(r"^.*?:(\d+):\d+: note: .*alias: (must|may|no)(, as this is never)?", re.M)
HELPERS = 4

PRELUDE = """#include <phial.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct node { struct node *next, *slots[3]; union { struct node *p; uintptr_t bits; } u;
                      int key; } node;
void meddle(node *);
extern node *shared, outside[2];
extern unsigned dice[64], seen[4096];
static node *hidden, pool[3];
static unsigned turn;
#define PICK(n) (dice[turn++ % 64] % (n))
/* Recording neither branches nor calls, so it teaches the analysis nothing. */
#define ASK(a, b) { PHIAL_SHOW_ALIAS(a, b); const void *a_ = a, *b_ = b; \\
                    seen[__LINE__] |= (a_ != b_) + 2 * ((a_ == b_) & (a_ != 0)) + 4; }
static node *make(node *next)
{ node *n = calloc(1, sizeof *n); if (n) n->next = next; return n; }
"""

# The code that the analysis cannot see.
DRIVER = """#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef struct node { struct node *next, *slots[3], *p; int key; } node;
node *shared, outside[2];
unsigned dice[64], seen[4096];
void root(node *, node *);
void meddle(node *n)
{
    node *old = shared;
    if (old && rand() % 2) old->next = n;
    if (n && rand() % 2) n->slots[rand() % 3] = old;
    if (rand() % 2) shared = n && rand() % 2 ? n->next : n;
}
int main(void)
{
    for (int run = 0; run < 300; run++) {
        for (int i = 0; i < 64; i++) dice[i] = rand() >> 4;
        memset(outside, 0, sizeof outside);
        shared = rand() % 2 ? outside : NULL;
        root(outside + rand() % 2, rand() % 4 ? outside + rand() % 2 : NULL);
    }
    for (int line = 0; line < 4096; line++)
        if (seen[line]) printf("%d %u\\n", line, seen[line]);
}
"""
DIFFERENT, SAME_LOCATION = 1, 2


class Writer:
    """Every pointer is null or valid, and is tested before it is followed."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.lines = PRELUDE.splitlines()
        self.objects: list[str] = []
        self.callees = 0

    def variable(self) -> str:
        return self.random.choice("pqrs")

    def index(self) -> str:
        return self.random.choice(["0", "1", "2", "i", "j", "(i + 1) % 3"])

    def place(self) -> tuple[str, str]:
        """A condition, and a pointer in memory that may be used if it holds."""
        base = self.variable()
        member = self.random.choice(["next", "next", "u.p", f"slots[{self.index()}]"])
        return self.random.choice([
            (base, f"{base}->{member}"), (base, f"{base}->{member}"),
            (f"{base} && {base}->next", f"{base}->next->{member}"),
            ("1", f"{self.random.choice(self.objects)}.{member}"),
            ("1", self.random.choice(["hidden", "shared", "s", "*pp", "*pp"]))])

    def value(self) -> tuple[str, str]:
        return self.random.choice([self.place(), ("1", self.variable()), ("1", self.variable()),
                                   ("1", "&" + self.random.choice(self.objects))])

    def condition(self) -> str:
        a, b = self.variable(), self.variable()
        guard, value = self.value()
        return self.random.choice([
            "PICK(2)", a, f"{a} == {b}", f"{guard} && {a} == {value}", f"{guard} && {a} != {value}",
            "i == j", "i < j", "pp == &s", f"({a} == {b}) | !{self.variable()}",
            f"({a} != {b}) & (i > 0)", f"{a} == &pool[i] || {b} == &pool[1]"])

    def simple(self) -> str:
        a, b = self.variable(), self.variable()
        (guard, place), (other_guard, value) = self.place(), self.value()
        both = f"if ({guard} && {other_guard})"
        choices = 4 * [f"{both} {place} = {value};", f"if ({other_guard}) {a} = {value};"]
        choices += 6 * [f"{both} ASK({place}, {value})", f"if ({other_guard}) ASK({a}, {value})"]
        choices += [
            f"{a} = make({b});", f"{a} = NULL;", f"ASK({a}, NULL)", f"if ({guard}) pp = &{place};",
            f"if ({guard}) ASK(pp, &{place})", f"meddle({a});", "i = PICK(3);", "j = i;",
            f"j = {self.index()};", f"if ({a} && {b}) *{a} = *{b};", f"if ({a}) {a}->key++;",
            f"if ({a}) memset({a}->slots, 0, {self.index()} * sizeof {a});",
            f"if ({a} && {b}) memmove({a}->slots, &{b}->next, 2 * sizeof {a});",
            f"if ({a}) {a}->u.bits = (uintptr_t){b};", f"if ({a}) {b} = (node *){a}->u.bits;",
            f"{{ node *t = make({a}); if (t) ASK(t->next, {b}) free(t); }}",
            f"{{ node t = {{{a}, {{{b}}}}}; {b} = t.slots[i]; {a} = t.next; }}",
            f"for (node *t = pool; t < pool + i; t++) {{ t->next = {a}; {b} = t; }}"]
        if self.callees:
            call = f"helper{self.random.randrange(self.callees)}"
            choices += 3 * [f"{self.variable()} = {call}({a}, {b}, pp);"]
        return self.random.choice(choices)

    def block(self, length: int, depth: int = 0) -> None:
        for _ in range(length):
            kind = self.random.randrange(14) if depth < 2 else -1
            if kind not in (0, 1, 2):
                self.lines.append(self.simple())
                continue
            self.lines.append("for (int n = PICK(4); n > 0; n--) {" if kind == 0
                              else f"if ({self.condition()}) {{")
            self.block(self.random.randint(1, 4), depth + 1)
            if kind == 1:
                self.lines.append("} else {")
                self.block(self.random.randint(1, 4), depth + 1)
            self.lines.append("}")

    def program(self) -> str:
        self.objects = ["pool[0]", "pool[1]", "pool[i]", "outside[0]"]
        for self.callees in range(HELPERS):
            self.lines.append(f"static node *helper{self.callees}(node *p, node *q, node **pp) {{")
            self.lines.append("node *r = p, *s = NULL; int i = 0, j = PICK(3);")
            self.block(self.random.randint(1, 6))
            self.lines.append(f"return {self.variable()}; }}")
        self.callees = HELPERS
        self.objects += 2 * ["x", "y"]
        self.lines.append("void root(node *p, node *q) { node x = {0}, y = {&x}, *r = &y, *s = q;")
        self.lines.append("node **pp = &s; int i = PICK(3), j = 1;")
        self.lines.append("hidden = NULL; memset(pool, 0, sizeof pool);")
        self.block(50)
        return "\n".join([*self.lines, "}\n"])


class Runs(harness.TestCase):
    def test_answers_hold_at_run_time(self) -> None:
        if not harness.is_native():
            self.skipTest("the compiler's programs cannot run here")
        self.write("driver.c", DRIVER)
        self.gcc("-c", "driver.c", plugin=False)
        tested: Counter[str] = Counter()
        first, end = map(int, os.environ.get("PHIAL_ALIAS_SEEDS", "0:6").split(":"))
        for seed in range(first, end):
            source = self.write("random.c", Writer(seed).program())
            notes = self.gcc(*harness.option("disable=all", "audit"), "-w", source, "driver.o",
                             harness.AUDIT_LIBRARY, "-pthread").stderr
            run = self.command(self.dir / "a.out", status=None)
            self.assertRegex(run.stderr, r"phial-audit: [1-9]\d* checked, 0 violated",
                             f"seed {seed}")
            seen = {int(line): int(bits) for line, bits in map(str.split, run.stdout.splitlines())}
            for line, answer, unreached in NOTE.findall(notes):
                forbidden = (-1 if unreached
                             else {"must": DIFFERENT, "no": SAME_LOCATION, "may": 0}[answer])
                self.assertFalse(seen.get(int(line), 0) & forbidden, f"seed {seed}, line {line}")
                tested[answer] += int(line) in seen
        self.assertGreater(min(tested["must"], tested["no"]), end - first)
        if "PHIAL_ALIAS_SEEDS" in os.environ:
            print(dict(tested))
