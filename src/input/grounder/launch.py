"""Runs clingo's Python module as the clingo program would run: with scripts, and with its own main loop.

`python3 -m clingo` has neither. The first argument has the names to try for the module, with commas between.
"""

import importlib
import sys
from typing import Any


def _tocsat_module(names: list[str]) -> Any:
    for name in names:
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError as error:
            if error.name != name:
                raise
    sys.exit(f"No module named {names[0]}")


class _TocsatApplication:
    program_name = "clingo"


def _tocsat_open_working_directory() -> None:
    """Scripts import from there, as in clingo. Until now a `clingo.py` in it would have hidden the module."""
    sys.path.insert(0, "")


def _tocsat_launch(names: str, *arguments: str) -> int:
    module = _tocsat_module(names.split(","))
    script = importlib.import_module(f"{module.__name__}.script")
    if hasattr(module, "clingo_main"):
        script.enable_python()
        _tocsat_open_working_directory()
        return int(module.clingo_main(_TocsatApplication(), ["--mode=gringo", *arguments]))
    # clingo 6. Scripts, and the module itself, know it by its usual name.
    for name, part in list(sys.modules.items()):
        if name.partition(".")[0] == module.__name__:
            sys.modules.setdefault("clingo" + name.removeprefix(module.__name__), part)
    library = module.core.Library()
    script.enable_python(library)
    _tocsat_open_working_directory()
    known = [argument for argument in arguments if argument not in ("-Wother", "-Wno-other")]
    return int(module.app.clingo_main(library, ["--convert=aspif", *known]))


sys.exit(_tocsat_launch(*sys.argv[1:]))
