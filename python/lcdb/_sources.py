"""Tells tables, graphs and rows apart, and makes each a feed for the program."""

from __future__ import annotations

import contextlib
import importlib.util
import itertools
import os
from collections.abc import Container, Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any, TypeGuard

from . import _parquet, _rows, _without_arrow
from ._columns import Columns
from ._commands import MISSING_WORDS
from ._names import Names
from ._values import is_missing
from .errors import BadInput, Error

_PARQUET = {"input-format": "parquet"}
_JSON_LINES = {"input-format": "jsonl"}
_CSV = {"input-format": "csv", "delimiter": ",", "header": "true", "no-comments": "true", "decimal": "point", "encoding": "utf-8"}


class Feed:
    """A source on its way to the program."""

    def __init__(self, pieces: Iterable[bytes], flags: Mapping[str, str], columns: Columns | None = None, vertices: Any = None) -> None:
        self.pieces = (piece for piece in pieces if piece)
        #: How to read the pieces, where the user does not say.
        self.flags = dict(flags)
        self.columns = columns or Columns()
        #: Rows that describe the vertices, if the source has any.
        self.vertices = vertices


def is_path(source: Any) -> bool:
    return isinstance(source, (str, os.PathLike))


def _is_from(source: Any, library: str) -> bool:
    return any(c.__module__.partition(".")[0].lstrip("_") == library for c in type(source).__mro__)


def is_frame_of_edges(source: Any, *, has_ends: bool) -> TypeGuard[Any]:
    """Reports whether a source is a pandas DataFrame whose rows are edges."""
    return _is_from(source, "pandas") and hasattr(source, "columns") and (has_ends or not _is_matrix(source))


def is_one_source(value: Any) -> bool:
    """Tells one source from a list of them."""
    return not (isinstance(value, list) and value and all(is_path(item) for item in value))


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    """Each library has exceptions of its own, and so has a user's generator."""
    try:
        yield
    except Error:
        raise
    except Exception as failure:
        raise BadInput(f"the data cannot be read: {type(failure).__name__}: {failure}") from failure


def repeatable(source: Iterator[Any]) -> Any:
    """Holds what can be read only once."""
    with _reading():
        return source.read_all() if hasattr(source, "read_all") else list(source)


def feed_of(
    source: Any, names: Names, *, is_live: bool = False, has_ends: bool = False, is_lookup: bool = False, wanted: Container[str] | None = None,
) -> Feed:
    """Reads any source but a path.

    Args:
        is_live: each row goes out as soon as it has come
        has_ends: the user has named the columns of the ends, so it is no matrix
        is_lookup: its rows are vertices or rates, and not edges
        wanted: if given, the only columns of objects in a frame that are converted whole
    """
    if isinstance(source, Feed):
        return source
    with _reading():
        feed = _of_any(source, names, is_live, has_ends, is_lookup, wanted)
    feed.pieces = _guarded(feed.pieces)
    return feed


def _of_any(source: Any, names: Names, is_live: bool, has_ends: bool, is_lookup: bool, wanted: Container[str] | None) -> Feed:
    size = 1 if is_live else _rows.ROWS_IN_A_PIECE
    if _is_from(source, "networkx"):
        return _of_networkx(source, names)
    if _is_from(source, "numpy") and hasattr(source, "ndim"):
        return _of_array(source, names, has_ends or is_lookup)
    is_series = hasattr(source, "to_frame") and hasattr(source, "dtype")
    if not is_series and (hasattr(source, "__arrow_c_stream__") or any(_is_from(source, name) for name in ("pandas", "polars", "duckdb"))):
        return _of_table(source, names, has_ends, is_lookup, wanted)
    if not isinstance(source, Iterable) or isinstance(source, (bytes, Mapping)):
        raise BadInput(f"lcdb reads a path, a table, a networkx graph or rows, and not a {type(source).__name__}")
    return _of_rows(iter(source), names, size)


def _guarded(pieces: Iterator[bytes]) -> Any:
    with _reading():
        yield from pieces


