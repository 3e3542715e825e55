import datetime as dt
import importlib.util
import random
import uuid
from decimal import Decimal

import pytest

import lcdb

duckdb, nx, np, pd, pl, pa, pq = map(pytest.importorskip, ["duckdb", "networkx", "numpy", "pandas", "polars", "pyarrow", "pyarrow.parquet"])
pytestmark = pytest.mark.filterwarnings("ignore::lcdb.Notice")

AB = [{"a", "b"}]
START = dt.datetime(2024, 3, 1)
UTC = dt.timezone.utc

#: Each type, with a value for each small number.
TYPES = [
    *((kind, lambda n: n) for kind in (pa.int8(), pa.int16(), pa.int32(), pa.uint8(), pa.uint16(), pa.uint32())),
    (pa.int64(), lambda n: -(2**62) + n),
    (pa.uint64(), lambda n: 2**63 + n),
    *((kind, lambda n: n / 2) for kind in (pa.float16(), pa.float32())),
    (pa.float64(), lambda n: 12345678901 + n / 8),
    (pa.bool_(), lambda n: n % 2 == 0),
    (pa.decimal128(20, 3), lambda n: Decimal(n) + Decimal("0.125")),
    *((kind, lambda n: f'00{n},"é"\n') for kind in (pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string()))),
    *((kind, lambda n: bytes([255, n])) for kind in (pa.binary(), pa.large_binary(), pa.binary(2))),
    *((kind, lambda n: dt.date(2024, 3, 1 + n)) for kind in (pa.date32(), pa.date64())),
    *((kind, lambda n: dt.time(n, 30)) for kind in (pa.time32("s"), pa.time64("us"))),
    *((pa.timestamp(unit), lambda n: START + dt.timedelta(seconds=n)) for unit in ("s", "ms", "us", "ns")),
    (pa.timestamp("us", "Asia/Tokyo"), lambda n: START.replace(tzinfo=UTC) + dt.timedelta(microseconds=n)),
    *((pa.duration(unit), lambda n: dt.timedelta(hours=n)) for unit in ("s", "ms", "us", "ns")),
]

#: How each library takes an Arrow table, and writes its own.
LIBRARIES = {
    "pyarrow": (lambda table: table, pq.write_table),
    "pandas": (lambda table: table.to_pandas(), pd.DataFrame.to_parquet),
    "pandas on Arrow": (lambda table: table.to_pandas(types_mapper=pd.ArrowDtype), pd.DataFrame.to_parquet),
    "polars": (pl.from_arrow, pl.DataFrame.write_parquet),
    "duckdb": (duckdb.from_arrow, lambda relation, path: relation.write_parquet(path)),
}


def rings(data, **flags):
    return [set(cycle) for cycle in lcdb.cycles(data, 4, **flags)]


def two(**more):
    return {"from": ["a", "b"], "to": ["b", "a"], **more}


@pytest.fixture(params=["with pyarrow", "without pyarrow"])
def maybe_without_pyarrow(request, monkeypatch):
    if request.param == "without pyarrow":
        monkeypatch.setattr("importlib.util.find_spec", lambda name: None)


def needs_pyarrow(kind):
    return "binary" in str(kind) or pa.types.is_time(kind)


def each_type(library):
    lacking = [("duckdb", pa.float16()), ("polars", pa.date64())]
    return [(kind, value) for kind, value in TYPES if (library, kind) not in lacking]


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_table_answers_as_its_parquet_file(library, tmp_path, maybe_without_pyarrow):
    has_arrow = importlib.util.find_spec("pyarrow")
    if not has_arrow and library not in ("pandas", "duckdb"):
        pytest.skip("it has no other way")

    def answer(data, flags):
        try:
            return lcdb.count(data, 4, **flags)
        except lcdb.Error as failure:
            return type(failure)

    convert, write = LIBRARIES[library]
    path, with_cycles = str(tmp_path / "edges.parquet"), 0
    for seed, (kind, value) in enumerate(each_type(library)):
        if (library, kind) == ("polars", pa.float16()):  # which its files do not declare
            continue
        rng = random.Random(seed)
        typed = {name: pa.array([rng.choice([None, *map(value, range(6))]) for _ in range(30)], kind) for name in "xy"}
        table = convert(pa.table({**{name: rng.choices("abcde", k=30) for name in ("from", "to")}, **typed}))
        write(table, path)
        as_ends = {"source": "x", "target": "y", "skip_bad_rows": True}
        for flags in (as_ends, {"time": "x", "window": "2h"}, {"amount": "x", "ratio": (1, 2)}, {"same": "x"}):
            if not has_arrow and needs_pyarrow(kind):
                with pytest.raises(lcdb.BadInput):
                    lcdb.count(table, 4, **flags)
                continue
            want = answer(path, flags)
            assert answer(table, flags) == want, (kind, flags)
            with_cycles += isinstance(want, dict) and bool(want)
    assert with_cycles > 3 * len(TYPES) - (10 if has_arrow else 25)


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_kept_column_comes_back_with_its_type(library, maybe_without_pyarrow):
    if library in ("pyarrow", "pandas on Arrow") and not importlib.util.find_spec("pyarrow"):
        pytest.skip("its tables need it")
    is_typed = library == "polars" or importlib.util.find_spec("pyarrow")
    types = [(kind, value) for kind, value in each_type(library) if is_typed or not needs_pyarrow(kind)]
    columns = {f"c{at}": pa.array([value(3), value(4)], kind) for at, (kind, value) in enumerate(types)}
    (ring,) = lcdb.cycles(LIBRARIES[library][0](pa.table(two(**columns))), 2, keep="all", per_edge=True, through="a")
    for at, (kind, value) in enumerate(types):
        got = ring.edges[0].properties[f"c{at}"]
        assert got == value(3) and isinstance(got, type(value(3))), kind


