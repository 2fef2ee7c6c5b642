"""Pictures, and the HTML report in a real browser."""
import re
import xml.etree.ElementTree as xml

from browser import Browser
from selenium.webdriver.common.keys import Keys
from support import SUITE, Case

NAME = 'a"b<script>'
REMARK = r'/* "q" \N \\ </script><b>&amp;]]> */'
MARKUP = "render/markup.litmus"
SVG = "{http://www.w3.org/2000/svg}"


class Pictures(Case):
    def texts(self, *words, **options):
        self.fencepost("render", *words, "-o", "out.svg", **options)
        return [(node.text.replace("\u00a0", " "), float(node.get("x")), float(node.get("y"))) for node in xml.parse(self.folder / "out.svg").iter(SVG + "text")]

    def test_threads_are_columns_in_order(self):
        places = {text.split(":")[0]: (x, y) for text, x, y in self.texts(SUITE / "classic" / "iriw.litmus")}
        self.assertEqual(sorted("abce", key=places.get), list("abce"))
        for upper, lower in ("cd", "ef"):
            self.assertAlmostEqual(places[upper][0], places[lower][0], delta=1)
            self.assertLess(places[upper][1], places[lower][1])

    def test_what_is_shown(self):
        def dot(name, *flags, status=0):
            return self.fencepost("render", SUITE / "classic" / name, *flags, status=status).stdout
        self.assertIn('label="race, rf"', dot("mp-race.litmus", status=1))
        self.assertIn("forbidden by coherence", dot("mp-release-acquire.litmus"))
        self.assertEqual(len(re.findall(r'label="(\w+)".*penwidth=3', dot("sb-fences.litmus", "--show", "forbidden"))), 6)
        self.assertEqual(set(re.findall(r'label="(\w+)"', dot("mp.litmus", "--edges", "rb", "--hide", "mo"))), {"sb", "rf", "rb"})

    def test_several_executions_and_the_cap(self):
        said = self.fencepost("render", SUITE / "classic" / "mp.litmus", "--show", "all", "--max", 3, "-o", "mp.png").stderr
        self.assertIn("Only 3 of 4 executions", said)
        for number in (1, 2, 3):
            self.assertIn(f"wrote mp-{number}.png", said)
            self.assertEqual((self.folder / f"mp-{number}.png").read_bytes()[1:4], b"PNG")
        self.fencepost("render", SUITE / "classic" / "mp.litmus", "-o", "; touch x.pdf")
        self.assertEqual((self.folder / "; touch x.pdf").read_bytes()[:4], b"%PDF")

    def test_without_graphviz(self):
        self.assertIn("apt-get install graphviz", self.fencepost("render", SUITE / "classic" / "mp.litmus", "-o", "a.svg", status=2, env={"PATH": "/none"}).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_text_stays_text(self):
        shown = " ".join(text for text, _, _ in self.texts("--source", self.copy(MARKUP), status=1))
        self.assertIn("line 6: *x = 1; " + REMARK, [node.get("{http://www.w3.org/1999/xlink}title") for node in xml.parse(self.folder / "out.svg").iter(SVG + "a")])
        self.assertIn(NAME, shown)
        self.assertIn(REMARK, shown)


class Page(Browser):
    def test_clicking_through(self):
        self.open(SUITE / "release-sequences" / "interposed.litmus")
        self.assertEqual([row.text.split(".")[0] for row in self.all("#verdicts tr")], ["c11, restricted, c20 Possible", "rc11, sc Impossible", "x86 Impossible", "arm Impossible"])
        self.assertEqual(self.text("#caption"), "2:r0=2; 2:r1=0;")

        self.all("#outcomes tbody tr")[0].click()
        self.assertEqual((self.text("#caption"), self.text("#position")), ("2:r0=0; 2:r1=0;", "1 of 3"))
        first = self.all("#picture")[0].get_attribute("innerHTML")
        self.press(Keys.ARROW_RIGHT)
        self.assertEqual(self.text("#position"), "2 of 3")
        self.assertNotEqual(self.all("#picture")[0].get_attribute("innerHTML"), first)
        self.all("#previous")[0].click()
        self.assertEqual(self.text("#position"), "1 of 3")
        self.press(Keys.ARROW_DOWN)
        self.assertEqual(self.text("#caption"), "2:r0=0; 2:r1=1;")

        for relation, initially in (("rf", True), ("rb", False)):
            for expected in (initially, not initially):
                self.assertEqual(bool(self.all(f"[data-relation={relation}]")), expected)
                self.all(f"#relation-{relation}")[0].click()

        next(event for event in self.all(".event") if "W_rel x=1" in event.text).click()
        self.assertEqual(self.text("#source .marked").strip(), "atomic_store_explicit(x, 1, memory_order_release);")
        self.assertEqual(self.browser.get_log("browser"), [])
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)

    def test_light_and_dark(self):
        self.open(SUITE / "classic" / "sb-fences.litmus")
        self.assertEqual(len(self.all(".arrow.strong")), 6)
        for scheme, light in (("dark", False), ("light", True)):
            self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
            page, ink = (int(re.search(r"\d+", self.all("body")[0].value_of_css_property(name))[0]) for name in ("background-color", "color"))
            self.assertGreater((page - ink) * (1 if light else -1), 180)

    def test_text_stays_text(self):
        self.open(self.copy(MARKUP), status=1)
        self.assertEqual(self.text("#name"), NAME)
        self.assertIn(REMARK, self.text("#source"))
        self.assertEqual((len(self.all("script")), self.all("b"), self.browser.get_log("browser")), (2, [], []))