def _of_table(table: Any, names: Names, has_ends: bool, is_lookup: bool, wanted: Container[str] | None) -> Feed:
    columns, has_arrow = Columns(wanted), importlib.util.find_spec("pyarrow") is not None
    if _is_from(table, "polars"):
        return Feed(_parquet.of_polars(table.collect() if hasattr(table, "collect") else table, columns), _PARQUET, columns)
    if _is_from(table, "pandas"):
        if not has_ends and not is_lookup and _is_matrix(table):
            return _of_matrix(table, names)
        return _of_pandas(table, columns, has_arrow, is_lookup)
    if _is_from(table, "duckdb"):
        return _of_duckdb(table, has_arrow)
    if not has_arrow:
        raise BadInput(f"reading a {type(table).__name__} needs pyarrow; install it")
    return Feed(_parquet.of_arrow(table, columns), _PARQUET, columns)


def _of_duckdb(relation: Any, has_arrow: bool) -> Feed:
    if not hasattr(relation, "select"):
        raise BadInput("a DuckDB cursor can be read only once; give the relation, from connection.sql(...)")
    columns, header, kinds = Columns(), relation.columns, [str(kind) for kind in relation.types]
    # Selecting gives a cursor of its own.
    if has_arrow:
        feed = Feed(_parquet.of_arrow(relation.select("*"), columns), _PARQUET, columns)
    else:
        feed = Feed(_without_arrow.of_duckdb(relation, columns), _CSV, columns)
    recast = {"UUID": "uuid", "HUGEINT": "int", "UHUGEINT": "int", _without_arrow.ZONED: "moment UTC"}
    columns.types |= {name: recast[kind] for name, kind in zip(header, kinds, strict=True) if kind in recast}
    return feed


def _of_pandas(frame: Any, columns: Columns, has_arrow: bool, is_lookup: bool) -> Feed:
    named = _pandas_columns(frame, is_lookup)
    if has_arrow:
        # The frame's file leaves out an index that is a range. So unless names say otherwise, the two columns are the ends.
        is_pair = len(frame.columns) == 2 < len(named) and type(frame.index).__name__ == "RangeIndex"
        return Feed(_parquet.of_pandas(named, columns), _PARQUET | ({"header": "true"} if is_pair else {}), columns)
    return Feed(_without_arrow.of_pandas(named, len(frame), columns), _CSV, columns)


def _pandas_columns(frame: Any, is_lookup: bool) -> list[tuple[str, Any]]:
    """The named levels of the index come last, as in the frame's Parquet file. Vertices and rates are looked up by them, so there they lead."""
    own = [(str(name), series) for name, series in frame.items()]
    levels = [
        (str(name), frame.index.get_level_values(at).to_series())
        for at, name in enumerate(frame.index.names) if name is not None and name not in frame.columns
    ]
    return levels + own if is_lookup else own + levels


def _refuse_shape(rows: int, width: int) -> None:
    """Numbers without names may be a row for each edge, a column for each, or a matrix."""
    if width > 2 and rows in (2, width):
        other = "a column for each edge, give its transpose" if rows == 2 else "an adjacency matrix, give numpy.argwhere() of it"
        raise BadInput(f"{rows} rows of {width} numbers can be read in two ways; if each row is an edge, pass source=1, target=2; if it is {other}")


def _of_array(array: Any, names: Names, has_ends: bool) -> Feed:
    if array.dtype.names:
        fields = [_array_values(array[name]) for name in array.dtype.names]
        return _of_rows((dict(zip(array.dtype.names, row, strict=True)) for row in zip(*fields, strict=True)), names)
    if array.ndim == 0:
        raise BadInput("a single value is no graph; give an array with a row for each edge")
    if array.ndim == 2 and array.dtype.kind in "biuf" and not has_ends:
        _refuse_shape(*array.shape)
    return _of_rows(iter(array.tolist()), names)


def _array_values(field: Any) -> Any:
    """As Python's values, times would lose their unit and short floats would gain digits."""
    return field if field.dtype.kind in "mM" or field.dtype.char in "ef" else field.tolist()


def _is_matrix(frame: Any) -> bool:
    """A matrix has the same names for its rows and its columns."""
    rows, width = frame.shape
    if not all(kind.kind in "biuf" for kind in frame.dtypes):
        return False
    if list(frame.columns) == list(range(width)):
        _refuse_shape(rows, width)
        return False
    return rows == width and set(frame.index) == set(frame.columns)


def _of_matrix(frame: Any, names: Names) -> Feed:
    cells = frame.fillna(0).to_numpy()
    sources, targets, places = frame.index.tolist(), frame.columns.tolist(), cells.nonzero()
    amounts = (1 * cells[places]).tolist()
    return _of_rows(((sources[i], targets[j], {"amount": amount}) for i, j, amount in zip(*places, amounts, strict=True)), names)


