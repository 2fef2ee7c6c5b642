"""The language and the standard libraries, as ordinary programs use them."""
from program_files import Judge, tests_of
from support import Case


@tests_of("libraries")
class Files(Judge):
    pass


class Libraries(Case):
    def test_unordered_atomics_of_mixed_sizes_are_refused(self):
        self.assertIn("mixed-size atomics", self.fencepost("check", self.copy("libraries/mixed-sizes-at-once.c"), status=2).stderr)
