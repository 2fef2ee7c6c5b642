"""Makes tests of the files in tests/programs/. The README there describes their `@check` and `@run` lines."""
import re
import shlex
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from native import Native
from support import PROGRAMS, files_in


class Directive(NamedTuple):
    command: str
    flags: list[str]
    compiler_flags: list[str]
    message: str | None  # A part of some error's message, if the line gives one.


def directives(path: Path) -> list[Directive]:
    """A file that no Python test names needs no line: its `@expect` stands for a plain `@check`."""
    text = path.read_text()
    found = []
    for command, rest in re.findall(r"@(check|run)\b(.*)", text):
        words, arrow, message = rest.partition("=>")
        flags, _, compiler_flags = f" {words} ".partition(" -- ")
        if arrow and not message.strip():
            raise ValueError(f"{path}: no message follows '=>'")
        found.append(Directive(command, shlex.split(flags), shlex.split(compiler_flags), message.strip() or None))
    if not found and "@expect" in text and name_of(path) not in named_by_tests():
        return [Directive("check", [], [], None)]
    return found


def name_of(path: Path) -> str:
    return path.relative_to(PROGRAMS).as_posix()


@cache
def named_by_tests() -> set[str]:
    """Each "topic/name.suffix" that a Python test spells out."""
    return {name for module in files_in(Path(__file__).parent, "test_*.py") for name in re.findall(r'"(\w+/[\w.-]+)"', module.read_text())}


class Judge(Native):
    def judge_check(self, name: str, directive: Directive) -> None:
        expects = "--no-expect" not in directive.flags
        compiler_flags = ["--", *directive.compiler_flags] if directive.compiler_flags else []
        result = self.result("check", *directive.flags, name, *compiler_flags, status=1 if directive.message and not expects else 0)
        if expects:
            self.assertTrue(result.get("expectation", {}).get("met"), "no @expect applies")
        if directive.message:
            self.assert_error(result, directive.message)
        elif not result["errors"]:
            self.assertGreater(result["executions"], 0)

    def judge_run(self, name: str, directive: Directive) -> None:
        self.assertEqual(directive.flags[:1], ["--runs"], "@run starts with --runs N")
        _, runs, *flags = directive.flags
        self.judge_runs(self.build(name, *directive.compiler_flags), directive.message, flags=flags, runs=int(runs))


def tests_of(topic: str) -> Callable[[type], type]:
    """Decorates a subclass of Judge, and gives it one test for each directive in the topic's folder."""
    def test_of(path: Path, directive: Directive) -> Callable[[Judge], None]:
        def test(self: Judge) -> None:
            judge = self.judge_check if directive.command == "check" else self.judge_run
            judge(self.copy(name_of(path)), directive)
        test.__doc__ = f"tests/programs/{name_of(path)}: {shlex.join([directive.command, *directive.flags, *directive.compiler_flags])}"
        return test

    def decorate(case: type) -> type:
        tests = {f"test_{path.name.replace('.', '_')}_{number}": test_of(path, directive)
                 for path in files_in(PROGRAMS / topic) for number, directive in enumerate(directives(path), 1)}
        if not tests:
            raise AssertionError(f"no file in {PROGRAMS / topic} is a test")
        for name, test in tests.items():
            setattr(case, name, test)
        return case
    return decorate
