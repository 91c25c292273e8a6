"""Real applications with their own flags, beside the clasp of clingo's Python module. Fails if the two disagree.

With --compile it times `tocsat compile` instead, beside a plain copy of its input and output, and Kissat on the CNF.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import CLINGO, Command, build, geometric_mean, prepared, print_row, read_table, run

RUNS_OF_COMPILE = 7

# A row of rows.tsv, and its ground program.
Rows = Iterator[tuple[dict[str, str], Path]]


def facts_of(row: dict[str, str], folder: Path) -> bytes:
    name = row["facts from here"]
    return (folder / name).read_bytes() if name else b""


def ground_rows(folder: Path, only: str, scratch: Path) -> Rows:
    for row in (row for row in read_table(folder / "rows.tsv") if re.search(only, row["name"])):
        aspif, facts = scratch / f"{row['name']}.aspif", facts_of(row, folder)
        if not aspif.exists():
            command = [*CLINGO, "--mode=gringo", "-Wnone", *row["its files, and constants"].split(), "-"]
            files = folder / row["repository"]
            ground = subprocess.run(command, cwd=files, input=facts, stdout=subprocess.PIPE, check=True).stdout
            # The module exits with 0 after an error, too.
            if not ground.endswith(b"\n0\n"):
                sys.exit(f"{row['name']} could not be ground")
            # The module says `incremental` even of one step, which would turn off some of clasp's preprocessing.
            aspif.write_bytes(ground.replace(b" incremental\n", b"\n", 1))
        yield row, aspif


def solve(command: Command, limit: float) -> tuple[float, str | None]:
    """The seconds, and the result if it is final."""
    outcome = run([*command, "-q", "--outf=2"], limit=limit)
    if outcome.timed_out or '"Result"' not in outcome.output:
        return 2 * limit, None
    summary = json.loads(outcome.output)
    consequences = summary["Models"].get("Consequences", {}).get("True")
    return outcome.seconds, f"{summary['Result']} {summary['Models'].get('Costs')} {consequences}"


def compare_solving(rows: Rows, tocsat: Path, limit: float) -> bool:
    print_row("row", "tocsat", "clasp", "ratio")
    # For each row: the ratio, and whether each solver finished.
    parts: dict[str, list[tuple[float, bool, bool]]] = {}
    agree = True
    for row, aspif in rows:
        name, flags = row["name"], row["flags"].split()
        ours, theirs = (solve([*solver, aspif, *flags], limit) for solver in ([tocsat], [*CLINGO, "--mode=clasp"]))
        ratio = ours[0] / theirs[0]
        parts.setdefault(row["part"], []).append((ratio, ours[1] is not None, theirs[1] is not None))
        differs = len({ours[1], theirs[1]} - {None}) > 1
        agree &= not differs
        print_row(name, *(seconds if result else "-" for seconds, result in (ours, theirs)), ratio, "!" * differs)
    for part, results in parts.items():
        ratios, *finished = zip(*results, strict=True)
        summary = f"geometric mean {geometric_mean(ratios):.2f}, at most {max(ratios):.2f}"
        print_row(f"{part}: finished, of {len(results)}", *map(sum, finished), summary)
    return agree


def compare_compiling(rows: Rows, builds: list[Path], limit: float) -> None:
    print_row("row", "build", "seconds", "over a copy", "one thread over two", "MB of CNF", "Kissat")
    for row, aspif in rows:
        cnf, copy = aspif.with_suffix(".cnf"), aspif.with_suffix(".copy")
        for tocsat in builds:
            commands: list[Command] = [
                [tocsat, "compile", aspif, "-o", cnf, "--threads", "2"],
                [tocsat, "compile", aspif, "-o", cnf, "--threads", "1"],
                ["sh", "-c", 'cat "$0" "$1" > "$2"', aspif, cnf, copy],
            ]
            # A program with a large head cycle has no CNF, and the time of a refusal is no time of compiling.
            if run(commands[0]).status != 0:
                print_row(row["name"], tocsat.name, "refused")
                continue
            rounds = [[run(command).seconds for command in commands] for _ in range(RUNS_OF_COMPILE)]
            two, one, copying = map(statistics.median, zip(*rounds, strict=True))
            kissat = run(["kissat", "-q", "-n", cnf], limit=limit)
            seconds = "-" if kissat.timed_out else kissat.seconds
            print_row(row["name"], tocsat.name, two, two / copying, one / two, cnf.stat().st_size >> 20, seconds)
        cnf.unlink(missing_ok=True)
        copy.unlink(missing_ok=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds rows.tsv, the facts, and OWNER/NAME for each repository")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run; a miss counts twice that")
    parser.add_argument("--only", default="", help="a regular expression for the name of a row")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the ground programs for later runs")
    parser.add_argument("--compile", action="store_true", help="time the compiler; needs kissat")
    parser.add_argument("--tocsat", type=Path, nargs="+", help="other builds to run; only --compile takes several")
    arguments = parser.parse_args()
    folder = prepared("applications", arguments.folder)
    builds = arguments.tocsat or [build()]
    with tempfile.TemporaryDirectory() as scratch:
        rows = ground_rows(folder, arguments.only, arguments.keep or Path(scratch))
        if arguments.compile:
            compare_compiling(rows, builds, arguments.limit)
            return 0
        return 0 if compare_solving(rows, builds[0], arguments.limit) else 1


if __name__ == "__main__":
    sys.exit(main())
