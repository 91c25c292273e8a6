"""`tocsat count` with no counter installed, beside aspmc and ProbLog. Fails if tocsat gives a wrong result.

Needs gringo, and for the peers aspmc, problog and pysdd; --ganak needs pyganak.
"""

import argparse
import math
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from harness import (
    MEMORY,
    PARTS,
    PROGRAMS,
    ROOT,
    Command,
    build,
    prepared,
    print_row,
    read_table,
    run,
    without_counters,
)


@dataclass(frozen=True)
class Row:
    group: str
    name: str
    part: str
    files: list[Path]
    weights: Path | None
    # An exact count, a probability of eight digits, or nothing if it is not known.
    expected: str

    def arguments(self) -> Command:
        weights: Command = ["--weights", self.weights] if self.weights else []
        return [*self.files, *weights]

    def accepts(self, output: str) -> bool:
        if self.weights:
            return math.isclose(float(output), float(self.expected), rel_tol=1e-7)
        return self.expected in (output.strip(), "")


def known_rows(folder: Path) -> Iterator[Row]:
    for row in read_table(folder / "counts.tsv"):
        files = [folder / f"{row['program']}.lp", folder / f"{row['graph']}.lp"]
        yield Row(row["program"], row["graph"], row["part"], files, None, row["count"])
    for row in read_table(folder / "probabilities.tsv"):
        path = folder / f"{row['program']}.lp"
        weights = path.with_suffix(".weights")
        yield Row(path.stem.split("-")[0], path.stem, row["part"], [path], weights, row["probability"])


def partial_k_tree(width: int, nodes: int, scratch: Path) -> tuple[Path, list[tuple[int, int]]]:
    """A file with a random graph of at most that treewidth, and its links."""
    rng = random.Random(width * nodes)
    bags, links = [list(range(1, width + 1))], {(a, a + 1) for a in range(1, width)}
    for node in range(width + 1, nodes + 1):
        bag = rng.sample(rng.choice(bags[-8:]), width)
        links |= {(other, node) for other in bag[: rng.randint(1, 3)]}
        bags.append([*bag, node])
    graph = scratch / f"width-{width}-{nodes}.lp"
    facts = "".join(f"link({a},{b}).\n" for a, b in sorted(links))
    graph.write_text(f"node(1..{nodes}). source(1). target({nodes}).\n{facts}", encoding="utf-8")
    return graph, sorted(links)


def random_rows(folder: Path, scratch: Path, limit: float) -> Iterator[Row]:
    """Partial k-trees, which took no part in tuning. The folder's own script gives their counts where it can."""
    for width, nodes in [(width, nodes) for width in (4, 6, 8) for nodes in (100, 1000)]:
        graph, _ = partial_k_tree(width, nodes, scratch)
        for program in ("spanning", "reliability"):
            oracle = run([sys.executable, folder / "partitions.py", graph, program], limit=limit)
            files = [folder / f"{program}.lp", graph]
            yield Row("random", f"{graph.stem}/{program}", "kept aside", files, None, oracle.output.strip())


def as_problog(row: Row) -> tuple[str, float]:
    """The ground program with a query for "no constraint is broken", and the probability of that."""
    lines = row.weights.read_text(encoding="utf-8").splitlines() if row.weights else []
    weights = {atom: weight for atom, weight in map(str.split, lines)}
    ground = run(["gringo", "--text", "-Wnone", *row.files]).output.splitlines()
    choices = [line[1:-2] for line in ground if line.startswith("{")]
    rules = [line for line in ground if ":-" in line and not line.startswith((":-", "#"))]
    facts = [line for line in ground if ":-" not in line and not line.startswith(("{", "#"))]
    bodies = [line[2:-1].replace("not ", "\\+") for line in ground if line.startswith(":-")]
    if len(bodies) == 1 and re.fullmatch(r"\\\+\w+\([^()]*\)", bodies[0]):
        question = [f"query({bodies[0][2:]})."]
    else:
        question = [*(f"broken :- {body}." for body in bodies), "whole :- \\+broken.", "query(whole)."]
    text = [*(f"{weights.get(atom, 0.5)}::{atom}." for atom in choices), *facts, *rules, *question]
    return "\n".join(text) + "\n", float(Fraction(row.expected) / (1 if row.weights else 2 ** len(choices)))


