"""The script that goes before and after a program's own files, inside the grounder.

It keeps `print` out of the ground program, and gives the grounder a `main` where tocsat needs one.
"""

import sys as _tocsat_sys
import typing as _tocsat_typing

_tocsat_sys.stdout = _tocsat_sys.stderr


def _tocsat_steps(*arguments: _tocsat_typing.Any) -> None:
    """Grounds one step of an incremental program for each line of input. clingo 6 passes a library first."""
    import ctypes
    import importlib
    import itertools
    import os

    *library, control = arguments
    module = importlib.import_module(type(control).__module__.partition(".")[0])
    number = module.symbol.Number if library else module.Number
    for step in itertools.count():
        time = [number(*library, step)]
        control.ground([("check", time), ("step", time) if step else ("base", [])])
        # gringo cannot assign externals from a script.
        control.ground([("__tocsat_ask", time), *[("__tocsat_release", time)] * bool(step)])
        control.solve()
        ctypes.CDLL(None).fflush(None)
        if not os.read(0, 1):
            return


def _tocsat_finish(scope: dict[str, _tocsat_typing.Any]) -> None:
    """Has the program's own `main`, if there is one, end with the call that completes the ground program."""
    own = scope.get("main")
    if not callable(own):
        return

    def finishing(*arguments: _tocsat_typing.Any) -> None:
        own(*arguments)
        arguments[-1].ground([("__tocsat_end", [])])
        arguments[-1].solve()

    if own.__name__ != finishing.__name__:
        scope["main"] = finishing
