"""Find, count and watch the short cycles of a graph.

    for ring in lcdb.cycles(frame, 6, time="booked", chronological=True, window="7d"):
        print(list(ring), ring.edges)

A graph may be a path, a pandas, polars or Arrow table, a DuckDB relation, a networkx graph, or rows.
Keywords are the flags of the lcdb program, with underscores.
"""

from ._commands import *  # noqa: F403
from ._commands import __all__ as _commands
from ._database import Database, Transaction, open
from ._progress import on_progress
from .errors import BadInput, CycleFound, Error, InUse, InvalidQuery, LogGap, NoGraph, NotFound, Notice, ProgramDied, Timeout
from .records import Cycle, Debt, Edge, Feature, Flow, Group, LogEntry, Score

__all__ = [
    "BadInput", "Cycle", "CycleFound", "Database", "Debt", "Edge", "Error", "Feature", "Flow", "Group", "InUse", "InvalidQuery",
    "LogEntry", "LogGap", "NoGraph", "NotFound", "Notice", "ProgramDied", "Score", "Timeout", "Transaction", "on_progress", "open",
]
__all__ += _commands
