"""Counts a CNF file of tocsat's with a counter that is a Python module.

Arguments: the module, the file, and for ApproxMC its options. The result is printed in the format of the Model Counting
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


def approxmc(module: Any, path: str, options: dict[str, str]) -> int:
    """The module takes out each sampling variable that it finds to be free, and forgets to double the count for it.

    So it gets a formula in which none is free. Where a new variable holds, that is the CNF. Where it does not, there is
    one more model, with all variables false.
    """
    clauses, lists, var_count = [], {}, 0
    with open(path, "rb") as lines:
        for words in map(bytes.split, lines):
            if words[0] == b"p":
                var_count = int(words[2])
            elif words[:3] == [b"c", b"p", b"show"] or words[:2] == [b"c", b"ind"]:
                lists[words[1]] = [int(word) for word in words[2:-1] if word != b"show"]
            elif words[0] != b"c":
                clauses.append([int(word) for word in words[:-1]])
    variables, guard = range(1, var_count + 1), var_count + 1

    def count(formula: list[list[int]], sampling: list[int]) -> int:
        kinds = {"--epsilon": float, "--delta": float, "--seed": int}
        counter = module.Counter(**{option[2:]: kinds[option](value) for option, value in options.items()})
        counter.add_clauses(formula)
        in_cell, hashes = counter.count(sampling)
        return int(in_cell << hashes)

    guarded = [[*clause, -guard] for clause in clauses] + [[guard, -variable] for variable in variables]
    found = count(guarded, [*lists.get(b"p", lists.get(b"ind", variables)), guard]) - 1
    # The new variable is itself free if the only model has all others false.
    return found or min(1, count([*clauses, [guard]], [guard]))


def main(name: str, path: str, *options: str) -> None:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    with open(path, encoding="utf-8") as lines:
        task = lines.readline().split()[2]
    if name == "pyapproxmc":
        settings = dict(zip(options[::2], options[1::2], strict=True))
        print(f"c s type {task}\nc s approx arb int {approxmc(importlib.import_module(name), path, settings)}")
        return
    method = ganak if name == "pyganak" else tididi
    count = method(importlib.import_module(name), path, task)
    # Digits that are not printed count as unknown, zeros too.
    result = f"double prec-sci {count:.16e}" if isinstance(count, float) else f"arb frac {count}"
    print(f"c s type {task}\nc s exact {result}")


if __name__ == "__main__":
    main(*sys.argv[1:])
