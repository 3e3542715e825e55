"""Print the cycles of each length and the seconds that networkx took.

Arguments: a CSV file of edges, and the bound on the length.
"""

import collections
import json
import sys
import time

import networkx


def main(path: str, bound: int) -> None:
    """Count with simple_cycles, which takes a bound from version 3.1."""
    if tuple(map(int, networkx.__version__.split(".")[:2])) < (3, 1):
        raise ModuleNotFoundError("networkx 3.1 or later")
    graph = networkx.read_edgelist(
        path, delimiter=",", nodetype=int, create_using=networkx.DiGraph
    )
    began = time.perf_counter()
    cycles = networkx.simple_cycles(graph, length_bound=bound)
    counts = collections.Counter(map(len, cycles))
    seconds = time.perf_counter() - began
    print(json.dumps({"counts": counts, "seconds": seconds}))


main(sys.argv[1], int(sys.argv[2]))
