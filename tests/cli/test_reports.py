"""A bug of a source is shown at once, once, and with its cause."""
import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios

from snippets import Snippets
from support import BINARY, ROOT, SUITE, files_in

REAL = ROOT / "bench" / "real"


class AtOnce(Snippets):
    def test_text_stops_after_an_error_and_json_goes_on(self):
        name = self.copy("reports/racy-counter.c")
        self.assertIn("--keep-going", self.fencepost("check", name, status=1).stdout)
        self.assertIn("time limit", self.fencepost("check", "--keep-going", "--timeout", 1, name, status=1).stdout)
        self.assertEqual(self.result("check", "--timeout", 1, name, status=1)["incomplete"][0]["reason"], "timeout")

    def test_a_race_in_executions_that_are_too_long(self):
        (error, *_) = self.result("check", REAL / "counter.cpp", "--", "-DBUG", "-DN=4", "-DK=100000", status=1)["errors"]
        self.assertEqual(error["kind"], "data-race")

    def test_one_preemption_in_a_search_that_never_ends(self):
        name = self.copy("reports/shallow-error-in-endless-search.c")
        self.assertIn("failed assertion", self.fencepost("check", name, status=1).stdout)

    def test_what_a_stopped_search_has_covered(self):
        text = self.fencepost("check", "--timeout", 3, self.copy("reports/endless-search.c"), "--", "-DROUNDS=30", status=3).stdout
        self.assertRegex(text, r"It covered every execution with (no|up to \d) preemption.* [\d,]+ random runs")
        self.assertIn("-DROUNDS=15", text)

    def test_progress_counts_errors_and_fits_the_terminal(self):
        leader, follower = pty.openpty()
        fcntl.ioctl(follower, termios.TIOCSWINSZ, struct.pack("4H", 24, 20, 0, 0))
        with subprocess.Popen([BINARY, "check", "--keep-going", self.copy("reports/racy-counter.c")], cwd=self.folder, stderr=follower) as process:
            line = os.read(leader, 200).split(b"\x1b[K")[1].rstrip(b"\r")
            process.kill()
        os.close(leader), os.close(follower)
        self.assertRegex(line, rb"^\d errors? so far")
        self.assertLess(len(line), 20)


class Causes(Snippets):
    def group(self, program):
        (only,) = self.result("check", self.copy(program))["groups"]
        return only

    def test_each_weakened_program_is_one_bug_whose_advice_repairs_it(self):
        for path in files_in(SUITE / "programs"):
            with self.subTest(path.name):
                text = self.fencepost("check", "--no-expect", path, "--", "-DWEAK", status=1).stdout
                self.assertEqual(text.count("error: "), 1)
                self.assertLessEqual(text.count("\n"), 26)
                lines = path.read_text().split("\n")
                for number, order in re.findall(r"line (\d+) (\w+)", re.search(r"; make (.*)", text)[1]):
                    lines[int(number) - 1] = re.sub(r"memory_order_\w+", "memory_order_" + order, lines[int(number) - 1], count=1)
                self.fencepost("check", self.write(path.name, "\n".join(lines)), "--", "-DWEAK")

    def test_the_missing_link_and_both_stacks(self):
        (group,) = (result := self.result("check", ROOT / "docs" / "publish.cpp", status=1))["groups"]
        self.assertEqual([result["errors"][member]["kind"] for member in group["errors"]], ["data-race", "assertion"])
        self.assertEqual((group["changes"], group["repairs"]), (["line 11 release", "line 13 acquire"], True))
        self.assertEqual([event["line"] for event in group["trace"]], [10, 11, 13, 15])
        self.assertEqual([event["stack"][0]["function"] for event in group["events"]], ["main", "a lambda"])

    def test_stacks_through_recursion_and_pointers(self):
        events = self.group("reports/race-below-recursion.c")["events"]
        self.assertEqual([[frame["function"] for frame in event["stack"]] for event in events], [["down", "down", "down", "worker"]] * 2)

    def test_no_order_is_advised_where_none_helps(self):
        for program in ("reports/unlocked-counter.c", "reports/check-then-set-lock.c"):
            group = self.group(program)
            self.assertIn("nothing connects the two accesses", group["cause"])
            self.assertEqual(group["changes"], [])

    def test_two_bugs_stay_apart(self):
        name = self.copy("reports/two-races.c")
        self.assertEqual(self.fencepost("check", name, status=1).stdout.count("error: "), 2)

    def test_an_error_is_not_blamed_on_a_race_that_it_does_not_read(self):
        name = self.copy("reports/race-and-lost-update.c")
        self.assertEqual([group["kind"] for group in self.result("check", name)["groups"]], ["data-race", "assertion"])

    def test_errors_are_called_by_their_names(self):
        for program, words in (
                ("reports/locks-in-opposite-orders.c", r"(?s)T1 waits for m, which T2 has held.*T2 waits for n, which T1 has held"),
                ("reports/spurious-wake-up.c", "has a spurious wake-up")):
            self.assertRegex(self.fencepost("check", self.copy(program), status=1).stdout, words)
        for before, main, words in (
                ("atomic_int x;", "int old = 0; assert(atomic_compare_exchange_weak(&x, &old, 1));", "has a spurious failure"),
                ("", "std::vector<std::thread> all; all.emplace_back([] {});", "a joinable thread is destroyed"),
                ("", "std::thread t([] {}); t = std::thread();", "a joinable thread is destroyed"),
                ("", "assert(0);", r"matter:\n +T0 +line \d+ +fails")):
            self.assertRegex(self.fencepost("check", self.snippet(before, main), status=1).stdout, words)

    def test_shards_merge_to_the_same_groups(self):
        words = (SUITE / "programs" / "ms-queue.c", "--no-expect", "--count", "--format", "json")
        for part in (1, 2, 3):
            self.fencepost("check", *words, "--shard", f"{part}/3", "-o", "part%s.json", "--", "-DWEAK", status=None)
        merged = self.result("merge", "part1.json", "part2.json", "part3.json", status=1)
        self.assertEqual(merged, json.loads(self.fencepost("check", *words, "--", "-DWEAK", status=1).stdout))

    def test_advise_shows_the_least_repair_first(self):
        name = self.copy("reports/one-order-too-weak.c")
        self.assertRegex(self.fencepost("advise", name).stdout, r"(?s)Changing 1 order repairs it.*relaxed -> release\n\nOptional:.* 1 order can also")
        self.assertEqual([order["to"] for order in self.result("advise", name)["repair"]["orders"]], ["release"])


