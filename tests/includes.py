#!/usr/bin/env python3
"""Fails on any #include between top-level folders that the arrows of docs/architecture.md do not allow."""
import posixpath
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A folder may include those that it points to, and all that they may include.
ARROWS = {
    "cli": ["report", "frontend", "native"],
    "server": ["report"],
    "report": ["analysis", "viz"],
    "analysis": ["explorer"],
    "viz": ["axiomatic"],
    "explorer": ["operational", "axiomatic"],
    "native": ["operational"],
    "operational": ["reductions"],
    "reductions": ["core-lang"],
    "axiomatic": ["core-lang"],
    "frontend": ["core-lang"],
    "core-lang": ["base"],
    "library-models": [],
    "base": [],
}
# The models run inside the checked program, and share only these enums with the checker.
SHARED_WITH_MODELS = {
    f"core-lang/ir/{name}.hpp" for name in ["allocation_kind", "caveat", "error_kind", "float_format", "lockset_op"]
}
OUTSIDE_THE_PRODUCT = {"bench", "cmake", "docs", "litmus-suite", "models", "packaging", "scripts", "tests"}
SOURCES = {"", ".c", ".cpp", ".h", ".hpp"}
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def reachable(folder):
    return {folder}.union(*map(reachable, ARROWS[folder]))


def is_allowed(source, header):
    if header.startswith("."):
        header = posixpath.normpath(posixpath.join(posixpath.dirname(source), header))
    folder, target = source.split("/")[0], header.split("/")[0]
    if target not in ARROWS and target not in OUTSIDE_THE_PRODUCT:
        return True
    return target in reachable(folder) or (folder == "library-models" and header in SHARED_WITH_MODELS)


def problems():
    for folder in re.findall(r"add_subdirectory\(([\w-]+)", (ROOT / "CMakeLists.txt").read_text()):
        if folder not in ARROWS and folder not in OUTSIDE_THE_PRODUCT:
            yield f"{folder}/ has no arrows in tests/includes.py"
    for folder in ARROWS:
        paths = [path for path in sorted((ROOT / folder).rglob("*")) if path.is_file() and path.suffix in SOURCES]
        if not paths:
            yield f"{folder}/ has no sources"
        for path in paths:
            source = path.relative_to(ROOT).as_posix()
            for number, line in enumerate(path.read_text(errors="replace").splitlines(), 1):
                if (match := INCLUDE.match(line)) and not is_allowed(source, match[1]):
                    yield f"{source}:{number}: {folder}/ may not include {match[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(problems()) or None)
