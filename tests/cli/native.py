"""Programs that are built for ThreadSanitizer, and run by `fencepost run`."""
from collections.abc import Iterable
from pathlib import Path

from support import Case


class Native(Case):
    def build(self, source: str | Path, *flags: str, name: str = "program") -> str:
        compiler = ["g++", "-std=c++20"] if str(source).endswith(".cpp") else ["gcc"]
        self.command(*compiler, "-g", "-O1", "-w", "-fsanitize=thread", source, "-o", name, *flags)
        return f"./{name}"

    def runs(self, *command: str, status: int | None = 0, flags: Iterable[str | int] = (), runs: int = 30) -> dict:
        return self.result("run", "--runs", runs, "--timeout", 120, *flags, "--", *command, status=status)

    def judge_runs(self, program: str, error: str | None, flags: Iterable[str] = (), runs: int = 30) -> None:
        """`error` is a part of the expected error's message, or None if every run must pass."""
        result = self.runs(program, status=0 if error is None else 1, flags=flags, runs=runs)
        if error is None:
            self.assertEqual(result["runs"], runs)
        else:
            self.assert_error(result, error)
