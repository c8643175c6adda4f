"""Rules for gringo, the peer that the rule engine is checked and timed against.

`translate` rewrites a rule file in gringo's syntax; `random_program` makes one up.
"""

import itertools
import random
import re
from collections.abc import Iterator
from pathlib import Path

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|\$?[A-Za-z_]\w*|\d+|:-|->|[!<>]=|\S')
COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*")|//.*')
DIRECTIVE = re.compile(r"^\.(?!include).*$", re.M)
INCLUDE = re.compile(r'^\.include "(.*)"$', re.M)
DECLARATION = re.compile(r"^\.decl (\w+)\((.*?)\)", re.M)
NUMBER_TYPES = {"number", "Node", "Call"}

Tokens = list[str]


def with_includes(path: Path) -> str:
    return INCLUDE.sub(lambda match: with_includes(path.parent / match[1]), path.read_text())


def split(tokens: Tokens, separator: str) -> list[Tokens]:
    """At each separator that is outside all parentheses."""
    parts: list[Tokens] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if token == separator and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def spell(tokens: Tokens) -> str:
    def word(token: str, following: str) -> str:
        if token.startswith("$"):
            return f"t_{token[1:]}"
        if re.fullmatch(r"[A-Za-z]\w*", token) and following != "(":
            return f"V_{token}"
        return {"!": "not ", "%": "\\"}.get(token, token)
    return "".join(map(word, tokens, [*tokens[1:], ""]))


def is_group(tokens: Tokens) -> bool:
    depths = itertools.accumulate((token == "(") - (token == ")") for token in tokens[:-1])
    return tokens[0] == "(" and all(depths)


def alternatives(body: Tokens) -> Iterator[list[str]]:
    """The body as conjunctions of gringo's literals. A forall is a conditional literal."""
    if body[0] == "forall":
        domain, conclusion = split(body[body.index(":") + 1:], "->")
        yield [f"{spell(conclusion)} : {spell(domain)}"]
        return
    for branch in split(body, ";"):
        factors = [list(alternatives(part[1:-1])) if is_group(part) else [[spell(part)]]
                   for part in split(branch, ",")]
        for choice in itertools.product(*factors):
            yield [literal for literals in choice for literal in literals]


def translate(source: str) -> str:
    """Directives must each be one line, and a forall must stand in parentheses."""
    tokens = TOKEN.findall(DIRECTIVE.sub("", COMMENT.sub(lambda match: match[1] or "", source)))
    lines = []
    for rule in split(tokens, ".")[:-1]:
        heads, *body = split(rule, ":-")
        for head in split(heads, ","):
            lines += ([f"{spell(head)} :- {'; '.join(each)}." for each in alternatives(body[0])]
                      if body else [f"{spell(head)}."])
    return "\n".join(lines) + "\n"


def column_types(source: str) -> dict[str, list[str]]:
    return {name: re.findall(r": (\w+)", columns) for name, columns in DECLARATION.findall(source)}


def as_atom(name: str, types: list[str], line: str) -> str:
    """A line of tab-separated fields, as gringo reads and writes it."""
    def value(kind: str, field: str) -> str:
        if kind in NUMBER_TYPES:
            return field
        if field.startswith("$"):
            return "t_" + field[1:].replace(" ", "")
        return '"' + field.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return f"{name}({','.join(map(value, types, line.split(chr(9))))})" if types else name


# Some share a chunk of the engine's and some do not.
VALUES = {
    "number": ["-65", "-1", "0", "1", "2", "63", "64", "130"],
    "symbol": ['"a"', '"b"', '"c"', '"d"'],
    "Pair": ["$None", "$One(0)", "$One(64)", "$Two(0, 1)", "$Two(1, 1)", "$Two(64, -1)"],
}


