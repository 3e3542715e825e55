"""What the commands return."""

from __future__ import annotations

import gc
import io
import itertools
import json
from array import array
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from . import errors
from ._request import Request, read_json, warn
from ._tables import Drawable, Result, Row
from ._values import Vertex
from .records import Cycle, Debt, Edge, Feature, Flow, Group, LogEntry, Score, read_cycle, read_edge, read_entry

if TYPE_CHECKING:
    from . import _answers

_T = TypeVar("_T")

# With none of these, a cycle is only its vertices, and comes as numbers.
_NEED_JSON = {"per_edge", "chronological", "window", "ratio", "sum", "product", "same", "distinct", "highest", "lowest", "show", "baseline"}

# Under a greater bound on the length, a table of features has only the total.
_MOST_LENGTH_COLUMNS = 64


def numbered_cycles(request: Request, make: Callable[[Iterable[Any]], _T], vertex: Callable[[str], Any]) -> Iterator[_T]:
    """Yields the vertices of each cycle. No line of Python runs for a single cycle."""

    def batches() -> Iterator[list[_T]]:
        vertices: list[Any] = []
        for kind, data in request.frames(numbered=True):
            if kind == b"N":
                vertices += map(vertex, json.loads(data))
                continue
            numbers, at, batch = array("I", data), 0, list[_T]()
            was_collecting = gc.isenabled()
            gc.disable()  # collections would take longer than making the cycles
            try:
                while at < len(numbers):
                    length, end = numbers[at], at + 2 + numbers[at] * numbers[at + 1]
                    named = iter([vertices[number] for number in numbers[at + 2 : end]])
                    batch += map(make, zip(*[named] * length, strict=False))
                    at = end
            finally:
                if was_collecting:
                    gc.enable()
            yield batch

    return itertools.chain.from_iterable(batches())


def _edge_row(edge: Edge) -> Row:
    attributes = {"time": edge.time, "amount": edge.amount, "label": edge.label}
    row = {"from": edge.source, "to": edge.target, **{name: value for name, value in attributes.items() if value is not None}}
    if edge.key is not None:
        row["key"] = edge.key
    return row | {f"prop:{name}" if name in ("cycle", "path", *attributes, *row) else name: value for name, value in edge.properties.items()}


def _step_rows(cycles: Iterable[Cycle], title: str) -> Iterator[Row]:
    for number, cycle in enumerate(cycles, 1):
        for step in range(len(cycle) - (title == "path")):
            ends = (step, (step + 1) % len(cycle))
            row = {title: number, **_edge_row(cycle.edges[step] if cycle.edges else Edge(cycle[ends[0]], cycle[ends[1]]))}
            for end, at in zip(("from", "to"), ends, strict=True):
                row |= {f"{end}.{name}": value for name, value in (cycle.properties[at] if cycle.properties else {}).items()}
            yield row


def _by_length(found: dict[str, _T]) -> dict[int, _T]:
    return {int(length): figure for length, figure in found.items()}


def _best_so_far(request: Request) -> Any:
    """Returns a command's JSON, which it writes even if the timeout cuts it short."""
    text = b""
    try:
        for _, data in request.frames("--format=json"):
            text += data
    except errors.Timeout as timeout:
        if not text:
            raise
        warn(str(timeout))
    return read_json(text)


class Cycles(Drawable):
    """Cycles or paths. Each loop over them runs the query, and holds only a few at a time. As a table they have a row for each edge."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._columns = ("path" if request.command == "paths" else "cycle", "from", "to")
        self._held = list(self._stream()) if request.scope and request.scope._is_exclusive else None

    def _stream(self) -> Iterator[Cycle]:
        request = self._request
        if _NEED_JSON.isdisjoint(request.given):
            return numbered_cycles(request, Cycle, request.vertex)
        return (read_cycle(found, request) for found in request.objects("--format=jsonl"))

    def __iter__(self) -> Iterator[Cycle]:
        return self._stream() if self._held is None else iter(self._held)

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __repr__(self) -> str:
        return f"<lcdb {self._request.command}, not yet listed>"

    def _rows(self) -> Iterator[Row]:
        return _step_rows(self, self._columns[0])


class Watch(Iterator[Any], Result):
    """The cycles that edges close, each just before its edge is stored. All edges are stored only once this has been read to its end.

    Each item is a Cycle, or with count a Feature, of which there is one for each edge.
    """

    _columns: tuple[str, ...] = ("cycle", "from", "to")

    def __init__(self, request: Request) -> None:
        self._request = request
        self._counts = bool(request.given.get("count"))
        if self._counts:
            self._columns = Features._columns
        self._found = request.objects("--format=jsonl")

    def __next__(self) -> Any:
        return (_read_feature if self._counts else read_cycle)(next(self._found), self._request)

    def _rows(self) -> Iterator[Row]:
        return _feature_rows(self, self._request) if self._counts else _step_rows(self, "cycle")

    def _repr_html_(self) -> str:
        return "<p>A watch, which stores edges while a loop reads it.</p>"


class Log(Iterator[LogEntry], Result):
    """The entries of an index's log, in order. With follow, it waits for more. As a table they have a row for each edge."""

    _columns = ("seq", "event", "at", "from", "to")

    def __init__(self, request: Request) -> None:
        self._request = request
        self._found = request.objects("--format=jsonl")
        if request.scope and request.scope._is_exclusive:
            self._found = (found for found in list(self._found))

    def __next__(self) -> LogEntry:
        return read_entry(next(self._found), self._request)

    def close(self) -> None:
        """Stops reading, as dropping the log does."""
        self._found.close()

    def _rows(self) -> Iterator[Row]:
        if "follow" in self._request.given:
            raise errors.InvalidQuery("a log that is followed has no end, so it cannot become a table; leave out follow")
        for entry in self:
            own = {"seq": entry.seq, "event": entry.event, "at": entry.at}
            for row in _step_rows([entry.cycle], "cycle"):
                yield own | {f"prop:{name}" if name in own else name: cell for name, cell in row.items() if name != "cycle"}

    def _repr_html_(self) -> str:
        return "<p>The log of an index, which a loop or to_pandas() reads once.</p>"


