"""What lcdb raises, and warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .records import Cycle


class Error(Exception):
    """Anything that lcdb refuses or fails to do."""


class InvalidQuery(Error, ValueError):
    """The keywords make no sense together, or not for this graph."""


class BadInput(Error, ValueError):
    """The edges cannot be read as they are. Nothing has been changed."""


class NotFound(Error, LookupError):
    """There is no such vertex, index, log, database or file."""


class NoGraph(NotFound):
    """The database has no such graph."""


class LogGap(Error):
    """A log cannot go on from after: the entries that follow are no longer kept, or it has not come so far."""


class InUse(Error):
    """Another process has the database open in a way that excludes this one."""


class Timeout(Error, TimeoutError):
    """The timeout has cut the work short."""


class CycleFound(Error):
    """Edges were not added, because they would close a cycle."""

    cycle: Cycle | None = None


class ProgramDied(Error):
    """The lcdb program has ended. Open databases must be opened again; what was committed is safe."""


class _Withheld(Error):
    """The program wants columns that were not converted. The message lists them in JSON, and never reaches a user."""


class Notice(UserWarning):
    """Something was left out or assumed, or a request is unlikely to mean what was meant."""
