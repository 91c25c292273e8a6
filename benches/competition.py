"""`tocsat solve` with default options beside `clasp -t2`, on decision and optimisation problems.

Writes a table and a cactus plot, and fails if the two disagree on a verdict, an optimum or a bound.
Needs gringo and clingo's Python module.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cactus import plot
from harness import CLINGO, PROGRAMS, ROOT, Command, build, instances, prepared, print_row, read_table, run

TUNED = PROGRAMS / "competition" / "tuned.tsv"


@dataclass(frozen=True)
class Result:
    verdict: str
    seconds: float
    costs: list[int]
    lower_bound: list[int]

    def is_final(self) -> bool:
        return self.verdict in ("UNSATISFIABLE", "OPTIMUM FOUND") or (self.verdict == "SATISFIABLE" and not self.costs)

    def refutes(self, other: "Result") -> bool:
        if self.verdict == "UNSATISFIABLE":
            return other.verdict in ("SATISFIABLE", "OPTIMUM FOUND")
        lower_bound = self.costs if self.verdict == "OPTIMUM FOUND" else self.lower_bound
        return bool(other.costs) and other.costs[: len(lower_bound)] < lower_bound

    def beats(self, other: "Result") -> bool:
        return bool(self.costs) and (not other.costs or self.costs < other.costs)

    def __str__(self) -> str:
        costs = f" (cost {' '.join(map(str, self.costs))})" if self.costs else ""
        return (f"{self.seconds:.2f}" if self.is_final() else "-") + costs


@dataclass(frozen=True)
class Row:
    name: str
    has_objective: bool
    ours: Result
    theirs: Result


def solve(command: Command, limit: int) -> Result:
    result = run([*command, "-q", "--outf=2", f"--time-limit={limit}"], limit=limit + 3)
    try:
        summary = json.loads(result.output)
    except json.JSONDecodeError:
        return Result("UNKNOWN", result.seconds, [], [])
    costs, lower_bound = summary["Models"].get("Costs", []), summary.get("Bounds", {}).get("Lower", [])
    return Result(summary["Result"], result.seconds, costs, lower_bound)


def print_totals(label: str, rows: Sequence[Row]) -> None:
    def finals(has_objective: bool) -> str:
        part = [row for row in rows if row.has_objective == has_objective]
        ours, theirs = sum(row.ours.is_final() for row in part), sum(row.theirs.is_final() for row in part)
        return f"{ours} : {theirs} of {len(part)}" if part else ""

    better, worse = sum(row.ours.beats(row.theirs) for row in rows), sum(row.theirs.beats(row.ours) for row in rows)
    print_row(label, finals(False), finals(True), f"{better} : {worse}" if finals(True) else "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds FAMILY/encoding.asp and FAMILY/NAME.asp")
    parser.add_argument("--limit", type=int, default=10, help="seconds for each run, from the ground program")
    parser.add_argument("--tuned", type=Path, default=TUNED, help="has `family` and `instance`; others get a total")
    parser.add_argument("--out", type=Path, default=ROOT / "target" / "competition", help="the folder for the plot")
    parser.add_argument("options", nargs="*", help="for tocsat solve, after --")
    arguments = parser.parse_args()
    folder, tocsat, limit = prepared("competition", arguments.folder), build(), arguments.limit

    rows: list[Row] = []
    print_row("instance", "tocsat", "clasp -t2")
    for instance in instances(folder):
        ours = solve([tocsat, "solve", instance.aspif, *arguments.options], limit)
        theirs = solve([*CLINGO, "--mode=clasp", "-t2", instance.aspif], limit)
        rows.append(Row(instance.name, b"\n2 " in instance.aspif.read_bytes(), ours, theirs))
        print_row(instance.name, ours, theirs)

    print_row("tocsat : clasp", "decided", "optimum proved", "better final cost")
    for family in sorted({row.name.split("/")[0] for row in rows}):
        print_totals(family, [row for row in rows if row.name.startswith(f"{family}/")])
    print_totals("all", rows)
    tuned = {f"{row['family']}/{row['instance']}" for row in read_table(arguments.tuned)}
    print_totals("kept aside", [row for row in rows if row.name not in tuned])
    solved = {
        "clasp -t2": [row.theirs.seconds for row in rows if row.theirs.is_final()],
        "tocsat solve": [row.ours.seconds for row in rows if row.ours.is_final()],
    }
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "competition.svg").write_text(plot(solved, len(rows), limit), encoding="utf-8")
    disputed = [row.name for row in rows if row.ours.refutes(row.theirs) or row.theirs.refutes(row.ours)]
    if disputed:
        print("the routes disagree on", *disputed, file=sys.stderr)
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
