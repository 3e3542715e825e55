"""Python's values as the program's text, and back."""

from __future__ import annotations

import datetime
import os
import re
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Any, Literal, TypeVar, Union

_T = TypeVar("_T")

Vertex = Hashable
Pair = tuple[Vertex, Vertex]
Number = Union[int, float, Decimal, str]
Moment = Union[datetime.date, Number]
Span = Union[datetime.timedelta, Number]
Bounds = Union[tuple[Union[Number, None], Union[Number, None]], str]
Length = Union[int, Literal["all"]]
Size = Union[int, str]
Column = Union[str, int]
Path = Union[str, "os.PathLike[str]"]
Source = Any
OneOrMany = Union[_T, Iterable[_T]]


def is_missing(value: Any) -> bool:
    """Knows None, NaN, and the NaT and NA of numpy and pandas."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    return (isinstance(value, float) or (type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0)) and bool(value != value)


def text_of(value: Any) -> str:
    """Writes any value. A number has no exponent, and a whole one no point, as when the program reads Parquet."""
    if isinstance(value, float):
        return format(Decimal(float.__repr__(value + 0.0)), "f").removesuffix(".0")
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, bytes):
        return "0x" + value.hex()
    try:
        return str(value).encode(errors="backslashreplace").decode()
    except Exception:  # its column may not even be in use
        return object.__repr__(value)


def spell(value: Any) -> str:
    """Writes a time, a span or a number."""
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1)}us"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value)


def read_time(value: Any) -> Any:
    """Reads a date of the program's JSON, to the microsecond. A number stays one."""
    if not isinstance(value, str):
        return value
    # Python 3.10 reads neither Z nor a fraction of any length.
    text = re.sub(r"\.(\d+)", lambda fraction: "." + fraction[1].ljust(6, "0")[:6], value.replace("Z", "+00:00"))
    moment = datetime.datetime.fromisoformat(text)
    return moment.astimezone(datetime.timezone.utc) if moment.tzinfo else moment.replace(tzinfo=datetime.timezone.utc)