def _real_names(nodes: Any) -> str:
    """A node is no missing value, whatever it is called."""
    return ",".join(["all", *(word for word in MISSING_WORDS if word in nodes)])


def _of_networkx(graph: Any, names: Names) -> Feed:
    """Every node is kept, with or without edges. The attributes of nodes and edges are their columns."""
    if "Edge" in (view := type(graph).__name__) and view.endswith("View"):
        feed = _of_rows(iter(graph), names)
        feed.flags |= {"real-names": _real_names({end for edge in graph for end in edge[:2]}), "undirected": str(not view.startswith(("Out", "In")))}
        return feed
    if not hasattr(graph, "is_directed"):
        raise BadInput(f"lcdb reads a networkx graph or its edges, and not a {view}")
    if graph.number_of_nodes() == 0:
        return Feed([], {})
    name, columns = names.namer(), Columns()
    properties = list(dict.fromkeys(key for _, data in graph.nodes(data=True) for key in data))
    vertices = [{"~id": name(node), **{key: data.get(key) for key in properties}} for node, data in graph.nodes(data=True)]
    keys = list(dict.fromkeys(key for _, _, data in graph.edges(data=True) for key in data))
    header = ["from", "to", *(f"prop:{key}" if key in ("from", "to") else str(key) for key in keys)]
    pieces = _rows.of_tuples(header, ((name(u), name(v), *map(data.get, keys)) for u, v, data in graph.edges(data=True)), columns)
    if all(isinstance(node, Integral) for node in graph):
        columns.types |= {"from": "int", "to": "int"}
    flags = {**_CSV, "source": "1", "target": "2", "undirected": str(not graph.is_directed()), "real-names": _real_names(graph)}
    return Feed(pieces, flags, columns, vertices)


def _of_rows(rows: Iterator[Any], names: Names, size: int = _rows.ROWS_IN_A_PIECE) -> Feed:
    """Rows are dicts, named tuples, (u, v, ..., dict) or (u, v, ...). The first decides."""
    for first in rows:
        rows = itertools.chain([first], rows)
        break
    else:
        return Feed([], {})
    name, columns = names.namer(), Columns()

    def as_mapping(row: Any) -> Mapping[Any, Any]:
        found = row._asdict() if hasattr(row, "_asdict") else row
        if not isinstance(found, Mapping):
            raise BadInput(f"the row {row!r:.60} has no names for its cells, and the first has; give all rows in one form")
        return found

    if isinstance(first, Mapping) or hasattr(first, "_asdict"):
        return Feed(_rows.of_mappings(map(as_mapping, rows), columns, size), _JSON_LINES, columns)

    def cells(row: Any) -> list[Any]:
        if isinstance(row, (str, bytes, dict)) or not hasattr(row, "__len__") or len(row) < 2:
            raise BadInput(f"the row {row!r:.60} is no edge; give a tuple that starts with its two vertices")
        u, v, *rest = row
        return [name(u), name(v), *rest]

    def with_attributes(row: Any) -> Mapping[Any, Any]:
        u, v, *rest = cells(row)
        return {**(as_mapping(rest[-1]) if rest else {}), "from": u, "to": v}

    def of_full_width(row: Any) -> list[Any]:
        found = cells(row)
        if len(found) > width:
            raise BadInput(f"the row {row!r:.60} has more cells than the first; give all rows in one form")
        return found if len(found) == width else found + [None] * (width - len(found))

    width, last = len(cells(first)), cells(first)[-1]
    if isinstance(last, Mapping):
        feed = Feed(_rows.of_mappings(map(with_attributes, rows), columns, size), {**_JSON_LINES, "source": "from", "target": "to"}, columns)
    else:
        header = ["from", "to", *(f"column {position}" for position in range(3, width + 1))]
        feed = Feed(_rows.of_tuples(header, map(of_full_width, rows), columns, size), _CSV, columns)
    feed.flags["real-names"] = "all"  # the ends are Python's objects, which no export has damaged
    if all(isinstance(end, Integral) or is_missing(end) for end in itertools.islice(first, 2)):
        columns.types |= {"from": "int", "to": "int"}
    return feed


def write_table(feed: Feed, path: str) -> None:
    """Saves a table that goes beside the edges: of vertices, of rates, or a baseline."""
    with _reading(), open(path, "wb") as file:
        file.writelines(feed.pieces)
