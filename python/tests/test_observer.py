"""A `clingo.Control` that the user grounds."""

import clingo
import clingo.ast
import pytest

import tocsat

PROGRAM = """
f. { a; b; c }. h :- a, 2 { b; c; f }. -d :- not a. x; y :- h. x :- y. y :- x.
#external e. z :- e. #edge (1,2) : a. #edge (2,1) : c. :~ b. [2@1]
#show a/0. #show f/0. #show z/0. #show x/0. #show t("é") : b.
"""


def observed(text, *flags):
    control = clingo.Control(["0", "--opt-mode=enum", *flags])
    observer = tocsat.Observer(control)
    control.add("base", [], text)
    control.ground([("base", [])])
    return control, observer


def assert_same(control, observer):
    found = [(sorted(answer), list(answer.costs)) for answer in tocsat.solve(observer, opt_mode="enum")]
    with control.solve(yield_=True) as models:
        expected = [(sorted(map(str, model.symbols(shown=True))), model.cost) for model in models]
    assert sorted(found) == sorted(expected) != []


def test_it_has_clingos_answers_after_each_change():
    control, observer = observed(PROGRAM)
    assert_same(control, observer)
    control.assign_external(clingo.Function("e"), True)
    assert_same(control, observer)
    control.add("more", ["k"], "{ m(k) } :- h. #show m/1.")
    control.ground([("more", [clingo.Number(1)])])
    control.release_external(clingo.Function("e"))
    control.release_external(clingo.Function("unknown"))
    assert_same(control, observer)


def test_hidden_atoms_can_have_weights_and_evidence():
    _, observer = observed("f. { a; b }. h :- a, b. query(h). #show a/0.")
    assert tocsat.count(observer, evidence={"h": False, "f": True}) == 3
    assert tocsat.compile(observer).query(weights={"b": 0.2}) == {"h": 0.1}


def test_a_rewritten_program_counts():
    class Rename(clingo.ast.Transformer):
        def visit_Function(self, node):
            return node.update(name=node.name + "_new")

    control, observer = clingo.Control(), tocsat.Observer()
    control.register_observer(observer, replace=True)
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_string("{ p(1) }.", lambda statement: builder.add(Rename()(statement)))
    control.ground([("base", [])])
    assert tocsat.query(observer) == {"p_new(1)": 0.5}


def test_what_it_cannot_see_whole_is_refused():
    control, observer = observed("#theory t { x {}; &a/0 : x, any }. &a { 1 }. b.")
    with pytest.raises(tocsat.InputError, match="theory"):
        tocsat.count(observer)
    with pytest.raises(tocsat.InputError, match="already"):
        tocsat.Observer(control)
    late = tocsat.Observer()
    control.register_observer(late)
    control.add("more", [], "c.")
    control.ground([("more", [])])
    with pytest.raises(tocsat.InputError, match="too late"):
        tocsat.count(late)
