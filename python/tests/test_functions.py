"""The functions, their arguments and their errors."""

import doctest
import itertools
import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import clingo
import pytest
from pysat.solvers import Solver

import tocsat

EXAMPLES = Path(__file__).parents[2] / "examples"
TOCSAT = Path(sys.executable).with_name("tocsat")


def listed(answers):
    return sorted(" ".join(sorted(answer)) for answer in answers)


@pytest.mark.parametrize("module", [tocsat, tocsat._compiled, tocsat._estimates, tocsat._explanation, tocsat._observer])
def test_the_examples_in_the_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_manual(page, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    result = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert result.attempted > 0 and result.failed == 0


def test_solve_is_lazy():
    answers = tocsat.solve("{ p(1..200) }.")
    assert len(set(itertools.islice(answers, 50))) == 50
    answers.close()
    assert next(answers, None) is None


def test_solve_has_each_mode():
    text = "1 { a; b; c }. d. :~ a. [1,a] :~ b. [1,b] :~ c. [2]"
    assert listed(answer for answer in tocsat.solve(text, opt_mode="optN") if answer.optimal) == ["a d", "b d"]
    assert sorted(answer.costs for answer in tocsat.solve(text, opt_mode="enum", bound=[2])) == [(1,), (1,), (2,), (2,)]
    assert list(tocsat.solve(text, opt_mode="ignore", enum_mode="cautious", solver="varisat"))[-1] == {"d"}
    assert len(list(tocsat.solve("{ a; b; c }. #show a/0.", project=True, verify=True))) == 2
    assert listed(tocsat.solve("{ a; b }.", evidence={"a": True})) == ["a", "a b"]
    assert list(tocsat.solve("a. :- a.")) == []


def test_an_incremental_program_is_solved_step_by_step():
    plan = next(tocsat.solve(files=EXAMPLES / "hanoi.lp", constants={"n": 3}))
    assert len(plan) == 7
    assert tocsat.count(files=[EXAMPLES / "hanoi.lp"], constants={"imax": 8}) == 1


def test_counts_are_exact_and_have_their_types():
    assert repr(tocsat.count(files=EXAMPLES / "reliability.lp", constants={"n": 6})) == "140386491543732211"
    assert repr(tocsat.count("{ a }.", weights={"a": (2, 1)})) == "Fraction(3, 1)"
    assert tocsat.count("{ a; b }. :- not a.", weights={"a": 0.1, clingo.Function("b"): "1/3"}) == Fraction(1, 10)
    weighted = tocsat.count(files=EXAMPLES / "reliability.lp", weights=EXAMPLES / "reliability.weights")
    assert weighted == Fraction("0.886")
    assert tocsat.count("{ p(1..20000) }.") == 2**20000


def test_a_weighted_count_stays_exact_when_the_counter_that_the_package_brings_gives_it():
    weights = {f"p({n})": Fraction(1, n + 2) for n in range(1, 5)}
    statistics = {}
    found = tocsat.count("1 { p(1..4) }.", weights=weights, method="counter", statistics=statistics)
    assert (found, statistics["count"]["by"]) == (Fraction(2, 3), "pyganak")


def test_the_most_probable_come_best_first():
    text = "0.1::a. 0.2::b. c :- a. c :- b."
    expected = [({"b", "c"}, Fraction("0.18")), ({"a", "c"}, Fraction("0.08")), ({"a", "b", "c"}, Fraction("0.02"))]
    assert tocsat.most_probable(text, 0, evidence="c") == expected
    assert tocsat.compile(text).most_probable(2, evidence="c") == expected[:2]
    with pytest.raises(ValueError, match="negative"):
        tocsat.most_probable(text, -1)


def test_questions_can_be_about_the_optimal_answer_sets():
    text = "1 { a; b; c }. :~ a. [1,a] :~ b. [1,b] :~ c. [2]"
    assert tocsat.query(text, opt_mode="optN") == {"a": 0.5, "b": 0.5, "c": 0}
    assert set(tocsat.sample(text, 50, seed=1, opt_mode="optN")) == {frozenset("a"), frozenset("b")}
    compiled = tocsat.compile(text, opt_mode="optN")
    assert (compiled.count(), compiled.count(evidence="c")) == (2, 1)
    with pytest.raises(ValueError, match="optN, ignore"):
        tocsat.count(text, opt_mode="enum")


def test_text_and_files_make_one_program(tmp_path):
    (tmp_path / "my instance.lp").write_text("n(1..3).")
    assert tocsat.count("{ p(X) : n(X) }.", files=[tmp_path / "my instance.lp"]) == 8


@pytest.mark.parametrize("evidence", ["not h(1)", ["not h(1)"], {"h(1)": False}, [(clingo.parse_term("h(1)"), False)]])
def test_evidence_has_several_forms_and_can_name_a_hidden_atom(evidence):
    text = "{ p(1..2) }. h(X) :- p(X). #show p/1."
    assert tocsat.query(text, evidence=evidence) == {"p(1)": 0, "p(2)": 0.5}
    assert tocsat.compile(text).query(evidence=evidence) == {"p(1)": 0, "p(2)": 0.5}


def test_samples_follow_the_weights_and_the_seed():
    drawn = tocsat.sample("{ a }.", 2000, weights={"a": 0.9}, seed=1)
    assert 1740 < Counter(drawn)[frozenset("a")] < 1860
    assert drawn == tocsat.sample("{ a }.", 2000, weights={"a": 0.9}, seed=1)
    assert pickle.loads(pickle.dumps(tocsat.AnswerSet("a", [3]))).costs == (3,)


@pytest.mark.parametrize("solver_name", ["minisat22", "glucose4", "cadical195"])
@pytest.mark.parametrize(
    "text",
    [
        "{ e(1..3,1..3) }. r(1). r(Y) :- r(X), e(X,Y). :- not r(3). #show e/2.",
        "{ a; b; c }.",
        "{ p(1..4) }. :- p(2), p(3).",
    ],
)
def test_pysat_finds_each_answer_set_once(text, solver_name):
    cnf = tocsat.compile(text, unique=True)
    with Solver(solver_name, bootstrap_with=cnf.clauses) as solver:
        assert listed(map(cnf.decode, solver.enum_models())) == listed(tocsat.solve(text))
    telling = [clause for clause in cnf.clauses if clause[0] != -clause[-1]]
    assert f"p cnf {cnf.var_count} {len(telling)}\n" in cnf.dimacs()
    with pytest.raises(tocsat.InputError, match="does not satisfy"):
        cnf.decode([-1])


def test_a_compiled_program_is_not_compiled_again():
    network = tocsat.compile(files=EXAMPLES / "backbone.lp", weights={"up(rome,athens)": 0.5})
    network.query()
    for arguments in [{"weights": {"up(rome,athens)": 1}}, {"evidence": "not up(paris,lyon)"}]:
        statistics = {}
        found = network.query(statistics=statistics, **arguments)
        assert statistics["prepared"] == {"circuit": "kept"} and set(statistics["seconds"]) == {"count", "total"}
        anew = tocsat.query(files=EXAMPLES / "backbone.lp", **{"weights": {"up(rome,athens)": 0.5}, **arguments})
        assert found == pytest.approx(anew, rel=1e-11)
    assert network.query(evidence="reach(rome)")["reach(athens)"] == 0.5


def test_a_compiled_program_reads_queries_as_the_functions_do():
    text = "{ a; b }. query(a). evidence(b). #external e. [free]"
    compiled = tocsat.compile(text + " #show a/0.")
    assert (compiled.count(), compiled.query()) == (tocsat.count(text), tocsat.query(text)) == (8, {"a": 0.5})
    assert compiled.count(evidence="e") == 4 == len(list(compiled.solve(evidence="e")))


def test_a_compiled_program_takes_a_query_with_variables():
    text = "{ p(1..2); q }. query(p(_))."
    assert tocsat.compile(text).query() == tocsat.query(text) == {"p(1)": 0.5, "p(2)": 0.5}


def test_a_later_weight_replaces_one_from_a_file_that_is_read_once(tmp_path):
    path = tmp_path / "weights"
    path.write_text("p(1, 2) 0.2")
    compiled = tocsat.compile("{ p(1,2) }.", weights=path)
    assert compiled.query(weights=path) == {"p(1,2)": 0.2}
    path.unlink()
    assert (compiled.query(), compiled.query(weights={"p( 1,2)": 0.9})) == ({"p(1,2)": 0.2}, {"p(1,2)": 0.9})


@pytest.mark.parametrize("text", ["0.2::up(X) :- l(X). l(1).", "0.2::up(1) :- l. l.", "0.2::up(1). #show up(X):up(X)."])
def test_a_weight_replaces_a_probability_however_the_rule_is_ground(text):
    found = tocsat.count(text, weights={"up(1)": 0.9}, evidence="up(1)")
    assert found == Fraction(9, 10)


def test_questions_need_no_cnf():
    compiled = tocsat.compile("5 { p(1..10) } 5.", max_clauses=3)
    assert compiled.count() == 252
    with pytest.raises(tocsat.LimitError):
        _ = compiled.clauses


@pytest.mark.parametrize("function", [tocsat.solve, tocsat.count, tocsat.query, tocsat.sample, tocsat.compile])
def test_bad_input_names_its_file_and_line(function, tmp_path):
    with pytest.raises(tocsat.InputError, match="unsafe") as caught:
        function("a.\n\np(X).")
    assert (caught.value.file, caught.value.line) == ("<text>", 3)
    (tmp_path / "p.aspif").write_text("asp 1 0 0\n1 0 1\n0\n")
    with pytest.raises(tocsat.InputError) as caught:
        function(files=tmp_path / "p.aspif")
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "p.aspif"), 2)
    with pytest.raises(FileNotFoundError):
        function(files="missing.lp")
    with pytest.raises(TypeError, match="time_limt"):
        function("a.", time_limt=1)


