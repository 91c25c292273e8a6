"""Answer sets, and the iterator over them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from . import _native
from ._settings import Call


class AnswerSet(frozenset[str]):
    """The shown symbols that hold, as text. `clingo.parse_term` makes a `clingo.Symbol` of one.

    `costs` has the cost at each priority, the highest first. `optimal` says that they were known to be the least
    when this was found, as under `opt_mode="optN"`.
    """

    costs: tuple[int, ...]
    optimal: bool

    def __new__(cls, symbols: Iterable[str] = (), costs: Iterable[int] = (), optimal: bool = False) -> AnswerSet:
        answer = super().__new__(cls, symbols)
        answer.costs, answer.optimal = tuple(costs), optimal
        return answer

    def __repr__(self) -> str:
        costs = f", costs={self.costs}" if self.costs else ""
        return f"AnswerSet({sorted(self)}{costs})"


class Answers(Iterator[AnswerSet]):
    """A search that goes on only while its next answer set is asked for.

    Its threads, and any grounder, end when it is exhausted, closed or dropped, or at the end of a `with` block.
    """

    def __init__(self, search: _native.Answers, call: Call) -> None:
        self._search = search
        self._call = call

    def __next__(self) -> AnswerSet:
        answer = None
        try:
            answer = self._search.next()
        finally:
            if answer is None:
                self._call.report()
        if answer is None:
            raise StopIteration
        return AnswerSet(*answer)

    @property
    def core(self) -> list[str] | None:
        """Once a search of a compiled program has ended with no answer set: the evidence that is to blame.

        It has no answer set by itself, and as a rule no part of it can be left out. In any other case this is `None`.
        """
        return self._search.core()

    def close(self) -> None:
        """Ends the search."""
        self._search.close()
        self._call.report()

    def __enter__(self) -> Answers:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
