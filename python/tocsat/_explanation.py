"""The result of `why`."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from ._answers import AnswerSet


class Citation(NamedTuple):
    """One ground instance of a statement. A given literal, and a rule of an `Observer`, has only the `instance`."""

    file: str | None
    line: int | None
    statement: str | None
    instance: str


class Explanation:
    """Why there is no answer set, or why a literal holds in one. It prints as `tocsat why` does.

    answer_set  one that has the literals of the question, or `None` if there is a conflict
    conflict    the constraints, bounds and given literals that clash, or the rules of a loop through `not`
    minimal     whether each of those is known to be needed; it is, unless the time limit was reached
    rules       the instances that the conflict or the derivation rests on
    facts       the facts that it rests on
    reasons     the whole graph, as under `Reasons` in the JSON of docs/why.md
    dot         a picture, for Graphviz

    >>> import tocsat
    >>> tocsat.why("{ a }. b :- a. :- b.", given="a").conflict[0]
    Citation(file='<text>', line=1, statement=':- b.', instance=':- b.')
    """

    def __init__(self, text: str, as_json: str, dot: str) -> None:
        found = json.loads(as_json)
        self._text, self.dot = text.rstrip("\n"), dot
        self.answer_set = AnswerSet(found["Value"]) if "Value" in found else None
        self.conflict, self.rules, self.facts = (_citations(found[key]) for key in ("Conflict", "Rules", "Facts"))
        self.minimal: bool = found.get("Minimal", True)
        self.reasons: list[dict[str, Any]] = found["Reasons"]

    def __repr__(self) -> str:
        return self._text


def _citations(objects: list[dict[str, Any]]) -> list[Citation]:
    return [Citation(each.get("File"), each.get("Line"), each.get("Statement"), each["Instance"]) for each in objects]
