"""Whether a tool finds a bug: it must add a warning of the bug's kind, at any place."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import lists
from bugs import Bug
from corpus import in_parallel
from tools import EDITED, Said, Tool, failures

LIFETIME = (r"phial-(use-after|double-|invalid-free|mismatched|dangling)"
            r"|analyzer-(use-after|double-|fd-double|fd-use|free-of|mismatching|use-of-pointer)"
            r"|after it is (freed|released)|free released|release already|not memory allocated"
            r"|offset by|StackAddress|-W(use-after|dangling-p|free-non)")
# The words of phial, of GCC and of Clang for each kind of bug.
KINDS = {
    "leak": r"phial-leak|analyzer-(malloc|file)-leak|Potential (memory )?leak|never closed",
    "descriptor-leak": r"phial-[a-z-]*leak|analyzer-(fd|file|malloc)-leak|never closed",
    "use-after-free": LIFETIME,
    "double-free": LIFETIME,
    "invalid-free": LIFETIME,
    "dangling-stack": LIFETIME,
    "null-dereference": r"phial-(null|check-after|unchecked)|core\.(Null|NonNull)|-Wnonnull"
                        r"|analyzer-(possible-null|null|deref-before)",
    "uninitialized-pointer": r"phial-uninit|analyzer-use-of-uninit|uninitialized"
                             r"|undefined pointer|garbage",
}
HEADINGS = ("bug", "reported")


class Outcome(NamedTuple):
    bug: Bug
    found: frozenset[str]  # the modes
    failures: list[str]


def places(said: Said, bug: Bug) -> set[tuple[str, int]]:
    """Where the warnings of the bug's kind stand, in the untouched source."""
    lines = bug.lines()
    matches = [re.match(r"(.*?):(\d+):", line) for line in said if re.search(KINDS[bug.kind], line)]
    return {(Path(at[1]).name, lines[int(at[2]) - 1].number if EDITED in at[1] else int(at[2]))
            for at in matches if at}


def replay(bug: Bug, tool: Tool) -> Outcome:
    found, failed = set(), set()
    for mode, said in tool.with_bug(bug).items():
        before = (tool.untouched_link(bug.package) if mode == "link" else
                  tool.untouched_unit(bug.package, bug.unit))
        if places(said, bug) - places(before, bug):
            found.add(mode)
        failed.update(failures(said + before))
    verdict = "+".join(sorted(found) + ["failed"] * bool(failed)) or "missed"
    row = "\t".join((bug.id, bug.kind, verdict, f"{bug.file}:{bug.function}", bug.needs))
    print("".join(f"{line}\n" for line in (row, *sorted(failed))), end="", flush=True)
    return Outcome(bug, frozenset(found), sorted(failed))


def holds(outcomes: list[Outcome], modes: tuple[str, ...], file: Path, update: bool) -> bool:
    """Compare with the list of found bugs. An update adds to it, and never accepts a loss."""
    listed = {key: lists.MARKS[mark] for key, mark in lists.read(file, HEADINGS)}
    is_whole = True
    for bug, found, failed in outcomes:
        known = listed.get(bug.key, frozenset())
        for mode in modes:
            if mode in known - found:
                print(f"gone: {bug.id} ({bug.key}) in mode {mode}" if bug.id != bug.key else
                      f"gone: {bug.id} in mode {mode}")
                is_whole = False
        if found - known and not failed:
            print(f"{'listed' if update else 'new, for UPDATE=1'}: {bug.id} {lists.mark_of(found)}")
            listed[bug.key] = known | found
    if update:
        lists.write(file, HEADINGS, [(key, lists.mark_of(listed[key])) for key in sorted(listed)])
    return is_whole


def score(bugs: list[Bug], tool: Tool, found_list: Path | None, update: bool) -> bool:
    tool.study(list({bug.unit.file: (bug.package, bug.unit) for bug in bugs}.values()))
    outcomes = in_parallel(lambda bug: replay(bug, tool), bugs)
    is_whole = not found_list or holds(outcomes, tool.modes, found_list, update)
    total = Counter(mode for outcome in outcomes for mode in outcome.found)
    total.update(bugs=len(bugs), failed=sum(bool(outcome.failures) for outcome in outcomes),
                 lost=sum("link" in tool.modes and each.found == {"file"} for each in outcomes))
    print(*(f"{key}={total[key]}" for key in ("bugs", "file", "link", "lost", "failed")))
    return is_whole and not total["failed"]
