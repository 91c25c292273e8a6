"""The converters that sources.tsv names. Each writes one instance from files of other people's repositories."""

from collections.abc import Callable

from . import argumentation, bayesian, boolean, coom, features, graphs, logic, probabilistic, spack
from .job import Job

CONVERTERS: dict[str, Callable[[Job], None]] = {
    "copy": Job.copy,
    "topohub": graphs.topohub,
    "transit": graphs.transit,
    "genes": probabilistic.genes,
    "smokers": probabilistic.smokers,
    "bif": bayesian.disjunctions,
    "gh": logic.growing_head,
    "gnb": logic.growing_negated_body,
    "tree": logic.tree,
    "fixed points": boolean.fixed_points,
    "trap spaces": boolean.trap_spaces,
    "apx": argumentation.framework,
    "dimacs": features.constraints,
    "spack": spack.facts,
    "coom": coom.facts,
}
