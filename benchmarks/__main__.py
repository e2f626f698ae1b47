"""Prints every measurement, and exits with 1 if a ratio misses its target."""

import argparse
import json
from itertools import chain
from pathlib import Path

import networkx as nx

from procurement.experiments.datasets import wiki_vote_or_stand_in
from procurement.experiments.store import environment

from . import comparisons, single


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--save", type=Path, metavar="FILE", help="also write them as JSON")
    save = parser.parse_args().save
    graph = nx.convert_node_labels_to_integers(wiki_vote_or_stand_in())
    record = {"graph": graph.name, **environment(), "comparisons": [], "single": []}
    print(f"{graph.name}, κ = {comparisons.KAPPA}, on {record['hardware']}\n")

    missed = 0
    groups = comparisons.against_peers, comparisons.against_python, comparisons.against_one_copy
    for row in chain.from_iterable(group(graph) for group in groups):
        verdict = ""
        if row.target:
            met = row.seconds <= row.target * row.reference_seconds
            verdict = f"target {row.target:g}× the time: {'met' if met else 'MISSED'}"
            missed += not met
        print(
            f"{row.work:30}{1000 * row.seconds:8.1f} ms   {row.against:31}"
            f"{1000 * row.reference_seconds:8.1f} ms {row.ratio:>17}   {verdict}",
            flush=True,
        )
        record["comparisons"].append({**row._asdict(), "ratio": row.ratio})
    print()
    for measured in chain(single.on_the_graph(graph), single.on_files()):
        work, taken, megabytes = measured.values()
        amounts = [f"{taken:.2f} s" if taken else "", f"{megabytes} MB" if megabytes else ""]
        print(f"{work:58}{amounts[0]:>10}{amounts[1]:>10}", flush=True)
        record["single"].append(measured)
    if save:
        save.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
