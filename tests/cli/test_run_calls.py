"""What synchronises under `fencepost run`, and what does not. The verdicts follow from POSIX and the standards."""
from pathlib import Path

from native import Native
from program_files import Judge, tests_of
from support import needs


@tests_of("run_calls")
class Files(Judge):
    pass


class Calls(Native):
    def test_one_of_many_readers_races(self):
        (error,) = self.runs(self.build(self.copy("run_calls/one-of-many-readers.c")), status=1, runs=6)["errors"]
        self.assertEqual((error["runs"], error["events"][1]["thread"]), (6, 1))

    def test_a_futex_wake_that_passes_over_a_sleeper_is_reported(self):
        (error,) = self.runs(self.build(self.copy("causes/wake-passes-over.c")), status=1, runs=300)["errors"]
        self.assertIn("passed over the oldest sleeper", str(error["spurious"]))

    @needs(all(Path("/usr/include", each).is_dir() for each in ("gtest", "absl", "oneapi")), "GoogleTest, Abseil and oneTBB")
    def test_uninstrumented_libraries(self):
        flags = self.command("pkg-config", "--libs", "gtest_main", "absl_synchronization", "tbb").stdout.split()
        program = self.build(Path(__file__).with_name("frameworks.cpp"), *flags)
        self.runs(program, "--gtest_filter=Correct*", runs=4)
        # GoogleTest also passes if its filter matches nothing.
        self.assertIn("CountsUnderAbseilsMutex", self.fencepost("run", "--runs", 1, "--", program, "--gtest_filter=Correct*", "--gtest_list_tests").stdout)
        for test in ("Racy.ForgetsAbseilsMutex", "Racy.SharesASumBetweenTasks"):
            errors = self.runs(program, f"--gtest_filter={test}", runs=60, status=1)["errors"]
            self.assertEqual({event["source"] for each in errors if each["kind"] == "data-race" for event in each["events"]}, {"++sum;"})
            self.assertEqual(errors[0]["kind"], "data-race")
