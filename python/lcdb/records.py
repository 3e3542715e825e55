"""The items of results."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ._values import Vertex, read_time

if TYPE_CHECKING:
    from . import _answers
    from ._request import Request

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Edge(NamedTuple):
    """An edge, in the direction in which it is travelled. A time is in UTC, or is a number if it went in as one."""

    source: Vertex
    target: Vertex
    time: datetime.datetime | int | Decimal | None = None
    amount: Decimal | None = None
    label: str | None = None
    properties: Mapping[str, Any] = _NOTHING
    key: str | None = None


class Cycle(tuple[Vertex, ...]):
    """The vertices of a cycle, each once, or those of a path from first to last."""

    #: Its edges, if the query is per-edge.
    edges: tuple[Edge, ...] = ()
    #: What show asks for, of each vertex.
    properties: tuple[Mapping[str, Any], ...] = ()
    #: With distinct, how many choices of edges it stands for, if that is known.
    choices: int | None = None
    #: With a baseline, the steps that are new. Step i leaves vertex i.
    new_steps: tuple[int, ...] = ()


class Score(NamedTuple):
    """A vertex, or with edges=True a pair, and the cycles that it lies on."""

    item: Vertex
    total: int
    by_length: dict[int, int]
    properties: tuple[Mapping[str, Any], ...]


class Feature(NamedTuple):
    """An edge, with the cycles that it closes. Its row is that of the input, from 1 on."""

    row: int
    edge: Edge
    cycles: int
    by_length: dict[int, int]


class Group(NamedTuple):
    """Vertices that cycles join to each other, and a shortest cycle among them."""

    vertices: list[Vertex]
    example: Cycle


class Debt(NamedTuple):
    """An edge, with how much of its amount netting clears and leaves."""

    edge: Edge
    cleared: Decimal
    left: Decimal


class Flow(NamedTuple):
    """A ring of debts, and the amount that is cleared all round it."""

    vertices: Cycle
    amount: Decimal
    same: str | None


class LogEntry(NamedTuple):
    """A cycle that came to an index or went from it, in a commit at some time."""

    seq: int
    event: Literal["came", "went"]
    at: datetime.datetime
    cycle: Cycle


def read_edge(found: _answers.Edge, request: Request) -> Edge:
    amount = Decimal(found["amount"]) if "amount" in found else None
    ends = request.vertex(found["from"]), request.vertex(found["to"])
    properties = request.names.properties(found.get("properties", {}))
    return Edge(*ends, read_time(found.get("time")), amount, found.get("label"), properties, found.get("key"))


def read_cycle(found: _answers.Cycle | _answers.LogEntry, request: Request) -> Cycle:
    cycle = Cycle(map(request.vertex, found["vertices"]))
    cycle.edges = tuple(read_edge(edge, request) for edge in found.get("edges", ()))
    cycle.properties = request.vertex_properties(found)
    cycle.choices = found.get("choices")
    cycle.new_steps = tuple(found.get("new_steps", ()))
    return cycle


def read_entry(found: _answers.LogEntry, request: Request) -> LogEntry:
    return LogEntry(found["seq"], "came" if found["event"] == "came" else "went", read_time(found["at"]), read_cycle(found, request))
