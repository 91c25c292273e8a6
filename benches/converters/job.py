"""What a converter is given."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


class Failure(Exception):
    """Why a benchmark cannot be prepared, in words for the user."""


@dataclass(frozen=True)
class Job:
    """A row of sources.tsv."""

    checkouts: Path
    repository: str
    paths: list[str]
    options: dict[str, str]
    target: Path
    # For caches. The jobs of one benchmark share it.
    scratch: Path

    def source(self, place: int = 0) -> Path:
        return self.checkouts / self.repository / self.paths[place]

    def read(self, place: int = 0) -> str:
        return self.source(place).read_text(encoding="utf-8")

    def write(self, lines: Iterable[str], suffix: str | None = None) -> None:
        """To the target, or to a file beside it with another suffix."""
        path = self.target.with_suffix(suffix) if suffix else self.target
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    def copy(self) -> None:
        shutil.copyfile(self.source(), self.target)

    def output_of(self, script: Path, *arguments: str | Path, **variables: str) -> list[str]:
        """Runs a script with this Python, and keeps its bytecode out of the checkouts."""
        fixed = {"PYTHONHASHSEED": "0", "PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode")}
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SPACK_")}
        command = [sys.executable, script, *arguments]
        result = subprocess.run(
            command, env=environment | fixed | variables, stdin=subprocess.DEVNULL, capture_output=True
        )
        if result.returncode != 0 or not result.stdout:
            raise Failure(f"{script.name} failed on {self.target.name}:\n{result.stderr.decode(errors='replace')}")
        return result.stdout.decode().splitlines()
