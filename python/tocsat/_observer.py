"""Taking the ground program from a `clingo.Control`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from ._errors import InputError

if TYPE_CHECKING:
    import clingo

NAME = "the observed program"


def _counted(numbers: Sequence[int]) -> list[int]:
    return [len(numbers), *numbers]


def _pairs(pairs: Sequence[tuple[int, int]]) -> list[int]:
    return [len(pairs), *chain.from_iterable(pairs)]


class Observer:
    """Collects what a `clingo.Control` grounds. Every function of tocsat takes one in place of text.

    Make it before anything is ground. It then has all parts so far, with the externals as they are assigned.

    >>> import clingo, tocsat
    >>> control = clingo.Control()
    >>> observer = tocsat.Observer(control)
    >>> control.add("base", [], "{ p(1..@top()) }.")
    >>> class Context:
    ...     def top(self): return clingo.Number(3)
    >>> control.ground([("base", [])], Context())
    >>> tocsat.count(observer)
    8

    With no control, pass it to `register_observer` yourself. Weights and evidence can then name only shown symbols.
    """

    def __init__(self, control: clingo.Control | None = None) -> None:
        self._control = control
        self._lines: list[str] = []
        self._ended_steps = 0
        self._has_theory = False
        self._has_begun = False
        if control is not None:
            if next(iter(control.symbolic_atoms), None) is not None:
                raise InputError("the control has ground rules already; make the Observer before that")
            control.register_observer(self)  # type: ignore[arg-type]

    def _add(self, *words: object) -> None:
        self._lines.append(" ".join(map(str, words)))

    def _aspif(self) -> tuple[str, int]:
        """The program, and the number of its steps."""
        if self._has_theory:
            raise InputError(f"{NAME}: not supported: theory atoms", NAME)
        if not self._has_begun:
            raise InputError(f"{NAME}: nothing is ground yet, or the Observer was registered too late", NAME)
        return "\n".join(["asp 1 0 0 incremental", *self._lines, "0\n"]), self._ended_steps + 1

    def _atom_names(self) -> list[tuple[int, str]]:
        atoms: Iterable[clingo.SymbolicAtom] = () if self._control is None else self._control.symbolic_atoms
        return [(atom.literal, str(atom.symbol)) for atom in atoms]

    # clingo calls the rest.

    def init_program(self, incremental: bool) -> None:
        self._has_begun = True

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._add(1, int(choice), *_counted(head), 0, *_counted(body))

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        self._add(1, int(choice), *_counted(head), 1, lower_bound, *_pairs(body))

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        self._add(2, priority, *_pairs(literals))

    def project(self, atoms: Sequence[int]) -> None:
        self._add(3, *_counted(atoms))

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.output_term(symbol, [atom] if atom else [])

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        text = str(symbol)
        self._add(4, len(text.encode()), text, *_counted(condition))

    def external(self, atom: int, value: clingo.TruthValue) -> None:
        # clingo passes 0 for a symbol that it does not know.
        if atom:
            self._add(5, atom, value.value)

    def heuristic(self, atom: int, kind: clingo.HeuristicType, bias: int, priority: int, body: Sequence[int]) -> None:
        self._add(7, kind.value, atom, bias, priority, *_counted(body))

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._add(8, node_u, node_v, *_counted(condition))

    def assume(self, literals: Sequence[int]) -> None:
        self._add(6, *_counted(literals))

    def theory_atom(self, *_: object) -> None:
        self._has_theory = True

    theory_atom_with_guard = theory_atom

    def end_step(self) -> None:
        self._add(0)
        self._ended_steps += 1
