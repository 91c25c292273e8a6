"""`tocsat solve` beside clasp on programs with head cycles. Fails if verdicts differ.

Needs gringo and clingo's Python module.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness import CLINGO, PROGRAMS, Command, build, print_row, run
from solving import verdict

SIZES = {
    "companies": [200, 400, 600, 800],
    "qbf": [32, 36, 40, 44],
    "preferred": [400, 900, 1400, 2000],
    "subset-sum": [14, 16, 18, 20],
}


def ground(folder: Path, family: str, size: int, seed: int) -> bytes:
    instance = subprocess.check_output([sys.executable, folder / "generate.py", family, str(size), str(seed)])
    return subprocess.check_output(["gringo", "-Wnone", folder / f"{family}.lp", "-"], input=instance)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=PROGRAMS / "disjunctive", help="holds FAMILY.lp and generate.py")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2], help="of the instances")
    arguments = parser.parse_args()
    routes: dict[str, Command] = {
        "tocsat": [build(), "solve", "-q"],
        "clasp": [*CLINGO, "--mode=clasp", "-q"],
        "clasp -t2": [*CLINGO, "--mode=clasp", "-q", "-t2"],
    }
    solved: Counter[tuple[str, str]] = Counter()
    disputed = []
    print_row("instance", "verdict", *routes)
    cases = [(family, size, seed) for family, sizes in SIZES.items() for size in sizes for seed in arguments.seeds]
    with tempfile.TemporaryDirectory() as scratch:
        aspif = Path(scratch) / "ground.aspif"
        for family, size, seed in cases:
            aspif.write_bytes(ground(arguments.folder, family, size, seed))
            results = {route: run([*command, aspif], limit=arguments.limit) for route, command in routes.items()}
            verdicts = {verdict(result) or "" for result in results.values()} - {""}
            if len(verdicts) > 1:
                disputed.append(f"{family}-{size}-{seed}")
            solved.update((family, route) for route, result in results.items() if verdict(result))
            times = [result.seconds if verdict(result) else "-" for result in results.values()]
            print_row(f"{family}-{size}-{seed}", " or ".join(sorted(verdicts)) or "unknown", *times)
    for family in SIZES:
        print_row(family, f"of {len(cases) // len(SIZES)}", *(solved[family, route] for route in routes))
    if disputed:
        print("the routes disagree on", *disputed, file=sys.stderr)
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
