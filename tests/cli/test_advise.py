"""Repairs that add fences, and the repair by itself."""
from litmus import litmus
from support import SUITE, Case

BUFFERING = litmus("W x 1 rlx, R y rlx", "W y 1 rlx, R x rlx", condition="~exists (0:r0=0 & 1:r0=0)")


class Advice(Case):
    def repaired(self, name, *flags):
        """Checks that the diff gives the written file, and that this passes."""
        result = self.result("advise", name, "-o", "fixed-" + name, *flags)
        self.assertEqual(result["verdict"], "repaired")
        self.fencepost("check", "--model", result["model"], "fixed-" + name)
        self.command("patch", "--binary", name, self.write("change.diff", result["diff"]))
        fixed = (self.folder / ("fixed-" + name)).read_bytes()
        self.assertEqual((self.folder / name).read_bytes(), fixed)
        return fixed.decode()

    def test_two_fences_are_cheaper_than_four_seq_cst_accesses(self):
        fence = "relaxed);\n  atomic_thread_fence(memory_order_seq_cst);\n  int r0"
        self.assertEqual(self.repaired(self.write("t.litmus", BUFFERING).name).count(fence), 2)
        self.assertEqual(self.repaired(self.write("t.litmus", BUFFERING.replace("\n", "\r\n")).name).count(fence.replace("\n", "\r\n")), 2)
        self.assertNotIn("fence", self.repaired(self.write("t.litmus", BUFFERING).name, "--no-fences"))

    def test_no_fence_where_an_order_is_cheaper(self):
        self.write("t.litmus", litmus("W x 1 rlx, W y 1 rlx", "R y rlx, R x rlx", condition="~exists (1:r0=1 & 1:r1=0)"))
        self.assertNotIn("fence", self.repaired("t.litmus"))

    def test_the_other_notations(self):
        self.write("t.core", "Fork(Store(1, x, relaxed); a = Load(y, relaxed));\nFork(Store(1, y, relaxed); b = Load(x, relaxed));\n~exists (a = 0 /\\ b = 0)\n")
        self.assertEqual(self.repaired("t.core").count("relaxed); Fence(seq_cst); "), 2)
        self.assertEqual(self.repaired(self.copy("advise/store-buffering.cpp")).count("std::atomic_thread_fence(std::memory_order_seq_cst); "), 2)

    def test_a_fence_never_becomes_the_body_of_a_statement(self):
        self.assertNotIn("_fence", self.repaired(self.copy("advise/branches-of-a-directive.c")))

    def test_a_fence_as_the_only_repair(self):
        name = self.copy("advise/counted-ownership.cpp")
        self.assertEqual(self.result("advise", "--no-fences", name, status=1)["verdict"], "logic-fault")
        self.assertIn("{\n    std::atomic_thread_fence(std::memory_order_acquire);\n    ++*mine;", self.repaired(name))

    def test_the_repair_alone_weakens_nothing(self):
        self.write("t.litmus", litmus("W x 1 sc, W y 1 rlx", "R y sc, R x sc", condition="~exists (1:r0=1 & 1:r1=0)"))
        self.assertIn("Recommended: --repair-only", self.fencepost("advise", "t.litmus").stdout)
        fixed = self.repaired("t.litmus", "--repair-only")
        self.assertEqual((fixed.count("seq_cst"), fixed.count("release")), (3, 1))
        self.assertEqual(self.result("advise", "--repair-only", "t.litmus")["diff"], "")

    def test_no_goal_is_said_first(self):
        path = SUITE / "classic" / "sb-fences.litmus"
        self.assertTrue(self.fencepost("advise", path).stdout.split("\n")[1].startswith("No goal"))
        self.assertEqual([self.result("advise", each)["has_goal"] for each in (path, self.write("t.litmus", BUFFERING))], [False, True])
