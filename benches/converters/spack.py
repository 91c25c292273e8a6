"""The facts that Spack gives its solver for a `package`. They describe this machine's compiler, system and CPU, too."""

import importlib.util
import re

from .job import Failure, Job


def facts(job: Job) -> None:
    """Spack gets an empty home and store, and may neither download its own tools nor ask a mirror for builds."""
    if not importlib.util.find_spec("clingo"):
        raise Failure("Spack needs clingo's Python module: pip install clingo")
    home = job.scratch / "spack"
    settings = ["bootstrap:enable:false", f"config:install_tree:root:{home / 'store'}"]
    lines = job.output_of(
        job.source(),
        *(f"--config={setting}" for setting in settings),
        *["solve", "--fresh", "--show=asp", job.options["package"]],
        SPACK_USER_CONFIG_PATH=str(home / "user"),
        SPACK_SYSTEM_CONFIG_PATH=str(home / "system"),
        SPACK_USER_CACHE_PATH=str(home / "cache"),
    )
    # Spack prints these atoms as choices, and then solves under the assumption that they hold.
    job.write(re.sub(r"^\{ (internal_error\(.*\)) \}", r"\1", line) for line in lines)
