from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn, TypeVar, final

from typing_extensions import Self

from ._settings import Methods, Question, Search, Source

__all__ = ["VERSION", "Answers", "Clauses", "Program", "Watch", "command_line", "set_python"]

_Answer = tuple[list[str], list[int], bool]
_Sample = TypeVar("_Sample")

VERSION: str

def set_python(interpreter: str) -> None: ...
def command_line(words: list[str]) -> NoReturn: ...

@final
class Watch:
    def __new__(
        cls, seconds: float | None, threads: int, listener: Callable[[bool, str], None], with_statistics: bool
    ) -> Self: ...
    def statistics(self) -> str | None: ...

@final
class Answers:
    def __new__(cls, source: Source, question: Question, methods: Methods, search: Search, watch: Watch) -> Self: ...
    def next(self) -> _Answer | None: ...
    def close(self) -> None: ...

@final
class Clauses:
    def var_count(self) -> int: ...
    def lists(self) -> list[list[int]]: ...
    def dimacs(self) -> bytes: ...
    def decode(self, model: list[int]) -> _Answer: ...

@final
class Program:
    def __new__(
        cls,
        source: Source,
        question: Question,
        methods: Methods,
        watch: Watch,
        *,
        with_queries: bool = False,
        is_reused: bool = False,
        only_relevant: bool = False,
    ) -> Self: ...
    def count(self, question: Question, watch: Watch) -> tuple[Fraction, bool, bool]: ...
    def query(self, question: Question, watch: Watch) -> list[tuple[str, float]]: ...
    def sample(
        self, question: Question, n: int, seed: int, make: Callable[[list[str]], _Sample], watch: Watch
    ) -> list[_Sample]: ...
    def solve(self, question: Question, search: Search, watch: Watch) -> Answers: ...
    def clauses(self, question: Question, watch: Watch) -> Clauses: ...
