"""Prints the facts that the parser and the preprocessor in a checkout of the COOM suite make of a model.

Usage: run_coom_suite.py src/coomsuite MODEL [INPUT]
"""

import importlib
import importlib.util
import sys
import tempfile


def main(suite: str, *files: str) -> None:
    # The package is registered but not run, since its __init__.py imports solvers that are not needed here.
    spec = importlib.util.spec_from_file_location("coomsuite", f"{suite}/__init__.py")
    assert spec
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    antlr, parser, preprocessor = map(importlib.import_module, ["antlr4", "coomsuite.utils", "coomsuite.preprocess"])
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".lp") as parsed:
        for path, grammar in zip(files, ["model", "user"], strict=False):
            facts = parser.run_antlr4_visitor(antlr.FileStream(path, encoding="utf-8"), grammar)
            parsed.writelines(f"coom_{fact}\n" for fact in facts if fact)
        parsed.flush()
        print(*preprocessor.preprocess([parsed.name], discrete=True), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
