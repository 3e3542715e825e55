"""Python's own values as lines of text, which need no library and can go out a row at a time.

A value is spelled as the program spells it when it reads Parquet. Rows with names go as JSON Lines, and those with positions as CSV.
"""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from json.encoder import encode_basestring as quote
from numbers import Real
from typing import Any

from ._columns import Columns
from ._values import is_missing, text_of

ROWS_IN_A_PIECE = 1 << 15


def moment_text(iso: str) -> str:
    """Respells a moment in UTC that is written without a zone."""
    return (iso.rstrip("0").rstrip(".") if "." in iso else iso) + "Z"


def _seconds(nanoseconds: int) -> str:
    return text_of(Decimal(nanoseconds).scaleb(-9).normalize())


def _text(column: str, value: Any, columns: Columns) -> str:
    """A duration is in seconds, and a missing value is empty."""
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    if type(value).__module__ == "numpy" and hasattr(value, "dtype"):
        kind = value.dtype.kind if value.ndim == 0 else ""
        if kind == "M":
            return moment_text(str(value if value.dtype == "M8[ns]" else value.astype("M8[us]")))
        if kind == "m":
            return _seconds(int(value.astype("i8")) if value.dtype == "m8[ns]" else 1000 * int(value.astype("m8[us]").astype("i8")))
        value = float(str(value)) if kind == "f" else value.tolist()  # a short float keeps its own digits
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (int, float, Decimal)):
        return text_of(value)
    if isinstance(value, datetime.timedelta):
        return _seconds(1000 * (value // datetime.timedelta(microseconds=1)) + getattr(value, "nanoseconds", 0))
    if isinstance(value, datetime.datetime):
        return moment_text((value.astimezone(datetime.timezone.utc).replace(tzinfo=None) if value.tzinfo else value).isoformat())
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    return columns.as_text(column, value)


def _json(column: str, value: Any, columns: Columns) -> str:
    if isinstance(value, str):
        return quote(value)
    if type(value) is int:
        return str(value)
    if isinstance(value, Mapping):
        return _object(value, columns, column + ".")
    if isinstance(value, list):
        return f"[{','.join(_json(column, item, columns) for item in value)}]"
    text = _text(column, value, columns)
    is_bare = isinstance(value, (Real, Decimal, datetime.timedelta)) and text.lstrip("-").replace(".", "").isdigit()
    return text if is_bare else quote(text) if text else "null"


def _object(row: Mapping[Any, Any], columns: Columns, prefix: str = "") -> str:
    return "{" + ",".join([f"{quote(str(key))}:{_json(f'{prefix}{key}', value, columns)}" for key, value in row.items()]) + "}"


def _batches(rows: Iterator[Any], size: int) -> Iterator[list[Any]]:
    return iter(lambda: list(itertools.islice(rows, size)), [])


def _encode(lines: Iterable[str]) -> bytes:
    return "".join(lines).encode(errors="backslashreplace")


def of_mappings(rows: Iterator[Mapping[Any, Any]], columns: Columns, size: int = ROWS_IN_A_PIECE) -> Iterator[bytes]:
    """The first piece of size rows decides the types."""
    batches = _batches(rows, size)
    first = next(batches, [])
    for key in dict.fromkeys(key for row in first for key in row):
        columns.learn(str(key), (row.get(key) for row in first))

    def piece(batch: list[Mapping[Any, Any]]) -> bytes:
        return _encode([_object(row, columns) + "\n" for row in batch])

    return itertools.chain([piece(first)], map(piece, batches))


def of_tuples(header: list[str], rows: Iterator[Any], columns: Columns, size: int = ROWS_IN_A_PIECE) -> Iterator[bytes]:
    """As of_mappings, for rows that have a cell for each name."""
    return of_columns(header, (list(zip(*batch, strict=True)) for batch in _batches(rows, size)), columns)


def of_columns(header: list[str], batches: Iterator[list[Any]], columns: Columns) -> Iterator[bytes]:
    """Each batch has the values of each column. Working a column at a time is much faster."""
    first = next(batches, [])
    for name, values in zip(header, first, strict=False):
        columns.learn(name, values)
    line = ",".join(['"%s"'] * len(header)) + "\n"

    def cells(name: str, values: Sequence[Any]) -> Sequence[Any]:
        classes = set(map(type, values))
        if classes == {int}:
            return values
        if classes == {float}:
            return [text.removesuffix(".0") if "e" not in text and text != "nan" else _text(name, float(text), columns) for text in map(repr, values)]
        texts = values if classes == {str} else [_text(name, value, columns) for value in values]
        return [text.replace('"', '""') for text in texts] if '"' in "".join(texts) else texts

    def piece(batch: list[Any]) -> bytes:
        return _encode(map(line.__mod__, zip(*map(cells, header, batch), strict=True)))

    return itertools.chain([piece([[name] for name in header]), piece(first)], map(piece, batches))
