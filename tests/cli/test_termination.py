"""Hangs, livelocks, and threads that outlive `main`."""
from program_files import Judge, tests_of
from support import Case


@tests_of("termination")
class Files(Judge):
    pass


class Termination(Case):
    def caveats(self, *words):
        return [caveat["kind"] for caveat in self.result("check", *words)["caveats"]]

    def test_a_livelock_is_a_caveat(self):
        name = self.copy("termination/polite-threads.c")
        self.assertEqual(self.caveats(name), ["livelock"])
        self.assertEqual(self.caveats(name, "--", "-DRUDE"), [])

    def test_a_deadlock_names_the_time_out_that_took_its_signal(self):
        text = self.fencepost("check", "--no-expect", self.copy("timeouts/time-out-consumes-signal.c"), status=1).stdout
        self.assertIn("times out and consumes a notification", text)

    def test_only_a_tested_clock_is_a_caveat(self):
        name = self.copy("termination/timed-work.cpp")
        self.assertEqual(self.caveats(name), [])
        self.assertEqual(self.caveats(name, "--", "-DTESTS"), ["time"])
