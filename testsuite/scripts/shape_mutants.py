"""Mechanical mutants of the programs in examples/shape/: phial's verdict on each, and its run
under ASan on all small inputs (testsuite/shape/driver.c)."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import harness

EXAMPLES = harness.EXAMPLES / "shape"
DRIVER = harness.ROOT / "testsuite" / "shape" / "driver.c"

LIST = "make_list(5, 2, 0)"
SHORT = "make_list(3, 2, 0)"
SORTED = "make_list(4, 2, 1)"
SEARCH_TREE = "make_tree(choose(6), 0, 3, 1)"
SORT = f"keep(sort({LIST}))"
FLOW = ("struct channels out = {make_list(1, 0, 0), make_list(1, 1, 0)};"
        "route(a = make_list(3, 1, 0), &out); keep(a); keep(out.low); keep(out.high)")
# How each program is called, and what its caller has afterwards.
RUNS = {
    "search": f"b = search(a = {LIST}, choose(3)); keep(a); keep(b)",
    "get-last": f"b = get_last(a = {LIST}); keep(a); keep(b)",
    "delete-all": f"delete_all(a = {LIST}); keep(a)",
    "reverse": f"keep(reverse({LIST}))",
    "create": "keep(create(choose(5)))",
    "delete": f"keep(delete_key({LIST}, choose(3)))",
    "merge": f"keep(merge({SHORT}, {SHORT}))",
    "insert": f"keep(insert({LIST}, choose(3)))",
    "dll-append": f"keep(append({SHORT}, {SHORT}))",
    "dll-delete": f"keep(delete_key({LIST}, choose(3)))",
    "dll-splice": "b = a = make_list(4, 0, 0); while (b && choose(2)) b = b->next;"
                  "keep(b ? splice(a, b, make_list(3, 0, 0)) : a)",
    "tree-insert-sorted": f"keep(insert({SEARCH_TREE}, choose(4)))",
    "tree-delete-sorted": f"keep(delete_key({SEARCH_TREE}, choose(4)))",
    "tree-lindstrom": "keep(scan(make_tree(choose(6), 0, 0, 0)))",
    "tree-deutsch-schorr-waite": "keep(mark(make_tree(choose(5), 0, 1, 0)))",
    "reverse-sorted": f"keep(reverse({SORTED}))",
    "bubble-sort": SORT,
    "bubble-sort-bug": SORT,
    "insert-sort": SORT,
    "insert-sort-bug1": SORT,
    "insert-sort-bug2": SORT,
    "merge-sorted": f"keep(merge({SORTED}, {SORTED}))",
    "good-flow": FLOW,
    "bad-flow": FLOW,
}
SWAPS = [("==", "!="), ("!=", "=="), ("&&", "||"), ("||", "&&"), (" < ", " > "), (" > ", " < "),
         (" < ", " <= "), (" > ", " >= "), (" <= ", " < "), (" <= ", " > "), (" >= ", " < "),
         ("->left", "->right"), ("->right", "->left"), ("->prev", "->next"), ("->next", "->prev"),
         ("->next", ""), ("->next", "->next->next"), ("->left", ""), ("->right", ""),
         (" = 0", " = 1"), (" = 1", " = 0"), ("(!", "("), ("while (", "if (")]
# GCC folds such a test, and may delete the assertion behind it before any plugin sees that.
FOLDED = re.compile(r"\((\w+) == \1\)$")


class Mutant(NamedTuple):
    change: str
    functions: str


def is_statement(line: str) -> bool:
    return bool(re.fullmatch(r" +(?!struct|int|return|PHIAL|for).*;", line))


def changed_lines(line: str, pointers: list[str]) -> Iterator[str]:
    if is_statement(line):
        yield ";"
    for old, new in SWAPS:
        for match in re.finditer(re.escape(old), line):
            yield line[:match.start()] + new + line[match.end():]
    for match in re.finditer(rf"(?<!->)(?<!\*)\b({'|'.join(pointers)})\b", line):
        for other in pointers:
            if other != match.group():
                yield line[:match.start()] + other + line[match.end():]


def parts(program: str) -> tuple[list[str], int]:
    """The program's lines, and the number of those before its first function."""
    lines = (EXAMPLES / f"{program}.c").read_text().split("\n")
    return lines, lines.index("{") - 1


