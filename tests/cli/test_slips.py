"""Common slips name their remedy."""
import json
import os
import pty
import signal
import subprocess

from support import BINARY, SUITE, Case

MP = SUITE / "classic" / "mp.litmus"


class Slips(Case):
    def test_command_lines(self):
        for words, remedy in (((MP,), f"fencepost check {MP}"), (("chek",), "did you mean 'check'"), (("-c11", MP), "flag of herd7"),
                              (("check", "-model", "rc11.cat", MP), "--model"), (("check", MP, "-unroll", 3), "--unroll"),
                              (("check", "-DN=3", "t.c"), "FILE -- -DN=3"), (("render", "t.c", "-std=c11"), "render FILE -- -std=c11")):
            self.assertIn(remedy, self.fencepost(*words, status=2).stderr)

    def test_a_suffix_that_the_report_does_not_have(self):
        self.assertIn("fencepost render", self.fencepost("check", MP, "-o", "x.html").stderr)
        self.assertIn("--format json", self.fencepost("check", MP, "-o", "x.json").stderr)
        self.assertEqual(self.fencepost("check", MP, "-o", "x.json", "--format", "json").stderr, "")

    def test_std_names_and_no_condition(self):
        rows = [line.split() for line in self.fencepost("check", self.copy("slips/std-names.litmus")).stdout.splitlines()[3:]]
        self.assertEqual(rows, [["1:r0", "1:r1", "x", "y", "executions"], list("00111"), list("01111"), list("11111")])

    def test_merge_reads_indented_json(self):
        parts = [self.result("check", "--shard", f"{part}/2", MP, status=3) for part in (1, 2)]
        self.write("parts.json", "\n".join(json.dumps(part, indent=2) for part in parts))
        self.assertEqual(self.result("merge", "parts.json"), self.result("check", MP))

    def test_merge_refuses_an_oversized_file_by_its_size(self):
        os.truncate(self.write("huge.json", ""), 1 << 40)
        self.assertIn("over the limit", self.fencepost("merge", "huge.json", status=2).stderr)

    def test_render_draws_what_it_found_before_an_interrupt(self):
        leader, follower = pty.openpty()
        with subprocess.Popen([BINARY, "render", self.benchmark("readers-40")], cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=follower) as process:
            os.read(leader, 200)
            process.send_signal(signal.SIGINT)
            dot = process.communicate()[0]
        os.close(leader), os.close(follower)
        self.assertEqual(process.returncode, 3)
        self.assertGreater(dot.count("shape=box"), 40)
