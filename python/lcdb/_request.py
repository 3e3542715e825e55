"""A command with its keywords, and running it."""

from __future__ import annotations

import contextlib
import json
import os
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _program, _progress, errors
from ._columns import OF_VERTICES
from ._names import Names
from ._values import Vertex

if TYPE_CHECKING:
    from ._sources import Feed

#: For each keyword: its flag, the name of its type, and whether it takes many values.
Flags = Mapping[str, tuple[str, str, bool]]


class Scope:
    """A database or a transaction that an exchange holds open."""

    _names: Names
    #: Whether a result must be read at once, since the next command waits for it.
    _is_exclusive = False
    #: Whether notices are dropped, since no user has chosen what they are about.
    _is_quiet = False

    def _holder(self) -> _program.Exchange:
        raise NotImplementedError


class Request:
    """A command that can be run again and again, in one format or another."""

    def __init__(self, scope: Scope | None, command: str, flags: Flags, given: Mapping[str, Any]) -> None:
        self.scope, self.command, self.flags = scope, command, flags
        self.given = {key: value for key, value in given.items() if value is not None and value is not False}
        self.names = scope._names if scope else Names()
        self._are_integers = False
        # Whether a tuple is one vertex or several shows only in all of a table's objects.
        has_tuples = any(isinstance(value, (tuple, frozenset)) and flags[key][1] == "Vertex" for key, value in self.given.items() if key in flags)
        #: The columns of objects that the program has asked for, or None for all.
        self._wanted: set[str] | None = None if has_tuples else set()
        for key, value in self.given.items():  # a query may run more than once
            if isinstance(value, Iterator) and (key != "data" or scope is None):
                from . import _sources

                self.given[key] = _sources.repeatable(value)

    def vertex(self, name: str) -> Vertex:
        return self.names.vertex(name, self._are_integers)

    def vertex_properties(self, found: Mapping[str, Any]) -> tuple[Mapping[str, Any], ...]:
        return tuple(self.names.properties(texts, OF_VERTICES) for texts in found.get("vertex_properties", ()))

    def without(self, keyword: str) -> Request:
        return Request(self.scope, self.command, self.flags, {**self.given, keyword: None})

    def run(self) -> None:
        for _ in self.frames():
            pass

    def text(self, *more: str) -> bytes:
        return b"".join(data for _, data in self.frames(*more))

    def objects(self, *more: str) -> Generator[Any, None, None]:
        """Yields the objects of JSON Lines."""
        unfinished = b""
        for _, data in self.frames(*more):
            *lines, unfinished = (unfinished + data).split(b"\n")
            yield from map(read_json, lines)

    def frames(self, *more: str, numbered: bool = False) -> Generator[_program.Frame, None, None]:
        """Runs the command with some more flags, and yields the frames of its result."""
        said: list[str] = []
        while True:
            try:
                yield from self._attempt(more, numbered, said)
                return
            except errors._Withheld as failure:  # nothing has been read yet
                self._wanted = {*(self._wanted or ()), *json.loads(str(failure))}

    def _attempt(self, more: tuple[str, ...], numbered: bool, said: list[str]) -> Iterator[_program.Frame]:
        with contextlib.ExitStack() as cleanup:
            arguments, feed = self._arguments(more, cleanup)
            holder = self.scope._holder() if self.scope else None
            request = {"Arguments": arguments, "Within": holder.number if holder else 0, "Numbered": numbered}
            types = {name: kind for name, kind in self.names.kept.types.items() if name.startswith(OF_VERTICES)}
            if feed:
                types |= feed.columns.types
                request |= {"Withheld": feed.columns.withheld, "Unfit": feed.columns.unfit}
            exchange = _program.Exchange(holder.program if holder else _program.running(), {**request, "Types": types})
            cleanup.callback(exchange.cancel)
            yield from self._converse(exchange, feed, said)

    def _arguments(self, more: tuple[str, ...], cleanup: contextlib.ExitStack) -> tuple[list[str], Feed | None]:
        given, feed, flags = dict(self.given), None, []
        operands = ["database"] if self.scope else []
        if "data" in given or any(self.flags[key][1] == "Source" for key in given if key in self.flags):
            from . import _sources

            if "data" in given:
                feed = self._add_source(given.pop("data"), operands)
            if feed:
                flags += [f"--{flag}={value}" for flag, value in feed.flags.items() if flag.replace("-", "_") not in given]
                if feed.vertices and "vertices" in self.flags:
                    given.setdefault("vertices", feed.vertices)
            for key, value in given.items():
                if key in self.flags and self.flags[key][1] == "Source":
                    given[key] = [self._as_file(key, source, cleanup) for source in ([value] if _sources.is_one_source(value) else value)]
        if "name" in given:
            operands.append(given["name"])
        if self.command == "export":
            flags.append("--output=" + os.path.abspath(given["path"]))
        elif "path" in given:
            operands.append(os.path.abspath(given["path"]))
        for key, value in given.items():
            if key in self.flags:
                flag, kind, repeats = self.flags[key]
                is_one_pair = kind == "Pair" and isinstance(value, tuple)
                values = self.names.several(value, feed.columns if feed else None) if kind == "Source" or (repeats and not is_one_pair) else [value]
                flags += [f"--{flag}={self.names.spell(kind, one)}" for one in values]
        return [*self.command.split(), *flags, *more, "--", *operands], feed

    def _add_source(self, source: Any, operands: list[str]) -> Feed | None:
        from . import _sources

        if self.command == "watch":
            if _sources.is_path(source):
                return _sources.Feed(_pieces_of(source), {})
            return _sources.feed_of(source, self.names, is_live=True, has_ends="source" in self.given)
        if _sources.is_path(source) or not _sources.is_one_source(source):
            operands += map(os.path.abspath, self.names.several(source))
            return None
        operands.append("-")
        return _sources.feed_of(source, self.names, has_ends="source" in self.given, wanted=self._wanted)

    def _as_file(self, keyword: str, source: Any, cleanup: contextlib.ExitStack) -> str:
        import tempfile

        from . import _sources

        if _sources.is_path(source):
            return str(os.path.abspath(source))
        path = os.path.join(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="lcdb-")), "table")
        feed = _sources.feed_of(source, self.names, has_ends="source" in self.given, is_lookup=keyword != "baseline")
        _sources.write_table(feed, path)
        if keyword == "vertices":
            self.names.adopt_vertex_table(feed.columns)
        return path

    def _converse(self, exchange: _program.Exchange, feed: Feed | None, said: list[str]) -> Iterator[_program.Frame]:
        """said gathers the program's lines while a table may have to be sent again, so that none is told twice."""
        progress, failures, known = _progress.Line(), list[BaseException](), set(said)

        def send_piece() -> None:
            exchange.send(b"I", next(feed.pieces, b"") if feed else b"")

        try:
            while True:
                kind, data = exchange.receive()
                if kind in b"OBN":
                    progress.clear()
                    if kind != b"N":
                        exchange.send(b"M")
                    yield kind, data
                elif kind == b"W" and self.command == "watch":  # the source may block, while cycles come
                    threading.Thread(target=_reporting, args=(send_piece, exchange, failures), daemon=True).start()
                elif kind == b"W":
                    send_piece()
                elif kind == b"G":
                    self._learn(json.loads(data), feed)
                elif kind == b"P":
                    progress.show(*json.loads(data))
                elif kind == b"S":
                    if (line := json.loads(data)) not in known:
                        self._tell(line)
                    if feed and feed.columns.withheld:
                        said.append(line)
                elif failures:
                    raise failures[0]
                else:
                    return raise_failure(data)
        finally:
            progress.clear()

    def _learn(self, graph: dict[str, Any], feed: Feed | None) -> None:
        self._are_integers = graph["integers"]
        self.names.kept.types |= graph["types"]
        if feed:
            self.names.adopt(feed.columns, graph["ends"], graph["properties"] or ())

    def _tell(self, line: str) -> None:
        if self.scope and self.scope._is_quiet:
            return
        if line.startswith(("note: ", "skipped ", "  ")):
            warn(line.removeprefix("note: ").strip())
        elif self.given.get("explain"):
            print(line, file=sys.stderr)


def _pieces_of(path: Any) -> Iterator[bytes]:
    try:
        with open(path, "rb", buffering=0) as file:
            yield from iter(lambda: file.read(1 << 16), b"")
    except OSError as failure:
        kind = errors.NotFound if isinstance(failure, FileNotFoundError) else errors.BadInput
        raise kind(f"cannot read {path}: {failure.strerror}") from failure


def _reporting(send_piece: Callable[[], None], exchange: _program.Exchange, failures: list[BaseException]) -> None:
    """Ends the input if its source fails, so that what came before is still stored and reported."""
    try:
        send_piece()
    except Exception as failure:
        failures.append(failure)
        exchange.send(b"I")


def warn(text: str) -> None:
    """Warns at the line of the package's caller."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, errors.Notice, stacklevel=level)


def raise_failure(data: bytes) -> None:
    """Raises what the last frame of an exchange reports, if anything."""
    if failure := json.loads(data):
        raise getattr(errors, failure["Kind"])(failure["Message"])


def read_json(text: bytes) -> Any:
    return json.loads(text, parse_float=Decimal)