def mutants(program: str) -> Iterator[Mutant]:
    """One token changed, one statement dropped or two swapped. Contracts stay as they are."""
    lines, start = parts(program)
    names = re.findall(r"struct node \*(\w+)\b(?!\()", "\n".join(lines[start:]))
    pointers = sorted({*names, "NULL"})
    for number, line in enumerate(lines):
        if number < start or not line.startswith(" ") or re.match(" *(PHIAL|return)", line):
            continue
        before = lines[start:number]
        for changed in changed_lines(line, pointers):
            if not FOLDED.search(changed):
                yield Mutant(f"line {number + 1}: {changed.strip()}",
                             "\n".join([*before, changed, *lines[number + 1:]]))
        if is_statement(line) and is_statement(lines[number + 1]):
            yield Mutant(f"lines {number + 1} and {number + 2} swapped",
                         "\n".join([*before, lines[number + 1], line, *lines[number + 2:]]))


def write_batch(program: str, batch: list[Mutant], file: Path) -> None:
    """One unit for all, since starting the compiler costs more than a proof or a run. Each
    mutant's functions get its number, and the program's own name becomes a pointer to one."""
    lines, start = parts(program)
    functions = re.findall(r"^\w.*?(\w+)\(", "\n".join(lines[start:]), re.M)
    text = lines[:start]
    for number, mutant in enumerate(batch):
        text += [f'#line 1 "mutant-{number}"',
                 re.sub(rf"\b({'|'.join(functions)})\(", rf"\1_{number}(", mutant.functions)]
    entry = functions[-1]
    table = ", ".join(f"{entry}_{number}" for number in range(len(batch)))
    text += [f"__typeof__({entry}_0) *{entry}, *mutants[] = {{{table}}};",
             f"#define ENTRY {entry}", ""]
    file.write_text("\n".join(text))


def compile_batch(*arguments: harness.Argument, plugin: bool) -> str:
    result = harness.run(*harness.gcc_command(*arguments, plugin=plugin))
    if result.returncode:
        raise RuntimeError(result.stderr)
    return result.stderr


def verdicts(file: Path) -> list[str]:
    options = harness.option("disable=all", "enable=shape", "stats")
    output = compile_batch(*options, "-w", "-S", file, "-o", file.with_suffix(".s"), plugin=True)
    found = re.findall(r"phial: shape: \w+_(\d+): (\S+)", output)
    return [verdict for _, verdict in sorted((int(number), each) for number, each in found)]


def behaviours(program: str, file: Path) -> list[str]:
    members = re.search(r"struct node \{\n *struct node (.*);\n *int (.*);", file.read_text())
    assert members
    links, data = (re.findall(r"\w+", declarators) for declarators in members.groups())
    macros = {"PROGRAM": f'"{file}"', "FIRST": links[0], "SECOND": links[-1], "DATA": data[0],
              "EXTRA": data[-1], "RUN": RUNS[program]}
    compile_batch("-w", "-fsanitize=address", "-ftrivial-auto-var-init=pattern",
                  *(f"-D{name}={text}" for name, text in macros.items()), DRIVER,
                  "-o", file.with_suffix(""), plugin=False)
    return harness.run(file.with_suffix(""), env={"ASAN_OPTIONS": "detect_leaks=0"}).stdout.split()


def judge(program: str, batch: list[Mutant], folder: Path) -> list[tuple[Mutant, str, str]]:
    """The verdict and the behaviour of each mutant that compiles. It "passes", "fails", or
    "hangs" if its only fault is that some input never ends."""
    file = folder / "mutants.c"
    write_batch(program, batch, file)
    errors = harness.run(*harness.gcc_command("-fsyntax-only", "-Werror=incompatible-pointer-types",
                                              "-ftrack-macro-expansion=0", file, plugin=False))
    broken = set(re.findall(r"^mutant-(\d+):[\d:]+ error", errors.stderr, re.M))
    batch = [mutant for number, mutant in enumerate(batch) if str(number) not in broken]
    write_batch(program, batch, file)
    return list(zip(batch, verdicts(file), behaviours(program, file), strict=True))
