"""Compile time, use of threads, clauses and memory, beside `clasp --pre`. Needs gringo and clasp."""

import argparse
import json
import statistics
import subprocess
from pathlib import Path

from harness import PROGRAMS, Command, build, geometric_mean, instances, prepared, print_row, read_table, run

PEERS = PROGRAMS / "solving" / "peers.tsv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="holds FAMILY/encoding.asp and FAMILY/NAME.asp")
    parser.add_argument("--peers", type=Path, default=PEERS, help="a table of instance and lp2sat_binary_clauses")
    parser.add_argument("--min-rules", type=int, default=30_000, help="smaller programs are left out of the times")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many runs counts")
    arguments = parser.parse_args()
    folder, tocsat = prepared("solving", arguments.folder), build()
    lp2sat = {row["instance"]: int(row["lp2sat_binary_clauses"]) for row in read_table(arguments.peers)}

    ratios: dict[str, list[float]] = {}
    print_row(
        "instance", "rules", "clasp_pre_s", "binary_s", "one_thread_s", "default_s", "binary_clauses", "binary_mb"
    )
    for instance in instances(folder):
        binary: Command = [tocsat, "compile", instance.aspif, "--ranking", "binary"]
        commands: list[Command] = [
            ["clasp", "--pre", instance.aspif],
            [*binary, "--threads", "2"],
            [*binary, "--threads", "1"],
            [tocsat, "compile", instance.aspif, "--threads", "2"],
        ]
        # The commands take turns, so that a slow spell of the machine hits them all.
        rounds = [[run(command, keep_output=False) for command in commands] for _ in range(arguments.runs)]
        assert all(result.status == 0 for results in rounds for result in results[1:]), instance.name
        clasp, two, one, default = (
            statistics.median(r.seconds for r in column) for column in zip(*rounds, strict=True)
        )
        stats = subprocess.run([*binary, "--stats=json"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        clauses = json.loads(stats.stderr.splitlines()[-1])["cnf"]["clauses"]
        print_row(instance.name, instance.rules, clasp, two, one, default, clauses, round(rounds[0][1].megabytes))
        measured = {"clauses / lp2sat's": clauses / lp2sat[instance.name]} if instance.name in lp2sat else {}
        if instance.rules >= arguments.min_rules:
            measured |= {"binary / clasp --pre": two / clasp, "one thread / two": one / two}
            measured |= {"default / binary": default / two}
        for name, ratio in measured.items():
            ratios.setdefault(name, []).append(ratio)
    for name, values in ratios.items():
        print(f"{name}: {geometric_mean(values):.2f} (geometric mean of {len(values)})")


if __name__ == "__main__":
    main()
