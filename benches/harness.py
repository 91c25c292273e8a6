"""What the benchmarks share: building tocsat, finding and grounding instances, and timing commands."""

import contextlib
import functools
import math
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "benches" / "programs"
PREPARED = ROOT / "target" / "benchmarks"
# What a table's column `part` can say.
PARTS = ["tuned", "kept aside"]
CLINGO = [sys.executable, "-m", "clingo"]
MEMORY = ["prlimit", f"--data={4 << 30}"]

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    timed_out: bool
    status: int
    megabytes: float
    output: str


@dataclass(frozen=True)
class Instance:
    name: str
    aspif: Path
    rules: int


def build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "tocsat"


@functools.cache
def without_counters() -> Command:
    """What to put before a command, so that tocsat finds gringo and no outside counter."""
    gringo = ROOT / "target" / "only-gringo" / "gringo"
    gringo.parent.mkdir(parents=True, exist_ok=True)
    gringo.unlink(missing_ok=True)
    gringo.symlink_to(shutil.which("gringo") or sys.exit("gringo is not installed"))
    return ["env", f"PATH={gringo.parent}"]


def prepared(benchmark: str, other: Path | None = None) -> Path:
    """The folder that prepare.py has written, unless the user names another."""
    folder = other or PREPARED / benchmark
    if not folder.is_dir():
        sys.exit(f"There is no folder {folder}. To prepare it: python3 benches/prepare.py CHECKOUTS {benchmark}")
    return folder


def run(*pipeline: Command, limit: float = 600, keep_output: bool = True) -> Run:
    """Runs commands joined by pipes. The status and the peak memory are those of the last."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        processes: list[subprocess.Popen[bytes]] = []
        for index, command in enumerate(pipeline):
            source = processes[-1].stdout if processes else None
            last = output if keep_output else subprocess.DEVNULL
            sink = last if index == len(pipeline) - 1 else subprocess.PIPE
            stdin = source or subprocess.DEVNULL
            processes.append(
                subprocess.Popen(command, stdin=stdin, stdout=sink, stderr=subprocess.DEVNULL, start_new_session=True)
            )
            if source:
                source.close()

        def kill() -> None:
            for process in processes:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(processes[-1].pid, 0)
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            kill()
        for process in processes:
            process.wait()
        output.seek(0)
        text = output.read().decode(errors="replace")
        return Run(seconds, seconds >= limit, os.waitstatus_to_exitcode(status), usage.ru_maxrss / 1024, text)


def instances(folder: Path) -> Iterator[Instance]:
    """Grounds each FAMILY/NAME.asp with FAMILY/encoding.asp. Its file lasts until the next is asked for."""
    paths = [path for path in sorted(folder.glob("**/*.asp")) if path.name != "encoding.asp"]
    if not paths:
        sys.exit(f"{folder} has no FAMILY/NAME.asp")
    with tempfile.TemporaryDirectory() as scratch:
        aspif = Path(scratch) / "ground.aspif"
        for path in paths:
            with aspif.open("wb") as out:
                subprocess.run(["gringo", "-Wnone", path.with_name("encoding.asp"), path], stdout=out, check=True)
            with aspif.open("rb") as lines:
                rules = sum(line.startswith(b"1 ") for line in lines)
            yield Instance(f"{path.parent.name}/{path.stem}", aspif, rules)


def read_table(path: Path) -> list[dict[str, str]]:
    header, *rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def print_row(*cells: object) -> None:
    print(*(f"{cell:.3f}" if isinstance(cell, float) else cell for cell in cells), sep="\t", flush=True)


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan
