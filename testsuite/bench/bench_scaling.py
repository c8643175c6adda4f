"""Whether phial's time and memory grow in proportion to its input.

  bench_scaling.py [NAME...] [-fFLAG...]  measure these inputs, or all, with more compiler flags
  bench_scaling.py --print NAME SIZE      write an input to standard output

Each input is full of pointers and ends in one use after free, which shows whether the analysis
got through it. With -O0 -flto the compiler stops soon after the plugin has run, so the
difference from a plain compilation is not lost in code generation.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import harness
from measure import measure

REPEATS = 3
PRELUDE = """\
void *malloc(__SIZE_TYPE__);
void free(void *);
struct node { struct node *next; char *name; int value; };
int input(void);
void output(int);
"""
FAULT = "    return node->value; /* the fault */\n}"


def long_function(lines: int) -> Iterator[str]:
    """Allocations, stores, branches and loops, ten lines at a time, around one live object."""
    yield "int run(struct node *list)\n{\n    struct node *node = malloc(sizeof *node);"
    yield "    if (!node)\n        return 0;\n    node->value = 0;"
    for n in range(lines // 10):
        yield f"""\
    struct node *item{n} = malloc(sizeof *item{n});
    if (item{n}) {{
        item{n}->next = node;
        item{n}->name = input() ? malloc({n % 64 + 1}) : 0;
        for (struct node *cursor = list; cursor; cursor = cursor->next)
            item{n}->next->value += cursor->value;
        free(item{n}->name);
        free(item{n});
    }}
    output(node->value);"""
    yield f"    free(node);\n{FAULT}"


def many_functions(count: int) -> Iterator[str]:
    """Modules of four functions: a constructor, a destructor, a callback and their user."""
    for n in range(count // 4):
        yield f"""\
static struct node *create{n}(struct node *next)
{{
    struct node *node = malloc(sizeof *node);
    if (node) {{ node->next = next; node->name = malloc(8); node->value = {n}; }}
    return node;
}}
static void destroy{n}(struct node *node) {{ free(node->name); free(node); }}
static int visit{n}(struct node *node) {{ return node->next ? node->next->value : node->value; }}
int use{n}(struct node *list)
{{
    int (*visit)(struct node *) = visit{n};
    struct node *node = create{n}(list);
    if (!node)
        return -1;
    int value = visit(node);
    destroy{n}(node);
    return value;
}}"""
    yield f"int run(struct node *node)\n{{\n    destroy0(node);\n{FAULT}"


def wide_switch(cases: int) -> Iterator[str]:
    """An interpreter's loop, whose cases push, pop, replace and read."""
    bodies = ("other = malloc(sizeof *other); if (other) { other->next = top; top = other; }",
              "if (top) { other = top->next; free(top); top = other; }",
              "free(node->name); node->name = malloc(16);",
              "if (top) node->value += top->value;")
    yield "int run(struct node *node, struct node **stack)\n{"
    yield "    struct node *top = *stack, *other;\n    for (int code; (code = input());)"
    yield "        switch (code) {"
    for n in range(cases):
        yield f"        case {n + 1}: {bodies[n % len(bodies)]} output({n}); break;"
    yield f"        }}\n    *stack = top;\n    free(node->name);\n    free(node);\n{FAULT}"


def call_chain(depth: int) -> Iterator[str]:
    """Each function changes an object and passes it on; the last frees it."""
    yield "void step0(struct node *node) { free(node->name); free(node); }"
    for n in range(1, depth):
        yield (f"void step{n}(struct node *node) {{ char *name = node->name; "
               f"node->name = malloc(8); free(name); step{n - 1}(node); }}")
    yield f"int run(struct node *node)\n{{\n    step{depth - 1}(node);\n{FAULT}"


