"""A program that is compiled once, and then gets many questions."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from . import _native
from ._answers import Answers, AnswerSet
from ._errors import LimitError
from ._estimates import as_number
from ._settings import Asking, Call, Evidence, Question, Searching, literals, seed_or_random

if TYPE_CHECKING:
    from typing_extensions import Unpack


def samples(program: _native.Program, question: Question, n: int, seed: int | None, call: Call) -> list[AnswerSet]:
    if n < 0:
        raise ValueError("the number of samples cannot be negative")
    return program.sample(question, n, seed_or_random(seed), AnswerSet, call.watch)


def ranked(program: _native.Program, question: Question, n: int, call: Call) -> list[tuple[AnswerSet, Fraction]]:
    if n < 0:
        raise ValueError("the number of answer sets cannot be negative")
    return [(AnswerSet(symbols), weight) for symbols, weight in program.most_probable(question, n, call.watch)]


class Compiled:
    """What `tocsat.compile` gives: clauses for a SAT solver, and answers to further questions.

    The first question of a kind builds the counting tables, and each later one is a pass over them. They are built
    again only for a new set of derived atoms with weights or evidence. The evidence of a question is added to that
    of `compile`, and its weights take the place of those for the same symbols.

    >>> import tocsat
    >>> lamp = tocsat.compile("0.5::a. 0.5::b. lit :- a. lit :- b. query(lit).")
    >>> lamp.query()
    {'lit': 0.75}
    >>> lamp.query(weights={"a": 0.9})
    {'lit': 0.95}
    >>> lamp.count(evidence={"lit": True, "a": False})
    Fraction(1, 4)
    """

    def __init__(self, program: _native.Program, base: Question, call: Call) -> None:
        self._program = program
        self._base = base
        self._cnf: _native.Clauses | LimitError | None = self._translate(call)

    def _translate(self, call: Call) -> _native.Clauses | LimitError:
        try:
            return self._program.clauses(self._base, call.watch)
        except LimitError as error:
            # The questions may need no CNF.
            return error

    @property
    def _clauses(self) -> _native.Clauses:
        if self._cnf is None:
            self._cnf = self._translate(Call({}, Asking))
        if isinstance(self._cnf, LimitError):
            raise self._cnf
        return self._cnf

    @cached_property
    def clauses(self) -> list[list[int]]:
        """The CNF, as PySAT takes it. With `unique=True`, each answer set has exactly one model.

        A solver knows only the variables that it has seen, so each that is in no other clause has `[v, -v]`.
        """
        return self._clauses.lists()

    @property
    def var_count(self) -> int:
        """The number of the last variable."""
        return self._clauses.var_count()

    def dimacs(self) -> str:
        """The file that `tocsat compile` writes, with the comments for `tocsat decode` and for counters."""
        return self._clauses.dimacs().decode()

    def decode(self, model: Iterable[int]) -> AnswerSet:
        """The answer set of a model, which is given by its literals. It is checked against the clauses."""
        return AnswerSet(*self._clauses.decode(list(model)))

    def solve(self, **arguments: Unpack[Searching]) -> Answers:
        """As `tocsat.solve` does, on a solver that keeps what it has learnt from earlier calls.

        >>> import tocsat
        >>> answers = tocsat.compile("{ a; b; c }. :- a, b.").solve(evidence=["a", "b", "c"])
        >>> list(answers), answers.core
        ([], ['a', 'b'])
        """
        call = Call(arguments, Searching)
        question = call.question(Question([], self._base.evidence))
        return Answers(self._program.solve(question, call.search(), call.watch), call)

    def add_constraint(self, body: Evidence) -> None:
        """From now on, rules out the answer sets in which all these literals hold. They are written as evidence is.

        >>> import tocsat
        >>> program = tocsat.compile("{ a; b }.")
        >>> program.add_constraint(["a", "not b"])
        >>> len(list(program.solve())), program.count()
        (3, 3)
        """
        self._program.add_constraint(literals(body), Call({"threads": 1}, Asking).watch)
        self._cnf = None
        vars(self).pop("clauses", None)

    def count(self, **arguments: Unpack[Asking]) -> int | Fraction:
        """As `tocsat.count` does."""
        with Call(arguments, Asking) as call:
            return as_number(*self._program.count(call.question(self._base), call.watch))

    def query(self, **arguments: Unpack[Asking]) -> dict[str, float]:
        """As `tocsat.query` does."""
        with Call(arguments, Asking) as call:
            return {symbol: value for symbol, value, _ in self._program.query(call.question(self._base), call.watch)}

    def most_probable(self, n: int = 1, **arguments: Unpack[Asking]) -> list[tuple[AnswerSet, Fraction]]:
        """As `tocsat.most_probable` does, with no new grounding."""
        with Call(arguments, Asking) as call:
            return ranked(self._program, call.question(self._base), n, call)

    def sample(self, n: int = 1, *, seed: int | None = None, **arguments: Unpack[Asking]) -> list[AnswerSet]:
        """As `tocsat.sample` does."""
        with Call(arguments, Asking) as call:
            return samples(self._program, call.question(self._base), n, seed, call)
