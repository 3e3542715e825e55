"""Tables as Parquet, which their own libraries write. So a table is read just as its file is.

The program chooses the columns. Those of a type that Parquet has are handed over as they are. A struct goes as its fields, a column
of lists as its name alone, since the program reads no more of it, and any other as the texts of its values.
Of a column of Python's objects, only the first rows are converted until the program says that it is in use.
"""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ._columns import Columns
from ._values import is_missing

_ROWS_IN_A_GROUP = 1 << 17
#: polars packs repeated values. Larger groups of them could pass the limit on the rows for each byte of a file.
_ROWS_IN_A_PACKED_GROUP = 1 << 14
_PIECE = 1 << 20

#: What pandas calls the columns of objects that Arrow can hold unchanged.
_PLAIN_OBJECTS = {"string", "bytes", "integer", "floating", "decimal", "boolean", "datetime", "date", "time", "timedelta", "empty"}


def _drain(written: io.BytesIO) -> Iterator[bytes]:
    written.seek(0)
    yield from iter(lambda: written.read(_PIECE), b"")
    written.seek(0)
    written.truncate()


def of_polars(frame: Any, columns: Columns) -> Iterator[bytes]:
    import polars

    def plain(series: Any) -> Iterator[Any]:
        name, kind = series.name, series.dtype
        if kind == polars.Struct:
            for field in series.struct.unnest() if kind.fields else ():
                yield from plain(field.alias(f"{name}.{field.name}"))
        elif kind.is_nested():
            yield polars.Series(name, dtype=polars.List(polars.Int8)).extend_constant(None, len(series))
        elif kind == polars.Object:
            texts = columns.as_texts(name, series.head(columns.rows_to_convert(name, len(series))))
            yield polars.Series(name, texts, polars.String).extend_constant(None, len(series) - len(texts))
        else:
            if known := _polars_type(kind):
                columns.types[name] = known
            # It would write these as bare bytes.
            yield series.cast({"Int128": polars.String, "UInt128": polars.String, "Float16": polars.Float32}.get(str(kind), kind))

    written = io.BytesIO()
    frame = polars.DataFrame([part for series in frame for part in plain(series)])
    frame.write_parquet(written, compression="uncompressed", statistics=False, row_group_size=_ROWS_IN_A_PACKED_GROUP)
    return _drain(written)


def _polars_type(kind: Any) -> str:
    if kind.is_integer() or kind.is_float():
        return "int" if kind.is_integer() else "float"
    return {
        "Boolean": "bool", "Decimal": "decimal", "Date": "date", "Time": "clock", "Binary": "bytes",
        "Datetime": f"moment {getattr(kind, 'time_zone', '') or ''}", "Duration": f"duration {getattr(kind, 'time_unit', '')}",
    }.get(kind.base_type().__name__, "")


def of_pandas(named: list[tuple[str, Any]], columns: Columns) -> Iterator[bytes]:
    import pandas
    import pyarrow

    def is_plain(series: Any) -> bool:
        kind = series.dtype
        if isinstance(kind, pandas.CategoricalDtype):
            return is_plain(kind.categories)
        if not pandas.api.types.is_object_dtype(kind):
            return not isinstance(kind, (pandas.PeriodDtype, pandas.IntervalDtype))
        return pandas.api.types.infer_dtype(series) in _PLAIN_OBJECTS or isinstance(first_value(series), dict)

    def first_value(series: Any) -> Any:
        return next((value for value in series if not is_missing(value)), None)

    def array(name: str, series: Any) -> Any:
        if isinstance(series.dtype, pandas.ArrowDtype):
            return pyarrow.array(series.array)
        first = first_value(series) if series.dtype == object else None
        if isinstance(first, list) or getattr(first, "ndim", 0) > 0:
            return pyarrow.nulls(len(series), pyarrow.list_(pyarrow.int8()))
        if is_plain(series):
            try:
                return pyarrow.array(series, from_pandas=True)
            except (pyarrow.ArrowException, ArithmeticError, TypeError, ValueError):  # such as an integer beyond 64 bits
                pass
        values = series.iloc[: columns.rows_to_convert(name, len(series))].tolist()
        columns.learn(name, values)
        texts = pyarrow.array(columns.as_texts(name, values), pyarrow.large_string())
        return pyarrow.concat_arrays([texts, pyarrow.nulls(len(series) - len(texts), texts.type)])

    return of_arrow(pyarrow.Table.from_arrays([array(*column) for column in named], [name for name, _ in named]), columns)


