"""The facts of a product model in COOM. The files are the model and, if there is one, the user's input."""

import importlib.util
from pathlib import Path

from .job import Failure, Job


def facts(job: Job) -> None:
    if not all(map(importlib.util.find_spec, ["antlr4", "clingo"])):
        raise Failure("the COOM suite needs two modules: pip install antlr4-python3-runtime==4.13.2 clingo==5.8.3")
    suite = job.checkouts / "potassco" / "coom-suite" / "src" / "coomsuite"
    files = map(job.source, range(len(job.paths)))
    job.write(job.output_of(Path(__file__).with_name("run_coom_suite.py"), suite, *files))
