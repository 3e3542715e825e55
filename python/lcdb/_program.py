"""The child process, and the frames that go to it and come from it.

Two threads do the reading and the writing. Ctrl-C reaches only the main thread, so it never leaves half a frame in a pipe.
The program ends when its standard input does, and so with Python, however that ends.
"""

from __future__ import annotations

import atexit
import contextlib
import itertools
import json
import os
import struct
import sys
import threading
from queue import Empty, SimpleQueue
from typing import Any

from .errors import Error, ProgramDied

Frame = tuple[bytes, bytes]

_HEADER = struct.Struct("<IcI")
_DIED = b"X"


def _path() -> str:
    name = "lcdb.exe" if sys.platform == "win32" else "lcdb"
    path = os.environ.get("LCDB_PROGRAM") or os.path.join(os.path.dirname(__file__), "bin", name)
    if not os.path.isfile(path):
        raise Error(f"there is no lcdb program at {path}; install the package with pip, or set LCDB_PROGRAM")
    return path


class Program:
    """One running lcdb program. It is safe to use from several threads."""

    def __init__(self) -> None:
        import subprocess

        self.process = subprocess.Popen(
            [_path(), "--serve-python"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
            # In a group of its own, it is spared the terminal's Ctrl-C.
            start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.is_alive = True
        self.inboxes: dict[int, SimpleQueue[Frame]] = {}
        self.outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self.numbers = itertools.count(1)
        for work in (self._read, self._write):
            threading.Thread(target=work, name="lcdb", daemon=True).start()

    def _read(self) -> None:
        assert self.process.stdout
        unread = bytearray()
        while piece := self.process.stdout.read(1 << 16):
            unread += piece
            while len(unread) >= _HEADER.size:
                number, kind, size = _HEADER.unpack_from(unread)
                end = _HEADER.size + size
                if len(unread) < end:
                    break
                if (inbox := self.inboxes.get(number)) is not None:
                    inbox.put((kind, bytes(unread[_HEADER.size : end])))
                del unread[:end]
        self.is_alive = False
        self.outbox.put(None)
        self.process.stdout.close()
        status = str(self.process.wait()).encode()
        for inbox in list(self.inboxes.values()):
            inbox.put((_DIED, status))

    def _write(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError), self.process.stdin as pipe:  # the reader reports the program's end
            while (frame := self.outbox.get()) is not None:
                unwritten = memoryview(frame)
                while unwritten:
                    unwritten = unwritten[pipe.write(unwritten) :]


_lock = threading.Lock()
_program: Program | None = None


def running() -> Program:
    """Returns this process's program, which it starts if need be."""
    global _program
    with _lock:
        if _program is None or not _program.is_alive:
            _program = Program()
        return _program


def _leave_to_parent() -> None:
    """After a fork, lets go of the pipes, which would keep the parent's program alive."""
    global _lock, _program
    if _program is not None:
        _program.is_alive = False
        _program.process.returncode = 0  # it is not this process's to wait for
        for pipe in (_program.process.stdin, _program.process.stdout):
            if pipe:
                pipe.close()
    _lock, _program = threading.Lock(), None


@atexit.register
def _stop() -> None:
    """Waits until the databases are closed, so that the next process finds them free."""
    if _program is not None and _program.is_alive:
        _program.outbox.put(None)
        _program.process.wait()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)


class Exchange:
    """One request to the program. Dropping it cancels the request."""

    def __init__(self, program: Program, request: dict[str, Any]) -> None:
        self.program, self.number = program, next(program.numbers)
        self._inbox: SimpleQueue[Frame] = SimpleQueue()
        program.inboxes[self.number] = self._inbox
        if not program.is_alive:
            self._inbox.put((_DIED, b"unknown"))
        self.send(b"R", json.dumps(request).encode())

    def send(self, kind: bytes, data: bytes = b"") -> None:
        self.program.outbox.put(_HEADER.pack(self.number, kind, len(data)) + data)

    def receive(self) -> Frame:
        while True:
            try:
                kind, data = self._inbox.get(timeout=0.1)  # on Windows, Ctrl-C does not end a wait
            except Empty:
                if self.program is _program or self.program.process.returncode is None or not self._inbox.empty():
                    continue
                kind, data = _DIED, str(self.program.process.returncode).encode()
            if kind in (b"E", _DIED):
                self.program.inboxes.pop(self.number, None)
            if kind == _DIED:
                raise ProgramDied(f"the lcdb program has ended, with status {data.decode()}")
            return kind, data

    def cancel(self) -> None:
        if self.program.inboxes.pop(self.number, None) is not None:
            self.send(b"C")

    __del__ = cancel