def of_arrow(source: Any, columns: Columns) -> Iterator[bytes]:
    """Holds only a batch of a stream at a time."""
    import pyarrow
    import pyarrow.parquet

    reader = pyarrow.RecordBatchReader.from_stream(source)

    def plain(names: list[str], arrays: Iterable[Any]) -> Any:
        parts = [part for name, array in zip(names, arrays, strict=True) for part in _plain_arrow(name, array, columns)]
        return pyarrow.Table.from_arrays([array for _, array in parts], [name for name, _ in parts])

    schema = plain(reader.schema.names, (pyarrow.nulls(0, field.type) for field in reader.schema)).schema

    def pieces() -> Iterator[bytes]:
        written = io.BytesIO()
        with pyarrow.parquet.ParquetWriter(written, schema, compression="none", use_dictionary=False, write_statistics=False) as writer:
            for batch in reader:
                for start in range(0, batch.num_rows, _ROWS_IN_A_GROUP):
                    writer.write_table(plain(batch.schema.names, batch.slice(start, _ROWS_IN_A_GROUP).columns))
                    yield from _drain(written)
        yield from _drain(written)

    return pieces()


def _plain_arrow(name: str, array: Any, columns: Columns) -> Iterator[tuple[str, Any]]:
    import pyarrow
    import pyarrow.compute

    kind, types = array.type, pyarrow.types
    if getattr(kind, "extension_name", "") == "arrow.uuid":
        columns.types[name] = "uuid"
        yield name, pyarrow.array(columns.as_texts(name, array.to_pylist()), pyarrow.large_string())
    elif isinstance(kind, pyarrow.BaseExtensionType):
        yield from _plain_arrow(name, array.storage, columns)
    elif types.is_dictionary(kind):
        yield from ((part, values.take(array.indices)) for part, values in _plain_arrow(name, array.dictionary, columns))
    elif types.is_run_end_encoded(kind):
        yield from _plain_arrow(name, pyarrow.compute.run_end_decode(array), columns)
    elif types.is_struct(kind):
        for field, values in zip(kind, array.flatten(), strict=True):
            yield from _plain_arrow(f"{name}.{field.name}", values, columns)
    elif types.is_union(kind) or (types.is_decimal(kind) and not 0 <= kind.scale <= kind.precision):
        yield name, pyarrow.array(columns.as_texts(name, array.to_pylist()), pyarrow.large_string())
    elif types.is_nested(kind):
        yield name, pyarrow.nulls(len(array), pyarrow.list_(pyarrow.int8()))
    elif types.is_interval(kind):  # a month has 30 days, as in DuckDB
        spans = [span and (30 * span.months + span.days) * 86_400_000_000 + span.nanoseconds // 1000 for span in array.to_pylist()]
        yield from _plain_arrow(name, pyarrow.array(spans, pyarrow.duration("us")), columns)
    elif str(kind) in ("string_view", "binary_view"):
        yield from _plain_arrow(name, array.cast("large_" + str(kind).removesuffix("_view")), columns)
    else:
        if known := _arrow_type(kind):
            columns.types[name] = known
        yield name, array


def _arrow_type(kind: Any) -> str:
    from pyarrow import types

    tests: list[tuple[Callable[[Any], bool], str]] = [
        (types.is_boolean, "bool"), (types.is_integer, "int"), (types.is_floating, "float"), (types.is_decimal, "decimal"),
        (types.is_date, "date"), (types.is_time, "clock"), (types.is_binary, "bytes"), (types.is_large_binary, "bytes"),
        (types.is_fixed_size_binary, "bytes"), (types.is_timestamp, f"moment {getattr(kind, 'tz', '') or ''}"),
        (types.is_duration, f"duration {getattr(kind, 'unit', '')}"),
    ]
    return next((name for holds, name in tests if holds(kind)), "")
