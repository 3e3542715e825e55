"""The items of results."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

from ._values import Vertex, read_time

_NOTHING: Mapping[str, str] = MappingProxyType({})


class Edge(NamedTuple):
    """An edge, in the direction in which it is travelled. A time is in UTC, or is a number if it went in as one."""

    source: Vertex
    target: Vertex
    time: datetime.datetime | int | Decimal | None = None
    amount: Decimal | None = None
    label: str | None = None
    properties: Mapping[str, str] = _NOTHING
    key: str | None = None


class Cycle(tuple[Vertex, ...]):
    """The vertices of a cycle, each once, or those of a path from first to last."""

    #: Its edges, if the query is per-edge.
    edges: tuple[Edge, ...] = ()
    #: What show asks for, of each vertex.
    properties: tuple[Mapping[str, str], ...] = ()
    #: With distinct, how many choices of edges it stands for, if that is known.
    choices: int | None = None
    #: With a baseline, the steps that are new. Step i leaves vertex i.
    new_steps: tuple[int, ...] = ()


class Score(NamedTuple):
    """A vertex, or with edges=True a pair, and the cycles that it lies on."""

    item: Vertex
    total: int
    by_length: dict[int, int]
    properties: tuple[Mapping[str, str], ...]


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


def read_edge(found: Mapping[str, Any], vertex: Callable[[str], Vertex]) -> Edge:
    amount = Decimal(found["amount"]) if "amount" in found else None
    ends = vertex(found["from"]), vertex(found["to"])
    return Edge(*ends, read_time(found.get("time")), amount, found.get("label"), found.get("properties", {}), found.get("key"))


def read_cycle(found: Mapping[str, Any], vertex: Callable[[str], Vertex]) -> Cycle:
    cycle = Cycle(map(vertex, found["vertices"]))
    cycle.edges = tuple(read_edge(edge, vertex) for edge in found.get("edges", ()))
    cycle.properties = tuple(found.get("vertex_properties", ()))
    cycle.choices = found.get("choices")
    cycle.new_steps = tuple(found.get("new_steps", ()))
    return cycle
