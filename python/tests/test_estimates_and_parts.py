"""Estimates, and counts that are spread over an executor."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import tocsat

EXAMPLES = Path(__file__).parents[2] / "examples"
FREE_ATOMS = "{ a(1..12) }. { free(1..9) }. :- a(1), a(2)."
WIDE = "{ e(X,Y) } :- X = 1..40, Y = X+1..40. r(1). r(Y) :- r(X), e(X,Y). r(X) :- r(Y), e(X,Y). :- not r(40)."


@pytest.mark.parametrize("method", ["sampling", "hashing"])
def test_each_estimator_counts_free_atoms_and_weights(method):
    found = tocsat.count(FREE_ATOMS, approximate=0.4, confidence=0.999, method=method, seed=1)
    assert found.low <= 3 * 2**19 <= found.high <= 1.4 * found and found.confidence == 0.999
    text = "0.9::a. 0.25::b. { c(1..8) }. d :- a. d :- b. :- not d. query(b)."
    found = tocsat.count(text, approximate=0.4, method=method, seed=2)
    assert found.low <= Fraction("0.925") * 256 <= found.high
    with pytest.warns(tocsat.ProgramWarning, match="normalised"):
        (found,) = tocsat.query(text, approximate=0.9, method=method, seed=3).values()
    assert found.low <= 0.25 / 0.925 <= found.high < 0.6


def test_an_estimate_is_a_number_and_an_exact_count_stays_one():
    found = tocsat.count(WIDE, approximate=True, seed=1)
    assert isinstance(found, tocsat.Estimate) and found.low <= 2**780 - 2**742 and found > 0.9 * 2.0**780
    assert "between" in repr(found) and pickle.loads(pickle.dumps(found)).high == copy.deepcopy(found).high
    assert type(tocsat.count("{ a; b }.", approximate=True)) is int


def test_the_time_limit_gives_the_interval_so_far():
    with pytest.warns(tocsat.ProgramWarning, match="before the interval was within the tolerance"):
        found = tocsat.count(
            FREE_ATOMS + ":- a(3..12).", approximate=1e-4, confidence=0.999, method="sampling", time_limit=3, seed=1
        )
    assert found.low <= 3 * 2**9 <= found.high


def test_parts_add_up():
    arguments = {"files": EXAMPLES / "reliability.lp", "constants": {"n": 4}}
    whole = tocsat.count(**arguments)
    assert sum(tocsat.count(part=(number, 3), **arguments) for number in (1, 2, 3)) == whole
    with ThreadPoolExecutor(2) as threads:
        assert tocsat.count(executor=threads, parts=5, **arguments) == whole
        asking = {"files": EXAMPLES / "backbone.lp", "evidence": {"up(milan,rome)": False}}
        assert tocsat.query(executor=threads, parts=4, **asking) == pytest.approx(tocsat.query(**asking), rel=1e-11)
        assert tocsat.count("{ a; b }. #project a.", project=True, executor=threads) == 2


class Spoilt(ThreadPoolExecutor):
    """Does something else for part 2."""

    def __init__(self, instead):
        super().__init__(1)
        self.instead = instead

    def submit(self, function, task, part):
        return (
            self.instead(super().submit, function, task, part) if part[0] == 2 else super().submit(function, task, part)
        )


def test_a_part_that_fails_hangs_or_differs_is_an_error():
    def of_other_text(submit, function, task, part):
        return submit(function, task._replace(source=task.source._replace(texts=[("other", "{ a }.")])), part)

    faults = [
        (lambda submit, *_: submit(lambda: 1 / 0), ZeroDivisionError, None),
        (lambda *_: Future(), TimeoutError, 1),
        (of_other_text, tocsat.ToolError, None),
    ]
    for instead, error, limit in faults:
        with Spoilt(instead) as executor, pytest.raises(error):
            tocsat.count("{ a; b; c }.", executor=executor, parts=3, time_limit=limit)


def test_processes_count_right_also_when_a_dask_worker_is_killed(tmp_path):
    command = [sys.executable, Path(__file__).with_name("on_processes.py"), EXAMPLES / "reliability.lp", tmp_path]
    count = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=300).stdout
    assert (tmp_path / "victim").exists() and count == "140386491543732211\n" * 2
