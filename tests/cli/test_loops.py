"""Loops that retry, back off or count, which must give complete results and hide no error."""
from program_files import Judge, tests_of
from snippets import Snippets


@tests_of("loops")
class Files(Judge):
    pass


class Loops(Snippets):
    def test_a_reduced_search_says_so_and_count_turns_it_off(self):
        name = self.copy("loops/weak-exchange-retry.c")
        self.assertTrue(self.result("check", name)["reduced"])
        counted = self.result("check", "--count", name, status=3)
        self.assertFalse(counted["reduced"])
        self.assertEqual([gap["reason"] for gap in counted["incomplete"]], ["unroll"])

    def test_a_cut_names_its_loop_and_claims_nothing(self):
        text = self.fencepost("check", self.snippet("atomic_int x, stop;", "while (!stop) x++;"), status=3).stdout
        self.assertRegex(text, r"t\.c:\d+")
        self.assertNotIn("--unroll", text)
        self.assertNotIn("0 executions", text)

    def test_a_higher_bound_is_advised_where_it_helps(self):
        name = self.snippet("atomic_int x, limit = 12;", "while (x++ < limit) {}")
        self.assertIn("--unroll", self.fencepost("check", "--engine", "dpor", name, status=3).stdout)
        self.fencepost("check", "--engine", "dpor", "--unroll", 12, name)
