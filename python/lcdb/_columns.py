"""The types of columns. The program keeps a property as text, and the name of its column's type brings the value back."""

from __future__ import annotations

import datetime
import itertools
import uuid
from collections.abc import Callable, Container, Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ._values import is_missing, read_time, text_of

#: Marks the name of a property of vertices.
OF_VERTICES = "vertex:"

_VALUES_JUDGED = 1000
#: No fewer than the rows by which the program chooses the columns.
_ROWS_SHOWN = 4096
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


class Columns:
    """What a source has shown of its columns."""

    def __init__(self, wanted: Container[str] | None = None) -> None:
        #: The columns that the program has asked for. None if the source cannot be sent again, so that none may be withheld.
        self.wanted = wanted
        #: The columns of which only the first rows are converted.
        self.withheld: list[str] = []
        #: The columns that must not be used, each with the cure.
        self.unfit: dict[str, str] = {}
        #: By column, a key of _READERS. A duration's unit or a moment's zone follows after a space. Text has none.
        self.types: dict[str, str] = {}
        #: By column and text, the values that have gone as their texts.
        self.objects: dict[str, dict[str, Any]] = {}

    def rows_to_convert(self, column: str, rows: int) -> int:
        """Withholds the rest of a column of Python's objects, until the program asks for it."""
        if self.wanted is None or column in self.wanted or rows <= _ROWS_SHOWN:
            return rows
        self.withheld.append(column)
        return _ROWS_SHOWN

    def as_texts(self, column: str, values: Iterable[Any]) -> list[str | None]:
        """Converts values for which Parquet has no type."""
        return [None if is_missing(value) else self.as_text(column, value) for value in values]

    def as_text(self, column: str, value: Any) -> str:
        text = text_of(value)
        self.objects.setdefault(column, {}).setdefault(text, value)
        return text

    def learn(self, column: str, values: Iterable[Any]) -> None:
        """Notes the type that the first of Python's values have in common, if any."""
        names = set(map(_type_of, itertools.islice(itertools.filterfalse(is_missing, values), _VALUES_JUDGED)))
        if names == {"int", "float"}:
            names = {"float"}
        if len(names) == 1 and "" not in names:
            self.types[column] = names.pop()


_CLASSES: list[tuple[type, str]] = [
    (bool, "bool"), (Integral, "int"), (Decimal, "decimal"), (Real, "float"), (datetime.datetime, "moment"), (datetime.date, "date"),
    (datetime.time, "clock"), (datetime.timedelta, "duration s"), (uuid.UUID, "uuid"), (bytes, "bytes"),
]
_NUMPY_KINDS = {"b": "bool", "i": "int", "u": "int", "f": "float", "M": "moment", "m": "duration s"}


def _type_of(value: Any) -> str:
    if type(value).__module__ == "numpy" and hasattr(value, "dtype"):
        return _NUMPY_KINDS.get(value.dtype.kind, "") if value.ndim == 0 else ""
    name = next((name for base, name in _CLASSES if isinstance(value, base)), "")
    return "moment UTC" if name == "moment" and value.tzinfo else name


def _read_moment(text: str, zone: str) -> Any:
    moment = read_time(text)
    if not zone:
        return moment.replace(tzinfo=None)
    if zone == "UTC":
        return moment
    if zone[0] in "+-":
        return moment.astimezone(datetime.datetime.strptime(zone, "%z").tzinfo)
    import zoneinfo

    return moment.astimezone(zoneinfo.ZoneInfo(zone))


_READERS: dict[str, Callable[[str, str], Any]] = {
    "bool": lambda text, _: {"true": True, "false": False}[text],
    "int": lambda text, _: int(text) if str(int(text)) == text else text,
    "float": lambda text, _: float(text),
    "decimal": lambda text, _: Decimal(text),
    "moment": _read_moment,
    "date": lambda text, _: read_time(text).date(),
    "clock": lambda text, _: read_time("1970-01-01T" + text).time(),
    "duration": lambda text, unit: datetime.timedelta(microseconds=int(Decimal(text) * _NANOSECONDS[unit] / 1000)),
    "uuid": lambda text, _: uuid.UUID(text),
    "bytes": lambda text, _: bytes.fromhex(text[2:]) if text.startswith("0x") else text.encode(),
}


def read_value(text: str, kind: str) -> Any:
    """Returns a value of the type. A text that is none, since it came from another source, stays as it is."""
    name, _, detail = kind.partition(" ")
    try:
        return _READERS[name](text, detail)
    except (LookupError, ValueError, ArithmeticError):
        return text
