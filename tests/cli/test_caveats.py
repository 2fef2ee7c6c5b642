"""What a verdict rests on, and advice that rests on nothing unsure."""
from snippets import Snippets


class Caveats(Snippets):
    def caveats(self, name, *flags):
        return [each["kind"] for each in self.result("check", name, *flags)["caveats"]]

    def test_errors_that_only_c20_has(self):
        name = self.copy("caveats/load-buffering.c")
        self.assertEqual(self.caveats(name), ["load-buffering"])
        self.assertEqual(self.caveats(name, "--model", "rc11"), [])
        self.assertRegex(self.fencepost("check", "--no-expect", name).stdout, r"Verified.*\nCaveat: .*'--model c20'.*failed assertion \(load-buffering.c:\d+\)")
        name = self.copy("caveats/release-sequence.c")
        self.assertEqual(self.caveats(name, "--", "-DORDER=memory_order_relaxed"), ["release-sequence"])
        self.assertEqual(self.caveats(name, "--", "-DORDER=memory_order_release"), [])

    def test_shards_keep_caveats(self):
        name = self.copy("caveats/load-buffering.c")
        parts = [self.fencepost("check", "--format", "json", "--no-expect", "--shard", part, name, status=3).stdout for part in ("1/2", "2/2")]
        self.assertEqual(self.result("merge", self.write("parts.json", "".join(parts)))["caveats"], self.result("check", name)["caveats"])

    def test_assertions_that_are_off(self):
        self.assertEqual(self.caveats(self.snippet("", "assert(0);"), "--", "-DNDEBUG"), ["assertions-off"])
        self.assertEqual(self.caveats(self.snippet("#define NDEBUG\n#include <cassert> // C++", "assert(0);")), ["assertions-off"])
        self.assertEqual(self.caveats(self.snippet("#include <assert.h>", ""), "--", "-DNDEBUG"), [])

    def test_each_appears_only_when_met(self):
        for before, main, kinds in (
                ("int table[4], x;", "table[(uintptr_t)&x / 8 % 4] = 1;", ["addresses"]),
                ("int x, y, z;", "int *p = malloc(4), *q = malloc(4); if (p < q) z = 1;", ["addresses"]),
                ("int big = INT_MAX;", "big++;", ["signed-overflow"]),
                ("int r;", "int big = INT_MAX; r = big * 2;", ["signed-overflow"]),
                ("", "int* p = malloc(4); if (!p) abort();", ["allocation-failure"]),
                ("// C++", "delete new int;", []),
                ("std::mutex m;", "if (m.try_lock()) m.unlock();", ["try-lock"]),
                ("", "std::async([] {}).get();", ["async-policy"]),
                ("", "return rand() < 0;", ["environment"]),
                ("int f(int x) { if (x) return 1; }", "f(1);", ["compiler-warning"]),
                ("int* kept;", "{ kept = &(int){1}; }", ["block-scope"])):
            self.assertEqual(self.caveats(self.snippet(before, main)), kinds, main)
        for program, kinds in (("caveats/tagged-pointer.c", []), ("caveats/defined-overflow.c", []), ("caveats/unjoined-thread.c", ["unjoined-thread"]),
                               ("caveats/uninitialised-copy.c", ["uninitialised-copy"])):
            self.assertEqual(self.caveats(self.copy(program)), kinds, program)
        name = self.copy("caveats/repeated-waits.c")
        self.assertEqual(self.caveats(name, "--", "-DROUNDS=1"), [])
        self.assertEqual(self.caveats(name, "--", "-DROUNDS=2"), ["spurious-wake-ups"])

    def test_a_wake_up_with_an_effect_is_a_caveat(self):
        name = self.copy("caveats/wake-up-with-an-effect.c")
        self.assertEqual(self.caveats("--engine", "dpor", name), [])
        for macro in ("-DTWICE", "-DPOSTS"):
            self.assertEqual(self.caveats("--engine", "dpor", name, "--", macro), ["spurious-wake-ups"])

    def test_no_order_is_weakened_beyond_a_cut(self):
        name = self.copy("caveats/publish-after-long-loop.c")
        result = self.result("advise", name, status=3)
        self.assertEqual((result["verdict"], result["orders"]), ("unknown", []))
        self.assertEqual(self.result("advise", "--unroll", 12, name)["verdict"], "passes")

    def test_advice_keeps_c20_release_sequences(self):
        name = self.copy("caveats/release-sequence-with-pointers.c")
        result = self.result("advise", name, "-o", "advised.c")
        self.assertEqual((result["model"], [each["to"] for each in result["orders"] if each["from"] == "release"]), ("rc11", ["release"] * 2))
