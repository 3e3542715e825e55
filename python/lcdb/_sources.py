"""Tables, graphs and rows as text for the program. Each library writes its own tables, since it does so fastest."""

from __future__ import annotations

import csv
import importlib.util
import io
import itertools
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from ._values import Names, spell
from .errors import BadInput

_ROWS_IN_A_PIECE = 1 << 15
_CSV = {"input-format": "csv", "delimiter": ",", "header": "true", "no-comments": "true", "decimal": "point", "encoding": "utf-8"}


class Feed:
    """A source on its way to the program."""

    def __init__(self, pieces: Iterable[bytes], flags: Mapping[str, str], integers: Iterable[Any] = (), vertices: Any = None) -> None:
        self.pieces = (piece for piece in pieces if piece)
        #: How to read the pieces, where the user does not say.
        self.flags = dict(flags)
        #: The columns that hold whole numbers.
        self.integers = [str(column) for column in integers]
        #: Rows that describe the vertices, if the source has any.
        self.vertices = vertices


def is_path(source: Any) -> bool:
    return isinstance(source, (str, os.PathLike))


def _is_from(source: Any, library: str) -> bool:
    return any(c.__module__.partition(".")[0].lstrip("_") == library for c in type(source).__mro__)


def is_one_source(value: Any) -> bool:
    """Tells one source from a list of them."""
    return not (isinstance(value, list) and value and all(is_path(item) for item in value))


def feed_of(source: Any, names: Names, is_live: bool = False) -> Feed:
    """Reads any source but a path. With is_live, each row goes out as soon as it has come."""
    if isinstance(source, Feed):
        return source
    if _is_from(source, "networkx"):
        return _of_graph(source, names)
    if _is_from(source, "polars"):
        return _of_polars(source.collect() if hasattr(source, "collect") else source)
    if _is_from(source, "pandas"):
        return _of_pandas(source)
    if hasattr(source, "__arrow_c_stream__") and importlib.util.find_spec("pyarrow"):
        return _of_arrow(source)
    if _is_from(source, "duckdb"):
        relation = source.select("*")  # a cursor of its own
        batches = iter(lambda: relation.fetchmany(_ROWS_IN_A_PIECE), [])
        integers = [name for name, kind in zip(relation.columns, relation.types, strict=True) if "INT" in str(kind)]
        return Feed(_as_csv(relation.columns, itertools.chain.from_iterable(batches)), _CSV, integers)
    if _is_from(source, "numpy"):
        source = source.tolist()
    if not isinstance(source, Iterable) or isinstance(source, (bytes, Mapping)):
        raise TypeError(f"lcdb reads a path, a table, a networkx graph or rows, and not a {type(source).__name__}")
    return _of_rows(iter(source), names, 1 if is_live else _ROWS_IN_A_PIECE)


def _of_polars(frame: Any) -> Feed:
    def pieces() -> Iterator[bytes]:
        for start in range(0, max(1, frame.height), 4 * _ROWS_IN_A_PIECE):
            text = io.BytesIO()
            frame.slice(start, 4 * _ROWS_IN_A_PIECE).write_csv(text, include_header=start == 0, quote_style="non_numeric")
            yield text.getvalue()

    frame = frame.select(name for name, kind in frame.schema.items() if not kind.is_nested())
    return Feed(pieces(), _CSV, [name for name, kind in frame.schema.items() if kind.is_integer()])


def _of_pandas(frame: Any) -> Feed:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    frame = frame.set_axis([str(name) for name in frame.columns], axis=1)
    if importlib.util.find_spec("pyarrow"):
        import pyarrow

        try:
            return _of_arrow(pyarrow.Table.from_pandas(frame, preserve_index=False))
        except (pyarrow.ArrowException, OverflowError):  # a column of mixed objects, which go as their texts
            pass
    kinds = [getattr(kind, "categories", None) for kind in frame.dtypes]
    integers = [
        name for name, kind, categories in zip(frame.columns, frame.dtypes, kinds, strict=True)
        if (kind if categories is None else categories.dtype).kind in "iu"
    ]
    pieces = (
        frame.iloc[start : start + _ROWS_IN_A_PIECE].to_csv(index=False, header=start == 0, quoting=csv.QUOTE_NONNUMERIC).encode()
        for start in range(0, max(1, len(frame)), _ROWS_IN_A_PIECE)
    )
    return Feed(pieces, _CSV, integers)


