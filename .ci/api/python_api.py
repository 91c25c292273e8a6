"""Compares the API of the installed Python package with a release's.

With no argument this prints the API, one item on each line. With the path of such a listing, it fails if an item of
that is gone or has changed.
"""

import importlib
import inspect
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, get_args


def keywords(annotation: str) -> Iterator[str]:
    """Those of `**arguments: Unpack[Settings]`, and each value that one of them can have by name."""
    settings = importlib.import_module("tocsat._settings")
    kind = getattr(settings, annotation.removeprefix("Unpack[").removesuffix("]"))
    for name, reference in kind.__annotations__.items():
        yield name
        if reference.__forward_arg__.startswith("Literal["):
            values = get_args(eval(reference.__forward_arg__.removesuffix(" | None"), vars(settings)))
            yield from (f"{name}={value!r}" for value in values)


def parameters(path: str, function: Callable[..., Any]) -> Iterator[str]:
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD and str(parameter.annotation).startswith("Unpack["):
            yield from (f"{path}({keyword})" for keyword in keywords(parameter.annotation))
            continue
        position = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{path}({position}{parameter.name}{default})"


def items(path: str, thing: Any) -> Iterator[str]:
    yield path
    if inspect.isfunction(thing):
        yield from parameters(path, thing)
    elif inspect.isclass(thing):
        yield from (f"{path} is a {base.__name__}" for base in thing.__mro__[1:-1])
        for name, member in vars(thing).items():
            if not name.startswith("_") or (name.endswith("__") and inspect.isfunction(member)):
                yield from items(f"{path}.{name}", member)


def main(arguments: list[str]) -> int:
    package = importlib.import_module("tocsat")
    api = {item for name in package.__all__ for item in items(f"tocsat.{name}", getattr(package, name))}
    if not arguments:
        print(*sorted(api), sep="\n")
        return 0
    released = set(Path(arguments[0]).read_text().splitlines())
    for item in sorted(released - api):
        print(f"gone or changed: {item}", file=sys.stderr)
    print(f"{arguments[0]}: {len(released)} items, {len(released - api)} faults")
    return int(not released <= api)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
