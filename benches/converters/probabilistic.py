"""ProbLog programs as choices, with the probabilities in NAME.weights and the query as a constraint."""

import re

from .job import Job


def genes(job: Job) -> None:
    """Whether one gene reaches another. The files are the network and the query."""
    arcs = re.findall(r"([\d.]+)::drc\('(.*?)', ?'(.*?)'\)", job.read())
    names = dict.fromkeys(name for _, u, v in arcs for name in (v, u))
    number = {name: place for place, name in enumerate(names, 1)}
    start, goal = (number[name] for name in re.findall(r"'(.*?)'", job.read(1)))
    rules = [f"{{ e({e}) }}. reach({number[v]}) :- reach({number[u]}), e({e})." for e, (_, u, v) in enumerate(arcs)]
    job.write([*rules, f"reach({start}). :- not reach({goal}).", "#show e/1."])
    job.write((f"e({e}) {probability}" for e, (probability, _, _) in enumerate(arcs)), ".weights")


def smokers(job: Job) -> None:
    """Whether the first person smokes. The files are the graph of friends and the probabilistic facts."""
    known = {atom: probability for probability, atom in re.findall(r"([\d.]+)::(\w+\(.*?\))", job.read(1))}
    people = range(1, 1 + sum(atom.startswith("stress(") for atom in known))
    friends = sorted(set(re.findall(r"friend\((\w+),(\w+)\)", job.read())))
    atoms = [*(f"stress(p{person})" for person in people), *(f"influences({y},{x})" for x, y in friends)]
    rules = ["smokes(X) :- stress(X).", "smokes(X) :- influences(Y,X), smokes(Y).", ":- not smokes(p1)."]
    job.write([*(f"{{{atom}}}." for atom in atoms), *rules])
    job.write((f"{atom} {known[atom]}" for atom in atoms), ".weights")
