"""No file in tests/programs/, and no Python test, is left out of the suite."""
import re
import unittest

from program_files import directives, name_of, named_by_tests
from support import PROGRAMS, ROOT, files_in

TESTS = ROOT / "tests"


class Coverage(unittest.TestCase):
    def test_every_file_is_run(self):
        for path in files_in(PROGRAMS, "*/**/*.*"):
            with self.subTest(name_of(path)):
                if directives(path):
                    topic = name_of(path.parent)
                    self.assertTrue(f'@tests_of("{topic}")' in (TESTS / "cli" / f"test_{topic}.py").read_text(), f"test_{topic}.py does not run its folder")
                else:
                    self.assertTrue(name_of(path) in named_by_tests(), "it has no @expect, @check or @run, and no test names it")

    def test_ctest_knows_every_module(self):
        parts = " ".join(re.findall(r"(?:set\(|APPEND )parts ([^)]*)\)", (TESTS / "CMakeLists.txt").read_text())).split()
        self.assertEqual(sorted(parts), sorted(path.stem.removeprefix("test_") for path in files_in(TESTS / "cli", "test_*.py")))
