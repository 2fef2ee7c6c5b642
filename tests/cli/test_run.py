"""`fencepost run`: its reports, its flags, and the programs that it cannot run."""
import json
import os
import shutil
import subprocess
from pathlib import Path

from native import Native
from program_files import Judge, tests_of
from snippets import Snippets
from support import BINARY, SUITE, files_in, needs

RACE = "run/racy-counter.c"
STALE = "run/stale-read.c"


@tests_of("run")
class Files(Judge):
    pass


class Reports(Native, Snippets):
    def test_each_weakened_program_is_caught_and_no_correct_one(self):
        for path in files_in(SUITE / "programs"):
            with self.subTest(path.name):
                kind = path.read_text().split("With -DWEAK (")[1].split(")")[0]
                self.assertIn(kind, [each["kind"] for each in self.runs(self.build(path, "-DWEAK"), runs=200, status=1)["errors"]])
                self.assertEqual(self.runs(self.build(path), runs=100)["failed"], 0)

    def test_a_race_is_reported_once_with_both_stacks(self):
        source = self.copy(RACE)
        program = self.build(source, "-O0")
        (error,) = self.runs(program, status=1)["errors"]
        self.assertEqual((error["message"], error["runs"], error["rate"], error["seed"]), ("data race on n", 30, 1, 1))
        for event in error["events"]:
            self.assertEqual([(frame["function"], frame["line"]) for frame in event["stack"][:2]],
                             [("bump", self.line_of(source, "n++;")), ("worker", self.line_of(source, "bump();"))])
        self.assertEqual(sorted(event["thread"] for event in error["events"]), [1, 2])
        text = self.fencepost("run", "--", program, "a b", status=1).stdout
        self.assertIn("Replay: fencepost run --runs 1 --seed 1 -- ./program 'a b'", text)
        self.assertEqual(text.count("error: "), 1)
        (result,) = json.loads(self.fencepost("run", "--format", "sarif", program, status=1).stdout)["runs"][0]["results"]
        self.assertEqual((result["ruleId"], len(result["stacks"])), ("data-race", 2))
        self.assertEqual(result["locations"][0]["physicalLocation"]["region"]["startLine"], self.line_of(source, "n++;"))

    def test_a_race_on_the_heap_names_the_allocation(self):
        source = self.copy("run/heap-race.c")
        (error,) = self.runs(self.build(source), status=1)["errors"]
        self.assertEqual(error["object"], "byte 4 of a heap block of 12 bytes")
        self.assertEqual(error["origins"][0]["line"], self.line_of(source, "int* p = malloc(12);"))

    def test_a_failing_status_shows_its_stale_read_and_its_seed_replays(self):
        program = self.build(self.copy(STALE))
        (error,) = self.runs(program, status=1)["errors"]
        self.assertEqual(error["kind"], "status")
        self.assertIn("read 0 when the latest was 1 (data)", [each["event"] for each in error["stale_reads"]])
        alone = [self.runs(program, runs=1, flags=["--seed", seed], status=None)["failed"] for seed in range(1, 31)]
        self.assertEqual((sum(alone), alone.index(1) + 1), (error["runs"], error["seed"]))
        self.assertLess(error["runs"], 30)

    def test_a_seed_decides_the_whole_schedule(self):
        program = self.build(self.copy("run/schedule-hash.c"))
        sums = [{self.fencepost("run", "--runs", 1, "--seed", seed, program).stdout.split()[0] for _ in range(3)} for seed in range(6)]
        self.assertEqual([len(each) for each in sums], [1] * 6)
        self.assertEqual(len(set.union(*sums)), 6)

    @needs(shutil.which("gdb"), "gdb")
    def test_a_seed_replays_under_gdb(self):
        program = self.build(self.copy(STALE))
        for seed in range(1, 7):
            failed = self.runs(program, runs=1, flags=["--seed", seed], status=None)["failed"]
            said = self.fencepost("run", "--runs", 1, "--seed", seed, "--", "gdb", "-nx", "-batch", "-ex", "break worker", "-ex", "run",
                                  "-ex", "shell sleep 0.1", "-ex", "continue", program).stdout
            self.assertIn("exited with code 01" if failed else "exited normally", said)

    def test_no_error_is_never_called_verified(self):
        said = self.fencepost("run", "--runs", 3, self.build(self.snippet("", 'puts("hello");'))).stdout
        self.assertIn("No error in 3 runs", said)
        self.assertNotRegex(said, "(?i)verified|hello")

    def test_one_run_keeps_the_streams_of_the_program(self):
        program = self.build(self.snippet("", "putchar(getchar());"))
        self.assertEqual(self.fencepost("run", "--runs", 1, "-o", "report", program, input="x").stdout, "x")
        done = self.fencepost("run", "--runs", 1, "--format", "json", program, input="x")
        self.assertEqual((json.loads(done.stdout)["runs"], done.stderr), (1, "x"))

    def test_crashes_and_deadlocks(self):
        for before, main, error in (
                ("int* volatile p;", "return *p;", "SIGSEGV"),
                ("atomic_int* volatile p;", "return *p;", "SIGSEGV"),
                ("", "assert(getpid() == 0);", "failed assertion: getpid() == 0"),
                ("pthread_mutex_t m;", "pthread_mutex_unlock(&m);", "does not hold")):
            with self.subTest(before + main):
                self.judge_runs(self.build(self.snippet(before, main)), error)
        (error,) = self.runs(self.build(self.copy("run/locks-in-opposite-orders.c")), runs=200, status=1)["errors"]
        self.assertEqual([each["event"] for each in error["events"]],
                         ["waits for a lock that thread 1 holds (n)", "waits for a lock that the main thread holds (m)"])

    def test_a_timeout_ends_the_children_too(self):
        program = self.build(self.copy("run/endless-daemon.c"))
        (error,) = self.result("run", "--runs", 1, "--timeout", 2, program, status=1)["errors"]
        self.assertEqual(error["kind"], "timeout")
        status = Path(f"/proc/{int((self.folder / 'child').read_text())}/environ")
        self.assertEqual(subprocess.run(["cat", status], capture_output=True).stdout, b"")

    def test_suppressions(self):
        program = self.build(self.copy(RACE), "-O0")
        for line, status in (("race:bump", 0), ("race:^worker$", 0), ("race:racy-counter.c", 0), ("race:^n$", 0), ("race:b*p", 0), ("race_top:bump", 0),
                             ("race_top:^worker$", 1), ("race:^ump", 1), ("mutex:bump", 1)):
            with self.subTest(line):
                self.write("known", f"# a comment\n\n{line}\n")
                result = self.runs(program, runs=2, flags=["--suppressions", "known"], status=status)
                self.assertEqual(result["suppressed"], [] if status else [{"suppression": line, "runs": 2}])
        self.write("known", "race:bump\n")
        self.fencepost("run", "--runs", 2, program, env={**os.environ, "TSAN_OPTIONS": "halt_on_error=1:suppressions='known' verbosity=0"})
        self.write("known", "race:bump\nbump\n")
        self.assertIn("known:2:1: error: a suppression is", self.fencepost("run", "--suppressions", "known", program, status=2).stderr)
        self.runs(self.build(self.copy(RACE), "-O0", "-DSUPPRESSED"))


