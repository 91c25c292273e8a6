"""Counts and probabilities from other fields, with no counter installed. Fails if tocsat gives a wrong result.

Needs gringo. The peers need pyagrum, problog, pysdd, aspmc and pyganak.
"""

import argparse
import math
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import bayes
from harness import MEMORY, ROOT, Command, Run, build, prepared, print_row, read_table, run, without_counters

PEERS = ["pyagrum", "problog", "aspmc", "ganak"]
JUNCTION_TREE: Command = [sys.executable, Path(__file__).with_name("junction_tree.py")]


@dataclass(frozen=True)
class Row:
    command: str
    name: str
    arguments: Command
    # By symbol, or under "" for a count. It is empty if nothing is known.
    expected: dict[str, Decimal]
    # The file of junction_tree.py, if this is a Bayesian network.
    network: Path | None = None

    def cell(self, result: Run, found: dict[str, Decimal], tolerance: float = 1e-9) -> str:
        if result.status != 0 or not found:
            return "-"
        for symbol, value in self.expected.items():
            is_integer = not symbol and value == value.to_integral() and value > 1
            if abs(found.get(symbol, Decimal(0)) - value) > (0 if is_integer else Decimal(tolerance) * value):
                return "wrong"
        return f"{result.seconds:.2f}"


def values(text: str) -> dict[str, Decimal]:
    """Of lines that end with a number, after a symbol or nothing."""
    pairs = re.findall(r"(?:^|(\S+?):?[ \t=]+)(\d[\d.]*(?:e[+-]?\d+)?)[ \t]*$", text, re.MULTILINE)
    return {symbol: Decimal(number) for symbol, number in pairs}


def known_rows(folder: Path, scratch: Path) -> Iterator[Row]:
    for row in read_table(folder / "values.tsv"):
        files, network = [folder / name for name in row["files"].split()], None
        if files[0].parent.name == "bayes":
            network = bayes.write_tables(bayes.read_disjunctions(files[0]), scratch)
        yield Row(row["command"], row["files"], files, values(row["value"].replace(" ", "\n")), network)


def generated_rows(networks: Iterator[tuple[str, bayes.Network]], scratch: Path) -> Iterator[Row]:
    """Each network in each form. pyAgrum gives the values, as far as doubles hold them."""
    for name, network in networks:
        tables = bayes.write_tables(network, scratch)
        found = values(run([*JUNCTION_TREE, tables]).output)
        count = {"": found[""]} if found.get("", 0) > 1e-300 else {}
        marginals = {symbol.replace("v0", "first"): value for symbol, value in found.items() if "v0(" in symbol}
        for form in bayes.FORMS:
            arguments = bayes.write(network, form, scratch)
            yield Row("count", f"{name}/{form}", arguments, count, tables)
            yield Row("query", f"{name}/{form}", arguments, marginals)


def peer_cell(peer: str, row: Row, tocsat: Path, scratch: Path, limit: float) -> str:
    """Empty if the peer has no way to ask this."""
    first = Path(row.arguments[0])
    if peer == "pyagrum" and row.network:
        result = run([*MEMORY, *JUNCTION_TREE, row.network], limit=limit)
        return row.cell(result, values(result.output), 1e-6)
    if peer in ("problog", "aspmc") and row.command == "query" and first.parent.name in ("bayes", "logic"):
        if peer == "aspmc":
            return aspmc_cell(row, first, scratch, limit)
        result = run([*MEMORY, "problog", first], limit=limit)
        return row.cell(result, values(result.output), 1e-4)
    if peer == "ganak":
        return ganak_cell(row, tocsat, scratch, limit)
    return ""