class InProjects(Snippets):
    def test_sarif(self):
        racy = self.write("a b.cpp", (ROOT / "docs" / "publish.cpp").read_text()).name
        log = json.loads(self.fencepost("check", "--format", "sarif", racy, "missing.c", SUITE / "classic" / "mp.litmus", status=2).stdout)
        (run,) = log["runs"]
        race, refusal = run["results"]
        self.assertEqual((log["version"], race["ruleId"], refusal["ruleId"]), ("2.1.0", "data-race", "refused"))
        self.assertFalse(run["invocations"][0]["executionSuccessful"])
        self.assertEqual(race["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "a%20b.cpp")
        steps = {flow["id"]: [(step["executionOrder"], step["location"]["physicalLocation"]["region"]["startLine"]) for step in flow["locations"]]
                 for flow in race["codeFlows"][0]["threadFlows"]}
        self.assertEqual(steps, {"T1": [(1, 10), (2, 11)], "T0": [(3, 13), (4, 15)]})
        cut = self.fencepost("check", "--format", "sarif", "--timeout", 0.1, self.benchmark("readers-40"), status=3).stdout
        self.assertEqual([each["ruleId"] for each in json.loads(cut)["runs"][0]["results"]], ["incomplete"])

    def test_the_cmake_package(self):
        self.command("cmake", "--install", os.path.dirname(BINARY), "--prefix", self.folder / "prefix")
        self.write("my project/include/size.h", "#define SIZE (BASE + EXTRA)\n")
        self.write("my project/t.c", '#include <assert.h>\n#include "size.h"\nint one(void);\nint main(void) { assert(SIZE == 3 * one()); }\n')
        self.write("my project/one.c", "int one(void) { return 1; }\n")
        self.write("my project/CMakeLists.txt", """cmake_minimum_required(VERSION 3.20)
            project(scratch NONE)
            enable_testing()
            find_package(fencepost 0.1 REQUIRED)
            add_library(sizes INTERFACE)
            target_include_directories(sizes INTERFACE other include)
            target_compile_definitions(sizes INTERFACE BASE=1)
            fencepost_add_test(t.c WITH one.c LIBRARIES sizes OPTIONS --model c20 FLAGS -DEXTRA=2)
            fencepost_add_test(t.c NAME wrong WITH one.c LIBRARIES sizes FLAGS -DEXTRA=1)
            """)
        self.command("cmake", "-G", "Ninja", "-S", "my project", "-B", "out", f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")
        said = self.command("ctest", "--test-dir", "out", "--output-on-failure", status=8).stdout
        self.assertRegex(said, r"(?s)fencepost:t.c \.+ +Passed.*wrong \.+\*+Failed.*failed assertion")
