"""What a split costs: the total work and the largest part of a count, against one whole count. Fails if they differ.

Each run is on one thread and by one method, from the ground program. Needs gringo.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import build, print_row, run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", help="each is a method and the arguments of gringo, as `tables a.lp -c n=9`")
    parser.add_argument("--parts", type=int, nargs="+", default=[2, 16, 128])
    parser.add_argument("--tocsat", type=Path, help="another build to run")
    arguments = parser.parse_args()
    tocsat, is_right = arguments.tocsat or build(), True
    print_row("row", "parts", "seconds in all", "over the whole", "longest over the whole", "most MB")
    for row in arguments.rows:
        method, *source = row.split()
        with tempfile.NamedTemporaryFile(suffix=".aspif") as ground:
            subprocess.run(["gringo", "-Wnone", *source], stdout=ground, check=True)
            command = [tocsat, "count", ground.name, "--threads=1", f"--method={method}"]
            whole = run(command)
            for parts in [1, *arguments.parts]:
                runs = [run([*command, f"--part={n}/{parts}"]) for n in range(1, parts + 1)] if parts > 1 else [whole]
                is_right &= all(part.status == 0 for part in runs) and sum(int(part.output) for part in runs) == int(
                    whole.output
                )
                seconds = [part.seconds for part in runs]
                name, memory = " ".join(Path(word).name for word in source), max(part.megabytes for part in runs)
                print_row(
                    name, parts, sum(seconds), sum(seconds) / whole.seconds, max(seconds) / whole.seconds, round(memory)
                )
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
