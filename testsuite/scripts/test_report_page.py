"""The HTML report, in a real browser."""

import json
from typing import Any

import harness
from browser import Browser
from sidecars import Json, finding, sidecar, step

SOURCE = ["void drop(char *p)", "{", "    free(p);", "}", *[f"int filler{n};" for n in range(20)],
          "int run(char *p)", "{", "    drop(p);", "    return *p;", "}"]
PICTURE = """digraph heap {
  v0 [shape=plaintext, label="head"];
  n0 [shape=circle, label="c1"];
  n1 [shape=doublecircle, label="c2\\nshared?", color=red];
  v0 -> n0;
  n0 -> n1 [label="next"];
  n1 -> n1 [label="next", style=dashed];
}"""


def quoted(line: int, message: str, **members: object) -> Json:
    return step("a.c", line, message, code=SOURCE[line - 1], **members)


FREED = finding("a.c", 28, "use-after-free", "use of 'p'", code=SOURCE[27], path=[
    quoted(27, "calling 'drop'"), quoted(3, "freed here", function="drop", depth=1),
    quoted(28, "used here")])


class Page(harness.TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.require("chromium")
        self.browser = Browser(self.dir / "profile")
        self.addCleanup(self.browser.close)
        self.write("a.c", "\n".join(SOURCE))

    def show(self, *findings: Json) -> None:
        self.write("s", sidecar(self.dir, *findings))
        self.phial("report", "--format=html", "-o", "page.html", "s", status=1 if findings else 0)
        self.browser.open(self.dir / "page.html")
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.seen("Log.entryAdded"), [])
        self.assertEqual(len(self.browser.seen("Network.requestWillBeSent")), 1)

    def each(self, selector: str, expression: str = "one.textContent") -> Any:
        return self.browser.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})]"
                                     f".filter((one) => one.checkVisibility())"
                                     f".map((one) => {expression})")

    def choose(self, menu: str, value: str) -> None:
        self.each(f"#{menu}", f"(one.selectedIndex = Math.max(0, [...one.options].findIndex("
                              f"(option) => option.value === {json.dumps(value)})), "
                              f"one.dispatchEvent(new Event('change', {{bubbles: true}})))")

    def test_paths_and_pictures_are_drawn(self) -> None:
        self.show(FREED)
        self.assertEqual(self.each("h3"), ["run a.c", "drop a.c", "run a.c"])
        self.assertEqual(self.each(".step", "[one.previousElementSibling.textContent, "
                                            "one.querySelector('p').textContent]"),
                         [["27    drop(p);", "1 calling 'drop'"], ["3    free(p);", "2 freed here"],
                          ["28    return *p;", "3 used here"]])
        self.assertIn("void drop(char *p)", self.each(".line code"))
        self.assertEqual(self.each(".arrows path", "one.getTotalLength() > 50"), [True, True])

        self.write("a.c", "edited since\n" * 30)
        self.show(FREED)
        self.assertEqual(self.each(".line code"), [SOURCE[26], SOURCE[2], SOURCE[27]])

        self.show(finding(check="shape", picture=PICTURE))
        self.assertEqual(self.each(".heap .variable, .heap .cell"), ["head", "c1", "c2shared?"])
        first, second = self.each(".heap .cell", "one.getBoundingClientRect().toJSON()")
        self.assertLess(first["right"], second["left"])
        self.assertEqual(len(self.each(".heap .offender ellipse")), 2)
        self.assertEqual(len(self.each(".heap .edge")), 3)

        self.show()
        self.assertEqual(self.each("form, #clean"), ["No findings."])

    def test_filters(self) -> None:
        self.show(FREED, *(finding("b.c", n, message=f"leak of 'p{n}'", level=1 + n % 2)
                           for n in range(1, 31)))
        self.assertEqual(self.each(".step"), [])
        self.choose("check", "use-after-free")
        self.assertEqual(self.each(".message"), ["use of 'p'"])
        self.each("#fold", "one.click()")
        self.assertEqual(len(self.each(".arrows path")), 2)
        self.choose("file", "b.c")
        self.assertEqual(self.each("#shown"), ["0 of 31 shown"])
        self.choose("check", "any")
        self.choose("level", "2")
        self.assertEqual(self.each("#shown"), ["15 of 31 shown"])
        self.each("#search", "one.focus()")
        self.browser.call("Input.insertText", text="P2 leak")
        self.assertEqual(self.each(".message"), [f"leak of 'p{n}'" for n in range(21, 30, 2)])

    def test_hostile_text_stays_text(self) -> None:
        attack = "\"'></script></code><img src=x onerror=window.ran=1><script>window.ran=1//%s"
        picture = f"digraph {{ a [label={json.dumps(attack)}] }}"
        path = [step(attack, 1, attack, function=attack, code=attack)]
        self.show(finding(attack, 1, attack, attack, function=attack, path=path, picture=picture),
                  finding(picture=attack))
        self.assertEqual(self.browser.evaluate(
            "[window.ran, document.images.length, document.scripts.length]"), [None, 0, 1])
        self.assertEqual(self.each(".message")[0], attack)
        self.assertEqual(self.each(".heap text, figure > code"), [attack, attack])
        self.choose("check", attack)
        self.assertEqual(self.each("#shown"), ["1 of 2 shown"])
