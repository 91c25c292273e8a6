"""The script that goes before and after a program's own files, inside the grounder.

It keeps `print` out of the ground program, and gives the grounder a `main` where tocsat needs one. It runs in a
namespace of its own, and `scope` is that of the program's scripts.
"""

import os
import sys
from typing import Any

sys.stdout = sys.stderr


def drive(scope: dict[str, Any]) -> None:
    """Makes the grounder take one step of an incremental program for each line of input."""
    if "_tocsat_pace" not in scope:
        scope["_tocsat_pace"] = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def tocsat_main(*arguments: Any) -> None:
        steps(scope["_tocsat_pace"], *arguments)

    if own_main(scope):
        raise RuntimeError("tocsat does not take a `main` script together with `#include <incmode>.`")
    scope["main"] = tocsat_main


def steps(pace: int, *arguments: Any) -> None:
    """clingo 6 passes a library before the control."""
    import ctypes
    import importlib
    import itertools

    *library, control = arguments
    module = importlib.import_module(type(control).__module__.partition(".")[0])
    number = module.symbol.Number if library else module.Number
    bounds: list[Any] = [("__tocsat_bounds", [])]
    # clingo 6 writes nothing more once it has found that there is no answer set, so it gets the bounds first. After a
    # call for those alone, clingo 5 would warn that no shown predicate has atoms.
    if library:
        control.ground([bounds.pop()])
    for step in itertools.count():
        time = [number(*library, step)]
        control.ground([("check", time), ("step", time)] if step else [*bounds, ("check", time), ("base", [])])
        # gringo cannot assign externals from a script.
        control.ground([("__tocsat_ask", time), *[("__tocsat_release", time)] * bool(step)])
        control.solve()
        # The step is still in the buffer of the C library, which on Windows must be loaded by name.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        if not os.read(pace, 1):
            return


def finish(scope: dict[str, Any]) -> None:
    """Has the program's own `main`, if there is one, end with the call that completes the ground program."""
    own = own_main(scope)

    def tocsat_main(*arguments: Any) -> None:
        own(*arguments)
        arguments[-1].ground([("__tocsat_end", [])])
        arguments[-1].solve()

    if own:
        scope["main"] = tocsat_main


def own_main(scope: dict[str, Any]) -> Any:
    main = scope.get("main")
    return main if callable(main) and getattr(main, "__name__", "") != "tocsat_main" else None