def aspmc_cell(row: Row, source: Path, scratch: Path, limit: float) -> str:
    """aspmc takes `evidence` for a plain fact, so it gets that as a query, alone and with each symbol."""
    text, program = source.read_text(encoding="utf-8"), scratch / "aspmc.lp"
    evidence = re.findall(r"^evidence\((.*)\)\.", text, re.MULTILINE)
    queries = {f"with{place}" if evidence else symbol: symbol for place, symbol in enumerate(row.expected)}
    if evidence:
        text = re.sub(r"^(evidence|query)\(.*", "", text, flags=re.MULTILINE)
        text += f"met :- {', '.join(evidence)}.\nquery(met).\n"
        text += "".join(f"{query} :- met, {symbol}.\nquery({query}).\n" for query, symbol in queries.items())
    program.write_text(text, encoding="utf-8")
    result = run([*MEMORY, "sh", "-c", 'aspmc -m problog -c "$0" 2>&1', program], limit=limit)
    found = values(result.output)
    return row.cell(result, {queries[q]: found[q] / found.get("met", 1) for q in queries if q in found}, 1e-4)


def ganak_cell(row: Row, tocsat: Path, scratch: Path, limit: float) -> str:
    """On the file of `compile --unique`, which is not timed. A query takes two counts for its first symbol."""
    cnf, script = scratch / "unique.cnf", ROOT / "src" / "count" / "outside" / "python_counters.py"
    symbol, seconds, counts = next(iter(row.expected), ""), 0.0, []
    for given in ([], ["--given", symbol])[: 1 + (row.command == "query")]:
        if run([*MEMORY, tocsat, "compile", "--unique", *row.arguments, *given, "-o", cnf], limit=limit).status != 0:
            return "-"
        result = run([*MEMORY, sys.executable, script, "pyganak", cnf], limit=limit - seconds)
        if result.status != 0:
            return "-"
        seconds += result.seconds
        counts.append(Decimal(result.output.split()[-1]))
    first = Row(row.command, row.name, [], dict(list(row.expected.items())[:1]))
    return first.cell(Run(seconds, False, 0, 0, ""), {symbol: counts[1] / counts[0] if symbol else counts[0]})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--folder", type=Path, help="holds values.tsv and the programs")
    source.add_argument("--bif", type=Path, nargs="*", help="networks as .bif.gz, or the prepared ones, in three forms")
    source.add_argument("--markov", type=int, nargs="+", help="lengths of a hidden Markov model, in those forms")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run, grounding included")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=[])
    parser.add_argument("--only", default="", help="a regular expression for the command and the name of a row")
    parser.add_argument("--tocsat", type=Path, help="another build to run")
    arguments = parser.parse_args()
    bifs = sorted(prepared("bayes").glob("*.bif.gz")) if arguments.bif == [] else arguments.bif
    folder = prepared("fields", arguments.folder) if bifs is None and not arguments.markov else None
    tocsat, limit = arguments.tocsat or build(), arguments.limit
    groups: dict[str, list[list[str]]] = {}
    print_row("command", "program", "tocsat", *arguments.peers, "MB")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if folder:
            rows = known_rows(folder, scratch)
        elif arguments.markov:
            rows = generated_rows(((f"markov-{n}", bayes.hidden_markov(n)) for n in arguments.markov), scratch)
        else:
            rows = generated_rows(((path.name.split(".")[0], bayes.read_bif(path)) for path in bifs), scratch)
        for row in (row for row in rows if re.search(arguments.only, f"{row.command} {row.name}")):
            result = run([*MEMORY, *without_counters(), tocsat, row.command, *row.arguments], limit=limit)
            cells = [row.cell(result, values(result.output), 1e-9 if folder else 1e-6)]
            cells += [peer_cell(peer, row, tocsat, scratch, limit) for peer in arguments.peers]
            print_row(row.command, row.name + ("" if row.expected else " (unchecked)"), *cells, round(result.megabytes))
            groups.setdefault(row.name.split("/")[0], []).append(cells)
    print_row("rows", "of", *(f"{route}: answered, most seconds" for route in ["tocsat", *arguments.peers]))
    for group, cells_of_rows in groups.items():
        times = [[float(cell) for cell in column if cell[:1].isdigit()] for column in zip(*cells_of_rows, strict=True)]
        print_row(group, len(cells_of_rows), *(f"{len(some)}, {max(some, default=math.nan):.2f}" for some in times))
    ours = [0, *(1 + place for place, peer in enumerate(arguments.peers) if peer == "ganak")]
    return 1 if any(cells[place] == "wrong" for group in groups.values() for cells in group for place in ours) else 0


if __name__ == "__main__":
    sys.exit(main())
