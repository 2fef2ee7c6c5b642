"""Users' own models."""
from support import MODELS, ROOT, SUITE, TEXT_FOLDERS, Case, files_in

FENCES = SUITE / "classic" / "sb-fences.litmus"
WITHOUT_SEQ_CST = 'include "cos.cat"\nacyclic po-loc | rf | co | fr as per-location\nempty [RMW] & (fr; co) as atomic\n'


def summary(result):
    return result["file"], [(each["values"], each["executions"], each["interleaving"]) for each in result["states"]], {each["kind"] for each in result["errors"]}


class Models(Case):
    def test_the_shipped_files_agree_with_the_built_in_models(self):
        files = [path for folder in TEXT_FOLDERS if folder.name not in ("language", "limits") for path in files_in(folder)]
        for model in MODELS:
            built_in, shipped = (self.results("check", "--no-expect", "--model", each, *files, status=None) for each in (model, ROOT / "models" / f"{model}.cat"))
            for path, one, other in zip(files, built_in, shipped, strict=True):
                with self.subTest(model=model, file=path.name):
                    self.assertEqual((one["complete"], other["complete"], one["warnings"]), (True, True, []))
                    self.assertEqual(summary(other), summary(one))
            self.assertTrue(any(each["states"] for each in shipped) and any(each["errors"] for each in shipped), f"nothing to compare under {model}")

    def test_a_retry_loop_ends_under_a_model_with_load_buffering(self):
        result = self.result("check", "--model", "c11.cat", SUITE / "language" / "spin-lock.litmus", status=None)
        self.assertEqual((result["executions"], result["errors"]), (2, []))

    def test_the_literal_wording_of_cxx20_forbids_more(self):
        self.copy("cat/iriw-relaxed-stores.cppmem", "t.c")
        self.assertEqual([self.result("check", "--model", model, "t.c")["executions"] for model in ("c11", "c20", "c20-literal")], [1, 1, 0])

    def test_an_axiom_is_named_with_its_cycle(self):
        self.write("lib/base.cat", WITHOUT_SEQ_CST)
        self.write("mine.cat", 'include "base.cat"\nacyclic po; [F]; po | rfe | co | fr as my-fences\n')
        flags = ("--model", "mine.cat", "-I", "lib")
        (cycle,) = self.result("check", "--explain", *flags, FENCES)["explanation"]["cycles"]
        self.assertEqual((cycle["axiom"], cycle["edges"]), ("my-fences", ["sb", "sb", "rb"] * 2))
        self.assertIn("forbidden by my-fences", self.fencepost("render", *flags, FENCES).stdout)
        self.fencepost("render", *flags, FENCES, "-o", "page.html")
        self.assertIn("mine.cat", (self.folder / "page.html").read_text())
        result = self.result("compare", "--models", "lib/base.cat,mine.cat", "-I", "lib", FENCES, status=1)
        self.assertEqual(result["first"]["forbidden_by_other"]["axiom"], "my-fences")
        self.assertIn("mine.cat:1:1: error: cannot find 'base.cat'", self.fencepost("check", "--model", "mine.cat", FENCES, status=2).stderr)

    def test_a_variant_changes_the_model_or_is_refused(self):
        self.write("switch.cat", 'if "interleaved" acyclic po | rf | co | fr as sc end\n')
        self.write("m.cat", WITHOUT_SEQ_CST + 'include "switch.cat"\n')
        # Store buffering has four outcomes, and interleaving gives three.
        for flags, executions in (((), 4), (("--variant", "interleaved"), 3)):
            self.assertEqual(self.result("check", "--model", "m.cat", *flags, FENCES)["executions"], executions)
        result = self.result("compare", "--models", "sc,m.cat", "--variant", "interleaved", FENCES)
        self.assertEqual((result["differs"], result["first"]["executions"], result["second"]["executions"]), (False, 3, 3))
        self.assertIn("did you mean 'interleaved'", self.fencepost("check", "--model", "m.cat", "--variant", "interleavd", FENCES, status=2).stderr)
        self.assertIn("would change nothing", self.fencepost("check", "--model", "sc", "--variant", "interleaved", FENCES, status=2).stderr)

    def test_flags_and_undefined_behaviour(self):
        self.write("m.cat", WITHOUT_SEQ_CST + "flag ~empty F as has-fence\nflag ~empty RMW as has-update\n")
        said = self.fencepost("check", "--model", "m.cat", FENCES).stdout
        self.assertIn("Races were not looked for", said)
        self.assertNotRegex(said, "Verified|No data race")
        self.assertIn("Flag has-fence\nCondition", self.fencepost("check", "--format", "herd", "--model", "m.cat", FENCES).stdout)
        self.write("m.cat", WITHOUT_SEQ_CST + "undefined_unless empty F as no-fences\n")
        result = self.result("check", "--model", "m.cat", FENCES, status=1)
        self.assertEqual((result["undefined_by"], result["errors"][0]["kind"]), (["no-fences"], "undefined"))
        self.fencepost("render", "--model", "m.cat", FENCES, status=1)

    def test_only_a_model_that_rejects_every_kind_of_race_verifies(self):
        unordered = "loc & ext & (W * _ | _ * W) \\ IW * _ \\ _ * IW \\ A * A"
        for rule, rejects in (("F", False), (f"({unordered}) & W * W", False), (f"({unordered}) & NA * NA", False), (unordered, True), (f"domain({unordered})", True)):
            self.write("m.cat", WITHOUT_SEQ_CST + f"undefined_unless empty {rule}\n")
            self.write("t.core", "Fork(Store(1, x, relaxed)); r = Load(x, relaxed);")
            self.assertEqual("Verified" in self.fencepost("check", "--model", "m.cat", "t.core").stdout, rejects, rule)
            self.assertEqual(self.result("check", "--model", "m.cat", "t.core").get("races_checked", True), rejects, rule)

    def test_a_model_keeps_the_warnings_of_what_it_does_not_check(self):
        self.write("m.cat", (ROOT / "models" / "rc11.cat").read_text())
        self.write("common.cat", (ROOT / "models" / "common.cat").read_text().replace("undefined_unless empty conflict & int", "flag ~empty conflict & int"))
        self.write("conflict.litmus", "C t {} P0(int* x) { int r = *x + (*x = 1); }")
        self.assertIn("this model does not check", self.fencepost("check", "--model", "m.cat", "conflict.litmus").stderr)
        self.assertEqual(self.result("check", "--model", "rc11.cat", "conflict.litmus", status=1)["undefined_by"], ["unsequenced"])
        self.write("consume.litmus", "C t {} P0(int* x) { int r = atomic_load_explicit(x, memory_order_consume); }")
        self.assertIn("treated as acquire", self.fencepost("check", "--model", "m.cat", "consume.litmus").stderr)
        self.assertEqual(self.result("check", "--model", "m.cat", "--consume", "consume.litmus")["warnings"], [])

    def test_a_random_search_with_an_incomplete_test_is_incomplete(self):
        # Without a round to spare, every loop that has to wait is cut.
        result = self.result("compare", "--models", "rc11,rc11.cat", "--random", 300, "--unroll", 0, status=3)
        self.assertEqual((result["differs"], result["complete"], result["incomplete"][0]["reason"]), (None, False, "unroll"))
        self.assertGreater(result["unsettled"], 0)
        self.fencepost("compare", "--models", "rc11,rc11.cat", "--unroll", 0, "-", input=result["unsettled_program"], status=3)

    def test_a_model_that_knows_no_forks_orders_them_and_no_more(self):
        model = self.copy("cat/without-forks.cat")
        self.assertEqual(self.result("check", "--model", model, self.copy("cat/fork-and-join.core"))["executions"], 1)
        self.assertEqual(self.result("check", "--model", model, self.copy("cat/fence-before-fork.core"))["errors"][0]["kind"], "data-race")

    def test_counts_that_herd7_gives(self):
        def buffering(rest):
            return "C t { z = 0; }" + "".join(f"P{i}(int* x, int* y) {{ int r = atomic_load_explicit({read}, memory_order_relaxed); " +
                                              rest.replace("STORE", f"atomic_store_explicit({written}, 1, memory_order_relaxed);") + "}"
                                              for i, (read, written) in enumerate(("xy", "yx"))) + "locations [0:r; 1:r; z]"

        self.write("own/cos.cat", "let co = 0 let fr = po^-1")
        for model, rest, executions in (("with o from linearisations(W \\ IW, po | rf)", "STORE", 4), ("with co from generate_cos(co0 | po | rf)", "STORE", 3),
                                        ("acyclic ctrl | rf", "if (r) { r = 1; } STORE", 4), ("acyclic ctrl | rf", "if (r < 2) { STORE }", 3),
                                        ("acyclic ctrl | rf", "if (r < 2) { if (r) { r = 1; } STORE }", 3), ("acyclic ctrl | rf", "while (r == 2) { r = 0; } STORE", 4),
                                        ("empty IW & FW", "STORE", 0), ("empty ext & IW * IW", "STORE", 4), ("acyclic [~domain(rmw)]; po | rf", "STORE", 3), ("let rec s = po | rf | s; s when acyclic s as order", "STORE", 3),
                                        ('include "own/cos.cat" acyclic po | fr', "STORE", 0)):
            for name, text in (("m.cat", model), ("own/m.cat", model.replace("own/", ""))):
                result = self.result("check", "--model", self.write(name, text), self.write("t.litmus", buffering(rest)))
                self.assertEqual(result["executions"], executions, (model, rest))

    def test_a_loop_that_reads_its_own_writes_ends_under_a_model_with_load_buffering(self):
        self.write("t.litmus", "C t {} P0(int* x) { while (atomic_fetch_add(x, 1) < 5); } forall (x=6)")
        self.assertTrue(self.result("check", "--model", "c11.cat", "t.litmus")["complete"])
        self.write("t.litmus", "C t {} P0(int* x) { int r = atomic_load_explicit(x, memory_order_relaxed); atomic_store(x, 1); } locations [0:r]")
        self.assertEqual(self.result("check", "--model", self.write("m.cat", "irreflexive [SC]; po; rf"), "t.litmus")["executions"], 2)

    def test_a_flag_tells_two_models_apart(self):
        self.write("m.cat", 'include "rc11.cat" flag ~empty rfe \\ IW * _ as communicates')
        self.assertEqual(self.result("compare", "--models", "rc11.cat,m.cat", FENCES, status=1)["second"]["only_flags"], ["communicates"])
        self.assertTrue(self.result("compare", "--models", "rc11.cat,m.cat", "--random", 50, status=1)["differs"])

    def test_a_random_search_tells_two_models_apart(self):
        self.write("m.cat", (ROOT / "models" / "rc11.cat").read_text().replace("acyclic psc as seq-cst", ""))
        done = self.fencepost("compare", "--models", "rc11,m.cat", "--random", 10000, status=1)
        self.assertIn("The seq_cst (repaired) axiom forbids", done.stderr)
        self.assertLessEqual(done.stdout.count("seq_cst"), 6)
        self.fencepost("compare", "--models", "rc11,m.cat", "-", input=done.stdout, status=1)
        result = self.result("compare", "--models", "rc11,rc11.cat", "--random", 50)
        self.assertEqual((result["differs"], result["programs"], result["unsettled"]), (False, 50, 0))

    def test_what_a_cat_model_cannot_do_is_refused(self):
        self.write("a.cat", 'include "b.cat"')
        self.write("b.cat", '\ninclude "a.cat"')
        for words, said in ((["check", "--model", "a.cat", FENCES], "b.cat:2:1: error: the includes form a cycle"),
                            (["check", "--model", "absent.cat", FENCES], "absent.cat"), (["advise", "--model", "c11.cat", FENCES], "--model takes"),
                            (["check", "--model", "c11.cat", SUITE / "programs" / "dekker.c"], "no other C or C++"),
                            (["check", "--model", "c11.cat", "--shard", "1/2", FENCES], "--shard works only")):
            self.assertIn(said, self.fencepost(*words, status=2).stderr)
