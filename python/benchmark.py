"""Times the installed package beside networkx and igraph: python -I benchmark.py wiki-Vote.txt.gz ledger.csv"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import igraph
import networkx
import pandas

import lcdb


def timed(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """Returns the median time, and the size of the result."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
        size, result = result and len(result), None  # freeing it is not timed
    return statistics.median(times), size


def load(source: Any) -> None:
    with tempfile.TemporaryDirectory() as folder, lcdb.open(folder) as graph:
        graph.load(source)


def main(network: str, ledger: str) -> None:
    graph = networkx.read_edgelist(network, create_using=networkx.DiGraph, nodetype=int)
    networkx.config.cache_converted_graphs = False
    other = igraph.Graph.from_networkx(graph)
    print("lcdb", timed(lambda: list(networkx.simple_cycles(graph, length_bound=4, backend="lcdb")), 5))
    print("igraph", timed(lambda: other.simple_cycles(max=4), 1))
    print("networkx", timed(lambda: list(networkx.simple_cycles(graph, length_bound=4)), 1))
    frame = pandas.read_csv(ledger)
    print("load of the file", timed(lambda: load(ledger), 3)[0], "and of the frame", timed(lambda: load(frame), 3)[0])
    with tempfile.TemporaryDirectory() as folder, lcdb.open(folder) as bank:
        bank.load(frame)
        accounts = iter(frame.iloc[:, 0])
        print("through a vertex", timed(lambda: list(bank.cycles(4, through=next(accounts))), 1000)[0])
    script = "import time; began = time.perf_counter(); import lcdb; print(time.perf_counter() - began)"
    print("import", statistics.median(float(subprocess.check_output([sys.executable, "-P", "-c", script])) for _ in range(9)))


if __name__ == "__main__":
    main(*sys.argv[1:])
