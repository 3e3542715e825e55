"""Showing how far long work has come."""

from __future__ import annotations

import sys
from collections.abc import Callable

_show: Callable[[str, float], None] | None = None


def on_progress(show: Callable[[str, float], None] | None) -> None:
    """Has long work call show with a text and the part that is done, from 0 to 1.

    With None, the default, progress is a line on a terminal or in a notebook.
    """
    global _show
    _show = show


class Line:
    """The progress of one request."""

    width = 0

    def show(self, text: str, done: float) -> None:
        if _show is not None:
            _show(text, done)
        elif "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
            self._write(f"lcdb: {done:4.0%} {text}")

    def clear(self) -> None:
        if self.width:
            self._write("")

    def _write(self, line: str) -> None:
        print("\r" + line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(line)
