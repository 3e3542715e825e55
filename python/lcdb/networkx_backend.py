"""The networkx backend. networkx finds it by its entry point."""

from __future__ import annotations

import itertools
import math
import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx

from ._database import Database, open
from ._sources import Feed
from .results import numbered_cycles

#: With fewer edges, networkx is done before the graph has been handed over.
_LEAST_EDGES = 500
#: The same, where its work is little more than a pass over the graph: for the girth, and with under two edges to a node.
_LEAST_EDGES_FOR_LIGHT_WORK = 5000
#: Up to so many targets, each has a query of its own, which searches from both ends.
_FEW_TARGETS = 4


class Graph:
    """A networkx graph in a database in memory. Its nodes are named by their positions."""

    __networkx_backend__ = "lcdb"

    def __init__(self, graph: Any) -> None:
        self.original = graph
        self.nodes: list[Hashable] = list(graph)
        self.name_of = {node: str(position) for position, node in enumerate(self.nodes)}
        name_of = self.name_of
        self._edges = "".join(["from,to\n", *(f"{name_of[u]},{name_of[v]}\n" for u, v in graph.edges())]).encode()
        self._database: Database | None = None

    @property
    def database(self) -> Database:
        """It is made anew after a fork, and if the program has died: networkx's cache outlives both."""
        held = self._database
        if held is None or held._process != os.getpid() or not held._holder().program.is_alive:
            held = open()
            held._is_quiet = True
            held.load(Feed([self._edges], {"input-format": "csv", "header": "true"}), undirected=not self.is_directed())
            self._database = held
        return held

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def __reduce__(self) -> tuple[type[Graph], tuple[Any]]:
        """networkx caches this in the graph, and so copies it along. A copy is made anew when it is used."""
        return type(None), ()  # type: ignore[return-value]

    def lists(self, found: Any) -> Iterator[list[Hashable]]:
        return numbered_cycles(found._request, list, lambda name: self.nodes[int(name)])


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Graph:
    return Graph(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if isinstance(result, Graph) else result


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    given = dict(zip(("G", "source", "target", "cutoff"), args, strict=False)) | kwargs
    graph = given["G"]
    if not isinstance(graph, networkx.Graph):
        return True
    edges = sum(1 for _ in itertools.islice(graph.edges(), _LEAST_EDGES_FOR_LIGHT_WORK))
    if edges < (_LEAST_EDGES_FOR_LIGHT_WORK if name == "girth" or edges < 2 * len(graph) else _LEAST_EDGES):
        return "the graph is too small to gain"
    if name == "all_simple_paths" and not _has_many_walks(graph, given.get("source"), given.get("cutoff")):
        return "the search is too small to gain"
    return True


def _has_many_walks(graph: Any, source: Hashable, cutoff: float | None) -> bool:
    """Tells whether networkx's search may take longer than handing the graph over, which costs a few of its steps for each edge.

    A walk here never turns straight back, so in a tree the walks are the paths. It looks at no more than the search would.
    """
    if source not in graph:
        return False
    walks, enough, length = 0, 10 * _LEAST_EDGES, 0
    is_sized = False
    last_steps: Counter[tuple[Hashable, Hashable]] = Counter([(source, source)])
    while last_steps and length < (len(graph) if cutoff is None else cutoff):
        steps: Counter[tuple[Hashable, Hashable]] = Counter()
        for (before, u), count in last_steps.items():
            for v in graph[u]:
                if v != before and v != u:
                    steps[u, v] += count
                    walks += count
            if walks > enough and not is_sized:  # counting the edges takes a pass over the nodes
                enough, is_sized = enough + 4 * graph.number_of_edges(), True
            if walks > enough:
                return True
        last_steps, length = steps, length + 1
    return False


def _cycles(G: Graph, length_bound: float | None, **rules: Any) -> Iterator[list[Hashable]]:
    if length_bound is not None and length_bound < 0:
        raise ValueError("length bound must be non-negative")
    k = len(G.nodes) if length_bound is None else int(min(length_bound, len(G.nodes)))
    return G.lists(G.database.cycles(k, **rules)) if k > 0 else iter(())


def _lazily(make: Any) -> Iterator[list[Hashable]]:
    """networkx's generators raise only when they are read."""
    return itertools.chain.from_iterable(make() for _ in range(1))


def simple_cycles(G: Graph, length_bound: int | None = None) -> Iterator[list[Hashable]]:
    return _lazily(lambda: _cycles(G, length_bound))


def chordless_cycles(G: Graph, length_bound: int | None = None) -> Iterator[list[Hashable]]:
    """For networkx a self-loop or a parallel edge is a chord too."""
    graph = G.original
    loops = Counter(u for u, _ in networkx.selfloop_edges(graph))
    found = _cycles(G, length_bound, chordless=True, avoid=[G.name_of[node] for node in loops])
    if length_bound != 0:
        yield from ([node] for node, count in loops.items() if count == 1)
    for cycle in found:
        edges_of_a_step = 2 if len(cycle) == 2 and not G.is_directed() else 1
        steps = zip(cycle, cycle[1:] + cycle[:1], strict=True)
        if not G.is_multigraph() or all(graph.number_of_edges(u, v) == edges_of_a_step for u, v in steps):
            yield cycle


def all_simple_paths(G: Graph, source: Hashable, target: Any, cutoff: int | None = None) -> Iterator[list[Hashable]]:
    """A path comes once for each choice of parallel edges."""

    def batches() -> Iterator[Iterable[list[Hashable]]]:
        graph = G.original
        if source not in graph:
            raise networkx.NodeNotFound(f"source node {source} not in graph")
        if target not in graph and not isinstance(target, Iterable):
            raise networkx.NodeNotFound(f"target node {target} not in graph")
        k = len(G.nodes) if cutoff is None else math.ceil(min(cutoff, len(G.nodes)))
        targets = {target} if target in graph else set(target)
        if source in targets and k >= 0:
            yield [[source]]
        if k <= 0 or graph.degree(source) == 0:
            return
        ends = [end for end in targets if end != source and end in graph and graph.degree(end) > 0]

        def paths(to: str | None) -> Iterator[list[Hashable]]:
            return G.lists(G.database.paths(k, from_=G.name_of[source], to=to, per_edge=G.is_multigraph()))

        if len(ends) <= _FEW_TARGETS:
            yield from (paths(G.name_of[end]) for end in ends)
        else:  # networkx too walks every path from the source
            yield (path for path in paths(None) if path[-1] in targets)

    return itertools.chain.from_iterable(batches())


def girth(G: Graph) -> float:
    """Doubles the length until there is a cycle, and then halves the range in which the shortest must lie."""
    without_any, shortest = 0, math.inf
    while without_any + 1 < shortest and without_any < len(G.nodes):
        k = 2 * without_any + 3 if shortest == math.inf else int(without_any + shortest) // 2
        found = next(iter(G.database.cycles(k, limit=1)), None)
        if found is None:
            without_any = k
        else:
            shortest = len(found)
    return shortest
