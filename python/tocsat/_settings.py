"""The keyword arguments of the public functions, and the plain objects that the native part reads them from."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypedDict

from . import _native
from ._errors import InputError, ProgramWarning
from ._observer import NAME, Observer

Path = str | os.PathLike[str]
Number = float | Fraction | Decimal | str
# A key is the text of a symbol, or a `clingo.Symbol`.
Weights = Mapping[Any, Number | tuple[Number, Number]] | Path
Evidence = Mapping[Any, bool] | Iterable[Any] | str

TEXT_NAME = "<text>"
DEFAULT_TOLERANCE = 0.1


class Running(TypedDict, total=False):
    """The arguments of every call."""

    evidence: Evidence | None
    time_limit: float | None
    threads: int
    on_progress: Callable[[str], object] | None
    statistics: dict[str, Any] | None


class Asking(Running, total=False):
    """Those of a question that counts."""

    weights: Weights | None


class Searching(Running, total=False):
    """Those of a search."""

    models: int
    opt_mode: Literal["opt", "optN", "enum", "ignore"]
    bound: Sequence[int]
    enum_mode: Literal["auto", "brave", "cautious", "domRec"]
    minimal: bool
    maximal: bool
    heuristic: Literal["Domain"] | None
    dom_mod: str
    solver: str
    seed: int


class Reading(TypedDict, total=False):
    """Those of a call that reads a program."""

    files: Iterable[Path] | Path
    constants: Mapping[str, object] | None
    grounder: str | None
    language: Literal["clingo", "problog"] | None
    project: bool
    unique: bool
    verify: bool
    ranking: Literal["auto", "unary", "binary", "elimination"]
    pb: Literal["auto", "sequential", "totalizer", "adder"]
    max_clauses: int | None
    method: Literal["tables", "dpll", "sweep", "enumeration", "counter", "sampling", "hashing"] | None
    counter: str | None
    max_memory: int | None


class ReadingAndAsking(Reading, Asking, total=False):
    opt_mode: Literal["optN", "ignore"]


class Totalling(ReadingAndAsking, total=False):
    """Those of `count` and `query`."""

    approximate: bool | float
    confidence: float
    seed: int | None


class ReadingAndSearching(Reading, Searching, total=False):
    pass


class Explaining(Running, total=False):
    """Those of `why`."""

    files: Iterable[Path] | Path
    constants: Mapping[str, object] | None
    grounder: str | None
    language: Literal["clingo", "problog"] | None
    solver: str
    seed: int


class Source(NamedTuple):
    texts: list[tuple[str, str]]
    files: list[str]
    constants: list[tuple[str, str]]
    atom_names: list[tuple[int, str]]
    grounder: str | None
    language: str | None


class Question(NamedTuple):
    # Symbols with their weights, and files with their content. Of several weights for one symbol, the last counts.
    weights: list[tuple[str, Fraction, Fraction] | tuple[str, bytes]]
    evidence: list[str]


class Methods(NamedTuple):
    project: bool = False
    unique: bool = False
    verify: bool = False
    ranking: str = "auto"
    pb: str = "auto"
    max_clauses: int | None = None
    method: str | None = None
    counter: str | None = None
    max_memory: int | None = None
    only_optimal: bool = False
    tolerance: float | None = None
    confidence: float = 0.95
    estimate_seed: int = 0


class Search(NamedTuple):
    models: int = 0
    opt_mode: str = "opt"
    bound: Sequence[int] = ()
    enum_mode: str = "auto"
    solver: str = "auto"
    seed: int = 0
    minimal: bool = False
    maximal: bool = False
    heuristic: str | None = None
    dom_mod: str = "no"


NO_QUESTION = Question([], [])


class Call:
    """The keyword arguments of one call. Its time limit counts from now."""

    def __init__(self, arguments: Mapping[str, Any], kind: type) -> None:
        for name in arguments.keys() - kind.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {name!r}")
        self._arguments = arguments
        self.time_limit: float | None = arguments.get("time_limit")
        self.threads: int = arguments.get("threads", 0)
        with_statistics = arguments.get("statistics") is not None
        self.watch = _native.Watch(self.time_limit, self.threads, _Listener(arguments), with_statistics)

    def __enter__(self) -> Call:
        return self

    def __exit__(self, *_: object) -> None:
        self.report()

    def report(self) -> None:
        if statistics := self.watch.statistics():
            self._arguments["statistics"].update(json.loads(statistics))

    def source(self, program: str | Observer | None) -> Source:
        files = self._arguments.get("files") or []
        files = [os.fspath(path) for path in ([files] if isinstance(files, str | os.PathLike) else files)]
        constants = [(name, str(value)) for name, value in (self._arguments.get("constants") or {}).items()]
        if isinstance(program, Observer):
            aspif, steps = program._aspif()
            horizon = [("imax", str(steps))] if steps > 1 else []
            return Source([(NAME, aspif)], files, constants + horizon, program._atom_names(), None, None)
        if not isinstance(program, str) and (program is not None or not files):
            raise TypeError("give the text of a program, an Observer, or paths as files=")
        texts = [] if program is None else [(TEXT_NAME, program)]
        return Source(texts, files, constants, [], self._arguments.get("grounder"), self._arguments.get("language"))

    def question(self, base: Question = NO_QUESTION) -> Question:
        """A weight takes the place of the one that `base` has for its symbol. All else is added."""
        weights: Weights = self._arguments.get("weights") or {}
        evidence = base.evidence + literals(self._arguments.get("evidence"))
        if isinstance(weights, Mapping):
            return Question([*base.weights, *(_weight(str(key), value) for key, value in weights.items())], evidence)
        with open(os.fspath(weights), "rb") as file:
            return Question([*base.weights, (os.fspath(weights), file.read())], evidence)

    def methods(self) -> Methods:
        return Methods(**self._among(Methods._fields))

    def counting_methods(self) -> Methods:
        mode = self._arguments.get("opt_mode", "ignore")
        if mode not in ("optN", "ignore"):
            raise ValueError(f"opt_mode is {mode!r}, but must be one of optN, ignore")
        approximate = self._arguments.get("approximate", False)
        tolerance = DEFAULT_TOLERANCE if approximate is True else None if approximate is False else approximate
        seed = seed_or_random(self._arguments.get("seed"))
        return self.methods()._replace(only_optimal=mode == "optN", tolerance=tolerance, estimate_seed=seed)

    def search(self) -> Search:
        return Search(**self._among(Search._fields))

    def _among(self, names: Sequence[str]) -> dict[str, Any]:
        return {name: value for name, value in self._arguments.items() if name in names}


class _Listener:
    """Makes a warning of each note and each message of the grounder, once."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        self._on_progress = arguments.get("on_progress")
        self._given: set[str] = set()

    def __call__(self, is_progress: bool, text: str) -> None:
        if is_progress:
            if self._on_progress:
                self._on_progress(text)
        elif text not in self._given and not text.startswith("verified: "):
            self._given.add(text)
            warnings.warn(text.removeprefix("warning: ").removeprefix("note: "), ProgramWarning, stacklevel=3)


