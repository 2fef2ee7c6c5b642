"""Timed waits and clocks."""
from program_files import Judge, tests_of


@tests_of("timeouts")
class Files(Judge):
    pass
