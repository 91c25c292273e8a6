"""Time and memory on generated programs of two sizes, one ten times the other. Needs GNU time."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import build, print_row, run


def chain(size: int) -> Iterator[str]:
    yield "1 1 2 1 2 0 0"
    yield "1 0 1 3 0 1 1"
    yield from (f"1 0 1 {atom + 1} 0 2 {atom} 2" for atom in range(3, size + 2))


def ring(size: int) -> Iterator[str]:
    yield from chain(size)
    yield f"1 0 1 3 0 1 {size + 2}"


def small_loops(size: int) -> Iterator[str]:
    for a in range(1, size, 3):
        yield f"1 1 1 {a} 0 0\n1 0 1 {a + 1} 0 1 {a}\n1 0 1 {a + 1} 0 1 {a + 2}\n1 0 1 {a + 2} 0 1 {a + 1}"


def long_sum(size: int) -> Iterator[str]:
    yield f"1 1 {size} {' '.join(map(str, range(1, size + 1)))} 0 0"
    yield f"1 0 1 {size + 1} 1 {2 * size} {size} {' '.join(f'{atom} {atom % 7 + 1}' for atom in range(1, size + 1))}"


def tree_of_squares(size: int) -> Iterator[str]:
    """Spanning networks at width 2: each link is the base of a square of three more."""
    links = [(1, 2)]
    for base, node in enumerate(range(3, size // 2, 2)):
        a, b = links[base]
        links += [(a, node), (node, node + 1), (node + 1, b)]
    yield from spanning(links)


def ladder(size: int) -> Iterator[str]:
    """Spanning networks of a grid that is four nodes wide."""
    nodes = range(1, size // 3)
    yield from spanning([(a, a + 1) for a in nodes[:-1] if a % 4] + [(a, a + 4) for a in nodes[:-4]])


def spanning(links: list[tuple[int, int]]) -> Iterator[str]:
    nodes = max(map(max, links))
    yield "1 0 1 1 0 0"
    for up, (a, b) in enumerate(links, nodes + 1):
        yield f"1 1 1 {up} 0 0\n1 0 1 {a} 0 2 {b} {up}\n1 0 1 {b} 0 2 {a} {up}"
    yield from (f"1 0 0 0 1 -{node}" for node in range(1, nodes + 1))


CASES: list[tuple[Callable[[int], Iterator[str]], list[str]]] = [
    (chain, ["compile"]),
    (ring, ["compile"]),
    (ring, ["compile", "--unique"]),
    (ring, ["compile", "--ranking", "binary"]),
    (small_loops, ["compile"]),
    (long_sum, ["compile"]),
    (tree_of_squares, ["count"]),
    (ladder, ["count"]),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--atoms", type=int, default=100_000, help="the smaller size; counts take a tenth of it")
    parser.add_argument("--only", choices=["compile", "count"], help="run the cases of one command")
    arguments, tocsat = parser.parse_args(), build()
    print_row("program", "small_s", "large_s", "time_ratio", "small_mb", "large_mb", "memory_ratio")
    for program, options in [case for case in CASES if arguments.only in (None, case[1][0])]:
        atoms, results = arguments.atoms // (10 if options[0] == "count" else 1), []
        for size in (atoms, 10 * atoms):
            with tempfile.NamedTemporaryFile("w") as file:
                file.write("asp 1 0 0\n")
                file.writelines(line + "\n" for line in program(size))
                file.write("0\n")
                file.flush()
                # Under GNU time, this script's own memory does not count as the child's.
                with tempfile.NamedTemporaryFile("r") as report:
                    command = ["time", "-f", "%M", "-o", report.name, str(tocsat), *options, file.name]
                    runs = sorted((run(command, keep_output=False) for _ in range(3)), key=lambda r: r.seconds)
                    assert runs[1].status == 0, command
                    results.append((runs[1].seconds, int(Path(report.name).read_text()) / 1024))
        (small_s, small_mb), (large_s, large_mb) = results
        name = " ".join([program.__name__, *options])
        print_row(name, small_s, large_s, large_s / small_s, round(small_mb), round(large_mb), large_mb / small_mb)


if __name__ == "__main__":
    main()