def _weight(symbol: str, weight: Number | tuple[Number, Number]) -> tuple[str, Fraction, Fraction]:
    def exact(number: object) -> Fraction:
        # 0.1 means a tenth, and not the float that is nearest to it.
        return Fraction(number) if isinstance(number, int | Fraction) else Fraction(str(number))

    try:
        if isinstance(weight, tuple | list):
            when_true, when_false = weight
            return symbol, exact(when_true), exact(when_false)
        return symbol, exact(weight), 1 - exact(weight)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"`{symbol}`: {weight!r} is neither a probability nor a pair of weights") from None


def seed_or_random(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8), "big") if seed is None else seed % 2**64


def literals(evidence: Evidence | None) -> list[str]:
    if isinstance(evidence, str):
        return [evidence]
    pairs = evidence.items() if isinstance(evidence, Mapping) else (_pair(item) for item in evidence or ())
    texts = []
    for symbol, value in pairs:
        if value not in (True, False):
            raise InputError(f"`{symbol}`: evidence is True or False, and not {value!r}")
        texts.append(str(symbol) if value else f"not {symbol}")
    return texts


def _pair(item: Any) -> tuple[Any, Any]:
    """clingo's assumptions are pairs of a symbol and a value."""
    return item if isinstance(item, tuple) else (item, True)
