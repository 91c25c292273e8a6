"""`tocsat why` on real applications that a constraint or two make unsatisfiable, beside grounding and solving them.

why.tsv has the added constraints. Fails if a program has an answer set, or `why` finds no minimal conflict in time.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from applications import facts_of
from harness import CLINGO, build, geometric_mean, prepared, print_row, read_table, run


def arguments_of(row: dict[str, str], folder: Path) -> list[str | Path]:
    """The files and the constants of an application."""
    paths = ((word, folder / row["repository"] / word) for word in row["its files, and constants"].split())
    return [path if path.exists() else word for word, path in paths]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="as for applications.py")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--only", default="", help="a regular expression for `NAME PART`")
    parser.add_argument("--tocsat", type=Path, help="another build to run")
    arguments = parser.parse_args()
    folder = prepared("applications", arguments.folder)
    tocsat = arguments.tocsat or build()
    applications = {row["name"]: row for row in read_table(folder / "rows.tsv")}
    print_row("row", "part", "conflict", "why", "solve", "clingo", "over solve", "over clingo")
    ratios: dict[str, list[tuple[float, float]]] = {}
    is_sound = True
    for case in read_table(Path(__file__).with_suffix(".tsv")):
        if not re.search(arguments.only, f"{case['name']} {case['part']}"):
            continue
        row = applications[case["name"]]
        with tempfile.NamedTemporaryFile(suffix=".lp") as added:
            added.write(facts_of(row, folder) + f"\n{case['added']}\n".encode())
            added.flush()
            program = [*arguments_of(row, folder), added.name, "-Wnone", "--outf=2"]
            why, solve, clingo = (
                run([*command, *program], limit=arguments.limit)
                for command in ([tocsat, "why"], [tocsat, "solve"], CLINGO)
            )
        result = json.loads(why.output) if why.status == 20 else {}
        is_sound &= result.get("Minimal", False) and '"UNSATISFIABLE"' in clingo.output
        ratios.setdefault(case["part"], []).append((why.seconds / solve.seconds, why.seconds / clingo.seconds))
        size = len(result["Conflict"]) if result else "-"
        print_row(
            case["name"], case["part"], size, why.seconds, solve.seconds, clingo.seconds, *ratios[case["part"]][-1]
        )
    for part, pairs in ratios.items():
        print_row("geometric mean", part, *(geometric_mean(column) for column in zip(*pairs, strict=True)))
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
