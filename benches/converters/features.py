"""Feature models in DIMACS, as a free choice of features and a constraint for each clause."""

from .job import Job


def constraints(job: Job) -> None:
    header, *clauses = (line.split() for line in job.read().splitlines() if line.strip() and not line.startswith("c"))

    def negated(literal: str) -> str:
        return f"f({literal[1:]})" if literal.startswith("-") else f"not f({literal})"

    rules = (f":-{','.join(map(negated, clause[:-1]))}." for clause in clauses)
    job.write([f"% {job.paths[0]}", f"{{f(1..{header[2]})}}.", *rules])
