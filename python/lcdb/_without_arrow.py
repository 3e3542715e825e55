"""The tables of pandas and DuckDB as CSV, for when there is no pyarrow to write their Parquet.

Each cell is spelled as the program spells it when it reads Parquet. A column that text cannot stand for is refused, if it is in use.
"""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterator
from typing import Any

from . import _rows
from ._columns import Columns
from ._values import is_missing

ZONED = "TIMESTAMP WITH TIME ZONE"

_CURE = "install pyarrow"
#: Parquet gives these a meaning that their text lacks.
_UNFIT_OBJECTS = (bytes, datetime.time, datetime.timedelta, list, dict)
_UNFIT_KINDS = ("BLOB", "BIT", "TIME", "TIME_NS", "TIME WITH TIME ZONE", "STRUCT", "MAP", "UNION")


def of_pandas(named: list[tuple[str, Any]], rows: int, columns: Columns) -> Iterator[bytes]:
    types = {}
    for name, series in named:
        first = next(itertools.filterfalse(is_missing, series), None)
        if series.dtype.kind == "M":
            types[name] = f"moment {series.dt.tz or ''}"
        elif series.dtype.kind == "m":
            types[name] = f"duration {series.dt.unit}"
        elif type(first) is datetime.date:
            types[name] = "date"
        elif isinstance(first, _UNFIT_OBJECTS) or getattr(first, "ndim", 0) > 0:
            columns.unfit[name] = _CURE
    size = _rows.ROWS_IN_A_PIECE
    batches = ([_pandas_values(series.iloc[start : start + size], types.get(name)) for name, series in named] for start in range(0, rows, size))
    pieces = _rows.of_columns([name for name, _ in named], batches, columns)
    columns.types |= types
    return pieces


def _pandas_values(series: Any, known_type: str | None) -> Any:
    import numpy

    kind = series.dtype.kind
    if kind == "M":
        moments = (series.dt.tz_convert(None) if series.dt.tz else series).to_numpy("datetime64[ns]" if series.dt.unit == "ns" else "datetime64[us]")
        return ["" if text == "NaT" else _rows.moment_text(text) for text in numpy.datetime_as_string(moments).tolist()]
    if kind == "m":
        return numpy.where(series.isna(), None, series.to_numpy().view("int64")).tolist()
    if known_type == "date":
        return [f"{day}T00:00:00Z" if type(day) is datetime.date else day for day in series]
    if kind == "f" and getattr(series.dtype, "itemsize", 8) < 8:  # as numpy's numbers, which know their own digits
        return list(series.to_numpy(f"f{series.dtype.itemsize}", na_value=numpy.nan))
    return series.tolist()


def of_duckdb(relation: Any, columns: Columns) -> Iterator[bytes]:
    cells, types = [], {}
    for at, (name, kind) in enumerate(zip(relation.columns, map(str, relation.types), strict=True), 1):
        cell = f"timezone('UTC', #{at})" if kind == ZONED else f"#{at}"
        if kind.endswith("]") or kind.partition("(")[0] in _UNFIT_KINDS:
            cell, columns.unfit[name] = f"{cell}::VARCHAR", _CURE
        elif kind == "DATE" or kind.startswith("TIMESTAMP"):
            cell = rf"regexp_replace(strftime({cell}, '%Y-%m-%dT%H:%M:%S.%n'), '\.?0*$', 'Z')"
            types[name] = "date" if kind == "DATE" else "moment"
        elif kind == "INTERVAL":
            cell, types[name] = f"epoch_us({cell})", "duration us"
        elif kind == "FLOAT":  # it keeps its own digits
            cell += "::VARCHAR::DOUBLE"
        cells.append(cell)
    plain = relation.select(", ".join(cells))
    rows = itertools.chain.from_iterable(iter(lambda: plain.fetchmany(_rows.ROWS_IN_A_PIECE), []))
    pieces = _rows.of_tuples(relation.columns, rows, columns)
    columns.types |= types
    return pieces
