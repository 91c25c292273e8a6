"""`tocsat count` with no counter installed, beside clingo and aspmc. Fails if tocsat gives a wrong count.

Needs gringo, clasp, clingo's Python module and aspmc.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from harness import CLINGO, PROGRAMS, Command, build, geometric_mean, print_row, read_table, run, without_counters


def normalised(program: Command) -> str:
    """The ground program with no aggregate and one atom per choice. aspmc miscounts or refuses others."""
    rules = []
    for line in run(["gringo", *program], ["clasp", "--pre", "--trans-ext=weight", "--eq=0"]).output.splitlines():
        if line.startswith("1 "):
            _, is_choice, head_count, *rest = map(int, line.split())
            heads = [f"{{a{atom}}}" if is_choice else f"a{atom}" for atom in rest[:head_count]]
            body = ", ".join(f"a{lit}" if lit > 0 else f"not a{-lit}" for lit in rest[head_count + 2 :])
            rules += [f"{head} :- {body}.\n" for head in heads or [""]]
    return "".join(rules)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--folder", type=Path, default=PROGRAMS / "counting", help="holds counts.tsv, grid.lp and PROGRAM.lp"
    )
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run, grounding included")
    parser.add_argument("options", nargs="*", help="for tocsat count, after --")
    arguments = parser.parse_args()
    tocsat, rows = build(), read_table(arguments.folder / "counts.tsv")

    times: dict[str, dict[int, float]] = {"tocsat": {}, "clingo": {}, "aspmc": {}}
    wrong = False
    print_row("program", "w", "h", *times)
    for index, row in enumerate(rows):
        files = [arguments.folder / "grid.lp", arguments.folder / f"{row['program']}.lp"]
        program: Command = [*files, "-c", f"w={row['w']}", "-c", f"h={row['h']}"]
        with tempfile.NamedTemporaryFile("w", suffix=".lp") as normal:
            normal.write(normalised(program))
            normal.flush()
            routes: dict[str, tuple[Command, str]] = {
                "tocsat": ([*without_counters(), tocsat, "count", *program, *arguments.options], r"^(\d+)$"),
                "clingo": ([*CLINGO, "-q", "0", *program], r"^Models +: (\d+)$"),
                "aspmc": (
                    ["sh", "-c", 'aspmc -c "$0" 2>&1', normal.name],
                    r"weight of the program is (\d+)",
                ),
            }
            cells = []
            for route, (command, pattern) in routes.items():
                result = run(command, limit=arguments.limit)
                count = re.search(pattern, result.output, re.MULTILINE)
                if count and count[1] == row["answer_sets"]:
                    times[route][index] = result.seconds
                    cells.append(f"{result.seconds:.2f}")
                else:
                    cells.append("wrong" if count else "-")
        wrong |= cells[0] == "wrong"
        print_row(row["program"], row["w"], row["h"], *cells)
    for route, counted in times.items():
        print(f"{route}: {len(counted)} of {len(rows)} counted")
    ratios = [seconds / times["tocsat"][index] for index, seconds in times["aspmc"].items() if index in times["tocsat"]]
    print(f"aspmc / tocsat: {geometric_mean(ratios):.1f} in geometric mean, {min(ratios, default=0):.1f} at least")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