def _of_arrow(source: Any) -> Feed:
    import pyarrow
    import pyarrow.csv

    def plain(kind: Any) -> Any:
        if pyarrow.types.is_dictionary(kind):
            return plain(kind.value_type)
        if pyarrow.types.is_timestamp(kind):
            return pyarrow.timestamp(kind.unit)  # the same moments, in UTC
        return pyarrow.large_string() if str(kind) == "string_view" else kind

    reader = pyarrow.RecordBatchReader.from_stream(source)
    schema = pyarrow.schema((field.name, plain(field.type)) for field in reader.schema if not pyarrow.types.is_nested(field.type))

    def piece(table: Any, has_header: bool) -> bytes:
        text = pyarrow.BufferOutputStream()
        pyarrow.csv.write_csv(table, text, pyarrow.csv.WriteOptions(include_header=has_header, batch_size=4096))
        return bytes(text.getvalue())

    def pieces() -> Iterator[bytes]:
        yield piece(schema.empty_table(), True)
        for batch in reader:
            for start in range(0, batch.num_rows, _ROWS_IN_A_PIECE):
                yield piece(batch.slice(start, _ROWS_IN_A_PIECE).select(schema.names).cast(schema), False)

    return Feed(pieces(), _CSV, [field.name for field in schema if pyarrow.types.is_integer(field.type)])


def _of_graph(graph: Any, names: Names) -> Feed:
    """Every node is kept, with or without edges. The attributes of nodes and edges are their columns."""
    if graph.number_of_nodes() == 0:
        return Feed([], {})
    properties = list(dict.fromkeys(key for _, data in graph.nodes(data=True) for key in data))
    vertices = [{"~id": names.add(node), **{key: data.get(key) for key in properties}} for node, data in graph.nodes(data=True)]
    columns = list(dict.fromkeys(key for _, _, data in graph.edges(data=True) for key in data))
    rows = ([names.add(u), names.add(v), *map(data.get, columns)] for u, v, data in graph.edges(data=True))
    flags = {**_CSV, "source": "1", "target": "2", "undirected": str(not graph.is_directed())}
    integers = ["from", "to"] if all(isinstance(node, Integral) for node in graph) else []
    return Feed(_as_csv(["from", "to", *columns], rows), flags, integers, vertices)


def _as_csv(header: Iterable[Any], rows: Iterator[Iterable[Any]], rows_in_a_piece: int = _ROWS_IN_A_PIECE) -> Iterator[bytes]:
    batch: list[Iterable[Any]] = [header]
    while batch:
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(batch)
        yield text.getvalue().encode()
        batch = list(itertools.islice(rows, rows_in_a_piece))


def _as_json_lines(rows: Iterator[Mapping[Any, Any]], rows_in_a_piece: int) -> Iterator[bytes]:
    def line(row: Mapping[Any, Any]) -> str:
        return json.dumps({str(key): value for key, value in row.items() if value == value}, default=spell) + "\n"  # NaN is missing

    while batch := list(itertools.islice(rows, rows_in_a_piece)):
        yield "".join(map(line, batch)).encode()


def _of_rows(rows: Iterator[Any], names: Names, rows_in_a_piece: int) -> Feed:
    """Rows are dicts, named tuples, (u, v, dict) or (u, v, ...). The first decides."""
    for first in rows:
        rows = itertools.chain([first], rows)
        break
    else:
        return Feed([], {})
    if hasattr(first, "_asdict"):
        first, rows = first._asdict(), (row._asdict() for row in rows)
    if isinstance(first, Mapping):
        integers = [key for key, value in first.items() if isinstance(value, Integral)]
        return Feed(_as_json_lines(rows, rows_in_a_piece), {"input-format": "jsonl"}, integers)

    def cells(row: Any) -> list[Any]:
        if isinstance(row, (str, bytes)) or not hasattr(row, "__len__") or len(row) < 2:
            raise BadInput(f"the row {row!r:.60} is no edge; give a tuple that starts with its two vertices")
        u, v, *rest = row
        return [None if u is None else names.add(u), None if v is None else names.add(v), *rest]

    width = len(cells(first))
    integers = ["from", "to"] if isinstance(first[0], Integral) and isinstance(first[1], Integral) else []
    if width == 3 and isinstance(first[2], Mapping):
        objects = ({**dict(*rest), "from": u, "to": v} for u, v, *rest in map(cells, rows))
        return Feed(_as_json_lines(objects, rows_in_a_piece), {"input-format": "jsonl", "source": "from", "target": "to"}, integers)
    header = ["from", "to", *(f"column {position}" for position in range(3, width + 1))]
    return Feed(_as_csv(header, map(cells, rows), rows_in_a_piece), _CSV, integers)


def write_table(feed: Feed, path: str) -> None:
    """Saves a table that goes beside the edges: of vertices, of rates, or a baseline."""
    with open(path, "wb") as file:
        file.writelines(feed.pieces)
