"""`check`: the suite, the report formats, the exit codes, and every ordinary form of a file."""
import os
import pty
import signal
import subprocess

from support import BINARY, MODELS, SUITE, TEXT_FOLDERS, Case, files_in

MP = SUITE / "classic" / "mp.litmus"
RACE = SUITE / "classic" / "mp-race.litmus"


class Suite(Case):
    def test_every_test_gives_its_stated_result(self):
        runs = [("--model", model, "--engine", engine) for model in MODELS for engine in ("auto", "enumerate")]
        for flags in [*runs, ("--engine", "operational")]:
            results = self.results("check", *flags, *TEXT_FOLDERS)
            self.assertEqual(len(results), sum(len(files_in(folder)) for folder in TEXT_FOLDERS))
            for result in results:
                self.assertTrue(result["expectation"]["met"], (flags, result["file"]))

    def test_a_wrong_expectation_fails(self):
        self.write("t.core", "// @expect: always\n// @expect sc: 2 executions\nFork(Store(1, x, relaxed)); r = Load(x, relaxed); exists (r = 1)")
        self.assertIn("Not as expected", self.fencepost("check", "t.core", status=1).stdout)
        self.fencepost("check", "--model", "sc", "t.core")
        self.fencepost("check", "--no-expect", "t.core")
        self.write("t.core", "// @expect: sometime\nr := 1;")
        self.assertIn("t.core:1:13: error", self.fencepost("check", "t.core", status=2).stderr)

    def test_an_expectation_is_not_met_by_a_cut_search(self):
        self.write("t.core", "// @expect: no errors\nwhile (!r) { r = RMW(x, relaxed, v => v + 0 * n); n := n + 1; }")
        self.assertIn("Not confirmed", self.fencepost("check", "t.core", status=3).stdout)


class Reports(Case):
    def test_json(self):
        result = self.result("check", "--no-expect", RACE, status=1)
        self.assertEqual([result[key] for key in ("schema", "name", "model", "complete", "executions", "observation")],
                         [1, "MP+race", "c11", True, 3, "sometimes"])
        self.assertIn({"values": {"1:r0": 1, "1:r1": 0}, "executions": 1, "satisfies": True, "interleaving": False}, result["states"])
        (error,) = result["errors"]
        self.assertEqual((error["kind"], error["location"]), ("data-race", "data"))
        self.assertEqual([(event["thread"], event["line"]) for event in error["events"]], [(0, 7), (1, 14)])

    def test_herd_log(self):
        lines = self.fencepost("check", "--format", "herd", SUITE / "coherence" / "read-write.litmus").stdout.split("\n")
        self.assertEqual(lines[:-3], ["Test CoRW Forbidden", "States 3", "0:r0=0; [x]=1;", "0:r0=0; [x]=2;", "0:r0=2; [x]=1;", "Ok",
                                      "Witnesses", "Positive: 3 Negative: 0", "Condition ~exists (0:r0=2 /\\ [x]=2)",
                                      "Observation CoRW Never 0 3"])
        self.assertIn("\nUndef\n", self.fencepost("check", "--format", "herd", RACE).stdout)
        self.write("p.litmus", "C p { int a[3]; } P0 (int* a) { int* p = a + 2; } exists (0:p=0)")
        self.assertIn("\n0:p=a+2;\n", self.fencepost("check", "--format", "herd", "p.litmus").stdout)

    def test_a_cut_search_never_reads_as_a_pass(self):
        self.copy("check/counting-spin.core", "t.core")
        text = self.fencepost("check", "t.core", status=3).stdout
        self.assertIn("can go round any number of times", text)
        self.assertNotRegex(text, "Holds|Verified|No data race")
        self.assertIn("\nLoop Ok\n", self.fencepost("check", "--format", "herd", "t.core", status=3).stdout)

    def test_explain(self):
        text = self.fencepost("check", "--explain", SUITE / "classic" / "sb-fences.litmus").stdout
        self.assertIn("The seq_cst (C++11) axiom forbids this cycle", text)
        self.assertEqual(text.count("(rb)"), 2)
        self.write("t.core", "r = Load(x, relaxed); exists (r = 7)")
        self.assertIn("No candidate execution gives those values at all", self.fencepost("check", "--explain", "t.core").stdout)

    def test_colour_only_on_a_terminal(self):
        def on_terminal(**environment):
            leader, follower = pty.openpty()
            self.fencepost("check", MP, stdout=follower, env={"TERM": "xterm", **environment})
            os.close(follower)
            with open(leader, "rb", buffering=0) as terminal:
                return terminal.read(4096)
        self.assertIn(b"\x1b[", on_terminal())
        self.assertNotIn(b"\x1b[", on_terminal(NO_COLOR="1"))
        self.assertNotIn("\x1b", self.fencepost("check", MP).stdout)