class Counts(dict[int, int], Result):
    """The number of cycles of each length that has any."""

    _columns = ("length", "count")

    def __init__(self, request: Request) -> None:
        self._request = request
        found: _answers.Counts = _best_so_far(request)
        super().__init__(_by_length(found["by_length"]))
        self.total: int = found["total"]
        #: False for an estimate, or if the limit or the timeout cut the count short.
        self.complete: bool = found["complete"]
        #: For an estimate, the 95% confidence interval of the total.
        self.interval: tuple[int, int] | None = (found["interval"][0], found["interval"][1]) if "interval" in found else None

    def _rows(self) -> Iterator[Row]:
        return ({"length": length, "count": count} for length, count in self.items())


def _item(found: _answers.Score | _answers.CutPart, request: Request) -> Vertex:
    return request.vertex(found["vertex"]) if "vertex" in found else (request.vertex(found["from"]), request.vertex(found["to"]))


def _item_row(item: Any, is_pair: bool) -> Row:
    return {"from": item[0], "to": item[1]} if is_pair else {"vertex": item}


class Scores(list[Score], Result):
    """Vertices or pairs, those on the most cycles first."""

    def __init__(self, request: Request) -> None:
        self._request = request
        scores: list[_answers.Score] = read_json(request.text())
        super().__init__(
            Score(_item(found, request), found["total"], _by_length(found["by_length"]), request.vertex_properties(found)) for found in scores
        )

    def _rows(self) -> Iterator[Row]:
        of_pairs, lengths = "edges" in self._request.given, sorted({length for score in self for length in score.by_length})
        for score in self:
            row = _item_row(score.item, of_pairs) | {"total": score.total} | {f"length_{n}": score.by_length.get(n, 0) for n in lengths}
            for prefix, properties in zip(("from.", "to.") if of_pairs else ("vertex.",), score.properties, strict=False):
                row |= {prefix + name: value for name, value in properties.items()}
            yield row


def _read_feature(found: Any, request: Request) -> Feature:
    return Feature(found["row"], read_edge(found, request), found["cycles"], _by_length(found["by_length"]))


def _feature_rows(features: Iterable[Feature], request: Request) -> Iterator[Row]:
    k = str(request.given["k"])
    lengths = range(1, int(k) + 1) if k.isdecimal() and int(k) <= _MOST_LENGTH_COLUMNS else ()
    for row, edge, cycles, by_length in features:
        known = {name: value for name, value in (("key", edge.key), ("time", edge.time)) if value is not None}
        counts = {f"length_{n}": by_length.get(n, 0) for n in lengths}
        yield {"row": row, "from": edge.source, "to": edge.target, **known, "cycles": cycles, **counts}


class Features(Result):
    """A row for each edge, in the order of the input. Each loop over them runs the query."""

    _columns = ("row", "from", "to")

    def __init__(self, request: Request) -> None:
        self._request = request
        self._held = list(self._stream()) if request.scope and request.scope._is_exclusive else None

    def _stream(self) -> Iterator[Feature]:
        return (_read_feature(found, self._request) for found in self._request.objects("--format=jsonl"))

    def __iter__(self) -> Iterator[Feature]:
        return self._stream() if self._held is None else iter(self._held)

    def __repr__(self) -> str:
        return "<lcdb features, not yet counted>"

    def _rows(self) -> Iterator[Row]:
        return _feature_rows(self, self._request)

    def to_pandas(self) -> Any:
        """Returns a pandas DataFrame. If the edges are the rows of one, it has just the counts, under that frame's index, ready for its join()."""
        import pandas

        from . import _sources

        frame = self._request.given.get("data")
        if not _sources.is_frame_of_edges(frame, has_ends="source" in self._request.given):
            return super().to_pandas()
        text = io.BytesIO(self._request.text("--format=csv"))
        counts = pandas.read_csv(text, usecols=lambda name: name in ("row", "cycles") or name.startswith("length_"))
        return counts.set_axis(frame.index[counts.pop("row").to_numpy(dtype="int64") - 1])