def peer_cells(row: Row, scratch: Path, limit: float) -> Iterator[str]:
    text, probability = as_problog(row)
    program = scratch / "program.pl"
    program.write_text(text, encoding="utf-8")
    aspmc: Command = ["sh", "-c", 'aspmc -m problog -c "$0" 2>&1', program]
    for command in (aspmc, ["problog", program]):
        result = run([*MEMORY, *command], limit=limit)
        numbers = re.findall(r"(?:\)|whole):\s+([\d.e+-]+)\s*$", result.output, re.MULTILINE)
        is_right = numbers and math.isclose(float(numbers[-1]), probability, rel_tol=1e-5)
        yield f"{result.seconds:.2f}" if is_right else "wrong" if numbers else "-"


def ganak_cell(tocsat: Path, row: Row, scratch: Path, limit: float) -> str:
    cnf = scratch / "unique.cnf"
    run([tocsat, "compile", "--unique", *row.arguments(), "-o", cnf])
    script = ROOT / "src" / "count" / "outside" / "python_counters.py"
    result = run([*MEMORY, sys.executable, script, "pyganak", cnf], limit=limit)
    if result.status != 0:
        return "-"
    return f"{result.seconds:.2f}" if row.accepts(result.output.split()[-1]) else "wrong"


def are_quotients(marginals: str, total: str, count: Command) -> bool:
    """Whether the first, the middle and the last marginal are what exact counts under their symbols give."""
    lines = [line.split("\t") for line in marginals.splitlines()]
    for symbol, marginal in lines[:: max(1, (len(lines) - 1) // 2)]:
        part = run([*count, "--given", symbol]).output
        if abs(Decimal(part) / Decimal(total) - Decimal(marginal)) > Decimal(marginal) * Decimal("1e-11"):
            return False
    return bool(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds counts.tsv, probabilities.tsv and their programs")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run, grounding included")
    parser.add_argument("--peers", action="store_true", help="also run aspmc and ProbLog")
    parser.add_argument("--ganak", action="store_true", help="also run Ganak on the file of `compile --unique`")
    parser.add_argument("--random", action="store_true", help="run random graphs in place of the folder's")
    arguments = parser.parse_args()
    own = PROGRAMS / "networks" if arguments.random else None
    folder = prepared("networks", arguments.folder or own)
    tocsat, limit = build(), arguments.limit
    routes = ["count", "query", *(["aspmc", "problog"] * arguments.peers), *(["ganak"] * arguments.ganak)]
    results: dict[tuple[str, str], list[list[str]]] = {}
    print_row("program", "graph", *routes, "count's MB")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for row in random_rows(folder, scratch, limit) if arguments.random else known_rows(folder):
            alone: Command = [*MEMORY, *without_counters(), tocsat]
            count, query = (run([*alone, command, *row.arguments()], limit=limit) for command in routes[:2])
            cells = [f"{result.seconds:.2f}" if result.status == 0 else "-" for result in (count, query)]
            if count.status == 0 and not row.accepts(count.output):
                cells[0] = "wrong"
            if "-" not in cells and not are_quotients(query.output, count.output, [*alone, "count", *row.arguments()]):
                cells[1] = "wrong"
            cells += peer_cells(row, scratch, limit) if arguments.peers else []
            cells += [ganak_cell(tocsat, row, scratch, limit)] if arguments.ganak else []
            print_row(row.group, row.name + ("" if row.expected else " (unchecked)"), *cells, round(count.megabytes))
            results.setdefault((row.part, row.group), []).append(cells)
    print_row("part", "rows", "of", *(f"{route}: answered, most seconds" for route in routes))
    for (part, group), rows in sorted(results.items(), key=lambda item: PARTS.index(item[0][0])):
        times = [[float(cell) for cell in column if cell[0].isdigit()] for column in zip(*rows, strict=True)]
        print_row(part, group, len(rows), *(f"{len(some)}, {max(some, default=math.nan):.2f}" for some in times))
    ours = [cell for rows in results.values() for cells in rows for cell in [*cells[:2], *cells[-1:] * arguments.ganak]]
    return 1 if "wrong" in ours else 0


if __name__ == "__main__":
    sys.exit(main())