class Inputs(Case):
    def test_a_bad_file_costs_no_other_its_result(self):
        self.write("tests/a.litmus", MP.read_text())
        self.write("tests/b.litmus", "C b\n{}\nP0 (int* x) {\n  *x = 1\n}\n")
        self.write("tests/c.litmus", RACE.read_text().replace("@expect", "was"))
        done = self.fencepost("check", "tests", "missing.core", status=2)
        self.assertIn("tests/b.litmus:4:9: error: expected ';' after this statement, found '}'\n  *x = 1\n        ^\n", done.stderr)
        self.assertTrue(done.stdout.endswith("4 files: 1 ok, 1 failed, 0 incomplete, 2 unreadable\n"), done.stdout)
        self.assertEqual(["error" in each for each in self.results("check", "tests", status=2)], [False, True, False])

    def test_index_files(self):
        self.write("tests/b.litmus", MP.read_text())
        self.write("tests/a.litmus", MP.read_text())
        self.write("tests/@all", "# by diy7\nb.litmus\n\na.litmus\n")
        for path in ("tests/@all", "@tests/@all"):
            self.assertEqual([each["file"] for each in self.results("check", path)], ["tests/b.litmus", "tests/a.litmus"])
        self.write("@loop", "@loop\n")
        self.fencepost("check", "@loop", status=2)

    def test_the_form_of_a_file_changes_nothing(self):
        for original in (MP, SUITE / "paper" / "figure-1c.core"):
            text = original.read_text() + "// caf\u00e9\n"
            expected = self.result("check", original)["states"]
            forms = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1")]
            forms += [text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.replace(" ", "\t"), "\n \n" + text,
                      original.read_text().rstrip(), text.replace(" ", "\u00a0"), text.replace(" ", "\u00a0").encode("latin-1")]
            names = [f"form {number}{suffix}" for number in range(len(forms)) for suffix in (original.suffix.upper(), "")]
            for index, name in enumerate(names):
                self.write(name, forms[index // 2])
            results = self.results("check", *names, "-", input=text)
            self.assertEqual(len(results), len(names) + 1)
            for result in results:
                self.assertEqual(result["states"], expected, result["file"])
                self.assertTrue(result["expectation"]["met"])

    def test_what_is_not_a_test_is_refused(self):
        for contents, cause in ((b"", "no program"), (b"\x7fELF\0\0\0\1", "not a text file"), (b" " * (5 << 20), "over the limit")):
            self.assertIn(cause, self.fencepost("check", self.write("t.core", contents), status=2).stderr)

    def test_bad_usage(self):
        for words in ([], ["chekc"], ["check"], ["check", "--model", "tso", MP], ["check", "--jobs", "0", MP],
                      ["check", "--timeout", "nan", MP], ["check", "--shard", "0/2", MP],
                      ["check", "--engine", "operational", "--model", "rc11", MP]):
            self.assertTrue(self.fencepost(*words, status=2).stderr)


class Stopping(Case):
    def test_timeout(self):
        result = self.result("check", "--timeout", "0.2", self.benchmark("readers-40"), status=3)
        self.assertEqual([gap["reason"] for gap in result["incomplete"]], ["timeout"])

    def test_interrupt_after_progress_shows(self):
        leader, follower = pty.openpty()
        with subprocess.Popen([BINARY, "check", self.benchmark("readers-40"), str(MP)], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=follower) as process, open(leader, "rb", buffering=0) as terminal:
            os.close(follower)
            progress = terminal.read(200)
            process.send_signal(signal.SIGINT)
            text = process.communicate()[0]
        self.assertRegex(progress, rb"executions, [\d,]+ a second")
        self.assertEqual(process.returncode, 3)
        self.assertIn("the search was interrupted", text)
        self.assertIn("1 not checked", text)

    def test_first_error(self):
        self.write("t.core", "Fork(d := 1); Fork(d := 2); Fork(Store(1, x, relaxed));" + "".join(f"Fork(r{i} = Load(x, relaxed));" for i in range(40)))
        self.assertEqual(self.result("check", "--first-error", "t.core", status=1)["errors"][0]["location"], "d")

    def test_output_that_cannot_be_written(self):
        with open("/dev/full", "w") as full:
            self.assertIn("No space left", self.fencepost("check", MP, stdout=full, status=2).stderr)
        reader, writer = os.pipe()
        os.close(reader)
        self.assertIn("Broken pipe", self.fencepost("check", MP, stdout=writer, status=2).stderr)
        os.close(writer)
        self.assertIn("cannot write", self.fencepost("check", MP, "-o", "no/folder.txt", status=2).stderr)
        self.write("old.html", "kept")
        self.command("sh", "-c", 'ulimit -f 1; exec "$0" render "$1" -o old.html', BINARY, MP, status=2)
        self.assertEqual([(path.name, path.read_text()) for path in self.folder.iterdir()], [("old.html", "kept")])
