"""The models `x86` and `arm`. Each expected verdict is what herd7's models give for the test in assembly."""
from litmus import litmus
from support import SUITE, TEXT_FOLDERS, Case

BOTH_OLD = "exists (0:r0=0 & 1:r0=0)"
STALE = "exists (1:r0=1 & 1:r1=0)"
BOTH_NEW = "exists (0:r0=1 & 1:r0=1)"
FAILS = "int e = 7; atomic_compare_exchange_strong_explicit(z, &e, 1, memory_order_relaxed, memory_order_relaxed);"

# The threads, the condition, and where it is possible.
ROWS = [
    (["W x 1 rel, R y acq", "W y 1 rel, R x acq"], BOTH_OLD, "x86 arm lse"),
    (["W x 1 sc, R y acq", "W y 1 sc, R x acq"], BOTH_OLD, "arm lse"),
    (["W x 1 rel, R y sc", "W y 1 rel, R x sc"], BOTH_OLD, "x86"),
    (["W x 1 rlx, F ra, R y rlx", "W y 1 rlx, F ra, R x rlx"], BOTH_OLD, "x86"),
    (["W x 1 rlx, F acq, R y rlx", "W y 1 rlx, F sc, R x rlx"], BOTH_OLD, "x86 arm lse"),
    ([["W x 1 rlx", FAILS, "R y rlx"], "W y 1 sc, R x sc"], BOTH_OLD, "arm lse"),
    (["swap x 1 acq, R y rlx", "swap y 1 acq, R x rlx"], "exists (0:r1=0 & 1:r1=0)", "arm lse"),
    (["swap x 1 sc, R y rlx", "swap y 1 sc, R x rlx"], "exists (0:r1=0 & 1:r1=0)", "arm"),
    (["W x 1 rlx, W y 1 rel", "R y rlx, R x rlx"], STALE, "arm lse"),
    (["W x 1 rlx, W y 1 rel", "R y rlx, R x+(r0^r0) rlx"], STALE, ""),
    (["W x 1 rlx, W y 1 rel", "R y rlx, if (r0) {}, R x rlx"], STALE, "arm lse"),
    (["R x rlx, W y 1 rlx", "R y rlx, W x 1 rlx"], BOTH_NEW, "arm lse"),
    (["R x rlx, if (r0) {}, W y 1 rlx", "R y rlx, W x 1+(r0^r0) rlx"], BOTH_NEW, ""),
    (["R x rlx, W y r0 rlx", "R y rlx, W x r0 rlx"], BOTH_NEW, ""),
    (["W x 1 rlx", "R x acq, R y rlx", "R y acq, R x rlx", "W y 1 rlx"], "exists (1:r0=1 & 1:r1=0 & 2:r0=1 & 2:r1=0)", ""),
]


class Processors(Case):
    def test_verdicts(self):
        for threads, condition, possible in ROWS:
            self.write("t.litmus", litmus(*threads, condition=condition))
            for name, flags in (("x86", ["x86"]), ("arm", ["arm"]), ("lse", ["arm", "--variant", "lse"])):
                with self.subTest(threads, model=name):
                    self.assertEqual(self.result("check", "t.litmus", "--model", *flags)["observation"], "sometimes" if name in possible.split() else "never")

    def test_a_processor_does_all_that_interleaving_does_and_no_more_than_cxx20_allows(self):
        for model in ("x86", "arm"):
            for result in self.results("compare", "--models", f"sc,{model}", *TEXT_FOLDERS[:2], status=None):
                self.assertEqual((result["complete"], result["first"]["only_states"]), (True, []), result["file"])
            for result in self.results("compare", "--models", f"c20,{model}", *TEXT_FOLDERS[:2], status=None):
                self.assertEqual(result["second"]["only_states"], [], result["file"])

    def test_the_report_says_what_it_rests_on(self):
        text = self.fencepost("check", "--model", "arm", SUITE / "classic" / "mp-race.litmus").stdout
        self.assertIn("what an Armv8 processor does if the compiler keeps the order of the source", text)
        self.assertNotIn("No data race", text)
