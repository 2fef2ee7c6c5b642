"""The engine that merges equal states: it finishes where counting cannot, and hides no error."""
from program_files import Judge, tests_of
from support import ROOT, Case, files_in

REAL = ROOT / "bench" / "real"
STATES = ("--engine", "states")


@tests_of("states")
class Files(Judge):
    pass


class States(Case):
    def real(self, name, *flags, status=0, options=()):
        return self.result("check", *options, REAL / name, "--", *flags, status=status)

    def test_real_algorithms_at_sizes_beyond_counting(self):
        for name, *flags in (("ttas.c", "-DN=10"), ("ticket.c", "-DN=20"), ("rwlock.c", "-DN=4"), ("stack.c", "-DN=5"), ("barrier.c", "-DN=30"),
                             ("refcount.c", "-DN=5"), ("queue.c", "-DN=4"), ("mcs.c", "-DN=9"), ("counter.cpp", "-DN=8", "-DK=100"),
                             ("counter.cpp", "-DN=3", "-DK=15", "-DLOCKED"), ("shared.cpp", "-DN=3", "-DK=3"), ("channel.cpp", "-DN=2", "-DK=3"),
                             ("bakery.cpp", "-DN=2", "-DK=5")):
            with self.subTest(name):
                result = self.real(name, *flags)
                self.assertTrue(result["reduced"] and result["merged_states"] > 0)

    def test_their_bugs_are_found(self):
        for path in files_in(REAL, "*.c*"):
            with self.subTest(path.name):
                kinds = {error["kind"] for error in self.real(path.name, "-DBUG", status=1, options=STATES)["errors"]}
                self.assertIn("deadlock" if path.stem == "channel" else "data-race", kinds)

    def test_twins_under_a_lock_have_one_state_for_each_number_that_is_done(self):
        self.assertEqual(self.real("ttas.c", "-DN=6", options=STATES)["merged_states"], 7)

    def test_what_it_cannot_follow_is_incomplete_and_auto_takes_over(self):
        name = self.copy("states/atomic-wait.cpp")
        self.assertEqual([gap["reason"] for gap in self.result("check", *STATES, name, status=3)["incomplete"]], ["merging"])
        self.assertTrue(self.result("check", name)["complete"])

    def test_jobs_and_shards_give_one_result(self):
        for flags, status in ((("-DN=5",), 0), (("-DN=4", "-DBUG"), 1)):
            def essence(result):
                return {field: result[field] for field in ("complete", "executions", "merged_states", "errors")}
            whole = essence(self.real("rwlock.c", *flags, status=status, options=("--jobs", "1")))
            self.assertEqual(essence(self.real("rwlock.c", *flags, status=status, options=("--jobs", "3"))), whole)
            for part in ("1/2", "2/2"):
                self.fencepost("check", "--format", "json", "--shard", part, "-o", "part-%s.json", REAL / "rwlock.c", "--", *flags, status=None)
            self.assertEqual(essence(self.result("merge", "part-1.json", "part-2.json", status=status)), whole)

    def test_counts_stay_where_they_are_asked_for(self):
        # Four threads draw their tickets in any of 4! orders, and that decides the rest.
        self.assertEqual(self.real("ticket.c", "-DN=4", options=("--count",))["executions"], 24)
        text = (REAL / "ticket.c").read_text() + "// @expect: 5040 executions\n"
        self.assertFalse(self.result("check", self.write("ticket.c", text), "--", "-DN=7", f"-I{REAL}")["reduced"])
