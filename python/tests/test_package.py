import datetime
import inspect
import itertools
import multiprocessing
import os
import pathlib
import re
import runpy
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import lcdb
from lcdb import _program

ROOT = pathlib.Path(__file__).parents[2]
TRIANGLE = [(1, 2), (2, 3), (3, 1), (2, 1)]
UTC = datetime.timezone.utc


def complete(n):
    return list(itertools.permutations(range(n), 2))


def test_vertices_come_back_as_they_went_in():
    odd = [1, "1", (0, "a"), " padded ", "#no comment", 'a,"b"\n', "", "NA", 2**70, frozenset([1]), "[a]", "=1+1", "from"]
    (ring,) = lcdb.cycles(zip(odd, odd[1:] + odd[:1], strict=True), "all", through=1, real_names="all")
    assert all(a is b for a, b in zip(ring, odd, strict=True))
    assert lcdb.count(TRIANGLE, 3) == {2: 1, 3: 1}
    assert list(lcdb.paths([((0, 1), "x")], 2, from_=(0, 1))) == [((0, 1), "x")]
    with pytest.warns(lcdb.Notice, match="no edges"):
        assert lcdb.count([], 3) == {}


def test_times_and_amounts():
    start = datetime.datetime(2024, 3, 1, 12, 0, 0, 250, tzinfo=datetime.timezone(datetime.timedelta(hours=2)))
    rows = [("a", "b", {"time": start, "amount": Decimal("0.10")}), ("b", "a", {"time": start + datetime.timedelta(days=2), "amount": 0.1})]
    (ring,) = lcdb.cycles(rows, 2, chronological=True, window=datetime.timedelta(days=2), ratio=(Decimal("0.5"), 1), since=start.date())
    assert ring.edges[0] == lcdb.Edge("a", "b", start, Decimal("0.10"), None, {})
    assert not lcdb.cycles(rows, 2, window=datetime.timedelta(days=1))
    assert lcdb.count([("a", "b", 5), ("b", "a", 6)], 2, time=3, window=1, since=5) == {2: 1}


def ledger(library):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({
        "payer": pandas.Series([2**63 + 1, 7, 7], dtype="uint64"),
        "payee": pandas.Series([7, 2**63 + 1, 9], dtype="uint64"),
        "booked": pandas.to_datetime(["2024-01-01 01:00", "2024-01-02 01:00", None]).tz_localize("Europe/Berlin"),
        "amount": [1.234, None, 5.0],
        "label": pandas.Categorical(["wire", None, "cash"]),
    })
    if library == "duckdb":
        return pytest.importorskip("duckdb").from_df(frame)
    if library == "pyarrow":
        return pytest.importorskip("pyarrow").Table.from_pandas(frame)
    return pytest.importorskip("polars").from_pandas(frame) if library == "polars" else frame


@pytest.mark.parametrize("library", ["pandas", "pandas alone", "polars", "pyarrow", "duckdb"])
def test_tables_arrive_whole(library, monkeypatch):
    table = ledger(library)
    if library == "pandas alone":
        monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.warns(lcdb.Notice, match="the data: 1 edge has no (time|amount)"):
        (ring,) = lcdb.cycles(table, 2, time="booked", chronological=True, allow_ties=True)
    assert ring == (2**63 + 1, 7)
    assert [edge[2:5] for edge in ring.edges] == [
        (datetime.datetime(2024, 1, 1, tzinfo=UTC), Decimal("1.234"), "wire"), (datetime.datetime(2024, 1, 2, tzinfo=UTC), None, None),
    ]


def test_every_result_is_a_table(tmp_path):
    pytest.importorskip("pandas")
    pytest.importorskip("polars")
    debts = [("a", "<b>", {"amount": 5}), ("<b>", "a", {"amount": 3})]
    for result, rows in [
        (lcdb.cycles(debts, 2, per_edge=True), 2), (lcdb.paths(debts, 2, from_="a"), 1), (lcdb.count(debts, 2), 1), (lcdb.top(debts, 2), 2),
        (lcdb.top(debts, 2, edges=True), 2), (lcdb.groups(debts, 2), 2), (lcdb.cut(debts, 2), 1), (lcdb.net(debts), 2),
        (lcdb.net(debts, rings=True), 1), (lcdb.pack(debts, 2), 2), (lcdb.cycles(debts, 1), 0),
    ]:
        assert len(result.to_pandas()) == len(result.to_polars()) == rows
        assert result._repr_html_().count("<tr>") == rows + 1 and "<b>" not in result._repr_html_()
    assert lcdb.net(debts).cleared == 6 and lcdb.pack(debts, 2, weight="amount").value == 8
    assert lcdb.groups(debts, 2).picture().startswith("<svg")
    lcdb.cycles(debts, 2).save(tmp_path / "out.tsv")
    assert (tmp_path / "out.tsv").read_text() == "<b>\ta\n"


