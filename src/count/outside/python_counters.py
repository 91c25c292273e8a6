"""Counts a CNF file of tocsat's with a counter that is a Python module.

Arguments: the module and the file. The result is printed in the format of the Model Counting
Competition.
"""

import importlib
import sys
from fractions import Fraction
from typing import Any


def ganak(module: Any, path: str, task: str) -> int | float:
    counter = module.WeightedCounter() if "w" in task else module.Counter()
    with open(path, "rb") as lines:
        for words in map(bytes.split, lines):
            if words[0] == b"p":
                counter.new_vars(int(words[2]))
            elif words[:3] == [b"c", b"p", b"show"]:
                counter.set_sampling_set([int(word) for word in words[3:-1]])
            elif words[:3] == [b"c", b"p", b"weight"]:
                counter.set_lit_weight(int(words[3]), float(words[4]))
            elif words[0] != b"c":
                counter.add_clause([int(word) for word in words[:-1]])
    count: int | float = counter.count()
    return count


def tididi(module: Any, path: str, task: str) -> int | float | Fraction:
    count: int | float | Fraction = module.count_file(path, mode=task).count
    return count


def main(name: str, path: str) -> None:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    with open(path, encoding="utf-8") as lines:
        task = lines.readline().split()[2]
    method = ganak if name == "pyganak" else tididi
    count = method(importlib.import_module(name), path, task)
    # Digits that are not printed count as unknown, zeros too.
    result = f"double prec-sci {count:.16e}" if isinstance(count, float) else f"arb frac {count}"
    print(f"c s type {task}\nc s exact {result}")


if __name__ == "__main__":
    main(*sys.argv[1:])