class Generator:
    """Relations are numbered by level, and a rule negates only those of a lower one."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        kinds = self.random.choice([["number"], ["number", "symbol"], ["number", "number", "Pair"]])
        self.columns = [self.random.choices(kinds, k=self.random.choice([0, 1, 1, 2, 2, 2, 3, 3]))
                        for _ in range(9)]
        self.bound: dict[str, list[str]] = {}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def known(self, kind: str) -> str:
        """An expression of bound variables, whose values stay within a finite range."""
        if kind == "Pair" and self.chance(0.3):
            return f"$Two({self.known('number')}, {self.known('number')})"
        if not self.bound.get(kind) or self.chance(0.08):
            return self.random.choice(VALUES[kind])
        name = self.random.choice(self.bound[kind])
        if kind == "number" and self.chance(0.12):
            return f"({name} {self.random.choice('+-*')} {self.known(kind)}) % 3"
        return name

    def binding(self, kind: str) -> str:
        if self.chance(0.1):
            return self.random.choice(["_", self.random.choice(VALUES[kind])])
        if kind == "Pair" and self.chance(0.5):
            return self.random.choice(["$One({})", "$Two({}, _)", "$Two(1, {})"]).format(
                self.binding("number"))
        name = f"{kind[0].lower()}{self.random.randrange(4)}"
        self.bound.setdefault(kind, []).append(name)
        return name

    @staticmethod
    def atom(relation: int, arguments: list[str]) -> str:
        return f"r{relation}({', '.join(arguments)})"

    def known_atom(self, relation: int, blanks: float = 0) -> str:
        return self.atom(relation, ["_" if self.chance(blanks) else self.known(kind)
                                    for kind in self.columns[relation]])

    def forall(self, lower: int, limit: int) -> str:
        domain, conclusion = self.random.randrange(lower), self.random.randrange(limit)
        if not self.columns[domain]:
            return self.known_atom(conclusion)
        quantified = self.columns[domain][0]

        def arguments(relation: int, first: list[str]) -> list[str]:
            return first + ["q" if kind == quantified and self.chance(0.4) else
                            self.random.choice(self.bound.get(kind) or VALUES[kind])
                            for kind in self.columns[relation][len(first):]]
        return (f"(forall q: {self.atom(domain, arguments(domain, ['q']))} -> "
                f"{self.atom(conclusion, arguments(conclusion, []))})")

    def test(self, lower: int, limit: int) -> str:
        kind = self.random.choice(list(self.bound) or ["number"])
        match self.random.randrange(6):
            case 0 | 1:
                return "!" + self.known_atom(self.random.randrange(lower), blanks=0.2)
            case 2:
                return self.forall(lower, limit)
            case 3:
                first = self.test(lower, limit)
                return f"({first}; {self.known_atom(self.random.randrange(limit))})"
        signs = ["=", "!="] if kind == "Pair" else ["=", "!=", "<", "<=", ">", ">="]
        return f"{self.known(kind)} {self.random.choice(signs)} {self.known(kind)}"

    def rule(self, level: int) -> str:
        lower, limit = 3 * level, 3 * level + 3
        self.bound = {}
        relations = self.random.choices(range(limit), k=self.random.randint(1, 5))
        body = [self.atom(each, [self.binding(kind) for kind in self.columns[each]])
                for each in relations]
        if self.chance(0.2):
            body.append(f"e = {self.known('number')}")
            self.bound.setdefault("number", []).append("e")
        body += [self.test(lower, limit) for _ in range(self.random.choice([0, 0, 1, 1, 2]))]
        self.random.shuffle(body)
        heads = self.random.sample(range(lower, limit), self.random.choice([1, 1, 1, 2]))
        return f"{', '.join(map(self.known_atom, heads))} :- {', '.join(body)}."

    def program(self) -> Iterator[str]:
        yield ".type Pair = None {} | One {a: number} | Two {a: number, b: number}"
        for relation, kinds in enumerate(self.columns):
            yield (f".decl r{relation}"
                   f"({', '.join(f'c{index}: {kind}' for index, kind in enumerate(kinds))})")
            yield f".output r{relation}"
            most_facts = 7 ** len(kinds) // (4 if relation < 3 else 30) + 3
            for _ in range(self.random.randint(0, most_facts)):
                values = [self.random.choice(VALUES[kind]) for kind in kinds]
                yield self.atom(relation, values) + "."
        for level in (1, 2):
            for _ in range(self.random.randint(3, 7)):
                yield self.rule(level)


def random_program(seed: int) -> str:
    return "\n".join(Generator(seed).program()) + "\n"