def test_tables_beside_the_edges():
    accounts = [{"id": 1, "risk": 9}, {"id": 2, "risk": 0}, {"id": 3, "risk": 0}]
    (ring,) = lcdb.cycles(TRIANGLE, 3, vertices=accounts, through_where="risk > 5", show="risk", baseline=[(1, 2), (2, 1)])
    assert (ring, ring.properties[0], ring.new_steps) == ((1, 2, 3), {"risk": 9}, (1, 2))


def test_a_picture_leaves_out_what_show_adds():
    assert lcdb.cycles(TRIANGLE, 3, vertices=[{"id": 1, "risk": 9}], show="risk").picture() == lcdb.cycles(TRIANGLE, 3).picture()


def test_a_number_and_its_text_are_one_vertex_between_changes():
    with lcdb.open() as graph:
        graph.load([(1, 2), (2, 3)])
        graph.add([("3", "1")])
        assert list(graph.cycles(3)) == [(1, 2, 3)]


def test_a_labelled_version_sorts_below_its_release():
    pytest.importorskip("hatchling")
    from packaging.version import Version

    spell = runpy.run_path(str(ROOT / "python" / "hatch_build.py"))["python_version"]
    releases = ["v0.9.0", "v1.0.0-dev", "v1.0.0-ci", "v1.0.0-alpha", "v1.0.0-beta.2", "v1.0.0-rc.1", "v1.0.0-rc.10", "v1.0.0", "v1.0.0+build-5"]
    assert all(Version(spell(older)) < Version(spell(newer)) for older, newer in itertools.pairwise(releases))
    assert spell("v1.0.0-rc.1") == "1.0.0rc1"


def test_a_database_changes_and_remembers(tmp_path):
    with lcdb.open(tmp_path / "g") as graph:
        assert graph.add(TRIANGLE)["edges_added"] == 4
        graph.create_index("short", 3)
        with graph.transaction() as change:
            change.remove(edge=(2, 1))
            for ring in change.cycles(3):
                change.add([(ring[0], 4), (4, ring[0])])
            assert graph.count(3) == {2: 1, 3: 1} and graph.info()["edges"] == 4
        with pytest.raises(ZeroDivisionError), graph.transaction() as change:
            change.remove(vertex=1)
            raise ZeroDivisionError
        with pytest.raises(lcdb.CycleFound) as refusal:
            graph.add([(3, 2)], reject_cycles=True, k=2)
        assert set(refusal.value.cycle) == {2, 3}
        graph.check()
        graph.export(tmp_path / "edges.csv")
    with lcdb.open(tmp_path / "g", read_only=True) as graph:
        assert list(graph.cycles(3, sort=True)) == [(1, 4), (1, 2, 3)] and list(graph.indexes()) == ["short"]
    assert lcdb.count(tmp_path / "g", 3) == lcdb.count(tmp_path / "edges.csv", 3) == {2: 1, 3: 1}
    with pytest.raises(lcdb.Error, match="closed"):
        graph.count(3)


def test_a_log_is_read_from_where_its_reader_stopped(tmp_path):
    with lcdb.open(tmp_path / "g") as graph:
        graph.add([(1, 2, {"amount": 5})])
        graph.create_index("rings", 3, per_edge=True, log=datetime.timedelta(days=7))
        graph.create_index("plain", 3)
        graph.add([(2, 1, {"amount": 6})])
        graph.remove(edge=(1, 2))
        came, went = graph.index_log("rings", after=0)
        assert (came.seq, came.event, came.cycle, went.seq, went.event) == (1, "came", (1, 2), 2, "went")
        assert [edge.amount for edge in went.cycle.edges] == [5, 6] and came.at.tzinfo == UTC and came.at <= went.at
        assert list(graph.index_log("rings", after=1)) == [went]
        assert graph.indexes()["rings"]["log"] == {"keep": "7d", "first": 1, "last": 2} and "log" not in graph.indexes()["plain"]
        with graph.transaction() as change:
            assert [change.info()["edges"] for _ in change.index_log("rings")] == [1, 1]
        with pytest.raises(lcdb.LogGap):
            next(graph.index_log("rings", after=3))
        with pytest.raises(lcdb.NotFound, match="log=D"):
            next(graph.index_log("plain"))
        with pytest.raises(lcdb.InvalidQuery, match="unit"):
            graph.create_index("bare", 3, log=7)
        pytest.importorskip("pandas")
        table = graph.index_log("rings", after=1).to_pandas()
        assert list(table) == ["seq", "event", "at", "from", "to", "amount"] and list(table["from"]) == [1, 2]


