"""Spread a one-file test case over several files, keeping every line where it was.

Each file is the whole case with the bodies of the other files' functions left out, so a warning has
the same line number in any of them. This knows only the plain C that cases are written in.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import harness

NOT_CODE = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\''
                      r'|^[ \t]*#(?:\\\n|[^\n])*', re.S | re.M)
ATTRIBUTE = re.compile(r"__attribute__\s*\(\((?:[^()]|\([^()]*\))*\)\)")
STORAGE = re.compile(r"\b(?:static|inline)\b")
NAME_OF_FUNCTION = re.compile(r"(\w+)\s*\((?!\s*\*)")
NAME_OF_VARIABLE = re.compile(r"(\w+)\s*(?:\[[^]]*\]\s*)*(?:\)\s*\(.*?\)\s*)?[=;,]", re.S)

Verdict = set[tuple[int, str]]


class Chunk(NamedTuple):
    """A declaration at file scope. `body` is where a function's opens, else `end`."""

    start: int
    body: int
    end: int


def can_split(source: str) -> bool:
    """Cases with flags of their own, or with assertions, are about one compile."""
    return not re.search(r"/\* flags:|PHIAL_(ASSERT|ASSUME|SHOW)", source)


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def choose_branches(source: str, defined: set[str]) -> str:
    """Resolve `#ifdef FIXED` and `#ifdef DRIVER`, whose branches need not balance their braces."""
    lines = []
    taken: list[bool | None] = []
    for line in source.split("\n"):
        is_ours = bool(taken) and taken[-1] is not None and bool(re.match(r"#\s*e(lse|ndif)", line))
        if match := re.match(r"#\s*if(n?)def (FIXED|DRIVER)\b", line):
            taken.append((match[2] in defined) != bool(match[1]))
        elif re.match(r"#\s*if", line):
            taken.append(None)
        elif re.match(r"#\s*endif", line):
            taken.pop()
        elif is_ours:
            taken[-1] = not taken[-1]
        lines.append("" if match or is_ours or False in taken else line)
    return "\n".join(lines)


def chunks(code: str) -> Iterator[Chunk]:
    start = depth = body = 0
    for at, character in enumerate(code):
        if character == "{" and not depth:
            body = at if code[start:at].rstrip().endswith(")") and "=" not in code[start:at] else 0
        depth += (character == "{") - (character == "}")
        if not depth and (character == ";" or (character == "}" and body)):
            yield Chunk(start, body or at + 1, at + 1)
            start, body = at + 1, 0


def without_initialisers(code: str) -> str:
    kept, depth, is_inside = [], 0, False
    for character in code:
        depth += (character in "({[") - (character in ")}]")
        if not depth and character in "=,;":
            is_inside = character == "="
        kept.append(blank(character) if is_inside else character)
    return "".join(kept)


def outside_braces(code: str) -> str:
    while (shorter := re.sub(r"\{[^{}]*\}", "", code)) != code:
        code = shorter
    return code


class Splitter:
    """File 0 has the exported functions, and the helpers are dealt out to the others in turn."""

    def __init__(self, source: str, count: int) -> None:
        self.source = source
        self.code = ATTRIBUTE.sub(lambda match: blank(match[0]),
                                  NOT_CODE.sub(lambda match: blank(match[0]), source))
        self.chunks = list(chunks(self.code))
        bodies = [chunk for chunk in self.chunks if chunk.body < chunk.end]
        helpers = [chunk for chunk in bodies if STORAGE.search(self.code, chunk.start, chunk.body)]
        self.homes = dict.fromkeys(bodies, 0)
        self.homes.update({chunk: 1 + i % (count - 1) for i, chunk in enumerate(helpers)})

    def users(self, variable: Chunk) -> set[int]:
        """The files that need it. What a macro or another variable mentions, all may need."""
        declarator = outside_braces(without_initialisers(self.code[variable.start:variable.end]))
        mention = re.compile(rf"\b(?:{'|'.join(NAME_OF_VARIABLE.findall(declarator))})\b")
        if any(mention.search(line) for line in re.findall(r"#define.*", self.source)):
            return {0, 1}
        return {home for chunk in self.chunks if chunk != variable
                if mention.search(self.code, chunk.start, chunk.end)
                for home in ({self.homes[chunk]} if chunk in self.homes else {0, 1})}

    def exported(self, start: int, end: int) -> str:
        text = list(self.source[start:end])
        for match in STORAGE.finditer(self.code[start:end]):
            text[match.start():match.end()] = blank(match[0])
        return "".join(text)

    def variable(self, chunk: Chunk, file: int) -> str:
        code = self.code[chunk.start:chunk.end]
        is_static = bool(STORAGE.search(code))
        users = self.users(chunk)
        # A table whose length its initialiser gives is copied, since `sizeof` needs that.
        if is_static and (len(users) < 2 or re.search(r"\[\]\s*=", code)):
            return self.source[chunk.start:chunk.end]
        if file == 1:
            return self.exported(chunk.start, chunk.end)
        first = len(code) - len(code.lstrip())
        declaration = STORAGE.sub("", without_initialisers(code[first:]))
        return f"{self.source[chunk.start:chunk.start + first]}extern {declaration}"

    def rewrite(self, chunk: Chunk, file: int) -> str:
        code = outside_braces(without_initialisers(self.code[chunk.start:chunk.body]))
        if chunk in self.homes:
            body = self.source[chunk.body:chunk.end]
            return self.exported(chunk.start, chunk.body) + (
                body if self.homes[chunk] == file else ";" + blank(body))
        if re.match(r"\s*((typedef|extern)\b|((struct|union|enum)\s*\w*\s*)?;)", code):
            return self.source[chunk.start:chunk.end]
        if NAME_OF_FUNCTION.search(code) and not re.search(r"^[^(]*\(\s*\*", code):
            return self.exported(chunk.start, chunk.end)
        return self.variable(chunk, file)

    def file(self, number: int) -> str:
        rest = self.source[self.chunks[-1].end:]
        return "".join(self.rewrite(chunk, number) for chunk in self.chunks) + rest


def verdict(result: harness.Result) -> Verdict:
    if result.returncode not in (0, 1) or "error: " in result.stderr:
        raise AssertionError(f"{result.args}\n{result.stderr}")
    return {(found.line, found.check) for found in harness.findings(result.stdout + result.stderr)}


class Verdicts(NamedTuple):
    whole: Verdict
    linked: Verdict
    compiled: Verdict  # each file with the link's summaries


def judge(case: Path, count: int, defined: set[str], folder: Path) -> Verdicts:
    """What phial finds in the case as one file, and spread over `count` files in `folder`."""
    def compile_all(names: list[str], *options: str) -> Verdict:
        command = harness.gcc_command(*harness.option(*options), f"-I{case.parent}", "-S", *names)
        return verdict(harness.run(*command, cwd=folder))

    source = choose_branches(case.read_text(), defined)
    splitter = Splitter(source, count)
    names = [f"part{number}.c" for number in range(count)]
    (folder / "whole.c").write_text(source)
    for number, name in enumerate(names):
        (folder / name).write_text(splitter.file(number))
    whole = compile_all(["whole.c"])
    compile_all(names, "json")
    linked = verdict(harness.run(harness.TOOL, "link", "-o", "summaries", ".", cwd=folder))
    return Verdicts(whole, linked, compile_all(names, "summaries=summaries"))
