"""Compares the keys of `--stats=json` with a release's.

With the path of a tocsat this prints its keys, one on each line, with the names that it gives to methods. With the
path of such a listing too, it fails if a line of that is gone. Needs gringo.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

LOOP = "{s(1..2)}. a :- s(X). a :- b. b :- a. :- not b."
HEAD_CYCLE = "a; b. a :- b. b :- a."
STEPS = "#include <incmode>. #program check(t). #external query(t). :- query(t), t < 2."
RUNS = [
    ("compile", LOOP),
    ("solve", HEAD_CYCLE),
    ("solve", STEPS),
    ("query", LOOP),
    *((f"{command} --method={method}", LOOP) for command in ("count", "sample") for method in ("tables", "sweep")),
    *((f"{command} --method=enumeration", LOOP) for command in ("count", "sample")),
]


def keys(path: str, value: object) -> Iterator[str]:
    yield f"{path}={value}" if path.endswith(".by") else path
    for entry in value if isinstance(value, list) else [value]:
        if isinstance(entry, dict):
            for key, inner in entry.items():
                yield from keys(f"{path}.{key}", inner)


def main(tocsat: str, listing: str | None = None) -> int:
    found: set[str] = set()
    for arguments, program in RUNS:
        command = [tocsat, *arguments.split(), "--stats=json"]
        run = subprocess.run(command, input=program, capture_output=True, text=True, check=False)
        found.update(keys("stats", json.loads(run.stderr.splitlines()[-1])))
    if listing is None:
        print(*sorted(found), sep="\n")
        return 0
    released = set(Path(listing).read_text(encoding="utf-8").splitlines())
    for key in sorted(released - found):
        print(f"gone or changed: {key}", file=sys.stderr)
    print(f"{listing}: {len(released)} items, {len(released - found)} faults")
    return int(not released <= found)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
