"""Bayesian networks as programs: two readers, three ways to write a network, and hidden Markov models."""

import gzip
import itertools
import json
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path


@dataclass(frozen=True)
class Variable:
    size: int
    parents: list[int]
    # For the values of the parents, the probability of each value. They add up to 1.
    rows: dict[tuple[int, ...], list[Decimal]]


@dataclass(frozen=True)
class Network:
    variables: list[Variable]
    evidence: dict[int, int]


def exact(row: list[Decimal]) -> list[Decimal]:
    """Rounded probabilities miss 1 by a little, which goes to the largest."""
    largest = row.index(max(row))
    return [value + (1 - sum(row)) * (place == largest) for place, value in enumerate(row)]


def read_bif(path: Path) -> Network:
    """All leaves are observed, with the values of one seeded sample."""
    text = gzip.decompress(path.read_bytes()).decode()
    declared = re.findall(r"variable (\S+) \{\s*type discrete \[ \d+ \] \{ (.*?) \};", text)
    values = {name: listed.split(", ") for name, listed in declared}
    numbers, variables = {name: number for number, name in enumerate(values)}, {}
    for name, given, body in re.findall(r"probability \( (\S+)(?: \| (.*?))? \) \{(.*?)\}", text, re.DOTALL):
        parents, rows = given.split(", ") if given else [], {}
        for case, row in re.findall(r"(?:table|\((.*?)\)) ([^;]*);", body):
            key = tuple(values[parent].index(value) for parent, value in zip(parents, case.split(", "), strict=False))
            rows[key] = exact([Decimal(value) for value in row.split(", ")])
        variables[numbers[name]] = Variable(len(values[name]), [numbers[parent] for parent in parents], rows)
    return observed([variables[number] for number in range(len(variables))])


def read_disjunctions(path: Path) -> Network:
    """Of a program with an annotated disjunction for each row, where `vX(K)` says that variable X has the value K."""
    rows: dict[int, dict[tuple[int, ...], dict[int, Decimal]]] = {}
    parents, evidence = {}, dict[int, int]()
    for line in path.read_text(encoding="utf-8").splitlines():
        head, _, body = line.partition(":-")
        given = [(int(parent), int(value)) for parent, value in re.findall(r"v(\d+)\((\d+)\)", body)]
        for probability, number, value in re.findall(r"(?:^|;)(?:([\d.e-]+)::)?v(\d+)\((\d+)\)", head):
            parents[int(number)] = [parent for parent, _ in given]
            row = rows.setdefault(int(number), {}).setdefault(tuple(value for _, value in given), {})
            row[int(value)] = Decimal(probability or 1)
        evidence |= {int(number): int(value) for number, value in re.findall(r"evidence\(v(\d+)\((\d+)\)", line)}

    def variable(number: int) -> Variable:
        size = 1 + max(value for row in rows[number].values() for value in row)
        full = {case: [row.get(value, Decimal(0)) for value in range(size)] for case, row in rows[number].items()}
        return Variable(size, parents[number], full)

    return Network([variable(number) for number in range(len(rows))], evidence)


def observed(variables: list[Variable]) -> Network:
    rng, drawn = random.Random(0), dict[int, int]()
    while len(drawn) < len(variables):
        for number, variable in enumerate(variables):
            if number not in drawn and all(parent in drawn for parent in variable.parents):
                row = variable.rows[tuple(drawn[parent] for parent in variable.parents)]
                drawn[number] = rng.choices(range(variable.size), [float(value) for value in row])[0]
    inner = {parent for variable in variables for parent in variable.parents}
    return Network(variables, {number: value for number, value in drawn.items() if number not in inner})


def hidden_markov(length: int, states: int = 4, symbols: int = 3) -> Network:
    rng = random.Random(0)

    def table(parents: int, size: int) -> dict[tuple[int, ...], list[Decimal]]:
        cases = itertools.product(range(states), repeat=parents)
        return {case: exact([Decimal(rng.randint(1, 99 // size)) / 100 for _ in range(size)]) for case in cases}

    start, moves, emissions = table(0, states), table(1, states), table(1, symbols)
    variables = [Variable(states, [], start), Variable(symbols, [0], emissions)]
    for state in range(2, 2 * length, 2):
        variables += [Variable(states, [state - 2], moves), Variable(symbols, [state], emissions)]
    return observed(variables)


# A line of the program, and a line of its weights file or nothing.
Lines = Iterator[tuple[str, str]]


def rows_of(network: Network) -> Iterator[tuple[int, int, list[str], list[Decimal]]]:
    for number, variable in enumerate(network.variables):
        for place, (case, row) in enumerate(variable.rows.items()):
            yield number, place, [f"v({p},{value})" for p, value in zip(variable.parents, case, strict=True)], row


def rule(head: str, body: list[str]) -> str:
    return f"{head} :- {', '.join(body)}." if body else f"{head}."


def as_disjunctions(network: Network) -> Lines:
    """An annotated disjunction for each row, with the zeros left out."""
    for number, _, body, row in rows_of(network):
        yield rule("; ".join(f"{p:f}::v({number},{value})" for value, p in enumerate(row) if p), body), ""


def as_entries(network: Network) -> Lines:
    """A choice of one value for each variable, and an atom with a weight for each entry."""
    for number, variable in enumerate(network.variables):
        yield f"1 {{ {'; '.join(f'v({number},{value})' for value in range(variable.size))} }} 1.", ""
    for number, place, body, row in rows_of(network):
        for value, p in enumerate(row):
            entry = f"entry({number},{place},{value})"
            yield rule(entry if p else "", [*body, f"v({number},{value})"]), f"{entry} {p:f} 1" if p else ""


def as_picks(network: Network) -> Lines:
    """Each row whose parents hold picks one value, by a choice rule with weights."""
    for number, place, body, row in rows_of(network):
        picks = {value: f"pick({number},{place},{value})" for value, p in enumerate(row) if p}
        yield rule(f"1 {{ {'; '.join(picks.values())} }} 1", body), ""
        yield from ((f"v({number},{value}) :- {pick}.", f"{pick} {row[value]:f} 1") for value, pick in picks.items())


FORMS: dict[str, Callable[[Network], Lines]] = {
    "disjunctions": as_disjunctions,
    "entries": as_entries,
    "picks": as_picks,
}


def write(network: Network, form: str, folder: Path) -> list[str | Path]:
    """Returns the arguments for tocsat. The values of the first variable are shown."""
    program, weights = folder / "network.lp", folder / "network.weights"
    lines = list(FORMS[form](network))
    evidence = [f":- not v({number},{value})." for number, value in network.evidence.items()]
    shown = [f"#show first({value}) : v(0,{value})." for value in range(network.variables[0].size)]
    program.write_text("\n".join([*(line for line, _ in lines), *evidence, "#show.", *shown, ""]), encoding="utf-8")
    weights.write_text("".join(f"{line}\n" for _, line in lines if line), encoding="utf-8")
    return [program, "--weights", weights] if weights.stat().st_size else [program]


def write_tables(network: Network, folder: Path) -> Path:
    """As JSON. A variable is its size, its parents and its entries, where the last parent changes fastest."""

    def entries(variable: Variable) -> list[float]:
        # A program may have rows for a value that no rule derives, which is past the parent's size.
        cases = itertools.product(*(range(network.variables[parent].size) for parent in variable.parents))
        return [float(value) for case in cases for value in variable.rows[case]]

    path = folder / "network.json"
    variables = [(variable.size, variable.parents, entries(variable)) for variable in network.variables]
    path.write_text(json.dumps({"variables": variables, "evidence": network.evidence}), encoding="utf-8")
    return path
