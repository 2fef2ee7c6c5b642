"""The language and the standard libraries, as ordinary programs use them."""
from program_files import Judge, tests_of


@tests_of("libraries")
class Files(Judge):
    pass
