"""`tocsat solve` beside clingo on incremental planning problems, from the source. Fails if the horizons differ.

Needs Debian's gringo package, whose clingo has the incremental mode.
"""

import argparse
import re
import sys

from harness import ROOT, Command, build, print_row, run

PROBLEMS = {
    "examples/hanoi.lp": [5, 6],
    "benches/programs/planning/maze.lp": [20, 40, 60],
    "benches/programs/planning/blocks.lp": [9, 16, 24],
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    arguments = parser.parse_args()
    tocsat = build()
    routes: dict[str, Command] = {"tocsat": [tocsat, "solve"], "clingo": ["clingo"]}
    print_row("problem", "steps", *routes)
    is_disputed = False
    for path, sizes in PROBLEMS.items():
        for size in sizes:
            flags = [str(ROOT / path), "-q", "-c", f"n={size}"]
            results = [run([*command, *flags], limit=arguments.limit) for command in routes.values()]
            calls = {found for result in results for found in re.findall(r"^Calls +: (\d+)", result.output, re.M)}
            is_disputed |= len(calls) > 1
            times = ["-" if result.timed_out else result.seconds for result in results]
            print_row(f"{path} {size}", " or ".join(sorted(calls)), *times)
    return int(is_disputed)


if __name__ == "__main__":
    sys.exit(main())
