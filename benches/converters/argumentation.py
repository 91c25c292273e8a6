"""Argumentation frameworks in ASPARTIX's format, with the arguments numbered as they are declared."""

import re

from .job import Job


def framework(job: Job) -> None:
    text = job.read()
    number = {name: place for place, name in enumerate(re.findall(r"arg\((\w+)\)", text), 1)}
    attacks = (f"att({number[a]},{number[b]})." for a, b in re.findall(r"att\((\w+), ?(\w+)\)", text))
    job.write([f"arg(1..{len(number)}).", *attacks])
