"""Databases and transactions."""

from __future__ import annotations

import os
import re
from typing import Any

from . import _program
from ._commands import Commands
from ._names import Names
from ._request import raise_failure
from ._values import Path, Span, spell
from .errors import Error


def _hold(program: _program.Program, arguments: list[str], within: int = 0) -> _program.Exchange:
    """Starts an exchange that keeps something open. It asks for input once that is ready."""
    exchange = _program.Exchange(program, {"Arguments": arguments, "Within": within})
    try:
        while (frame := exchange.receive())[0] != b"W":
            if frame[0] == b"E":
                raise_failure(frame[1])
    except BaseException:
        exchange.cancel()
        raise
    return exchange


def _let_go(exchange: _program.Exchange, last_word: bytes = b"") -> None:
    if last_word:
        exchange.send(b"I", last_word)
    exchange.send(b"I")
    while (frame := exchange.receive())[0] != b"E":
        pass
    raise_failure(frame[1])


class Database(Commands):
    """A graph in an open database. Threads may share it.

    In another process, after a fork or through pickle, it opens the database again for reading.
    """

    def __init__(self, path: Path | None, graph: str, read_only: bool, wait: Span) -> None:
        is_url = re.match(r"[A-Za-z0-9+]{2,}:/", str(path))  # the program says what is wrong with one
        self._path, self._graph, self._wait = path if is_url or not path else os.path.abspath(path), graph, wait
        self._names = Names()
        self._exchange: _program.Exchange | None = None
        self._open(read_only)

    def _open(self, read_only: bool) -> None:
        flags = [f"--graph={self._graph}", f"--read-only={read_only}", f"--wait={spell(self._wait)}"]
        self._exchange = _hold(_program.running(), ["open", *flags, *([str(self._path)] if self._path else [])])
        self._process = os.getpid()

    def _holder(self) -> _program.Exchange:
        if self._process != os.getpid():
            if not self._path:
                raise Error("a database in memory stays in the process that opened it; give open() a path")
            self._open(read_only=True)
        if self._exchange is None:
            raise Error("the database is closed")
        return self._exchange

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_exchange": None, "_process": None}

    def transaction(self) -> Transaction:
        """Begins changes that are kept all or none. Use it with ``with``."""
        return Transaction(self)

    def close(self) -> None:
        """Closes the database."""
        exchange, self._exchange = self._exchange, None
        if exchange is not None and exchange.program.is_alive:
            _let_go(exchange)

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<lcdb graph {self._graph!r} in {self._path or 'memory'}>"


class Transaction(Commands):
    """Changes that are committed when the ``with`` block ends, unless it raises. Its queries see them."""

    _is_exclusive = True

    def __init__(self, database: Database) -> None:
        holder = database._holder()
        self._database, self._names = database, database._names
        self._exchange: _program.Exchange | None = _hold(holder.program, ["begin"], holder.number)

    def _holder(self) -> _program.Exchange:
        if self._exchange is None:
            raise Error("the transaction has ended")
        return self._exchange

    def _end(self, last_word: bytes) -> None:
        exchange, self._exchange = self._holder(), None
        _let_go(exchange, last_word)

    def commit(self) -> None:
        """Keeps the changes, durably."""
        self._end(b"commit")

    def rollback(self) -> None:
        """Undoes the changes."""
        self._end(b"")

    def __enter__(self) -> Transaction:
        return self

    def __exit__(self, raised: type[BaseException] | None, *_: object) -> None:
        if self._exchange is not None:
            self._end(b"" if raised else b"commit")


def open(path: Path | None = None, *, graph: str = "default", read_only: bool = False, wait: Span = 2) -> Database:
    """Opens a graph in a database, and makes the database if it is missing. load() or add() makes the graph.

    Args:
        path: the database's folder; without one, it lives in memory
        graph: the name of the graph in it
        read_only: refuse changes; the database must exist
        wait: how long a change waits for another process that is writing
    """
    return Database(path, graph, read_only, wait)
