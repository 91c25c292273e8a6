"""`tocsat compile | kissat` beside clasp. Writes a table and a cactus plot, and fails if verdicts differ.

Needs gringo, kissat and clingo's Python module.
"""

import argparse
import sys
from pathlib import Path

from cactus import plot
from harness import CLINGO, ROOT, Command, Run, build, instances, prepared, print_row, run


def verdict(result: Run) -> str | None:
    last_words = {line.split()[-1] for line in result.output.splitlines() if line.strip()}
    found = last_words & {"SATISFIABLE", "UNSATISFIABLE"}
    return found.pop() if found and not result.timed_out else None


def solved_seconds(rows: list[list[Run]]) -> list[list[float]]:
    """For each route, the times of the instances that it has solved. A row has a run for each route."""
    return [[result.seconds for result in results if verdict(result)] for results in zip(*rows, strict=True)]


def print_totals(label: str, rows: list[list[Run]], limit: float) -> None:
    """PAR-2 is the mean time, with twice the limit for a miss."""
    cells: list[object] = []
    for seconds in solved_seconds(rows):
        cells += [len(seconds), f"{(sum(seconds) + 2 * limit * (len(rows) - len(seconds))) / len(rows):.2f}"]
    print_row(label, len(rows), *cells)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds FAMILY/encoding.asp and FAMILY/NAME.asp")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run, compiling included")
    parser.add_argument("--seeds", type=int, default=1, help="how many seeds Kissat is run with")
    parser.add_argument("--out", type=Path, default=ROOT / "target" / "solving", help="the folder for the results")
    parser.add_argument("options", nargs="*", help="for tocsat compile, after --")
    arguments = parser.parse_args()
    folder, tocsat, limit = prepared("solving", arguments.folder), build(), arguments.limit

    routes = ["clasp", *(f"tocsat + Kissat, seed {seed}" for seed in range(arguments.seeds))]
    families: dict[str, list[list[Run]]] = {}
    table, disputed = [["instance", "verdict", *routes]], []
    print_row(*table[0])
    for instance in instances(folder):
        compile_command: Command = [tocsat, "compile", instance.aspif, *arguments.options]
        results = [run([*CLINGO, "--mode=clasp", "-q", instance.aspif], limit=limit)]
        for seed in range(arguments.seeds):
            results.append(run(compile_command, ["kissat", "-q", "-n", f"--seed={seed}"], limit=limit))
        families.setdefault(instance.name.split("/")[0], []).append(results)
        verdicts = {verdict(result) or "" for result in results} - {""}
        if len(verdicts) > 1:
            disputed.append(instance.name)
        times = [f"{result.seconds:.2f}" if verdict(result) else "-" for result in results]
        table.append([instance.name, " or ".join(sorted(verdicts)) or "unknown", *times])
        print_row(*table[-1])

    print_row("family", "instances", *(cell for route in routes for cell in (f"{route}: solved", "PAR-2")))
    for family, rows in families.items():
        print_totals(family, rows, limit)
    every_row = [row for rows in families.values() for row in rows]
    print_totals("all", every_row, limit)
    solved = dict(zip(routes, solved_seconds(every_row), strict=True))
    arguments.out.mkdir(parents=True, exist_ok=True)
    (arguments.out / "solving.tsv").write_text("".join("\t".join(row) + "\n" for row in table), encoding="utf-8")
    (arguments.out / "cactus.svg").write_text(plot(solved, len(every_row), limit), encoding="utf-8")
    if disputed:
        print("the routes disagree on", *disputed, file=sys.stderr)
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
