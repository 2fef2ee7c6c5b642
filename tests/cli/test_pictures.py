"""Pictures of sources."""
import re

from browser import Browser
from support import SUITE, Case

WEAK = ("--", "-DWEAK")
QUEUE = SUITE / "programs" / "ms-queue.c"


class Slices(Case):
    def test_only_what_explains_the_error_is_drawn(self):
        sliced, full = (self.fencepost("render", *flags, QUEUE, *WEAK, status=1).stdout for flags in ((), ("--full",)))
        self.assertEqual(sliced.count("shape=box"), 4)
        self.assertGreater(full.count("shape=box"), 20)
        self.assertRegex(sliced, r"T0 \(\d+ folded\)")
        for dot in (sliced, full):
            self.assertRegex(dot, r'label="rf, no sw".*penwidth=3')
            self.assertIn("make this release", dot)

    def test_a_page_heeds_the_time_limit(self):
        name = self.copy("pictures/endless-search.c")
        self.assertIn("wrote t.html", self.fencepost("render", "--timeout", 0.5, name, "-o", "t.html", status=3).stderr)


class FirstScreen(Browser):
    def test_the_error_and_its_cause_are_in_view(self):
        self.screen(1366, 768)
        for name in ("treiber-stack.cpp", "ms-queue.c", "chase-lev.c"):
            with self.subTest(name):
                self.open(SUITE / "programs" / name, *WEAK, status=1)
                parts = self.all(".event.faulty, .event.cycle, #cause, #quotes dd")
                self.assertEqual(len(parts), 6)
                for part in parts:
                    self.assertTrue(part.rect["y"] + part.rect["height"] < 768 and part.rect["x"] + part.rect["width"] <= 1366)
                self.assertTrue(re.search(r"make line \d+", self.text("#cause")))
                self.assertTrue(self.text("#verdicts th").startswith("c11, restricted, c20, rc11"))

    def test_on_a_phone_the_picture_comes_first(self):
        self.screen(390, 844)
        self.open(QUEUE, *WEAK, status=1)
        self.assertLess(self.all("#picture")[0].rect["y"], self.all("#verdicts")[0].rect["y"])
        self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 390)
