"""Bayesian networks, where `vX(K)` says that the variable X has the value K, both counted from 0."""

from bayes import read_bif

from .job import Job


def disjunctions(job: Job) -> None:
    """The option `evidence` has a digit for the value of each leaf, and `queries` lists variables."""
    network, name = read_bif(job.source()), job.target.stem
    title = f"bnlearn network {name}: one annotated disjunction for each row; all leaves observed. count = P(evidence)"
    lines = [f"% {title}"]
    for number, variable in enumerate(network.variables):
        for case, row in variable.rows.items():
            atoms = {f"v{number}({value})": p for value, p in enumerate(row) if p}
            head = ";".join(atom if p == 1 else f"{p.normalize():f}::{atom}" for atom, p in atoms.items())
            body = ",".join(f"v{parent}({value})" for parent, value in zip(variable.parents, case, strict=True))
            lines.append(f"{head}:-{body}." if body else f"{head}.")
    observed = zip(sorted(network.evidence), job.options["evidence"], strict=True)
    lines += [f"evidence(v{leaf}({value}))." for leaf, value in observed]
    job.write([*lines, *(f"query(v{number}(0))." for number in job.options["queries"].split(","))])