class Groups(list[Group], Drawable):
    """The tangles, the largest first."""

    _columns = ("group", "vertex")

    def __init__(self, request: Request) -> None:
        self._request = request
        groups: list[_answers.Tangle] = read_json(request.text())["groups"]
        super().__init__(Group([*map(request.vertex, found["vertices"])], Cycle(map(request.vertex, found["example"]))) for found in groups)

    def _rows(self) -> Iterator[Row]:
        return ({"group": number, "vertex": vertex} for number, group in enumerate(self, 1) for vertex in group.vertices)


class Cut(list[Vertex], Result):
    """Pairs, or with by_vertex vertices, of which every cycle has one."""

    def __init__(self, request: Request) -> None:
        self._request = request
        found: _answers.Cut = read_json(request.text())
        super().__init__(_item(part, request) for part in found["cut"])
        #: No cut has fewer.
        self.lower_bound: int = found["lower_bound"]
        self._cycles = [part["cycles"] for part in found["cut"]]

    def _rows(self) -> Iterator[Row]:
        of_pairs = "by_vertex" not in self._request.given
        return (_item_row(item, of_pairs) | {"cycles": cycles} for item, cycles in zip(self, self._cycles, strict=False))


class Netting(Drawable):
    """What netting clears. A loop over it gives each debt, or with rings=True each ring."""

    def __init__(self, request: Request) -> None:
        self._request = request
        found = read_json(request.without("rings").text("--format=json"))
        #: The totals. They are None if same keeps currencies apart.
        self.owed, self.cleared, self.left = (Decimal(found[name]) if name in found else None for name in ("owed", "cleared", "left"))
        #: With same, those three for each of its values.
        self.by_same: dict[str, dict[str, Decimal]] = {
            same: {name: Decimal(figure) for name, figure in figures.items()} for same, figures in found.get("by_same", {}).items()
        }

    def __iter__(self) -> Iterator[Debt | Flow]:
        vertex = self._request.vertex
        for found in self._request.objects("--format=jsonl"):
            if "flow" in found:
                ring: _answers.Ring = found
                yield Flow(Cycle(map(vertex, ring["vertices"])), Decimal(ring["flow"]), ring.get("same"))
            else:
                debt: _answers.Debt = found
                yield Debt(read_edge(debt, self._request), Decimal(debt["cleared"]), Decimal(debt["left"]))

    def __repr__(self) -> str:
        return f"Netting(owed={self.owed}, cleared={self.cleared}, left={self.left})"

    def _rows(self) -> Iterator[Row]:
        for item in self:
            if isinstance(item, Debt):
                yield _edge_row(item.edge) | {"cleared": item.cleared, "left": item.left}
            else:
                yield {"vertices": list(item.vertices), "flow": item.amount} | ({"same": item.same} if item.same else {})


class Packing(list[Cycle], Drawable):
    """Cycles that share no vertex, or no edge."""

    _columns = ("cycle", "from", "to")

    def __init__(self, request: Request) -> None:
        self._request = request
        found: _answers.Packing = _best_so_far(request)
        super().__init__(read_cycle(cycle, request) for cycle in found["cycles"])
        self.value: int | Decimal = found["value"]
        #: No packing is worth more. If it equals the value, this one is the best.
        self.upper_bound: int | Decimal = found["upper_bound"]

    def _rows(self) -> Iterator[Row]:
        return _step_rows(self, "cycle")


class Info(dict[str, Any]):
    """What a command says in JSON."""

    def __init__(self, request: Request) -> None:
        found = read_json(request.text("--format=json"))
        super().__init__(found if isinstance(found, dict) else {item["name"]: item for item in found})


class Changes(dict[str, Any]):
    """What a change has done: edges_added, edges_removed and so on. rows says how many were new, unchanged, replaced and skipped."""

    def __init__(self, request: Request) -> None:
        text = b""
        try:
            for _, data in request.frames("--format=json"):
                text += data
        except errors.CycleFound as refusal:
            refusal.cycle = read_cycle(read_json(text), request)
            refusal.args = (f"nothing was added, because it would close the cycle {list(refusal.cycle)}",)
            raise
        super().__init__(read_json(text))
