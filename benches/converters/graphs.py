"""Real networks, cut to their largest component. The options `source` and `target` give the terminals."""

import bz2
import json
from collections import defaultdict
from collections.abc import Hashable, Sequence

from .job import Job

Edges = Sequence[tuple[Hashable, Hashable]]


def topohub(job: Job) -> None:
    edges = [(edge["source"], edge["target"]) for edge in json.loads(job.read())["edges"]]
    name = f"{job.paths[0].split('/')[1]}/{job.source().stem}"
    write(job, edges, f"{name}, from {job.repository} (MIT)")


def transit(job: Job) -> None:
    """From the .gr format of PACE."""
    lines = bz2.decompress(job.source().read_bytes()).splitlines()
    edges = [(int(u), int(v)) for u, v in (line.split() for line in lines if line[:1].isdigit())]
    write(job, edges, f"{job.source().name}, from {job.repository} (CC BY 4.0)")


def largest_component(edges: Edges) -> list[Hashable]:
    """Its nodes, in the order in which the edges first name them."""
    component: dict[Hashable, set[Hashable]] = defaultdict(set)
    for u, v in edges:
        small, large = sorted((component[u], component[v]), key=len)
        large |= small | {u, v}
        component |= dict.fromkeys([*small, u, v], large)
    largest = max(component.values(), key=len)
    return [node for node in component if node in largest]


def write(job: Job, edges: Edges, credit: str) -> None:
    number = {node: place for place, node in enumerate(largest_component(edges), 1)}
    links = {tuple(sorted((number[u], number[v]))) for u, v in edges if u in number and u != v}
    nodes = f"node(1..{len(number)}). source({job.options['source']}). target({job.options['target']})."
    job.write([f"% {credit}", nodes, *(f"link({u},{v})." for u, v in sorted(links))])
