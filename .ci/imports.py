"""Fails if source files import each other in a circle, or if a stage imports a later one.

An import counts for the file that defines the item, wherever it is re-exported. A folder's `mod.rs` is the face of its
files, so they may use what it defines.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
# Each may import those before it. The files beside these folders, such as `error.rs`, serve all.
STAGES = [
    "support",
    "sat",
    "program",
    "input",
    "check",
    "analysis",
    "completion",
    "cnf",
    "output",
    "solve",
    "why",
    "count",
]

Module = tuple[str, ...]


def module_of(file: Path) -> Module:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def code_of(file: Path) -> str:
    """Its text without comments and unit tests."""
    return re.sub(r"//.*", "", re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text(encoding="utf-8"))[0])


CODE = {module_of(file): code_of(file) for file in sorted(SOURCE.rglob("*.rs")) if file.stem != "tests"}


def used_paths(code: str) -> Iterator[Module]:
    """The paths of all `use` statements, with their braces multiplied out."""
    for tree in re.findall(r"\buse ([^;]+);", code):
        text = re.sub(r"\s+as \w+|\s", "", tree)
        while innermost := re.search(r"([\w:]*)\{([^{}]*)\}", text):
            paths = ",".join(innermost[1] + item for item in innermost[2].split(",") if item)
            text = text[: innermost.start()] + paths + text[innermost.end() :]
        yield from (tuple(name for name in path.split("::") if name != "self") for path in text.split(","))


def resolve(module: Module, path: Module) -> Module | None:
    """The module that defines what a path in `module` names. `None` if that is in another crate."""
    for place, name in enumerate(path):
        if name == "crate":
            module = ()
        elif name == "super":
            module = module[:-1]
        elif (*module, name) in CODE:
            module = (*module, name)
        elif imported := [used for used in used_paths(CODE[module]) if used[-1] == name and used[0] != name]:
            return resolve(module, imported[0] + path[place + 1 :])
        else:
            return module if place > 0 else None
    return module


def imports(module: Module) -> set[Module]:
    written = (tuple(path.split("::")) for path in re.findall(r"\b(?:crate|super)(?:::\w+)+(?!\w|::)", CODE[module]))
    found = (resolve(module, path) for path in [*used_paths(CODE[module]), *written])
    return {other for other in found if other and other != module[: len(other)]}


def faults() -> Iterator[str]:
    graph = {module: imports(module) for module in CODE if module}
    for module, others in graph.items():
        later = STAGES[STAGES.index(module[0]) + 1 :] if module[0] in STAGES else []
        yield from (f"{'::'.join(module)} imports {'::'.join(other)}" for other in others if other[0] in later)
    while True:
        try:
            return TopologicalSorter(graph).prepare()
        except CycleError as error:
            circle: list[Module] = error.args[1][::-1]
            yield "a circle: " + " -> ".join("::".join(module) for module in circle)
            graph[circle[0]].remove(circle[1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
