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


def shown_path(size: int) -> Iterator[str]:
    """Reachability along a path of free links, with each node shown."""
    nodes = size // 2
    yield "1 0 1 1 0 0"
    for node, up in zip(range(1, nodes), range(nodes + 1, size), strict=True):
        yield f"1 1 1 {up} 0 0\n1 0 1 {node} 0 2 {node + 1} {up}\n1 0 1 {node + 1} 0 2 {node} {up}"
    yield from (f"4 {len(str(node))} {node} 1 {node}" for node in range(1, nodes + 1))


def oriented_path(size: int) -> Iterator[str]:
    """Each link gets a direction, and `#edge` forbids both. Half of the path tries the other direction first."""
    for node in range(1, size // 2):
        first, second = (2 * node, 2 * node + 1)[:: 1 if 4 * node < size else -1]
        yield f"1 1 2 {2 * node} {2 * node + 1} 0 0\n1 0 0 0 2 -{first} -{second}"
        yield f"8 {node} {node + 1} 1 {first}\n8 {node + 1} {node} 1 {second}"


def independent_optima(size: int, priority: Callable[[int], int] = lambda _: 0) -> Iterator[str]:
    for a in range(1, size, 3):
        yield f"1 1 3 {a} {a + 1} {a + 2} 0 0\n1 0 0 0 3 -{a} -{a + 1} -{a + 2}"
        yield f"2 {priority(a)} 3 " + " ".join(f"{atom} {atom * 7919 % 10 + 1}" for atom in range(a, a + 3))


def many_priorities(size: int) -> Iterator[str]:
    yield from independent_optima(size // 10, lambda atom: atom)


def head_cycle(size: int) -> Iterator[str]:
    """One component, in which each atom is derived by a disjunction and from the pair before."""
    for a in range(1, size, 2):
        after = (a + 2) % size
        yield f"1 0 2 {a} {a + 1} 0 0\n1 0 1 {after + 1} 0 1 {a}\n1 0 1 {after} 0 2 {a + 1} {a}"
        yield f"1 0 1 {a} 0 2 {after} {after + 1}"


CASES: list[tuple[Callable[[int], Iterator[str]], list[str]]] = [
    (chain, ["compile"]),
    (ring, ["compile"]),
    (ring, ["compile", "--unique"]),
    (ring, ["compile", "--ranking", "binary"]),
    (small_loops, ["compile"]),
    (long_sum, ["compile"]),
    (tree_of_squares, ["count"]),
    (ladder, ["count"]),
    (shown_path, ["solve", "-q", "--enum-mode=brave"]),
    (shown_path, ["solve", "-q", "--enum-mode=cautious"]),
    (shown_path, ["solve", "-q", "--maximal"]),
    (oriented_path, ["solve", "-q"]),
    (independent_optima, ["solve", "-q"]),
    (independent_optima, ["solve", "-q", "--verify"]),
    (many_priorities, ["solve", "-q"]),
    (many_priorities, ["solve", "-q", "--verify"]),
    (head_cycle, ["solve", "-q"]),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--atoms", type=int, default=100_000, help="the smaller size; all but `compile` take a tenth")
    parser.add_argument("--only", choices=["compile", "count", "solve"], help="run the cases of one command")
    arguments, tocsat = parser.parse_args(), build()
    print_row("program", "small_s", "large_s", "time_ratio", "small_mb", "large_mb", "memory_ratio")
    for program, options in [case for case in CASES if arguments.only in (None, case[1][0])]:
        atoms, results = arguments.atoms // (1 if options[0] == "compile" else 10), []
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
                    assert runs[1].status in (0, 10, 30), command
                    results.append((runs[1].seconds, int(Path(report.name).read_text().split()[-1]) / 1024))
        (small_s, small_mb), (large_s, large_mb) = results
        name = " ".join([program.__name__, *options])
        print_row(name, small_s, large_s, large_s / small_s, round(small_mb), round(large_mb), large_mb / small_mb)


if __name__ == "__main__":
    main()
