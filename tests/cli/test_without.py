"""`check --without`: each switch changes the work, and none changes a verdict."""
import re

from support import ROOT, SUITE, Case

REAL = ROOT / "bench" / "real"
# Each has a loop that only its reduction can finish.
LOOPS = {
    "spins": "without/spins.c",
    "repeated-stores": "without/repeated-stores.c",
    "private-stores": "without/private-stores.c",
    "restoring-writes": "without/restoring-writes.c",
    "back-off": "without/back-off.c",
    "bounded-retries": "without/bounded-retries.c",
    "repeated-timeouts": "without/repeated-timeouts.c",
    "one-spurious-wake-up": "without/one-spurious-wake-up.c",
}
# These only skip work that adds no execution to the count.
COUNTING = ["stale-spins", "suffix-cache", "independent-parts", "cycle-filter"]
# For each, a program of bench/real that has more states without it.
MERGING = {
    "dead-registers": "ticket.c",
    "transactions": "ttas.c",
    "history-abstraction": "ttas.c",
    "thread-symmetry": "ttas.c",
    "heap-symmetry": "stack.c",
    "commuting-updates": "barrier.c",
    "group-joins": "ttas.c",
    "locksets": "channel.cpp",
    "escape-analysis": "stack.c",
}


def kinds(result):
    return {error["kind"] for error in result["errors"]}


class Without(Case):
    def test_every_name_is_tested_and_documented(self):
        message = self.fencepost("check", "--without", "nothing", SUITE / "classic" / "mp.litmus", status=2).stderr
        names = set(re.search(r"takes (.*), not", message)[1].split(", "))
        self.assertEqual(names, {"all", "state-merging", "unnoticed-waits", "untested-readings", "private-clocks", *LOOPS, *COUNTING, *MERGING})
        manual = "".join((ROOT / "docs" / page).read_text() for page in ("reductions.md", "states.md"))
        self.assertEqual(names - set(re.findall(r"`([a-z-]+)`", manual)), set())

    def test_a_loop_is_cut_without_its_reduction_and_still_shows_its_bug(self):
        for name, program in LOOPS.items():
            with self.subTest(name):
                file = self.copy(program)
                self.result("check", "--engine", "dpor", file)
                plain = ("--engine", "dpor", "--unroll", "2", "--without", name, file)
                self.assertFalse(self.result("check", *plain, status=3)["complete"])
                reduced = self.result("check", file, "--", "-DBUG", status=1)
                self.assertEqual(kinds(self.result("check", *plain, "--", "-DBUG", status=1)), kinds(reduced))

    def test_timed_waits_need_their_reductions(self):
        file = self.copy("without/unnoticed-waits.c")
        for name in ("unnoticed-waits", "untested-readings"):
            self.assertLess(*(self.result("check", "--engine", "dpor", *flags, file)["executions"] for flags in ((), ("--without", name))))
        self.result("check", "--engine", "states", file)
        self.result("check", "--engine", "states", "--without", "private-clocks", file, status=3)

    def test_the_suite_keeps_its_counts(self):
        for name in (*COUNTING, "all"):
            with self.subTest(name):
                results = self.results("check", "--without", name, SUITE / "classic", SUITE / "paper")
                self.assertTrue(results and all(result["expectation"]["met"] for result in results))
                # Four threads draw their tickets in any of 4! orders, and that decides the rest.
                self.assertEqual(self.result("check", "--count", "--without", name, REAL / "ticket.c", "--", "-DN=4")["executions"], 24)

    def test_there_are_more_states_and_the_same_bugs(self):
        for name, program in MERGING.items():
            with self.subTest(name):
                def check(*flags, bug=()):
                    return self.result("check", "--engine", "states", *flags, REAL / program, "--", "-DN=2", "-DK=2", *bug, status=1 if bug else 0)
                self.assertGreaterEqual(check("--without", name)["merged_states"], check()["merged_states"])
                self.assertEqual(kinds(check("--without", name, bug=["-DBUG"])), kinds(check(bug=["-DBUG"])))

    def test_without_merging_executions_are_counted(self):
        for flags in (("--without", "state-merging"), ("--without", "all"), ("--without", "spins", "--without", "state-merging", "--unroll", "0")):
            result = self.result("check", *flags, REAL / "ticket.c", "--", "-DN=7", status=None)
            self.assertNotIn("merged_states", result)
            self.assertEqual(result["complete"], "spins" not in flags)

    def test_shards_with_other_switches_do_not_merge(self):
        for part, flags in (("1/2", ()), ("2/2", ("--without", "stale-spins"))):
            self.fencepost("check", "--format", "json", "--shard", part, *flags, "-o", "part-%s.json", SUITE / "classic" / "mp.litmus", status=3)
        self.assertIn("does not match", self.fencepost("merge", "part-1.json", "part-2.json", status=2).stderr)
