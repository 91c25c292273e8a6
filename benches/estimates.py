"""Estimates within a time limit, beside ApproxMC on tocsat's CNF. Fails if an interval misses a known value.

Needs gringo and pyapproxmc. tocsat runs twice: with nothing installed, and with the counters of this Python.
"""

import argparse
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from harness import ROOT, Command, Run, build, prepared, print_row, read_table, run, without_counters

COUNTERS = ROOT / "src" / "count" / "outside" / "python_counters.py"
REACH = """
reach(1).
reach(V) :- reach(U), up(U,V).
reach(U) :- reach(V), up(U,V).
cut(two) :- not reach(n).
cut(all) :- U = 1..n, not reach(U).
#show.
"""
# The nodes and the degree. The seed is the number of nodes.
GRAPHS = {"tuned": [(100, 5)], "kept aside": [(60, 5), (80, 6), (110, 4), (120, 6)]}
# OEIS A003042, for the directed Hamiltonian cycles of the 5-cube.
KNOWN = {"graphs/cycles.lp graphs/cube-5.lp": Decimal(1813091520)}


@dataclass(frozen=True)
class Row:
    group: str
    name: str
    files: Command
    # The factor between the estimate and either end that is asked for.
    tolerance: float
    known: Decimal | None = None


def random_graph(nodes: int, degree: int) -> set[tuple[int, int]]:
    """A ring, with random chords up to a mean degree, and at least three links at each node."""
    rng, links = random.Random(nodes), {(node, node % nodes + 1) for node in range(1, nodes + 1)}
    ends = [node for node in range(1, nodes + 1) for _ in range(degree - 2)]
    while True:
        rng.shuffle(ends)
        chords = {
            (min(a, b), max(a, b)) for a, b in zip(ends[::2], ends[1::2], strict=True) if 1 < abs(a - b) < nodes - 1
        }
        if len({end for chord in chords for end in chord}) == nodes:
            return links | chords


def networks(scratch: Path) -> Iterator[Row]:
    for part, graphs in GRAPHS.items():
        for nodes, degree in graphs:
            links = sorted(random_graph(nodes, degree))
            # A node is cut off about once in a million times at this chance of failure.
            rare = 1 - round((1e-6 / 2) ** (1 / degree), 4)
            cases = [
                ("reliability", f"{kind} {up}", up, f":- cut({kind}).") for kind in ("two", "all") for up in (0.5, 0.9)
            ]
            for group, name, up, goal in [*cases, ("rare", f"two fails {rare:.4f}", rare, ":- not cut(two).")]:
                path = scratch / "network.lp"
                facts = "".join(f"{up:.4f}::up({a},{b}).\n" for a, b in links)
                path.write_text(f"#const n = {nodes}.\n{facts}{REACH}{goal}\n", encoding="utf-8")
                yield Row(f"{group}, {part}", f"{nodes}x{degree} {name}", [path], 0.1)


def fields(folder: Path) -> Iterator[Row]:
    for row in (row for row in read_table(folder / "values.tsv") if row["value"] == "unknown"):
        yield Row(
            "fields", row["files"], [folder / name for name in row["files"].split()], 0.41, KNOWN.get(row["files"])
        )


def cell(row: Row, result: Run) -> str:
    """The ratio of the ends, the estimate and the seconds."""
    if result.status != 0:
        return "-"
    value = Decimal(result.output.split()[-1])
    ends = re.match(r"between (\S+) and (\S+) with", result.output)
    low, high = map(Decimal, ends.groups()) if ends else (value, value)
    if row.known is not None and not low <= row.known <= high:
        return "wrong"
    ratio = "exact" if not ends else f"{high / low:.3g}" if low else f"below {high:.2g}"
    return f"{ratio} ({value:.3g}, {result.seconds:.1f} s)"


def by_approxmc(row: Row, tocsat: Path, limit: float) -> str:
    """Through tocsat's guard against free variables, and with weights as clauses."""
    counter = f"{sys.executable} {COUNTERS} pyapproxmc {{}} --epsilon {row.tolerance} --delta 0.05"
    is_weighted = row.group != "fields"
    how = (
        ["--method", "hashing", f"--approximate={row.tolerance}"]
        if is_weighted
        else ["--method", "counter", "--counter", counter]
    )
    result = run([tocsat, "count", *row.files, *how], limit=limit)
    is_done = result.status == 0 and "probability 1\n" not in result.output
    return f"{Decimal(result.output.split()[-1]):.3g}, {result.seconds:.1f} s" if is_done else "-"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds values.tsv and the programs")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run, grounding included")
    parser.add_argument("--only", default="", help="a regular expression for the group and the name of a row")
    parser.add_argument("--no-peer", action="store_true", help="run tocsat with nothing installed, and nothing else")
    parser.add_argument("--tocsat", type=Path, help="another build to run")
    arguments = parser.parse_args()
    folder = prepared("fields", arguments.folder)
    tocsat, limit, is_right = (arguments.tocsat or build()).resolve(), arguments.limit, True
    print_row("group", "row", "width", "tocsat alone", "with counters", "ApproxMC")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for rows in (fields(folder), networks(scratch)):
            for row in (row for row in rows if re.search(arguments.only, f"{row.group} {row.name}")):
                count: Command = [
                    tocsat,
                    "count",
                    *row.files,
                    f"--approximate={row.tolerance}",
                    f"--time-limit={limit}",
                ]
                alone = run(["sh", "-c", '"$@" --stats 2>"$0/stats"', scratch, *without_counters(), *count])
                width = re.search(
                    r"^tables +width (\d+)", (scratch / "stats").read_text(encoding="utf-8"), re.MULTILINE
                )
                cells = [cell(row, alone)]
                if not arguments.no_peer:
                    cells += [cell(row, run(count)), by_approxmc(row, tocsat, limit)]
                is_right &= "wrong" not in cells
                print_row(row.group, row.name, width[1] if width else "", *cells)
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
