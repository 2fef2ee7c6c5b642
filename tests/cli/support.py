"""What the command-line tests share. FENCEPOST names the binary under test."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUITE = ROOT / "litmus-suite"
PROGRAMS = ROOT / "tests" / "programs"
BINARY = str(Path(os.environ.get("FENCEPOST", ROOT / "build" / "fencepost")).resolve())
MODELS = ["c11", "restricted", "c20", "rc11", "sc"]
TEXT_FOLDERS = [folder for folder in sorted(SUITE.iterdir()) if folder.is_dir() and folder.name not in ("programs", "sources")]

sys.path.insert(0, str(ROOT / "bench"))
import programs  # noqa: E402


def files_in(folder, pattern="*"):
    """Never empty, so a loop over them tests something."""
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise AssertionError(f"nothing in {folder} matches {pattern}")
    return paths


def needs(is_there, what):
    """Skips a test that lacks an optional tool. ctest shows no such skip, so FENCEPOST_TEST_ALL=1 tries it anyway."""
    return unittest.skipUnless(is_there or os.environ.get("FENCEPOST_TEST_ALL") == "1", f"needs {what}")


class Case(unittest.TestCase):
    """Each test runs in a folder of its own."""

    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def copy(self, program, name=None):
        """Puts a file of tests/programs/ in the test's folder, and returns its name there."""
        return self.write(name or Path(program).name, (PROGRAMS / program).read_bytes()).name

    def line_of(self, name, text):
        """The number of the only line of the file that contains `text`."""
        (number,) = (number for number, line in enumerate((self.folder / name).read_text().split("\n"), 1) if text in line)
        return number

    def benchmark(self, name, suffix=".litmus"):
        programs.write(name, self.folder)
        return name + suffix

    def command(self, *words, status=0, **options):
        """`status` None stands for any verdict."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder, **options}
        done = subprocess.run(list(map(str, words)), timeout=900, text=True, **options)
        self.assertIn(done.returncode, (0, 1, 3) if status is None else (status,), f"{words}\n{(done.stdout or '')[-2000:]}\n{done.stderr}")
        return done

    def fencepost(self, *words, **options):
        return self.command(BINARY, *words, **options)

    def results(self, command, *words, **options):
        lines = self.fencepost(command, "--format", "json", *words, **options).stdout.splitlines()
        self.assertTrue(lines, f"no result from {command} {words}")
        return [json.loads(line) for line in lines]

    def result(self, *words, **options):
        (only,) = self.results(*words, **options)
        return only

    def assert_error(self, result, part):
        messages = [each["message"] for each in result["errors"]]
        self.assertTrue(any(part in each for each in messages), f"no message has '{part}': {messages}")
