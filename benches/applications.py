"""Real applications with their own flags, beside the clasp of clingo's Python module. Fails if the two disagree.

With --compile it times `tocsat compile` instead, beside a plain copy of its input and output, and Kissat on the CNF.
"""

import argparse
import gzip
import json
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import CLINGO, Command, build, geometric_mean, print_row, read_table, run

RUNS_OF_COMPILE = 7


def facts_of(row: dict[str, str], table: Path) -> bytes:
    name = row["facts from here"]
    facts = (table.parent / name).read_bytes() if name else b""
    return gzip.decompress(facts) if name.endswith(".gz") else facts


def ground_rows(table: Path, checkouts: Path, only: str, scratch: Path) -> Iterator[tuple[str, Path, list[str]]]:
    """The name, the ground program and the flags of each row."""
    for row in (row for row in read_table(table) if re.search(only, row["name"])):
        aspif, facts = scratch / f"{row['name']}.aspif", facts_of(row, table)
        if not aspif.exists():
            command = [*CLINGO, "--mode=gringo", "-Wnone", *row["its files, and constants"].split(), "-"]
            folder = checkouts / row["repository"]
            ground = subprocess.run(command, cwd=folder, input=facts, stdout=subprocess.PIPE, check=True).stdout
            # The module exits with 0 after an error, too.
            if not ground.endswith(b"\n0\n"):
                sys.exit(f"{row['name']} could not be ground")
            # The module says `incremental` even of one step, which would turn off some of clasp's preprocessing.
            aspif.write_bytes(ground.replace(b" incremental\n", b"\n", 1))
        yield row["name"], aspif, row["flags"].split()


def solve(command: Command, limit: float) -> tuple[float, str | None]:
    """The seconds, and the result if it is final."""
    outcome = run([*command, "-q", "--outf=2"], limit=limit)
    if outcome.timed_out or '"Result"' not in outcome.output:
        return 2 * limit, None
    summary = json.loads(outcome.output)
    consequences = summary["Models"].get("Consequences", {}).get("True")
    return outcome.seconds, f"{summary['Result']} {summary['Models'].get('Costs')} {consequences}"


def compare_solving(rows: Iterator[tuple[str, Path, list[str]]], tocsat: Path, limit: float) -> bool:
    print_row("row", "tocsat", "clasp", "ratio")
    ratios, finished, agree = [], [0, 0], True
    for name, aspif, flags in rows:
        ours, theirs = (solve([*solver, aspif, *flags], limit) for solver in ([tocsat], [*CLINGO, "--mode=clasp"]))
        ratios.append(ours[0] / theirs[0])
        finished = [so_far + (result is not None) for so_far, (_, result) in zip(finished, (ours, theirs), strict=True)]
        differs = len({ours[1], theirs[1]} - {None}) > 1
        agree &= not differs
        print_row(name, *(seconds if result else "-" for seconds, result in (ours, theirs)), ratios[-1], "!" * differs)
    print_row("finished", *finished, f"geometric mean {geometric_mean(ratios):.2f}, at most {max(ratios):.2f}")
    return agree


def compare_compiling(rows: Iterator[tuple[str, Path, list[str]]], builds: list[Path], limit: float) -> None:
    print_row("row", "build", "seconds", "over a copy", "one thread over two", "MB of CNF", "Kissat")
    for name, aspif, _ in rows:
        cnf, copy = aspif.with_suffix(".cnf"), aspif.with_suffix(".copy")
        for tocsat in builds:
            commands: list[Command] = [
                [tocsat, "compile", aspif, "-o", cnf, "--threads", "2"],
                [tocsat, "compile", aspif, "-o", cnf, "--threads", "1"],
                ["sh", "-c", 'cat "$0" "$1" > "$2"', aspif, cnf, copy],
            ]
            rounds = [[run(command).seconds for command in commands] for _ in range(RUNS_OF_COMPILE)]
            two, one, copying = map(statistics.median, zip(*rounds, strict=True))
            kissat = run(["kissat", "-q", "-n", cnf], limit=limit)
            seconds = "-" if kissat.timed_out else kissat.seconds
            print_row(name, tocsat.name, two, two / copying, one / two, cnf.stat().st_size >> 20, seconds)
        cnf.unlink()
        copy.unlink()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="has a row for each instance, with its facts beside it")
    parser.add_argument("checkouts", type=Path, help="holds OWNER/NAME for each repository of the table")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run; a miss counts twice that")
    parser.add_argument("--only", default="", help="a regular expression for the name of a row")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the ground programs for later runs")
    parser.add_argument("--compile", action="store_true", help="time the compiler; needs kissat")
    parser.add_argument("--tocsat", type=Path, nargs="+", help="other builds to run; only --compile takes several")
    arguments = parser.parse_args()
    builds = arguments.tocsat or [build()]
    with tempfile.TemporaryDirectory() as scratch:
        rows = ground_rows(arguments.table, arguments.checkouts, arguments.only, arguments.keep or Path(scratch))
        if arguments.compile:
            compare_compiling(rows, builds, arguments.limit)
            return 0
        return 0 if compare_solving(rows, builds[0], arguments.limit) else 1


if __name__ == "__main__":
    sys.exit(main())
