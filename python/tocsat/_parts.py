"""Spreading the parts of a count over an executor."""

from __future__ import annotations

import os
import time
import warnings
from concurrent.futures import FIRST_EXCEPTION, Executor, wait
from fractions import Fraction
from typing import NamedTuple

from . import _native
from ._errors import NoAnswerSetError, ProgramWarning, ToolError
from ._estimates import as_number
from ._settings import NO_QUESTION, Call, Methods, Question, Source

DEFAULT_PARTS = 16


class _Task(NamedTuple):
    """All that a worker gets. It grounds the program itself."""

    source: Source
    question: Question
    methods: Methods
    is_query: bool
    threads: int
    time_limit: float | None


class _Counted(NamedTuple):
    fingerprint: int
    value: Fraction
    is_weighted: bool
    # Those within the part, if they were asked for and it has any weight.
    marginals: dict[str, float]
    notes: list[str]


def _count_part(task: _Task, part: tuple[int, int]) -> _Counted:
    notes: list[str] = []

    def listen(is_progress: bool, text: str) -> None:
        # What a part's probabilities are normalised by says nothing of the whole.
        if not is_progress and "are normalised" not in text:
            notes.append(text)

    watch = _native.Watch(task.time_limit, task.threads, listen, False)
    program = _native.Program(
        task.source, task.question, task.methods, watch, with_queries=task.is_query, only_relevant=True, part=part
    )
    value, is_weighted, _ = program.count(NO_QUESTION, watch)
    marginals = program.query(NO_QUESTION, watch) if task.is_query and value else []
    probabilities = {symbol: probability for symbol, probability, _ in marginals}
    return _Counted(program.fingerprint(), value, is_weighted, probabilities, notes)


def _count_all(source: Source, call: Call, executor: Executor, parts: int, is_query: bool) -> list[_Counted]:
    """The result of every part, or else an error."""
    methods, started = call.counting_methods(), time.monotonic()
    if parts < 1:
        raise ValueError("there must be at least one part")
    if methods.tolerance is not None:
        raise ValueError("give only one of executor and approximate")
    source = source._replace(files=[os.path.abspath(path) for path in source.files])
    task = _Task(source, call.question(), methods, is_query, call.threads, call.time_limit)
    futures = []
    try:
        for number in range(1, parts + 1):
            futures.append(executor.submit(_count_part, task, (number, parts)))
        left = None if call.time_limit is None else max(0, started + call.time_limit - time.monotonic())
        done, open_ = wait(futures, left, FIRST_EXCEPTION)
        counted = [future.result() for future in futures if future in done]
        if open_:
            raise TimeoutError("the time limit was reached")
    finally:
        for future in futures:
            future.cancel()
    if len({part.fingerprint for part in counted}) > 1:
        raise ToolError("the workers have ground different programs; give all the same files, grounder and tocsat")
    for note in dict.fromkeys(note for part in counted for note in part.notes):
        warnings.warn(note.removeprefix("warning: ").removeprefix("note: "), ProgramWarning, stacklevel=4)
    return counted


def count(source: Source, call: Call, executor: Executor, parts: int) -> int | Fraction:
    counted = _count_all(source, call, executor, parts, is_query=False)
    total = sum((part.value for part in counted), Fraction())
    return as_number(total, counted[0].is_weighted, None)


def query(source: Source, call: Call, executor: Executor, parts: int) -> dict[str, float]:
    counted = [part for part in _count_all(source, call, executor, parts, is_query=True) if part.value]
    if not counted:
        raise NoAnswerSetError("the count is zero, so there are no probabilities")
    total = sum(part.value for part in counted)

    def probability(symbol: str) -> float:
        mean = sum(part.value * Fraction(part.marginals[symbol]) for part in counted) / total
        # Each term has 13 digits.
        return float(f"{float(mean):.12g}")

    return {symbol: probability(symbol) for symbol in counted[0].marginals}
