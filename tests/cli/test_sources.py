"""C and C++ sources."""
import re

from program_files import Judge, tests_of
from support import BINARY, SUITE, Case, files_in

HEADERS = "".join(f"#include <{name}.h>\n" for name in ("assert", "stdatomic", "stdlib"))
WEAK = ("--", "-DWEAK")


@tests_of("sources")
class Files(Judge):
    pass


class Sources(Case):
    def program(self, main, before="", name="t.c"):
        """`main` stands on line 100."""
        return self.write(name, f"{HEADERS}{before}\n" + "\n" * (95 - before.count("\n")) + f"int main(void) {{ {main} return 0; }}\n").name

    def test_the_suite(self):
        results = self.results("check", SUITE / "programs", SUITE / "sources")
        self.assertEqual(len(results), len(files_in(SUITE / "programs") + files_in(SUITE / "sources")))
        for result in results:
            self.assertTrue(result["expectation"]["met"], result["file"])
            self.assertEqual({event["file"] for error in result["errors"] for event in error["events"]} - {result["file"]}, set())

    def test_advice_repairs_each_weakened_program(self):
        for program in files_in(SUITE / "programs"):
            (kind,) = re.findall(r"With -DWEAK \((.*?)\)", program.read_text())
            self.assertIn(kind, [each["kind"] for each in self.result("check", program, *WEAK, status=1)["errors"]], program)
            self.assertEqual(self.result("advise", program, "-o", program.name, *WEAK)["verdict"], "repaired")
            self.assertEqual(self.result("check", program.name, *WEAK)["errors"], [])

    def test_advice_edits_default_orders_and_reports_hidden_ones(self):
        name = self.copy("sources/orders-to-weaken.cpp")
        hidden, assigned, reads = (self.line_of(name, text) for text in ("a.store(", "b = 1;", "a.load()"))
        result = self.result("advise", name)
        self.assertEqual([(each["line"], each["to"], each["edited"]) for each in result["orders"]],
                         [(hidden, "release", False), (assigned, "relaxed", False), (reads, "acquire", True), (reads, "acquire", True), (reads, "acquire/relaxed", True)])
        self.assertIn("a.load(std::memory_order_acquire) || std::atomic_load_explicit(&a, std::memory_order_acquire) || "
                      "a.compare_exchange_strong(one, 2, std::memory_order_acquire, std::memory_order_relaxed)", result["diff"])

    def test_errors(self):
        for main, message in (
                ("int* p = malloc(4); *p = 1; free(p); int v = *p;", "use after free: int#1"),
                ("int* p = malloc(4); free(p); free(p);", "double free: int#1"),
                ("int* p = malloc(8); free(p + 1);", "free of a pointer that no allocation returned"),
                ("int* p = 0; *p = 1;", "access through a null pointer"),
                ("int* p = malloc(8); p[2] = 1;", "out-of-bounds access: int#1[2]"),
                ("int a[2]; a[two] = 1;", "out-of-bounds access"),
                ("int a[2]; int* p = a; p[2] = 1;", "out-of-bounds access"),
                ("table[two] = 1;", "out-of-bounds access: table[2]"),
                ("int* p = malloc(4); if (*p) table[0] = 1;", "uninitialised read: int#1"),
                ("int v; if (two == 3) v = 1; table[v] = 0;", "uninitialised read"),
                ("int a[3]; a[0] = 1; table[a[two]] = 0;", "uninitialised read"),
                ("*dangling() = 1;", "use after the end of scope: local"),
                ("int unused = 1 / (two - 2);", "division by zero"),
                ("int zero = 0; int unused = 1 % zero;", "division by zero"),
                ("assert(two == 3);", "failed assertion"),
                ("while (two == 2) {}", "hang in a loop that nothing will end")):
            name = self.program(main, "int two = 2, table[2]; int* kept; int* dangling(void) { int local = 0; return kept = &local; }")
            with self.subTest(main):
                (error,) = self.result("check", name, status=1)["errors"]
                self.assertEqual((error["message"], error["events"][-1]["line"]), (message, 100))

    def test_no_shared_access_is_optimised_away(self):
        name = self.copy("sources/useless-access.c")
        for access in ("UNUSED_VALUE", "UNUSED_COPY", "CHOSEN_POINTER", "SELF_ASSIGNMENT"):
            self.assertEqual({each["location"] for each in self.result("check", name, "--", "-O2", f"-D{access}")["errors"]}, {"shared.b"}, access)

    def test_what_is_not_modelled_is_refused_only_when_reached(self):
        for main, cause, name in (("mystery();", "the external function 'mystery' is not modelled", "t.c"),
                                  ('__asm__ volatile("cpuid");', "this inline assembly is not modelled", "t.c")):
            before = "void mystery(void); int taken = TAKEN;"
            self.write(name, f"{before}\nint main(void) {{\nif (taken) {{ {main} }} }}")
            self.fencepost("check", name, "--", "-DTAKEN=0")
            self.assertRegex(self.fencepost("check", name, "--", "-DTAKEN=1", status=2).stderr, rf"^{name}:3:\d+: error: {cause}")
        self.assertIn("t.c:100:20: error: use of undeclared identifier 'x'", self.fencepost("check", self.program("1+x;"), status=2).stderr)

    def test_loops_and_assumptions(self):
        fixed = self.program("for (int i = 0; i < count; i++) assert(atomic_fetch_add(&n, 1) == i);", "atomic_int n; int count = 100;")
        self.assertEqual(self.result("check", fixed)["executions"], 1)
        assumed = self.copy("sources/assumption.c")
        self.assertEqual(self.result("check", assumed)["executions"], 1)

    def test_c_twins_have_the_closed_form_counts(self):
        for name, model, count in (("ring-8", "rc11", 255), ("counters-4", "rc11", 576), ("buffering-4", "c11", 16), ("buffering-4", "rc11", 15)):
            for engine in ("dpor", "enumerate"):
                self.assertEqual(self.result("check", "--model", model, "--engine", engine, self.benchmark(name, ".c"))["executions"], count)

    def test_every_command_reads_sources(self):
        barrier = SUITE / "programs" / "barrier.c"
        weak = self.write("weak.c", "#define WEAK\n" + barrier.read_text())
        self.assertTrue(self.result("diff", barrier)["equivalent"])
        self.assertTrue(self.result("diff", SUITE / "sources" / "lost-wakeup.c")["equivalent"])
        self.fencepost("compare", barrier, weak, status=1)
        self.fencepost("sample", "--runs", 200, weak, status=1)
        self.fencepost("render", weak, "-o", "report.html", status=1)
        self.assertIn("vol phase", self.fencepost("disciplines", barrier).stdout)
        self.assertIn("slots[0]", self.result("detectors", weak, status=1)["races"])

    def test_headers_encodings_and_standard_input(self):
        self.write("a dir/local.h", "static int answer(void) { return 42; }")
        self.write("local.h", "#error the header beside the source is the right one")
        text = '#include <assert.h>\r\n#include "local.h"\r\nint main(void) { assert(answer() == 42); }'
        self.fencepost("check", self.write("a dir/t.c", text.encode("utf-16")))
        (error,) = self.result("check", "-", input="#include <assert.h>\nint main(void) { assert(0); }", status=1)["errors"]
        self.assertEqual((error["events"][0]["file"], error["events"][0]["line"]), ("<stdin>", 2))

    def test_llvm_is_not_loaded_for_a_litmus_file(self):
        self.assertNotIn("LLVM", self.command(BINARY, "check", SUITE / "classic" / "mp.litmus", env={"LD_DEBUG": "libs"}).stderr)

    def test_what_main_does_after_the_threads_is_judged_in_every_execution(self):
        name = self.copy("sources/main-after-threads.c")
        for variant, kind in (("ASSERTS_GLOBAL", "assertion"), ("ASSERTS_RESULT", "assertion"), ("READS_EARLY", "data-race"), ("FREES_EARLY", "data-race"),
                              ("FREES_AGAIN", "memory"), ("ASSERTS_BLOCK", "assertion"), ("READS_UNSET", "memory")):
            for wanted in range(4):
                with self.subTest(f"{variant} {wanted}"):
                    errors = self.result("check", "--count", name, "--", f"-D{variant}", f"-DWANTED={wanted}", status=1)["errors"]
                    self.assertIn(kind, {error["kind"] for error in errors})
