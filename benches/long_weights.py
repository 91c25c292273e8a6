"""Seconds of `count --method tables` with weights of 12 digits, in this build and others. Fails if they disagree.

Needs gringo, which is not timed.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Command, build, prepared, print_row, run
from networks import partial_k_tree


def rows(folder: Path, scratch: Path) -> Iterator[tuple[str, Command, Path]]:
    yield "genes-2592-4", [folder / "genes-2592-4.lp"], folder / "genes-2592-4.weights"
    for program, width in [("spanning", 6), ("reliability", 6), ("spanning", 8)]:
        graph, links = partial_k_tree(width, 1000, scratch)
        rng, weights = random.Random(width), graph.with_suffix(".weights")
        lines = (f"up({a},{b}) 0.{rng.randrange(10**11, 10**12)}\n" for a, b in links)
        weights.write_text("".join(lines), encoding="utf-8")
        yield f"{graph.stem}/{program}", [folder / f"{program}.lp", graph], weights


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("others", type=Path, nargs="*", help="other builds to run")
    parser.add_argument("--folder", type=Path, help="as for networks.py")
    parser.add_argument("--runs", type=int, default=2, help="the least time of this many runs counts")
    arguments = parser.parse_args()
    folder, builds, agree = prepared("networks", arguments.folder), [build(), *arguments.others], True
    print_row("program", *builds)
    with tempfile.TemporaryDirectory() as scratch:
        aspif = Path(scratch) / "ground.aspif"
        for name, source, weights in rows(folder, Path(scratch)):
            aspif.write_text(run(["gringo", *source]).output, encoding="utf-8")
            count: Command = ["count", "--method=tables", aspif, "--weights", weights]
            commands: list[Command] = [[tocsat, *count] for tocsat in builds]
            rounds = [[run(command) for command in commands] for _ in range(arguments.runs)]
            agree &= {(result.status, result.output) for runs in rounds for result in runs} == {
                (0, rounds[0][0].output)
            }
            print_row(name, *(min(result.seconds for result in runs) for runs in zip(*rounds, strict=True)))
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
