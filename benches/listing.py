"""Listing all answer sets of a program, with and without printing, beside clasp. Fails if the numbers differ.

Needs gringo, GNU time and clingo's Python module.
"""

import argparse
import re
import statistics
import sys
import tempfile
from pathlib import Path

from harness import CLINGO, Command, build, print_row, run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="+", help="for gringo; put -- before it if it has options")
    arguments, tocsat = parser.parse_args(), build()
    with tempfile.TemporaryDirectory() as scratch:
        aspif, empty, report = (Path(scratch) / name for name in ("p.aspif", "empty.aspif", "report"))
        aspif.write_text(run(["gringo", *arguments.program]).output, encoding="utf-8")
        empty.write_text("asp 1 0 0\n0\n", encoding="utf-8")
        ours: Command = [tocsat, "solve", "-n0"]
        theirs: Command = [*CLINGO, "--mode=clasp", "-n0"]
        counts = [re.findall(r"Models +: (\S+)", run([*route, "-q", aspif]).output) for route in (ours, theirs)]

        def seconds(*command: str | Path) -> float:
            return statistics.median(run(command, keep_output=False).seconds for _ in range(5))

        python = seconds(*theirs, empty)
        print_row("answer sets", "printing", "tocsat", "clasp less Python's start", "ratio", "tocsat's MB")
        for options in (["-q"], []):
            times = seconds(*ours, *options, aspif), seconds(*theirs, *options, aspif) - python
            run(["time", "-q", "-f", "%M", "-o", report, *ours, *options, aspif], keep_output=False)
            megabytes = round(int(report.read_text(encoding="utf-8")) / 1024)
            print_row(*counts[0], "no" if options else "yes", *times, times[0] / times[1], megabytes)
    return 0 if counts[0] and counts[0] == counts[1] else 1


if __name__ == "__main__":
    sys.exit(main())