def test_wrong_questions_are_errors():
    for weights in [{"typo": 0.5}, {"a": 1.5}, {"a": float("nan")}, {"a": (1, 2, 3)}]:
        with pytest.raises(tocsat.InputError):
            tocsat.count("{ a }.", weights=weights)
    for function in [tocsat.query, tocsat.sample]:
        with pytest.raises(tocsat.NoAnswerSetError):
            function("a.", evidence={"a": False})
    with pytest.raises(ValueError, match="optN"):
        tocsat.solve("a.", opt_mode="best")


def test_messages_are_warnings_and_nothing_is_printed(capfd):
    with pytest.warns(tocsat.ProgramWarning, match="typo"):
        tocsat.count("p(1..2) :- typo.")
    assert capfd.readouterr() == ("", "")


def test_the_command_needs_nothing_on_the_path():
    run = subprocess.run([TOCSAT, "solve", "0", "-V0"], input="p(1..2).", env={}, text=True, capture_output=True)
    assert (run.returncode, run.stdout, run.stderr) == (30, "p(1) p(2)\nSATISFIABLE\n", "")


def test_the_picture_in_the_readme_is_that_of_the_example(tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "importance.py", tmp_path / "new.svg"], check=True)
    assert (tmp_path / "new.svg").read_text() == (EXAMPLES.parent / "docs" / "importance.svg").read_text()


def test_the_language_is_named_or_told_from_the_file(tmp_path):
    text = "0.3::snow. 0.4::strike. late :- snow ; strike. query(late)."
    (tmp_path / "late.pl").write_text(text)
    assert tocsat.query(text, language="problog") == tocsat.query(files=tmp_path / "late.pl") == {"late": 0.58}
    with pytest.warns(tocsat.ProgramWarning, match="in a body means"):
        assert tocsat.query(text) == {"late": 0.12}
    with pytest.raises(ValueError, match="language"):
        tocsat.query(text, language="prolog")


def test_a_weight_replaces_the_probability_of_a_problog_clause():
    text = "0.2::fails(X). both :- fails(pump), fails([1, 2]). query(both)."
    assert tocsat.query(text, language="problog", weights={"fails([1,2])": 0.5}) == {"both": 0.1}
    with pytest.warns(tocsat.ProgramWarning, match="called for"):
        assert tocsat.compile(text, language="problog").query(weights={"fails(pump)": 1}) == {"both": 0.2}
