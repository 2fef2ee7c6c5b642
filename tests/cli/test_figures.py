"""Pictures and pages, by the positions of their elements in Chromium."""
import re

from browser import Browser
from litmus import litmus
from support import PROGRAMS, SUITE, files_in

CLASSIC = SUITE / "classic"
IRIW = CLASSIC / "iriw.litmus"
UPDATES = litmus(*["add x 1 ra, add y 1 ra"] * 2, *["add y 1 ra, R x acq"] * 2, condition="exists (0:r0=1 & 2:r0=1)")

# The texts that a line runs through, or that another text covers. A text's box is taller than its letters.
CROSSINGS = """
    const texts = [...document.querySelectorAll("svg text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    const covers = (box, x, y) => x > box.left + 1 && x < box.right - 1 && Math.abs(y - box.y - box.height / 2) < 0.32 * box.height;
    const crossed = new Set();
    for (const path of document.querySelectorAll(".arrow path, .edge path")) {
      for (let length = 0; length < path.getTotalLength(); length += 2) {
        const { x, y } = path.getPointAtLength(length).matrixTransform(path.getScreenCTM());
        for (const [text, box] of texts) if (covers(box, x, y)) crossed.add(text);
      }
    }
    for (const [text, box] of texts) {
      for (const [, other] of texts) if (other !== box && [box.left + 1, box.right - 1].some((x) => covers(other, x, box.y + box.height / 2))) crossed.add(text);
    }
    return [...crossed];
"""

# The parts that are not wholly on the screen, or that a list around them hides.
OUT_OF_VIEW = """
    return [...document.querySelectorAll(arguments[0])].filter((part) => {
      const box = part.getBoundingClientRect();
      const frames = [{ left: 0, top: 0, right: innerWidth, bottom: innerHeight }];
      for (let outer = part.parentElement; outer; outer = outer.parentElement) {
        if (getComputedStyle(outer).overflowY === "auto" && outer.clientHeight) frames.push(outer.getBoundingClientRect());
      }
      return frames.some((frame) => box.left < frame.left - 1 || box.top < frame.top - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1);
    }).map((part) => part.textContent);
"""


class Figures(Browser):
    def draw(self, path, *words):
        self.fencepost("render", path, "-o", "figure.svg", *words, status=None)
        self.browser.get((self.folder / "figure.svg").as_uri())
        return (self.folder / "figure.svg").read_text()

    def test_no_line_crosses_a_text_and_a_test_fits_a_column(self):
        for path in [*files_in(CLASSIC), *files_in(SUITE / "paper"), self.write("updates.litmus", UPDATES)]:
            with self.subTest(path.name):
                self.assertLessEqual(int(re.search(r'<svg width="(\d+)pt"', self.draw(path))[1]), 640)
                self.assertEqual(self.browser.execute_script(CROSSINGS), [])

    def test_nor_in_the_picture_of_a_source(self):
        for path in [SUITE / "programs" / "mcs-lock.c", *files_in(PROGRAMS / "causes", "*.c")]:
            with self.subTest(path.name):
                self.draw(path, "--", "-DWEAK")
                self.assertEqual(self.browser.execute_script(CROSSINGS), [])

    def test_an_event_is_its_label_and_its_source_is_on_hover(self):
        self.assertIn('xlink:title="line 8: atomic_store_explicit', self.draw(IRIW))
        self.assertFalse(any("atomic_" in text.text for text in self.all("text")))
        self.draw(IRIW, "--source")
        self.assertTrue(any("atomic_" in text.text for text in self.all("text")))

    def test_edges_between_two_events_share_a_line(self):
        dot = self.fencepost("render", "--edges", "hb,rb,rs", self.write("t.litmus", UPDATES)).stdout
        ends = re.findall(r"e\d+ -> e\d+", dot)
        self.assertEqual(len(ends), len(set(ends)))
        self.assertIn('label="sw, rf, mo', dot)

    def test_folded_is_explained(self):
        self.assertIn("folded: events of the thread that are not drawn", self.draw(PROGRAMS / "causes" / "two-withdrawals.c"))


class Pages(Browser):
    def test_the_graph_and_the_selected_outcome_are_in_view(self):
        parts = "#picture .event, #picture .heading, #picture .arrow, #caption, #outcomes [aria-selected=true]"
        for path in [IRIW, CLASSIC / "iriw-seq-cst.litmus", CLASSIC / "z6.litmus", self.write("t.litmus", UPDATES), PROGRAMS / "causes" / "wake-passes-over.c"]:
            self.open(path, status=None)
            for width, height in ((1366, 768), (390, 844)):
                with self.subTest(path.name, width=width):
                    self.screen(width, height)
                    self.browser.refresh()
                    self.assertEqual(len(self.all("#outcomes [aria-selected=true]")), 1)
                    self.assertEqual(self.browser.execute_script(OUT_OF_VIEW, parts), [])
                    self.assertEqual(self.browser.execute_script(CROSSINGS), [])
                    self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), width)

    def test_each_name_has_a_column(self):
        self.screen(1366, 768)
        self.open(IRIW)
        heads, cells = self.all("#outcomes th.value"), self.all("#outcomes [aria-selected=true] .value")
        self.assertEqual([(head.text, cell.text) for head, cell in zip(heads, cells, strict=True)], [("2:r0", "1"), ("2:r1", "0"), ("3:r0", "1"), ("3:r1", "0")])
        self.assertEqual([head.rect["x"] for head in heads], [cell.rect["x"] for cell in cells])

    def test_a_box_that_is_not_ticked_draws_nothing(self):
        self.screen(1366, 768)
        self.open(CLASSIC / "mp-release-acquire.litmus")
        ticked = [box.get_attribute("id") for box in self.all("#relations input:checked")]
        self.assertIn("relation-rb", ticked)
        while ticked:
            drawn = {"relation-" + name.get_attribute("data-relation") for name in self.all("[data-relation]")}
            self.assertLessEqual(drawn, set(ticked))
            self.all("#" + ticked.pop())[0].click()
        self.assertEqual(self.all("#picture .arrow"), [])
