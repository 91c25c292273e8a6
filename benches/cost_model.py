"""Fits the constants of the tables' cost model, and prints them beside those in use.

On the real networks, it then compares the model's estimates with the pairs of rows that runs join.
"""

import argparse
import itertools
import json
import math
import re
import statistics
import subprocess
from pathlib import Path

from harness import ROOT, build, geometric_mean, prepared, print_row
from networks import known_rows

PARAMETERS = ROOT / "src" / "count" / "tables" / "parameters.rs"
# The tables seldom finish with more nodes than these in a row: under symmetric rules, and under directed ones.
MOST_SYMMETRIC, MOST_DIRECTED = 12, 6


def bell_number(size: int) -> int:
    """By Bell's triangle."""
    row = [1]
    for _ in range(size):
        row = list(itertools.accumulate(row, initial=row[-1]))
    return row[0]


def closed_graph_counts(most: int) -> list[int]:
    """The numbers of transitively closed graphs on 1 to `most` nodes. A graph is the set that each node reaches."""
    graphs: list[list[int]] = [[]]
    counts = []
    for size in range(most):
        new, larger = 1 << size, []
        for reached in graphs:
            # The new node reaches a set that nothing leaves, and is reached from all but another such set.
            closed = [s for s in range(new) if all(reached[node] & ~s == 0 for node in range(size) if s >> node & 1)]
            for after, apart in itertools.product(closed, closed):
                if all(after & ~reached[node] == 0 for node in range(size) if not apart >> node & 1):
                    old = [nodes if apart >> node & 1 else nodes | new for node, nodes in enumerate(reached)]
                    larger.append([*old, after | new])
        graphs = larger
        counts.append(len(graphs))
    return counts


def fit(features: list[float], counts: list[int]) -> tuple[float, float]:
    """By least squares on the logarithms of the counts: the squared error, and the factor on the features."""
    bits = [math.log2(count) for count in counts]
    factor = statistics.linear_regression(features, bits, proportional=True).slope
    return sum((factor * feature - target) ** 2 for feature, target in zip(features, bits, strict=True)), factor


def fitted() -> dict[str, float]:
    sizes = range(1, MOST_SYMMETRIC + 1)
    partitions = [bell_number(size + 1) for size in sizes]
    shifts = (step / 100 for step in range(1, 1000))
    (_, scale), shift = min((fit([k * math.log2(k + shift) for k in sizes], partitions), shift) for shift in shifts)
    _, per_arc = fit([k * (k + 1) for k in range(1, MOST_DIRECTED + 1)], closed_graph_counts(MOST_DIRECTED))
    return {"BELL_SCALE": scale, "BELL_SHIFT": shift, "BITS_PER_ARC": per_arc}


def compare_with_runs(folder: Path) -> None:
    tocsat, ratios = build(), dict[str, list[float]]()
    print_row("program", "graph", "joins", "pairs", "estimate")
    for row in known_rows(folder):
        command = [tocsat, "count", "--method=tables", "--stats=json", *row.arguments()]
        tables = json.loads(subprocess.run(command, capture_output=True, check=True).stderr.splitlines()[-1])["tables"]
        print_row(row.group, row.name, tables["joins"], tables["pairs"], tables["estimated_pairs"])
        ratios.setdefault(row.part, []).append(tables["estimated_pairs"] / tables["pairs"])
    print_row("estimate over pairs", "least", "geometric mean", "most")
    for part, values in ratios.items():
        print_row(part, min(values), geometric_mean(values), max(values))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="as for networks.py")
    folder = parser.parse_args().folder
    in_use = dict(re.findall(r"const (\w+): f64 = (\S+);", PARAMETERS.read_text(encoding="utf-8")))
    print_row("constant", "fitted", "in use")
    for name, value in fitted().items():
        print_row(name, value, in_use[name])
    compare_with_runs(prepared("networks", folder))


if __name__ == "__main__":
    main()