def test_columns_in_use_are_read_beyond_the_first_rows():
    size = 9000
    frame = pd.DataFrame({"from": range(size), "to": [n ^ 1 for n in range(size)], "spare": 0.5, "fee": range(size), "note": "x", "n": 2})
    (ring,) = lcdb.cycles(frame, 2, define="amount=fee * n", keep="note", per_edge=True, through=size - 1)
    assert (ring.edges[0].amount, ring.edges[0].properties["note"]) == (2 * size - 2, "x")
    assert lcdb.count(frame, 2, where=f"fee >= {size - 4}") == {2: 2}


class Counted:
    conversions = 0

    def __str__(self):
        Counted.conversions += 1
        return "counted"


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_objects_are_converted_only_if_they_are_in_use(library):
    size = 10_000
    objects = {"from": [(n,) for n in range(size)], "to": [(n ^ 1,) for n in range(size)], "spare": [Counted()] * size}
    frame = pd.DataFrame(objects) if library == "pandas" else pl.DataFrame([pl.Series(*column, dtype=pl.Object) for column in objects.items()])
    Counted.conversions = 0
    assert lcdb.count(frame, 2) == {2: size // 2} and Counted.conversions < size  # though the table is sent twice
    assert rings(frame, through=(size - 1,)) == [{(size - 2,), (size - 1,)}]
    with lcdb.open() as graph:
        with graph.transaction() as change:
            change.add([("a", "a")])
            change.add(frame)
        assert graph.info()["edges"] == size + 1
        assert graph.remove(frame)["edges_removed"] == size
    (ring,) = lcdb.cycles(frame, 2, keep="spare", per_edge=True, through=[(size - 1,)])
    assert ring.edges[0].properties == {"spare": objects["spare"][0]}


def test_without_pyarrow_cells_are_spelled_alike_or_refused(monkeypatch):
    ends = [
        np.array([0.1, 0.7], "float32"), [1e23, 1e-7], [2**62 + 1, -1], [-1, 0], ["a\r\nb", " #c "], [START.date(), dt.date(2025, 1, 1)],
        np.array([0, 1500], "datetime64[ns]"), np.array([1, 2], "timedelta64[us]"), [True, False],
    ]
    frames = [pd.DataFrame({"from": [u, v, v, u], "to": [v, u, v, u]}, dtype=getattr(pair, "dtype", None)) for pair in ends for u, v in [pair]]
    tables = [*frames, *map(duckdb.from_df, frames)]
    typed = [sorted(lcdb.cycles(table, 2, min_length=1), key=repr) for table in tables]
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert [sorted(lcdb.cycles(table, 2, min_length=1), key=repr) for table in tables] == typed
    with pytest.raises(lcdb.BadInput, match='column "hash".*install pyarrow'):
        rings(pd.DataFrame(two(hash=[b"a", b"b"])), same="hash")


@pytest.mark.parametrize("name", ["time", "date"])
def test_durations_are_no_day_numbers(name, maybe_without_pyarrow, tmp_path):
    spans = np.array([40_000, 40_060], "timedelta64[s]")
    pq.write_table(pa.table(two(**{name: spans})), tmp_path / "spans.parquet")
    frame = pd.DataFrame(two(**{name: spans}))
    records = frame.astype({name: "timedelta64[ns]"}).to_records(index=False)
    for data in (tmp_path / "spans.parquet", frame, frame.to_dict("records"), records):
        assert rings(data, window="60s") == AB and rings(data, window="59s") == []


def test_whole_numbers_of_every_width_arrive_exactly():
    rng = random.Random(1)
    ids = list(dict.fromkeys([-(2**63), 2**63 - 1, *(rng.getrandbits(bits) - 2 ** (bits - 1) for bits in range(1, 65) for _ in range(300))]))
    assert sorted(lcdb.cycles(pa.table({"from": ids, "to": ids}), 1, min_length=1)) == [(n,) for n in sorted(ids)]


def test_nan_is_no_vertex():
    assert rings(pl.DataFrame({"from": [1.0, float("nan")], "to": [float("nan"), 1.0]}), skip_bad_rows=True) == []


def test_a_node_of_networkx_may_have_any_name():
    assert rings(nx.DiGraph([("NULL", "-"), ("-", "NULL")])) == rings(nx.DiGraph([("NULL", "-"), ("-", "NULL")]).edges) == [{"NULL", "-"}]


def test_a_database_remembers_types(tmp_path):
    with lcdb.open(tmp_path / "g") as graph:
        graph.load(pl.DataFrame(two(n=[1, 2], code=["1", "2"])), keep="all", vertices=pd.DataFrame({"risk": [0.5]}, pd.Index(["a"], name="who")))
    (ring,) = lcdb.cycles(tmp_path / "g", 2, per_edge=True, show="risk")
    assert (ring.edges[0].properties, ring.properties[0]) == ({"n": 1, "code": "1"}, {"risk": 0.5})


class Unprintable:
    def __str__(self):
        raise RuntimeError


def test_odd_columns_of_pandas_never_raise(maybe_without_pyarrow):
    odd = {
        "band": pd.cut([1, 5], 2), "span": pd.interval_range(0, 2), "month": pd.PeriodIndex(["2024-01"] * 2, freq="M"), "wave": [1j, 2j],
        "mixed": [1, "1"], "huge": [2**70, 1], "sets": [{1}, {2}], "lists": [[1], ["a"]], "dicts": [{"a": 1}, {"a": "b"}], "raw": [b"\xff", b"a"],
        "arrays": [np.arange(2), np.arange(3)], "sparse": pd.arrays.SparseArray([0, 1]), "broken": [Unprintable(), None],
        "lone": pd.Series(["\ud800", "a"], dtype=object), "nothing": [None, pd.NA], "endless": [Decimal("Infinity"), Decimal(1)],
    }
    frame = pd.DataFrame(two(**odd))
    assert rings(frame) == AB
    (ring,) = lcdb.cycles(frame, 2, keep=["band", "month", "huge"], per_edge=True)
    assert ring.edges[0].properties == {name: odd[name][0] for name in ("band", "month", "huge")}


def test_odd_columns_of_the_others_never_raise():
    arrow = two(
        gap=pa.array([(1, -2, 3), None], pa.month_day_nano_interval()), pairs=pa.array([[("k", 1)], None], pa.map_(pa.string(), pa.int8())),
        either=pa.UnionArray.from_sparse(pa.array([0, 1], pa.int8()), [pa.array([1, 2]), pa.array(["a", "b"])]), nothing=pa.nulls(2),
        runs=pa.RunEndEncodedArray.from_arrays([2], [7]), empty=pa.array([{}, {}], pa.struct([])),
        hundreds=pa.array([100, 200], pa.decimal128(5, -2)),
    )
    polars = two(took=[dt.timedelta(1)] * 2, things=pl.Series([object(), None], dtype=pl.Object), wide=pl.Series([2**100, 1], dtype=pl.Int128),
                 nested=[{"a": [1]}, {"a": [2]}], nothing=[None, None])
    relation = duckdb.sql("""select *, -interval 1 month as back, uuid() as u, '101'::bit as bits, union_value(n := 1) as one,
                             'infinity'::date as far, map {1: 2} as m, '12:00:00+02'::timetz as noon
                             from (values ('a', 'b'), ('b', 'a')) t(source, target)""")
    for table in (pa.table(arrow), pl.DataFrame(polars), pl.DataFrame(polars).lazy(), relation):
        assert rings(table) == AB


def test_frames_as_users_have_them(maybe_without_pyarrow):
    spans = pd.DataFrame(two(time=[dt.timedelta(0), dt.timedelta(hours=1)]))
    assert rings(spans, chronological=True, window="2h") == AB and rings(spans, window="59m") == []
    tuples = pd.DataFrame({"source": [(0, 0), (0, 1)], "target": [(0, 1), (0, 0)], "cost": [1, 2], "size": [2, 1]})
    assert rings(tuples) == rings(tuples, through=(0, 1)) == [{(0, 0), (0, 1)}]
    assert rings(pd.DataFrame({"i": [1, 2, 3], "j": [2, 3, 1]}).rename_axis("edge")) == [{1, 2, 3}]
    assert rings(pd.DataFrame({"from": [0, 1, 2], "to": [1, 2, 0], "n": [7, 8, 9]}).set_index("from")) == [{0, 1, 2}]
    assert rings(nx.to_pandas_adjacency(nx.DiGraph(["ab", "bc", "ca"]))) == [{"a", "b", "c"}]
    assert rings(pd.DataFrame({"from": [12345678901, 2, 3], "to": [2, 12345678901, None]})) == [{2, 12345678901}]
    ids = [uuid.UUID(int=1), uuid.UUID(int=2)]
    assert rings(pd.DataFrame({"from": ids, "to": ids[::-1]})) == [set(ids)]
    assert rings(pd.DataFrame(two()).iloc[:0]) == []
    assert rings(duckdb.sql("select 'a' as source, 'a' as target, interval 1 day as took")) == [{"a"}]


def test_rows_arrays_and_views():
    assert rings([{"from": "a", "to": "a", "amount": pd.NA}]) == [{"a"}]
    assert rings([("a", "b"), ("b", float("nan")), (float("nan"), "a")], skip_bad_rows=True) == []
    assert rings(nx.DiGraph(["ab", "ba"]).edges) == rings(nx.MultiDiGraph(["ab", "ba"]).edges(keys=True, data=True)) == AB
    assert rings(nx.complete_graph(3).edges) == [{0, 1, 2}]
    assert rings(np.array([[1, 2, 9], [2, 3, 9], [3, 1, 9]]), source=1, target=2) == [{1, 2, 3}]


def test_a_stream_of_batches_can_be_asked_twice():
    found = lcdb.cycles(pa.table(two()).to_reader(1), 2)
    assert list(found) == list(found) == [("a", "b")]


def test_a_table_can_be_added_watched_and_removed():
    with lcdb.open() as graph:
        graph.add(pd.DataFrame({"from": [1], "to": [2]}))
        assert [set(ring) for ring in graph.watch(pl.DataFrame({"from": [2], "to": [1]}), 2)] == [{1, 2}]
        assert graph.remove(pa.table({"from": [1], "to": [2]}))["edges_removed"] == 1


def test_what_cannot_be_read_is_bad_input():
    for data in (
        5, {"a": "b"}, np.eye(3), pd.DataFrame(np.eye(3)), np.array([[0, 1, 2, 3], [1, 2, 3, 0]]), [([1], [2])], [{"from": 1, "to": 2}, (2, 1)],
        duckdb.connect().execute("select 1, 2"), duckdb.sql("select error('no') as source, 1 as target"), pl.LazyFrame(two()).select("absent"),
        pl.DataFrame({"source": [[0]], "target": [[1]], "x": [1], "y": [2]}), nx.path_graph(2).nodes, pa.array([1]),
    ):
        with pytest.raises(lcdb.BadInput):
            rings(data)


def test_a_watch_counts_what_features_gives():
    frame = pd.DataFrame({"from": [1, 2, 3, 2, 3], "to": [2, 3, 1, 1, 1], "time": pd.to_datetime([1, 2, 3, 4, 5], unit="D")})
    for rules in ({}, {"chronological": True}):
        trained = list(lcdb.features(frame, 3, **rules))
        with lcdb.open() as graph:
            assert list(graph.watch(frame, 3, count=True, **rules)) == trained
        with lcdb.open() as graph:
            assert list(graph.watch(frame, 3, count=True, **rules).to_pandas()["length_3"]) == [0, 0, 1, 0, len(rules)]


def test_features_join_their_frame():
    frame = pd.DataFrame(
        {"from": ["c", "lone", "a", "b", "b"], "to": ["a", None, "b", "c", "a"], "time": pd.to_datetime([3, 1, 1, 2, 2], unit="D")},
        index=["v", "w", "x", "y", "z"],
    )
    features = lcdb.features(frame, 3, chronological=True)
    joined = frame.join(features.to_pandas())
    assert list(joined.columns) == ["from", "to", "time", "cycles", "length_1", "length_2", "length_3"]
    assert joined["length_3"].dropna().to_dict() == {"v": 1, "x": 0, "y": 0, "z": 0}
    assert [(f.row, f.edge.source, f.by_length) for f in features] == [(1, "c", {3: 1}), (3, "a", {}), (4, "b", {}), (5, "b", {2: 1})]
    rows = lcdb.features([(1, 2), (2, 1)], 2).to_pandas().to_dict("records")
    assert rows[1] == {"row": 2, "from": 2, "to": 1, "cycles": 1, "length_1": 0, "length_2": 1}