def test_a_follower_of_a_log_holds_up_nothing(tmp_path):
    with ThreadPoolExecutor() as pool, lcdb.open(tmp_path / "g") as graph:
        graph.add([(1, 2)])
        graph.create_index("rings", 3, log="1h")
        log = graph.index_log("rings", follow=True)
        with pytest.raises(lcdb.InvalidQuery, match="no end"):
            next(log._rows())
        for vertex in (1, 2):
            waiting = pool.submit(next, log)
            graph.add([(vertex, vertex)])
            assert waiting.result(30).cycle == (vertex,) and graph.count(1).total == vertex
        waiting = pool.submit(next, log)
    assert isinstance(waiting.exception(), lcdb.Error)


def test_closing_does_not_wait_for_results_that_are_half_read(tmp_path):
    with lcdb.open(tmp_path / "g") as graph:
        graph.add([(0, 0)])
        graph.create_index("rings", 5, log="1h")
        graph.add(complete(12))
        results = [graph.index_log("rings", follow=True), graph.index_log("rings"), iter(graph.cycles(12))]
        for result in results:
            next(result)
    for result in results:
        with pytest.raises(lcdb.Error, match="closed"):
            list(result)


def test_a_watch_answers_before_the_next_edge_comes():
    answered = threading.Event()

    def edges():
        yield from [(1, 2), (2, 1)]
        assert answered.wait(30)
        yield 3, 3
        raise KeyError

    with lcdb.open() as graph:
        watch = graph.watch(edges(), 3)
        assert set(next(watch)) == {1, 2}
        answered.set()
        assert next(watch) == (3,)
        with pytest.raises(lcdb.BadInput, match="KeyError"):
            next(watch)
        assert graph.info()["edges"] == 3


def test_a_failing_generator_is_the_cause_of_an_error():
    def edges(rows, failure):
        yield from ((n, n + 1) for n in range(rows))
        raise failure

    with lcdb.open() as graph:
        for rows in (0, 1, 40_000):
            for read in (graph.load, lambda data: lcdb.count(data, 2)):
                with pytest.raises(lcdb.BadInput) as caught:
                    read(edges(rows, KeyError))
                assert isinstance(caught.value.__cause__, KeyError)
        with pytest.raises(KeyboardInterrupt):
            graph.load(edges(1, KeyboardInterrupt))


def test_errors_name_keywords_and_notices_are_warnings():
    with pytest.raises(lcdb.InvalidQuery, match="min_length is above k"):
        lcdb.count(TRIANGLE, 2, min_length=3)
    with pytest.raises(lcdb.InvalidQuery, match="no pair"):
        lcdb.count(TRIANGLE, 2, through_edge=1)
    with pytest.raises(lcdb.NotFound, match='"--from"'):
        lcdb.count(TRIANGLE, 2, through="--from")
    with pytest.raises(lcdb.BadInput, match="skip_bad_rows"):
        lcdb.count([("a", "b"), (None, "b")], 2)
    with pytest.raises(lcdb.Timeout):
        list(lcdb.cycles(complete(40), 9, min_length=9, through_where="name == 'none' or name == 1", highest="length", timeout="50ms"))
    debts = [("a", "b", {"amount": 1, "currency": "EUR"}), ("b", "a", {"amount": 1, "currency": "USD"})]
    with pytest.raises(lcdb.Error, match="several currencies"):
        lcdb.net(debts)
    assert lcdb.net(debts, same="currency").owed is None and lcdb.net(debts, currency="none").cleared == 2
    with pytest.warns(lcdb.Notice, match="no amount is negative") as caught:
        lcdb.count(debts, 2, product=":-1")
    assert caught[0].filename == __file__
    assert "window" in inspect.signature(lcdb.Database.cycles).parameters and "window: " in lcdb.cycles.__doc__


