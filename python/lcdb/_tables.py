"""What all results can do: become tables, files and pictures."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from typing import Any

from ._request import Request
from ._values import Path

Row = dict[str, Any]

_ROWS_SHOWN = 20


class Result:
    """The result of a command. Saving or drawing it runs the command again."""

    _request: Request
    #: The columns that every row has.
    _columns: tuple[str, ...] = ()

    def _rows(self) -> Iterator[Row]:
        raise NotImplementedError

    def _by_column(self, rows: Iterator[Row]) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {name: [] for name in self._columns}
        for count, row in enumerate(rows):
            for name in row:
                if name not in columns:
                    columns[name] = [None] * count
            for name, column in columns.items():
                column.append(row.get(name))
        return columns

    def to_pandas(self) -> Any:
        """Returns a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._by_column(self._rows()))

    def to_polars(self) -> Any:
        """Returns a polars DataFrame."""
        import polars

        return polars.DataFrame(self._by_column(self._rows()), strict=False)

    def save(self, path: Path) -> None:
        """Writes a file as the program does, in the format that the ending names."""
        self._request.text("--output=" + os.path.abspath(path))

    def _repr_html_(self) -> str:
        from html import escape

        columns = self._by_column(itertools.islice(self._rows(), _ROWS_SHOWN + 1))
        rows = list(zip(*columns.values(), strict=True))
        head = "".join(f"<th>{escape(name)}</th>" for name in columns)
        body = ("".join(f"<td>{'' if cell is None else escape(str(cell))}</td>" for cell in row) for row in rows[:_ROWS_SHOWN])
        more = f"<p>These are the first {_ROWS_SHOWN} rows.</p>" if len(rows) > _ROWS_SHOWN else ""
        return f"<table><tr>{head}</tr>{''.join(f'<tr>{row}</tr>' for row in body)}</table>{more}"


class Picture(str):
    """An SVG image, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return self


class Drawable(Result):
    """A result that can be drawn, if it is small."""

    def picture(self) -> Picture:
        """Returns the result as an image, which has no place for what show adds. It raises InvalidQuery if there is too much to draw."""
        return Picture(self._request.without("show").text("--format=svg").decode())
