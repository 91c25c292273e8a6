"""Solves, counts and samples answer-set programs as written for clingo, and compiles them to SAT.

Each function takes the text of a program, or an `Observer`, and these keyword arguments:

    files       paths of more files of the program; the text may then be left out
    constants   as `-c` in clingo: {"n": 8}
    weights     {"a": 0.9} for a probability, {"a": (2, 1)} for when true and when false, or a file; not for `solve`
    evidence    {"a": True, "b": False}, or ["a", "not b"]
    time_limit  seconds, after which the work stops and `TimeoutError` is raised

docs/python.md has the others. Calls release the GIL, and Ctrl-C stops them.
"""

from __future__ import annotations

import sys
from concurrent.futures import Executor
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native, _parts
from ._answers import Answers, AnswerSet
from ._compiled import Compiled, ranked, samples
from ._errors import Error, InputError, LimitError, NoAnswerSetError, ProgramWarning, ToolError
from ._estimates import Estimate, as_number, as_probabilities
from ._explanation import Citation, Explanation
from ._observer import Observer
from ._settings import (
    NO_QUESTION,
    Call,
    Evidence,
    Explaining,
    Question,
    ReadingAndAsking,
    ReadingAndSearching,
    Totalling,
    literals,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "AnswerSet",
    "Answers",
    "Citation",
    "Compiled",
    "Error",
    "Estimate",
    "Explanation",
    "InputError",
    "LimitError",
    "NoAnswerSetError",
    "Observer",
    "ProgramWarning",
    "ToolError",
    "compile",
    "count",
    "most_probable",
    "query",
    "sample",
    "solve",
    "why",
]
__version__ = _native.VERSION

if sys.executable:
    _native.set_python(sys.executable)


def solve(text: str | Observer | None = None, **arguments: Unpack[ReadingAndSearching]) -> Answers:
    """The answer sets, each found when it is asked for. With an objective they get better, and the last is optimal.

    `models`, `opt_mode`, `bound`, `enum_mode`, `solver` and `seed` are as on the command line, but the default is all
    answer sets. The time limit counts from this call.

    >>> sorted(map(sorted, solve("1 { p(1..n) } 1.", constants={"n": 2})))
    [['p(1)'], ['p(2)']]
    >>> *_, best = solve("a; b. :~ a. [3] :~ b. [2]")
    >>> best
    AnswerSet(['b'], costs=(2,))
    """
    call = Call(arguments, ReadingAndSearching)
    if isinstance(text, Observer):
        # Its steps are one program.
        program = _native.Program(call.source(text), call.question(), call.methods(), call.watch)
        return Answers(program.solve(NO_QUESTION, call.search(), call.watch), call)
    search = _native.Answers(call.source(text), call.question(), call.methods(), call.search(), call.watch)
    return Answers(search, call)


def count(
    text: str | Observer | None = None,
    *,
    executor: Executor | None = None,
    parts: int = _parts.DEFAULT_PARTS,
    part: tuple[int, int] | None = None,
    **arguments: Unpack[Totalling],
) -> int | Fraction:
    """The number of answer sets, or as a `Fraction` the sum of their weights.

    With `approximate=True`, or a tolerance, it may be an `Estimate`. An `executor` gets so many `parts` to count.
    `part=(3, 16)` counts just one here.

    >>> count("{ p(1..100) }.") == 2**100
    True
    >>> count("1 { a; b }.", weights={"a": 0.9, "b": 0.5})
    Fraction(19, 20)
    >>> count("{ p(1..9) } 2. #maximize { 1,X : p(X) }.", opt_mode="optN")
    36
    """
    with Call(arguments, Totalling) as call:
        if executor is None:
            return as_number(*_read(text, call, only_relevant=True, part=part).count(NO_QUESTION, call.watch))
        if part is not None:
            raise ValueError("give only one of executor and part")
        return _parts.count(call.source(text), call, executor, parts)


def query(
    text: str | Observer | None = None,
    *,
    executor: Executor | None = None,
    parts: int = _parts.DEFAULT_PARTS,
    **arguments: Unpack[Totalling],
) -> dict[str, Any]:
    """The probability of each argument of `query/1`, or else of each shown symbol, as a `float`.

    `approximate`, `executor` and `parts` are as for `count`. With the first, each may be an `Estimate`.

    >>> query("0.2::rain. 0.5::hose. wet :- rain. wet :- hose. query(wet).", evidence={"hose": False})
    {'wet': 0.2}
    """
    with Call(arguments, Totalling) as call:
        if executor is not None:
            return _parts.query(call.source(text), call, executor, parts)
        return as_probabilities(_read(text, call, with_queries=True, only_relevant=True).query(NO_QUESTION, call.watch))


def most_probable(
    text: str | Observer | None = None, n: int = 1, **arguments: Unpack[ReadingAndAsking]
) -> list[tuple[AnswerSet, Fraction]]:
    """The `n` answer sets of the greatest weight, or with 0 all, best first. Each comes with its weight, to 13 digits.

    >>> most_probable("0.1::a. 0.2::b. c :- a. c :- b. evidence(c).")
    [(AnswerSet(['b', 'c']), Fraction(9, 50))]
    """
    with Call(arguments, ReadingAndAsking) as call:
        return ranked(_read(text, call, with_queries=True), NO_QUESTION, n, call)


def sample(
    text: str | Observer | None = None, n: int = 1, *, seed: int | None = None, **arguments: Unpack[ReadingAndAsking]
) -> list[AnswerSet]:
    """`n` independent answer sets: uniform, or in proportion to their weights.

    >>> [len(answer) for answer in sample("2 { p(1..9) } 2.", 3)]
    [2, 2, 2]
    """
    with Call(arguments, ReadingAndAsking) as call:
        return samples(_read(text, call, with_queries=True), NO_QUESTION, n, seed, call)


def why(
    text: str | Observer | None = None,
    atom: object = None,
    *,
    given: Evidence | None = None,
    **arguments: Unpack[Explaining],
) -> Explanation:
    """Why there is no answer set with the `given` literals, or why `atom`, such as "a" or "not a", holds in one.

    `given` is another name for `evidence`. At the time limit the result has the smallest conflict so far, if any.

    >>> why("{ a }. b :- a, c. c. #show b/0.", "b")
    This answer set has `b`:
    b
    <BLANKLINE>
    b  by <text>:1: b :- a, c.
      a  chosen by <text>:1: { a }.
      c  fact at <text>:1
    """
    with Call(arguments, Explaining) as call:
        question, asked = call.question(Question([], literals(given))), None if atom is None else str(atom)
        return Explanation(*_native.why(call.source(text), question, asked, call.methods(), call.search(), call.watch))


def compile(text: str | Observer | None = None, **arguments: Unpack[ReadingAndAsking]) -> Compiled:
    """Grounds and compiles a program, for a SAT solver or for many questions.

    >>> from pysat.solvers import Solver
    >>> cnf = compile("a :- not b. b :- c. c :- b.")
    >>> with Solver(bootstrap_with=cnf.clauses) as solver:
    ...     solver.solve() and cnf.decode(solver.get_model())
    AnswerSet(['a'])
    """
    with Call(arguments, ReadingAndAsking) as call:
        program = _native.Program(call.source(text), NO_QUESTION, call.counting_methods(), call.watch, is_reused=True)
        return Compiled(program, call.question(), call)


def _read(text: str | Observer | None, call: Call, **how: Any) -> _native.Program:
    return _native.Program(call.source(text), call.question(), call.counting_methods(), call.watch, **how)
