"""The families gh, gnb and tree of raki123/aspmc_benchmarks, which ships no instances of them. They read no file."""

from collections.abc import Sequence

from .job import Job


def uniform(atoms: Sequence[str], outcomes: int) -> str:
    return ";".join(f"{1 / outcomes}::{atom}" for atom in atoms)


def growing_head(job: Job) -> None:
    """Each of `size` atoms but the first holds by chance, and causes one of those before it."""
    first, *others = atoms = [f"a{place}" for place in range(int(job.options["size"]))]
    lines = [f"query({first})."]
    for before, atom in enumerate(others, 1):
        lines += [f"0.5::{atom}.", f"{uniform(atoms[:before], before)}:-{atom}."]
    job.write(lines)


def growing_negated_body(job: Job) -> None:
    """Each of `size` atoms may be caused by the next one that holds."""
    atoms = [f"a{place}" for place in range(int(job.options["size"]))]
    lines = [f"query({atoms[0]})."]
    for place, effect in enumerate(atoms, 1):
        skipped = ""
        for cause in atoms[place:]:
            lines.append(f"0.5::{effect} :- {skipped}{cause}.")
            skipped += f"\\+ {cause},"
    job.write([*lines, f"0.5::{atoms[-1]}."])


def tree(job: Job) -> None:
    """A random walk from node 0 of a tree. Each node is also joined to some `hubs`, which lead to the goal.

    The option `neighbours` gives the tree as NODE:NEIGHBOUR,NEIGHBOUR/NODE:..., in the order of the rules.
    """
    entries = [entry.split(":") for entry in job.options["neighbours"].split("/")]
    hubs = range(len(entries), len(entries) + int(job.options["hubs"]))
    goal = hubs.stop
    start, *others = [(int(node), [*hubs, *map(int, neighbours.split(","))]) for node, neighbours in entries]
    lines = [f"query(reach({goal})).", "reach(0)."]
    for node, targets in [start, *((hub, [*range(len(entries)), goal]) for hub in hubs), *others]:
        step = uniform([f"reach({target})" for target in targets], len(targets) + 1)
        lines += [f"0.1::delayed({node}).", f"{step}:- reach({node}), \\+ delayed({node})."]
    job.write([*lines, f"0.1::delayed({goal})."])
