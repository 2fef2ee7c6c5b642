"""`diff`, `compare`, `sample`, and the three analyses."""
from support import SUITE, TEXT_FOLDERS, Case

# The executions of each witness that the printed rule gives. Their `@expect` lines have the correct ones.
PRINTED = {"element-clock": (5, 6), "mark-sc": (4, 3), "sc-filter": (3, 4), "separate-mark": (15, 16), "acquire-first": (15, 14)}


class Diff(Case):
    def test_the_suite_is_equivalent(self):
        for flags in ([], ["--sc-order"], ["--engine", "enumerate"]):
            self.assertEqual({each["equivalent"] for each in self.results("diff", *flags, *TEXT_FOLDERS)}, {True})

    def test_each_correction_is_needed(self):
        for name, counts in PRINTED.items():
            result = self.result("diff", "--as-printed", name, SUITE / "corrections" / f"{name}.litmus", status=1)
            self.assertEqual((result["operational"], result["axiomatic"]), counts)
            self.assertEqual(result["difference"]["side"], "operational" if counts[0] > counts[1] else "axiomatic")
            self.assertEqual(result["difference"]["cycle"] is not None, counts[0] > counts[1])

    def test_random_programs_find_and_shrink_a_witness_of_each(self):
        for name in [*PRINTED, "all"]:
            program = self.fencepost("diff", "--random", 100000, "--as-printed", name, status=1).stdout
            self.assertLessEqual(program.count("memory_order") + program.count("Store(") + program.count("Load("), 10)
            self.fencepost("diff", "--as-printed", name, "-", input=program, status=1)
            self.fencepost("diff", "-", input=program)

    def test_a_stopped_diff_is_not_equivalent(self):
        self.assertIsNone(self.result("diff", "--timeout", "0.05", self.benchmark("readers-30"), status=3)["equivalent"])

    def test_a_difference_can_be_drawn(self):
        self.fencepost("diff", "--as-printed", "mark-sc", SUITE / "corrections", "-o", "d.dot", status=1)
        self.assertIn("forbidden cycle", (self.folder / "d.dot").read_text())


class Compare(Case):
    def test_models(self):
        lb = SUITE / "classic" / "lb.litmus"
        result = self.result("compare", "--models", "rc11,c11", lb, "-o", "c.dot", status=1)
        self.assertEqual(result["first"]["only_states"], [])
        self.assertEqual(result["second"]["only_states"], [{"values": {"0:r0": 1, "1:r0": 1}, "executions": 1}])
        self.assertIn("only c11", (self.folder / "c.dot").read_text())
        self.fencepost("compare", "--models", "c11,c20", lb)

    def test_versions(self):
        strong, weak = (SUITE / "classic" / name for name in ("sb-seq-cst.litmus", "sb.litmus"))
        self.assertIn("0:r0=0; 1:r0=0;", self.fencepost("compare", strong, weak, status=1).stdout)
        self.fencepost("compare", weak, strong)
        safe, racy = (SUITE / "classic" / name for name in ("mp-release-acquire.litmus", "mp-race.litmus"))
        self.assertEqual(self.result("compare", safe, racy, status=1)["second"]["only_errors"][0]["location"], "data")
        self.assertIn("same 'locations' clause", self.fencepost("compare", safe, weak, status=2).stderr)

    def test_without_a_condition_the_locations_are_compared(self):
        self.fencepost("compare", self.write("a.core", "Store(1, x, relaxed);"), self.write("b.core", "Store(2, x, relaxed);"), status=1)


class Sample(Case):
    def test_a_seed_replays_a_race(self):
        figure = SUITE / "paper" / "figure-1a.core"
        (error,) = self.result("sample", "--runs", 2000, figure, status=1)["errors"]
        self.assertEqual(self.result("sample", "--runs", 1, "--seed", error["seed"], figure, status=1)["errors"][0]["trace"], error["trace"])

    def test_it_never_says_safe(self):
        self.assertIn("Not verified", self.fencepost("sample", "--runs", 50, SUITE / "paper" / "figure-1c.core", status=3).stdout)


class Analyses(Case):
    def test_advice_is_a_patch_and_spares_its_input(self):
        self.write("t.litmus", (SUITE / "classic" / "mp-race.litmus").read_text())
        self.assertIn("never overwritten", self.fencepost("advise", "t.litmus", "-o", "./t.litmus", status=2).stderr)
        result = self.result("advise", "t.litmus", "-o", "fixed.litmus")
        self.assertEqual([(each["to"], each["prevents"][0]["failure"]) for each in result["orders"]],
                         [("release", "data race on data"), ("acquire", "data race on data")])
        self.command("patch", "-p0", input=result["diff"])
        self.assertEqual((self.folder / "t.litmus").read_text(), (self.folder / "fixed.litmus").read_text())
        self.fencepost("check", "fixed.litmus")

    def test_a_fault_in_the_logic(self):
        self.assertIn("The fault is in the logic", self.fencepost("advise", SUITE / "errors" / "deadlock.core", status=1).stdout)

    def test_stated_disciplines(self):
        program = SUITE / "disciplines" / "hand-over.core"
        self.fencepost("disciplines", "--expect", "data: thread-local; vol flag", program)
        self.assertIn("R_acq flag=1", self.fencepost("disciplines", "--expect", "data: thread-local", program, status=1).stdout)
        self.assertIn("did you mean 'data'", self.fencepost("disciplines", "--expect", "dta: fork", program, status=2).stderr)
        self.fencepost("disciplines", "--expect", "data: guarded-by", program, status=2)

    def test_detectors(self):
        rows = self.result("detectors", SUITE / "paper" / "figure-1c.core")["detectors"]
        self.assertEqual([row["name"] for row in rows if row["false_alarms"]], ["tsan03"])
