"""Each kind of bug in a source has its cause, and the events that decided it."""
import re

from support import Case


class Causes(Case):
    def bug(self, program, *flags):
        (only,) = self.result("check", self.copy(program), "--", *flags, status=1)["groups"]
        return only["cause"], [event["event"] for event in only["trace"]]

    def test_a_lost_update_has_both_loads(self):
        cause, trace = self.bug("causes/two-withdrawals.c")
        self.assertIn("a lost update", cause)
        self.assertEqual((trace.count("R_sc balance=100"), trace.count("W_sc balance=90")), (2, 2))

    def test_a_lost_wake_up_in_its_order(self):
        cause, trace = self.bug("causes/signal-without-mutex.c")
        self.assertIn("a lost wake-up", cause)
        self.assertEqual(trace, ["R_sc done=0", "W_sc done=1", "notify changed: no waiter", "sleep on changed", "waits on changed"])
        self.assertIn("nothing notifies changed", self.bug("causes/signal-without-mutex.c", "-DSILENT")[0])

    def test_the_choice_of_a_waiter_is_said(self):
        self.assertRegex(self.bug("causes/wake-passes-over.c")[0], r"chooses T2 over T1, which has slept longer.*Linux avoids")

    def test_a_sleep_after_stale_reads_shows_the_other_thread(self):
        cause, trace = self.bug("causes/park-after-stale-read.c")
        self.assertEqual((cause.count("reads an old value"), cause.count("seq_cst")), (2, 4))
        self.assertLessEqual({"W_rel closed=1", "R_acq parked=0", "W_rel parked=1", "R_acq closed=0"}, set(trace))

    def test_a_deadlock_is_drawn_as_its_cycle(self):
        self.assertIn("in one order", self.bug("reports/locks-in-opposite-orders.c")[0])
        dot = self.fencepost("render", "locks-in-opposite-orders.c", status=1).stdout
        labels = dict(re.findall(r"(e\d+) \[pos.*label=<(?:\w+: )?([^<>]*)", dot))
        thick = {(labels[a], labels[b]) for a, b in re.findall(r"(e\d+) -> (e\d+) .*penwidth=3", dot)}
        self.assertEqual(thick, {("waits for m", "lock m"), ("lock m", "waits for n"), ("waits for n", "lock n"), ("lock n", "waits for m")})

    def test_a_call_that_reads_the_flag_is_a_connection(self):
        self.assertRegex(self.bug("causes/futex-refuses-to-sleep.c")[0], "publishes through gate with a release store.*does not acquire")

    def test_a_flag_is_told_to_become_atomic(self):
        for kind, said in (("volatile", "only volatile"), ("", "a plain variable")):
            self.assertRegex(self.bug("causes/flag-not-atomic.c", f"-DKIND={kind}")[0], f"{said}.*; make measured atomic$")
        self.fencepost("check", "flag-not-atomic.c", "--", "-DKIND=_Atomic")

    def test_a_lifetime_bug_is_one_bug(self):
        cause, _ = self.bug("causes/deleted-too-soon.cpp")
        self.assertIn(f"ends the life of Job#1 at line {self.line_of('deleted-too-soon.cpp', 'delete job')}", cause)
        self.assertNotIn("mutex", cause)

    def test_further_kinds(self):
        for kind, said in enumerate(("make instance atomic", "writes value only after the store to phase", "a lost update.*hold one mutex",
                                     "no thread changes value", "does not come after that change", "waits for (table|catalogue), which T. holds",
                                     "hold table only for reading", "bit-fields are one memory location", "still holds while it sleeps"), 1):
            with self.subTest(said):
                self.assertRegex(self.bug("causes/kinds.cpp", f"-DKIND={kind}")[0], said)

    def test_a_placed_object_has_its_members(self):
        name = self.copy("causes/placed-in-a-pool.cpp")
        self.assertEqual({error["location"] for error in self.result("check", name, status=1)["errors"]}, {"pool[32].hits"})
        for entry in ("hits", "pool[44]"):
            self.fencepost("check", "--ignore-race", entry, name)
