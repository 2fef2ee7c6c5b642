"""The manual says what the product does."""
import os
import re
import subprocess

from support import BINARY, ROOT, Case


def transcripts(page):
    """Each command in the page's `console` blocks, with the output shown for it."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.S | re.M):
        for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
            yield entry.split("\n", 1)


class Manual(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "build").mkdir()
        (self.folder / "build" / "fencepost").symlink_to(BINARY)
        for name in ("docs", "litmus-suite"):
            (self.folder / name).symlink_to(ROOT / name)

    def shell(self, command):
        return subprocess.run(["bash", "-c", command], cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              env={**os.environ, "PATH": f"{self.folder / 'build'}:{os.environ['PATH']}"}).stdout

    def test_transcripts(self):
        for page in (ROOT / "README.md", ROOT / "docs" / "tutorial.md"):
            entries = list(transcripts(page))
            self.assertTrue(entries)
            for command, shown in entries:
                self.assertEqual(self.shell(command), shown, command)

    def test_every_command_has_examples_and_every_flag_is_documented(self):
        manual = (ROOT / "docs" / "commands.md").read_text()
        commands = re.findall(r"^  ([a-z]+)  ", self.fencepost("--help").stdout, re.M)
        self.assertEqual(len(commands), 12)
        for command in commands:
            text = self.fencepost(command, "--help").stdout
            self.assertIn(f"Examples:\n  fencepost {command} ", text)
            self.assertIn(f"## {command}", manual)
            self.assertIn(f".B {command}\n", (ROOT / "packaging" / "fencepost.1.in").read_text())
            flags = set(re.findall(r"--[a-z-]+", text)) - {"--help"}
            self.assertTrue(flags, command)
            for flag in flags:
                self.assertIn(flag, manual)
        self.assertRegex(self.fencepost("--version").stdout, r"^fencepost \d+\.\d+\.\d+\n$")

    def test_completion(self):
        for line, expected in (("fencepost ch", "check"), ("fencepost check --exp", "--explain"), ("fencepost check --model r", "restricted rc11"),
                               ("fencepost render --show f", "forbidden")):
            script = f'source "{ROOT}/packaging/completion.bash"; COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}; _fencepost fencepost'
            self.assertEqual(self.shell(script + '; echo "${COMPREPLY[@]}"'), expected + "\n")

    def test_stored_results_still_open(self):
        result = self.result("merge", ROOT / "tests" / "stored" / "schema-1-shards.json", status=1)
        self.assertEqual((result["complete"], result["executions"], result["errors"][0]["location"]), (True, 3, "data"))