def test_long_work_shows_progress_and_a_count_keeps_what_it_has():
    shown = []
    lcdb.on_progress(lambda text, done: shown.append(done))
    with pytest.warns(lcdb.Notice, match="timeout"):
        counts = lcdb.count(complete(40), 14, timeout=1)
    lcdb.on_progress(None)
    assert shown and not counts.complete


def test_results_stream_side_by_side_and_may_be_dropped():
    with lcdb.open() as graph:
        graph.load(complete(30))
        open_before = set(_program.running().inboxes)
        endless = iter(graph.cycles("all"))
        for ring in itertools.islice(endless, 5):
            assert graph.count(2, through=ring[0]) == {2: 29}
        del endless
        assert set(_program.running().inboxes) <= open_before
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(lambda v: len(list(graph.cycles(3, through=v))), range(12))) == [29 + 29 * 28] * 12


def test_ctrl_c_leaves_the_handle_usable():
    with lcdb.open() as graph:
        graph.load(complete(40))
        threading.Timer(0.2, lambda: os.kill(os.getpid(), signal.SIGINT)).start()
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        with pytest.raises(KeyboardInterrupt):
            graph.count(16)
        signal.signal(signal.SIGINT, previous)
        assert graph.count(2) == {2: 780}


def count_through(task):
    graph, vertex = task
    return dict(graph.count(3, through=vertex)), dict(lcdb.count(TRIANGLE, 2))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes(method, tmp_path):
    with lcdb.open(tmp_path / "g") as graph:
        graph.load(TRIANGLE)
    with lcdb.open(tmp_path / "g", read_only=True) as graph, multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(count_through, [(graph, 2), (graph, 3)]) == [({2: 1, 3: 1}, {2: 1}), ({3: 1}, {2: 1})]
        assert graph.count(2) == {2: 1}


def test_a_program_that_dies_is_an_exception():
    graph = lcdb.open()
    graph.load(complete(40))
    threading.Timer(0.1, _program.running().process.kill).start()
    for _ in range(2):
        with pytest.raises(lcdb.ProgramDied):
            graph.count(16)
    assert lcdb.count(TRIANGLE, 2) == {2: 1}


def test_no_program_outlives_python():
    script = "import itertools, lcdb; print(lcdb._program.running().process.pid, flush=True); lcdb.count(itertools.permutations(range(40), 2), 16)"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as python:
        assert int(python.stdout.readline()) > 0
        time.sleep(0.2)
        python.kill()
        assert python.communicate(timeout=30) == (b"", b"")  # the program shares standard error, which ends only with it


def test_keys_and_repeats():
    rows = [{"ref": "T1", "from": "a", "to": "b", "time": 1, "amount": 12}, {"ref": "T2", "from": "b", "to": "a", "time": 2, "amount": 10}]
    with lcdb.open() as keyed, lcdb.open() as plain:
        assert keyed.load(rows, key="ref")["rows"]["new"] == 2
        assert keyed.add([rows[0] | {"amount": 13}, rows[1]])["rows"] == {"new": 0, "unchanged": 1, "replaced": 1, "skipped": 0}
        (cycle,) = keyed.cycles(2, chronological=True)
        assert {edge.key: edge.amount for edge in cycle.edges} == {"T1": 13, "T2": 10}
        assert keyed.remove(where="amount > 11", dry_run=True)["first_edges"][0]["key"] == "T1"
        assert keyed.remove([{"ref": "T1"}], edge_key="T2")["edges_removed"] == 2
        plain.load(rows)
        with plain.transaction() as change:
            with pytest.raises(lcdb.errors.BadInput, match='repeats="skip" if these'):
                change.add([rows[0] | {"time": 3}, rows[1]])
            assert change.info()["edges"] == 2
        assert plain.add(rows, repeats="skip")["rows"]["skipped"] == 2


def test_the_manual(tmp_path, monkeypatch):
    import doctest

    for library in ("pandas", "networkx"):
        pytest.importorskip(library)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/python.md", "docs/features.md"):
        examples = "\n".join(re.findall(r"(?s)```pycon\n(.*?)```", (ROOT / page).read_text()))
        if "lcdb" not in sys.modules["networkx"].utils.backends.backends:  # the package is not installed
            examples = re.sub(r'.*backend="lcdb".*\n.*\n', "", examples)
        runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
        failed, tried = runner.run(doctest.DocTestParser().get_doctest(examples, {}, page, page, 0))
        assert tried > 0 and failed == 0
