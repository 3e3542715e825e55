import copy
import math
import multiprocessing
import os
import pathlib
import pickle
import random
import subprocess
import sys

import pytest

import lcdb

nx = pytest.importorskip("networkx")
from lcdb import networkx_backend as backend  # noqa: E402

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
installed = pytest.mark.skipif("lcdb" not in nx.utils.backends.backends, reason="install the package to run this")


def rings(cycles, graph):
    def least(cycle):
        names = [repr(node) for node in cycle]
        ways = [names] if graph.is_directed() else [names, names[::-1]]
        return min(way[i:] + way[:i] for way in ways for i in range(len(way)))

    return sorted(map(least, cycles))


@pytest.mark.parametrize("kind", CLASSES)
def test_the_backend_agrees_with_networkx(kind):
    nodes = [0, "0", (1, 2), 2.5, frozenset(), "x", -1]
    for seed in range(60):
        rng, graph = random.Random(seed), kind()
        graph.add_nodes_from(nodes)
        graph.add_edges_from((rng.choice(nodes), rng.choice(nodes)) for _ in range(rng.randrange(18)))
        converted, bound = backend.convert_from_nx(graph), rng.choice([None, 0, 1, 2, 3, 5])
        for name in ("simple_cycles", "chordless_cycles"):
            want = getattr(nx, name)(graph, bound)
            if name == "chordless_cycles" and kind is nx.MultiGraph:  # networkx 3.7 overlooks some chords that are parallel edges
                want = [cycle for cycle in want if len(cycle) < 3 or graph.subgraph(cycle).size() == len(cycle)]
            assert rings(getattr(backend, name)(converted, bound), graph) == rings(want, graph), (name, seed)
        ends = (rng.choice(nodes), rng.choice([rng.choice(nodes), rng.sample(nodes, 3), rng.sample(nodes, 6)]), bound)
        assert sorted(map(repr, backend.all_simple_paths(converted, *ends))) == sorted(map(repr, nx.all_simple_paths(graph, *ends))), seed
        if kind is nx.Graph:
            assert backend.girth(converted) == nx.girth(graph), seed
    assert backend.girth(backend.convert_from_nx(nx.cycle_graph(1000))) == 1000
    assert backend.girth(backend.convert_from_nx(nx.path_graph(9))) == math.inf


def test_a_graph_is_a_source():
    graph = nx.Graph([((0, 0), "b", {"weight": 2}), ("b", 3, {"weight": 5}), (3, (0, 0), {"weight": 1})])
    graph.add_node("alone", risk=3)
    (ring,) = lcdb.cycles(graph, 3, amount="weight", highest="sum", through=(0, 0))
    assert ring == ((0, 0), 3, "b") and sum(edge.amount for edge in ring.edges) == 8
    assert len(lcdb.top(graph, 3, n=0, avoid_where="risk > 2")) == 4


@installed
def test_by_priority_only_large_graphs_come_to_lcdb(monkeypatch):
    met = []
    monkeypatch.setattr(backend, "convert_from_nx", lambda graph, **_: met.append(len(graph)) or backend.Graph(graph))
    with nx.config.backend_priority(algos=["lcdb"]):
        for n in (4, 12, 33):
            graph = nx.complete_graph(n)
            assert len(list(nx.simple_cycles(graph, 3))) == math.comb(n, 3)
    assert met == [33]
    for twin in (copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert nx.girth(twin, backend="lcdb") == 3


def test_only_work_that_pays_is_taken():
    def takes(name, *args, **kwargs):
        return backend.should_run(name, args, kwargs) is True

    large = nx.gnm_random_graph(1000, 5000, seed=1, directed=True)
    assert not takes("simple_cycles", nx.gnm_random_graph(30, 60, seed=1, directed=True), 4) and takes("simple_cycles", large, 4)
    assert not takes("girth", nx.complete_graph(40)) and not takes("simple_cycles", nx.path_graph(1000))
    assert not takes("all_simple_paths", large, 0, 1, 3) and takes("all_simple_paths", large, source=0, target=1, cutoff=9)
    assert not takes("all_simple_paths", nx.star_graph(3000), 0, range(3000)) and not takes("all_simple_paths", large, "absent", 1)


def test_many_targets_take_one_query(monkeypatch):
    graph, queries, paths = nx.gnm_random_graph(300, 900, seed=1, directed=True), [], lcdb.Database.paths
    monkeypatch.setattr(lcdb.Database, "paths", lambda *args, **kwargs: queries.append(args) or paths(*args, **kwargs))
    found = sorted(backend.all_simple_paths(backend.Graph(graph), 0, range(200), 4))
    assert found == sorted(nx.all_simple_paths(graph, 0, range(200), 4)) and len(found) > 10 and len(queries) == 1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_converted_graph_works_after_a_fork():
    converted = backend.Graph(nx.cycle_graph(5))
    assert backend.girth(converted) == 5
    worker = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(backend.girth(converted)))
    worker.start()
    worker.join()
    assert worker.exitcode == backend.girth(converted) == 5


@installed
def test_networkxs_own_tests(tmp_path):
    tests = pathlib.Path(nx.algorithms.__file__).parent / "tests"
    (tmp_path / "calls.py").write_text(
        "import collections, functools, lcdb.networkx_backend as backend\n"
        "calls = collections.Counter()\n"
        "def counted(function):\n"
        "    return functools.wraps(function)(lambda *a, **k: calls.update([function.__name__]) or function(*a, **k))\n"
        "for name in ('simple_cycles', 'chordless_cycles', 'all_simple_paths', 'girth'):\n"
        "    setattr(backend, name, counted(getattr(backend, name)))\n"
        "def pytest_terminal_summary(terminalreporter):\n"
        "    terminalreporter.write_line(f'reached: {sorted(calls)}')\n"
    )
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "calls", "-p", "no:cacheprovider", tests / "test_cycles.py", tests / "test_simple_paths.py",
         "--confcutdir", pathlib.Path(nx.__file__).parent],  # its conftest.py chooses the backend
        env={**os.environ, "NETWORKX_TEST_BACKEND": "lcdb", "NETWORKX_FALLBACK_TO_NX": "1"}, cwd=tmp_path, capture_output=True, text=True,
    )
    assert run.returncode == 0, run.stdout[-6000:]
    assert "reached: ['all_simple_paths', 'chordless_cycles', 'girth', 'simple_cycles']" in run.stdout
