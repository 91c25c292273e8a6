"""`tocsat.why`."""

from pathlib import Path

import clingo
import pytest

import tocsat

ROTA = Path(__file__).parents[2] / "examples" / "rota.lp"


def test_a_conflict_has_its_statements_and_facts_and_prints_as_the_command_does():
    found = tocsat.why(files=ROTA)
    assert found.answer_set is None and found.minimal
    assert [citation.line for citation in found.conflict] == [2, 3, 3]
    assert {"off(ann,2).", "off(bob,2)."} <= {fact.instance for fact in found.facts}
    assert f"{ROTA}:3: :- work(N,D), off(N,D)." in str(found)
    assert found.dot.startswith("digraph")


def test_an_atom_is_explained_in_an_answer_set_with_the_given_literals():
    text = "{ a(1..n) }. b :- a(X)."
    found = tocsat.why(text, clingo.Function("b"), given={"a(1)": False}, evidence=["not a(3)"], constants={"n": 3})
    assert found.answer_set == {"a(2)", "b"} and not found.conflict
    assert [reason["Text"] for reason in found.reasons] == ["b", "a(2)"]
    assert tocsat.why(text, "not b", given="a(2)", constants={"n": 3}).answer_set is None


def test_an_observer_has_ground_rules():
    observer, control = tocsat.Observer(), clingo.Control()
    control.register_observer(observer)
    control.add("base", [], "{ a; b }. :- not a. :- a, not b. :- b.")
    control.ground([("base", [])])
    conflict = tocsat.why(observer).conflict
    assert len(conflict) == 3 and tocsat.Citation(None, None, None, ":- b.") in conflict


def test_faults_are_errors():
    with pytest.raises(tocsat.InputError, match="<text>:1"):
        tocsat.why("a :- .. b.")
    with pytest.raises(TypeError, match="weights"):
        tocsat.why("a.", weights={"a": 0.5})
