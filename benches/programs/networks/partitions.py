"""Network reliability counts by dynamic programming over partitions: an oracle that shares nothing with tocsat."""

import argparse
import re
from collections import defaultdict
from pathlib import Path

Partition = frozenset[frozenset[int]]
# For each partition of some nodes, the number of sets of links that connect them so.
Table = dict[Partition, int]


def join(left: Table, right: Table) -> Table:
    table: Table = defaultdict(int)
    for one, m in left.items():
        for other, n in right.items():
            blocks = list(one)
            for block in other:
                touched = [b for b in blocks if b & block]
                blocks = [b for b in blocks if not b & block] + [block.union(*touched)]
            table[frozenset(blocks)] += m * n
    return table


def join_all(tables: list[Table]) -> Table:
    joined: Table = {frozenset(): 1}
    for table in tables:
        joined = join(joined, table)
    return joined


def table_of_link(u: int, v: int) -> Table:
    return {frozenset([frozenset([u, v])]): 1, frozenset([frozenset([u]), frozenset([v])]): 1}


def count(links: list[tuple[int, int]], kept: set[int], all_connected: bool) -> int:
    """The sets of links that connect the kept nodes. The others are eliminated, by least fill."""
    around: dict[int, set[int]] = defaultdict(set)
    for u, v in links:
        around[u].add(v)
        around[v].add(u)

    def fill(v: int) -> tuple[int, int]:
        return sum(b not in around[a] for a in around[v] for b in around[v] if a < b), len(around[v])

    tables = [({u, v}, table_of_link(u, v)) for u, v in links]
    while open_nodes := [v for v in around if v not in kept]:
        v = min(open_nodes, key=fill)
        for u in around[v]:
            around[u] = (around[u] | around[v]) - {u, v}
        joined = join_all(sorted((table for nodes, table in tables if v in nodes), key=len, reverse=True))
        rest: Table = defaultdict(int)
        for blocks, n in joined.items():
            if not (all_connected and {v} in blocks):
                rest[frozenset(b - {v} for b in blocks if b != {v})] += n
        tables = [(nodes, table) for nodes, table in tables if v not in nodes] + [(around.pop(v), rest)]
    return join_all([table for _, table in tables])[frozenset([frozenset(kept)])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="has facts of link/2, source/1 and target/1")
    parser.add_argument("program", choices=["spanning", "reliability"])
    arguments = parser.parse_args()
    text, is_spanning = arguments.graph.read_text(encoding="utf-8"), arguments.program == "spanning"
    links = [(int(u), int(v)) for u, v in re.findall(r"link\((\d+),(\d+)\)", text)]
    ends = [int(re.findall(rf"{name}\((\d+)\)", text)[0]) for name in ("source", "target")]
    print(count(links, set(ends[:1] if is_spanning else ends), is_spanning))


if __name__ == "__main__":
    main()