class Building(Native, Snippets):
    def test_a_program_that_cannot_use_the_library_is_told_how(self):
        source = self.copy(RACE)
        self.command("gcc", source, "-o", "plain")
        self.build(source, "-static-libtsan", name="static")
        for words, said in ((["./plain"], "is not instrumented"), (["./static"], "own runtime linked in"), ([source], "is a source")):
            self.assertRegex(self.fencepost("run", "--", *words, status=2).stderr, f"(?s){said}.*-fsanitize=thread")
        (error,) = self.runs("sh", "-c", f"{self.build(self.snippet('', ''))}; ./static; true", runs=1, status=1)["errors"]
        self.assertIn("ThreadSanitizer's own runtime", error["message"])
        self.assertIn("write ./plain", self.fencepost("run", "plain", status=2).stderr)
        self.assertIn("needs a program", self.fencepost("run", status=2).stderr)

    def test_a_wrapper_or_an_uninstrumented_program_may_come_between(self):
        source = self.copy(RACE)
        self.build(source, "-shared", "-fPIC", "-Dmain=start", name="libracy.so")
        self.command("gcc", self.write("host.c", "int start(void); int main(void) { return start(); }"), "./libracy.so", "-o", "host")
        for command in (["./host"], ["sh", "-c", f"(sleep 0.1; {self.build(source, '-O0')}) &"]):
            self.assertEqual([each["message"] for each in self.runs(*command, runs=3, status=1)["errors"]], ["data race on n"])

    @needs(shutil.which("clang-19") and shutil.which("pkg-config"), "Clang and pkg-config")
    def test_clang_relinks_with_the_installed_copy(self):
        prefix = Path(BINARY).parents[1]
        if not (prefix / "share" / "cmake" / "fencepost").exists():
            prefix = self.folder / "prefix"
            self.command("cmake", "--install", Path(BINARY).parent, "--prefix", prefix)
        source = self.copy(RACE)
        flags = self.command("pkg-config", "--cflags", "--libs", next(prefix.rglob("fencepost-native.pc"))).stdout.split()
        self.command("clang-19", "-g", "-fno-sanitize-link-runtime", source, *flags, "-o", "relinked")
        self.assertIn("data race on n", self.command(prefix / "bin" / "fencepost", "run", "--runs", 2, "./relinked", status=1).stdout)
        self.assertIn("'fencepost run", self.command("./relinked", status=66).stderr)
        self.write("CMakeLists.txt", f"""cmake_minimum_required(VERSION 3.20)
            project(scratch C)
            enable_testing()
            find_package(fencepost REQUIRED)
            add_executable(racy {source})
            target_link_libraries(racy fencepost::native)
            add_test(NAME racy COMMAND fencepost::fencepost run --runs 2 -- $<TARGET_FILE:racy>)
            """)
        for compiler in ("clang-19", "gcc"):
            self.command("cmake", "-G", "Ninja", "-S", ".", "-B", compiler, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_C_COMPILER={compiler}")
            self.command("cmake", "--build", compiler)
            self.assertIn("data race on n", self.command("ctest", "--test-dir", compiler, "--output-on-failure", status=8).stdout)

    @needs(shutil.which("clang-19"), "Clang")
    def test_check_points_to_run(self):
        self.assertIn("'fencepost run'", self.fencepost("check", self.snippet("int other(void);", "return other();"), status=2).stderr)
        endless = self.copy("run/endless-counter.c")
        self.assertIn("'fencepost run'", self.fencepost("check", endless, status=3).stdout)
