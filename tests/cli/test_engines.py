"""Corners of the engines that random litmus tests seldom reach."""
from program_files import Judge, tests_of


@tests_of("engines")
class Files(Judge):
    pass
