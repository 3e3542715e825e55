"""Python's values as the program's text, and back."""

from __future__ import annotations

import datetime
import os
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


class Names:
    """The names of vertices that went in as objects, so that those very objects come back."""

    def __init__(self) -> None:
        self.name_of: dict[Vertex, str] = {}
        self.vertex_of: dict[str, Vertex] = {}

    def add(self, vertex: Vertex) -> str:
        name = self.name_of.get(vertex)
        if name is None:
            name = str(vertex).encode(errors="backslashreplace").decode() or repr(vertex)
            if name in self.vertex_of:  # as 1 and "1" would be
                name = f"{name} ({type(vertex).__name__} {len(self.name_of)})"
            self.name_of[vertex], self.vertex_of[name] = name, vertex
        return name

    def name(self, vertex: Vertex) -> str:
        return self.name_of.get(vertex) or str(vertex)

    def vertex(self, name: str, are_integers: bool) -> Vertex:
        if name in self.vertex_of:
            return self.vertex_of[name]
        if are_integers and name.isascii() and name.removeprefix("-").isdigit() and str(int(name)) == name:
            return int(name)
        return name

    def several(self, value: Any) -> list[Any]:
        """Returns the values of a keyword that takes one or many. A tuple is one if it is a vertex."""
        is_one = isinstance(value, (str, os.PathLike)) or (isinstance(value, (tuple, frozenset)) and value in self.name_of)
        return [value] if is_one or not isinstance(value, Iterable) else list(value)

    def spell(self, kind: str, value: Any) -> str:
        """Writes the value of a keyword, whose type has the name kind."""
        if kind == "Vertex":
            return self.name(value)
        if kind == "Pair" and not isinstance(value, str):
            return ",".join('"' + self.name(end).replace('"', '""') + '"' for end in value)
        if kind == "Bounds" and not isinstance(value, str):
            return ":".join("" if bound is None else spell(bound) for bound in value)
        return spell(value)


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
    whole, _, fraction = value.removesuffix("Z").partition(".")
    return datetime.datetime.fromisoformat(whole).replace(microsecond=int(fraction.ljust(6, "0")[:6]), tzinfo=datetime.timezone.utc)