def large_initialiser(entries: int) -> Iterator[str]:
    """A table whose entries point to strings, functions and each other."""
    handlers = 16
    for n in range(handlers):
        yield f"static void handle{n}(struct node *node) {{ node->value += {n}; }}"
    yield "struct entry { const char *name; void (*handle)(struct node *); struct entry *link; };"
    yield f"static struct entry table[{entries}] = {{"
    for n in range(entries):
        yield f'    {{"entry {n}", handle{n % handlers}, &table[{(n * 7 + 1) % entries}]}},'
    yield "};\nint run(struct node *node)\n{"
    yield "    for (struct entry *entry = &table[input()]; input(); entry = entry->link) {"
    yield "        entry->handle(node);\n        output(entry->name[0]);\n    }"
    yield f"    free(node);\n{FAULT}"


# The usual size of each; it is also measured at ten times that.
INPUTS: dict[str, tuple[Callable[[int], Iterator[str]], int]] = {
    "function": (long_function, 5_000),
    "functions": (many_functions, 2_000),
    "switch": (wide_switch, 500),
    "chain": (call_chain, 1_000),
    "initialiser": (large_initialiser, 10_000),
}


class Cost(NamedTuple):
    plain_seconds: float
    plain_megabytes: float
    added_seconds: float
    added_megabytes: float
    verdict: str


def generate(name: str, size: int) -> str:
    return PRELUDE + "\n".join(INPUTS[name][0](size)) + "\n"


def cost_of(source: str, flags: list[str]) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "input.c")
        path.write_text(source)
        common: list[harness.Argument] = ["-O0", "-flto", "-c", path, "-o", path.with_suffix(".o")]
        plain, checked = [], []
        for _ in range(REPEATS):
            plain.append(measure(harness.gcc_command(*common, plugin=False)))
            checked.append(measure(harness.gcc_command(*common, *flags)))
            if checked[-1].status:
                break
    base, run = (min(runs, key=lambda each: each.seconds) for runs in (plain, checked))
    lines = {finding.line for finding in harness.findings(run.stderr)}
    fault = source.count("\n", 0, source.index(FAULT)) + 1
    verdict = "found" if fault in lines else "missed"
    if lines - {fault}:
        verdict += f", and {len(lines - {fault})} other warnings"
    return Cost(base.seconds, base.megabytes, run.seconds - base.seconds,
                run.megabytes - base.megabytes, "FAILED" if checked[-1].status else verdict)


def growth(small: float, large: float, noise: float) -> str:
    return f"x{large / small:.1f}" if small > noise else "-"


def main(names: list[str], flags: list[str]) -> bool:
    print("What phial adds to gcc -O0 -flto; growth of x10 is in proportion")
    print(f"{'':12} {'size':>7} {'gcc s':>7} {'gcc MB':>7} {'added s':>8} {'added MB':>9}  fault")
    finished = True
    for name in names:
        sizes = (INPUTS[name][1], INPUTS[name][1] * 10)
        small, large = costs = [cost_of(generate(name, size), flags) for size in sizes]
        for size, cost in zip(sizes, costs):
            print(f"{name:12} {size:7} {cost.plain_seconds:7.2f} {cost.plain_megabytes:7.0f} "
                  f"{cost.added_seconds:8.3f} {cost.added_megabytes:9.1f}  {cost.verdict}")
            finished &= cost.verdict != "FAILED"
        print(f"{'':12} {'growth':>7} {growth(small.plain_seconds, large.plain_seconds, 0):>7} "
              f"{'':7} {growth(small.added_seconds, large.added_seconds, 0.005):>8} "
              f"{growth(small.added_megabytes, large.added_megabytes, 0.5):>9}", flush=True)
    return finished


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--print", name, size] if name in INPUTS and size.isdigit():
            print(generate(name, int(size)), end="")
        case words if all(word in INPUTS or word.startswith("-f") for word in words):
            sys.exit(not main([word for word in words if word in INPUTS] or list(INPUTS),
                              [word for word in words if word not in INPUTS]))
        case _:
            sys.exit(__doc__)
