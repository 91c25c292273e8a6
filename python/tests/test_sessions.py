"""Many calls in one process: the warm solver, the resident grounder, forks and limits."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import tocsat

BIKE = "1 { frame(city;road) } 1. { basket; bell }. :- frame(road), basket."


def residents():
    """They leave their parent, so they are known by a mark in their environment."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if b"TOCSAT_TEST_MARK" in (process / "environ").read_bytes():
                found.append(process.name)
        except OSError:
            pass
    return found


def run_python(script):
    environment = {**os.environ, "TOCSAT_TEST_MARK": "1"}
    return subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=60)


def test_a_compiled_program_keeps_its_solver_and_names_the_evidence_to_blame():
    bike = tocsat.compile(BIKE)
    assert next(bike.solve(evidence="basket")) >= {"frame(city)"}
    statistics = {}
    answers = bike.solve(evidence={"bell": True, "basket": True, "frame(city)": False}, statistics=statistics)
    assert (answers.core, list(answers), answers.core) == (None, [], ["basket", "not frame(city)"])
    assert "analyse" not in statistics.get("seconds", {})
    with pytest.raises(tocsat.InputError, match="names no atom"):
        bike.solve(evidence="horn")


def test_an_added_constraint_holds_for_every_later_question():
    bike = tocsat.compile(BIKE, unique=True)
    earlier, clauses = bike.solve(), bike.clauses
    assert next(earlier) and bike.count() == 6
    bike.add_constraint({"bell": False, "frame(city)": True})
    assert (len(list(bike.solve())), bike.count(), len(list(earlier))) == (4, 4, 5)
    assert bike.query()["bell"] == 0.75 and bike.clauses != clauses
    bike.add_constraint([])
    answers = bike.solve(evidence="bell")
    assert (list(answers), answers.core) == ([], [])


def test_heuristics_and_minimal_answer_sets():
    text = "{ a; b; c }. :- not a, not b. :- not a, not c."
    minimal = [{"a"}, {"b", "c"}]
    assert sorted(tocsat.solve(text, minimal=True), key=len) == minimal
    assert list(tocsat.compile(text).solve(maximal=True, evidence="not b")) == [{"a", "c"}]
    assert sorted(tocsat.solve(text, heuristic="Domain", dom_mod="false,show", enum_mode="domRec"), key=len) == minimal
    assert next(tocsat.compile(text + " #heuristic b. [1,true]").solve(heuristic="Domain")) >= {"b"}
    with pytest.raises(ValueError, match="only one"):
        tocsat.solve(text, minimal=True, maximal=True)


def test_one_grounder_serves_many_calls_and_ends_with_its_client(tmp_path):
    for name, size in [("first", 2), ("second", 3)]:
        (tmp_path / name).mkdir()
        (tmp_path / name / "n.lp").write_text(f"n(1..{size}).")
    outcome = run_python(f"""
import os, sys, tocsat
sys.path.insert(0, {str(Path(__file__).parent)!r})
from test_sessions import residents
seen = set()
for name in ["first", "second", "first"]:
    os.chdir(os.path.join({str(tmp_path)!r}, name))
    print(tocsat.count('#include "n.lp". {{ p(X) : n(X) }}.'))
    seen |= set(residents()) - {{str(os.getpid())}}
print(len(seen))
try:
    tocsat.count("p(0). p(X+1) :- p(X).", time_limit=0.3)
except TimeoutError:
    print(len(residents()), tocsat.count("{{ p(1..4) }}."))
""")
    assert outcome.stdout.split() == ["4", "8", "4", "1", "1", "16"], outcome.stderr
    for _ in range(500):
        if residents():
            time.sleep(0.01)
    assert not residents()


def test_a_fork_can_use_all_but_a_search_that_was_running():
    outcome = run_python("""
import os, tocsat
program = tocsat.compile("{ p(1..3) }.")
answers = program.solve()
next(answers)
if os.fork() == 0:
    try:
        next(answers)
    except RuntimeError as error:
        print("fork" in str(error))
    del answers
    print(len(list(program.solve())), tocsat.count("{ p(1..2) }."), flush=True)
    os._exit(0)
os.wait()
print(len(list(answers)), tocsat.count("{ p(1..4) }."))
""")
    assert outcome.stdout.split() == ["True", "8", "4", "7", "16"], outcome.stderr


def test_a_cnf_that_the_memory_limit_cannot_hold_raises():
    outcome = run_python("""
import resource, tocsat
resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))
try:
    next(tocsat.solve("4000 { p(1..8000) }.", pb="sequential", threads=2))
except tocsat.LimitError as error:
    print(error)
""")
    assert "out of memory: the CNF would take" in outcome.stdout, outcome.stderr
