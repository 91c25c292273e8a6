"""Time limits, Ctrl-C and the GIL. These read Linux's /proc, to see that the work has ended."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import tocsat

# 15 pigeons in 14 holes, written so that only search can refute it.
HARD = """{ relax }. :- relax. { x(1..15,1..14) }. :- P = 1..15, not relax, not x(P,H) : H = 1..14.
:- x(P,H), x(Q,H), P < Q."""
ENDLESS_GROUNDING = "p(0). p(X+1) :- p(X)."
CALLS = {
    "solve": lambda **limit: list(tocsat.solve(HARD, **limit)),
    "varisat": lambda **limit: list(tocsat.solve(HARD, solver="varisat", **limit)),
    "count": lambda **limit: tocsat.count(HARD, **limit),
    "query": lambda **limit: tocsat.query(HARD, **limit),
    "sample": lambda **limit: tocsat.sample(HARD, **limit),
    "many samples": lambda **limit: tocsat.sample("{ p(1..100) }.", 10**9, **limit),
    "compiled": lambda **limit: tocsat.compile(HARD).count(**limit),
    "grounding": lambda **limit: tocsat.compile(ENDLESS_GROUNDING, **limit),
    "steps": lambda **limit: list(tocsat.solve("#include <incmode>. :- .", **limit)),
}


def assert_nothing_is_running():
    """A thread that has been joined can be listed for a moment longer."""
    for _ in range(200):
        if len(os.listdir("/proc/self/task")) == 1:
            break
        time.sleep(0.01)
    assert len(os.listdir("/proc/self/task")) == 1
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


@pytest.mark.parametrize("name", CALLS)
def test_the_time_limit_ends_all_work(name):
    with pytest.raises(TimeoutError):
        CALLS[name](time_limit=0.6)
    assert_nothing_is_running()


@pytest.mark.parametrize("name", CALLS)
def test_ctrl_c_ends_all_work_and_other_threads_run_meanwhile(name):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.6, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        CALLS[name](time_limit=60)
    timer.join()
    signal.signal(signal.SIGINT, previous)
    assert_nothing_is_running()


def test_a_search_that_is_dropped_ends_its_grounder():
    answers = tocsat.solve("#include <incmode>. #const imin = 9. #program step(t). { p(t) }.")
    next(answers)
    del answers
    assert_nothing_is_running()


def test_a_search_can_go_on_in_another_thread():
    made = []
    text = "#include <incmode>. #program check(t). :- query(t), t < 3."
    thread = threading.Thread(target=lambda: made.append(tocsat.solve(text)))
    thread.start()
    thread.join()
    assert list(made[0]) == [{"query(3)"}]


def test_a_compiled_program_outlasts_a_stopped_question():
    compiled, heard = tocsat.compile("{ a; b }."), []
    with pytest.raises(TimeoutError):
        compiled.count(time_limit=0)
    assert compiled.count(on_progress=heard.append) == 4 and "counting" in heard


def test_ctrl_c_stops_the_command():
    command = [Path(sys.executable).with_name("tocsat"), "solve", "-V1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdin.write(HARD)
        process.stdin.close()
        while process.stdout.readline() not in ("Solving...\n", ""):
            pass
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().startswith("UNKNOWN") and process.wait() == 1
