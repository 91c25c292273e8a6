"""Boolean networks in the .bnet format. The variables are numbered by name, and an input keeps its value."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .job import Job

# Some case holds, in which all parts hold. A part is a literal, or has cases of its own.
Cases = tuple[tuple["str | Cases", ...], ...]


def read(job: Job) -> tuple[dict[str, int], list[ast.expr]]:
    """The number of each variable, and their update functions in that order."""
    pairs = (line.split(",") for line in job.read().splitlines()[1:] if line.strip())
    functions = {name.strip(): function.strip() for name, function in pairs}
    names = sorted({*functions, *re.findall(r"\w+", " ".join(functions.values()))})
    # With `~` for `!`, a function is an expression of Python. It is parsed, and never run.
    parsed = [ast.parse(functions.get(name, name).replace("!", "~"), mode="eval").body for name in names]
    return {name: number for number, name in enumerate(names, 1)}, parsed


def operands(formula: ast.expr, value: bool, operator: type[ast.operator]) -> Iterator[tuple[ast.expr, bool]]:
    """Splits "the formula has this value" at `&` or at `|`, as far as it goes, with negations pushed inwards."""
    if isinstance(formula, ast.UnaryOp):
        yield from operands(formula.operand, not value, operator)
    elif isinstance(formula, ast.BinOp) and isinstance(formula.op, operator) == value:
        yield from operands(formula.left, value, operator)
        yield from operands(formula.right, value, operator)
    else:
        yield formula, value


@dataclass
class Rules:
    numbers: dict[str, int]
    # How a body says that a variable is false. That it is true is `p`.
    false: str
    lines: list[str] = field(default_factory=list)
    # The atom for each nested disjunction. Equal ones share it.
    named: dict[Cases, str] = field(default_factory=dict)

    def derive(self, head: str, formula: ast.expr, value: bool) -> None:
        self.add(head, self.cases(formula, value))

    def cases(self, formula: ast.expr, value: bool) -> Cases:
        cases = operands(formula, value, ast.BitOr)
        return tuple(tuple(self.part(*part) for part in operands(*case, ast.BitAnd)) for case in cases)

    def part(self, formula: ast.expr, value: bool) -> str | Cases:
        if isinstance(formula, ast.BinOp):
            return self.cases(formula, value)
        return f"{'p' if value else self.false}({self.numbers[ast.unparse(formula)]})"

    def add(self, head: str, cases: Cases) -> None:
        for case in cases:
            body = [part if isinstance(part, str) else self.name(part) for part in case]
            self.lines.append(f"{head}:-{','.join(body)}.")

    def name(self, cases: Cases) -> str:
        if cases not in self.named:
            self.named[cases] = f"x({len(self.named)})"
            self.add(self.named[cases], cases)
        return self.named[cases]


def fixed_points(job: Job) -> None:
    numbers, functions = read(job)
    rules = Rules(numbers, "not p")
    for number, function in enumerate(functions, 1):
        rules.derive(f"f({number})", function, True)
    title = f"% {job.source().parent.name}: fixed points, inputs free"
    guess = [f"v(1..{len(numbers)}). {{p(V)}} :- v(V).", ":- p(V), not f(V).", ":- f(V), not p(V)."]
    job.write([title, *guess, "#show p/1.", *rules.lines])


def trap_spaces(job: Job) -> None:
    """`p` and `n` say that a variable can be true and false. Minimal models give minimal trap spaces."""
    numbers, functions = read(job)
    rules = Rules(numbers, "n")
    for number, function in enumerate(functions, 1):
        rules.derive(f"p({number})", function, True)
        rules.derive(f"n({number})", function, False)
    title = f"% {job.source().parent.name}: minimal trap spaces, in the form of tsconj and SharpASP-SR, inputs free"
    job.write([title, f"v(1..{len(numbers)}). p(V); n(V) :- v(V).", "#show p/1. #show n/1.", *rules.lines])
