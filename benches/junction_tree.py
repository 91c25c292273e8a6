"""Prints what pyAgrum finds for a file of `bayes.write_tables`: the probability of the evidence, and all marginals."""

import importlib
import json
import sys
from pathlib import Path


def main(path: str) -> None:
    gum = importlib.import_module("pyagrum")
    network, model = json.loads(Path(path).read_text(encoding="utf-8")), gum.BayesNet()
    for number, (size, _, _) in enumerate(network["variables"]):
        model.add(gum.LabelizedVariable(f"v{number}", "", size))
    for number, (_, parents, entries) in enumerate(network["variables"]):
        # In a table of pyAgrum's, the parent that was added first changes fastest.
        for parent in reversed(parents):
            model.addArc(parent, number)
        model.cpt(number).fillWith(entries)
    inference = gum.LazyPropagation(model)
    inference.setEvidence({f"v{number}": value for number, value in network["evidence"].items()})
    print(inference.evidenceProbability())
    for number in range(model.size()):
        for value, probability in enumerate(inference.posterior(number).tolist()):
            print(f"v{number}({value})\t{probability}")


if __name__ == "__main__":
    main(*sys.argv[1:])
