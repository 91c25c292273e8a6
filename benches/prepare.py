"""Prepares benchmarks from checkouts of other people's repositories. It downloads nothing.

A benchmark's folder gets what programs/ has for it, and the instances of sources.tsv.
"""

import argparse
import hashlib
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from converters import CONVERTERS
from converters.job import Failure, Job
from harness import PREPARED, PROGRAMS, read_table

SOURCES = read_table(Path(__file__).with_name("sources.tsv"))
REPOSITORIES = {row["repository"]: row for row in read_table(Path(__file__).with_name("repositories.tsv"))}
BENCHMARKS = sorted({row["benchmark"] for row in SOURCES})
# Each prepared folder has this file, and no folder without it is replaced.
CREDITS = "prepared-from.txt"


def how_to_get(repository: str, checkouts: Path) -> str:
    folder = shlex.quote(str(checkouts / repository))
    clone = f"git clone https://github.com/{repository} {folder}"
    checkout = f"git -C {folder} checkout {REPOSITORIES[repository]['commit']}"
    if (checkouts / repository / ".git").exists():
        return f"  {checkout}"
    first = f"  (first move {folder} away)\n" if (checkouts / repository).exists() else ""
    return f"{first}  {clone} &&\n    {checkout}"


def check_presence(rows: list[dict[str, str]], checkouts: Path) -> None:
    problems: dict[str, str] = {}
    for row in rows:
        folder = checkouts / row["repository"]
        for path in (folder / name for name in row["paths"].split() if not (folder / name).exists()):
            problem = f"{path if folder.exists() else folder} is missing. To get it:"
            problems.setdefault(row["repository"], f"{problem}\n{how_to_get(row['repository'], checkouts)}")
    if problems:
        raise Failure("\n".join(problems.values()))


def digest(target: Path) -> str:
    """Of an instance, with its weights if it has any."""
    files = [path for path in (target, target.with_suffix(".weights")) if path.exists()]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


def convert(row: dict[str, str], checkouts: Path, folder: Path, scratch: Path) -> None:
    options = dict(option.split("=") for option in row["options"].split())
    job = Job(checkouts, row["repository"], row["paths"].split(), options, folder / row["file"], scratch)
    job.target.parent.mkdir(parents=True, exist_ok=True)
    try:
        CONVERTERS[row["converter"]](job)
    except (ValueError, LookupError, SyntaxError, EOFError, OSError) as error:
        problem = f"could not be converted ({error!r})"
    else:
        if row["sha256"] in ("", digest(job.target)):
            return
        problem = f"differs from the instance that was measured (its digest is {digest(job.target)})"
    advice = f" To get the files that were used:\n{how_to_get(job.repository, checkouts)}" if job.paths else ""
    raise Failure(f"{row['file']} {problem}.{advice}")


def prepare(benchmark: str, checkouts: Path, out: Path) -> None:
    """Works beside the folder, which changes only when all is done."""
    rows, folder = [row for row in SOURCES if row["benchmark"] == benchmark], out / benchmark
    check_presence(rows, checkouts)
    if folder.exists() and not (folder / CREDITS).exists():
        raise Failure(f"{folder} is in the way, and this script did not write it")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".") as name:
        scratch = Path(name)
        new = scratch / "new"
        if (PROGRAMS / benchmark).exists():
            shutil.copytree(PROGRAMS / benchmark, new, ignore=shutil.ignore_patterns("__pycache__"))
        for row in rows:
            convert(row, checkouts, new, scratch)
        used = sorted({row["repository"] for row in rows})
        credits = [f"https://github.com/{name} (licence: {REPOSITORIES[name]['licence']})\n" for name in used]
        (new / CREDITS).write_text("".join(credits), encoding="utf-8")
        if folder.exists():
            folder.rename(scratch / "old")
        new.rename(folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", type=Path, help="holds a work tree OWNER/NAME for each repository")
    parser.add_argument("benchmarks", nargs="*", help=f"of {', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--out", type=Path, default=PREPARED, help="gets a folder for each (target/benchmarks)")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.benchmarks if name not in BENCHMARKS]:
        parser.error(f"{unknown[0]} is none of {', '.join(BENCHMARKS)}")
    status = 0
    for benchmark in arguments.benchmarks or BENCHMARKS:
        try:
            prepare(benchmark, arguments.checkouts.resolve(), arguments.out.resolve())
            print(f"prepared {arguments.out / benchmark}", flush=True)
        except (Failure, OSError) as failure:
            print(f"{benchmark} was not prepared:\n{failure}\n", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
