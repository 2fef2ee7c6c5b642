"""What a source can print."""
from snippets import Snippets


class Outputs(Snippets):
    def outputs(self, name):
        return {each["text"]: each["interleaving"] for each in self.result("check", name)["outputs"]}

    def test_store_buffering_has_one_output_that_no_interleaving_gives(self):
        name = self.copy("outputs/store-buffering.c")
        self.assertEqual(self.outputs(name), {"0 0\n": False, "0 1\n": True, "1 0\n": True, "1 1\n": True})
        self.assertRegex(self.fencepost("check", "--no-expect", name).stdout, r'"0 0\\n" +weak: no interleaving gives this')

    def test_calls_of_two_threads_interleave_unless_a_mutex_holds_them_together(self):
        self.assertEqual(set(self.outputs(self.copy("outputs/unlocked-calls.c"))), {"abAB", "aAbB", "aABb", "AabB", "AaBb", "ABab"})
        self.assertEqual(set(self.outputs(self.copy("outputs/locked-calls.c"))), {"abAB", "ABab"})

    def test_the_text_is_that_of_a_native_run(self):
        name = self.copy("outputs/formatted.cpp")
        self.command("g++", "-std=c++20", name, "-o", "native")
        self.assertEqual(list(self.outputs(name)), [self.command("./native").stdout])

    def test_they_are_skipped_with_a_reason(self):
        for program, reason in (("outputs/print-while-spinning.c", "any number of times"), ("outputs/too-many-executions.c", "too many"),
                                ("outputs/print-after-race.c", "not verified")):
            result = self.result("check", self.copy(program))
            self.assertIn(reason, result["outputs_skipped"])
            self.assertNotIn("outputs", result)

    def test_a_silent_program_has_none(self):
        self.assertFalse({"outputs", "outputs_skipped"} & set(self.result("check", self.snippet("", ""))))
