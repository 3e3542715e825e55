"""What the program's texts stand for in Python: vertices, and the values of properties."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from ._columns import OF_VERTICES, Columns, read_value
from ._values import Vertex, is_missing, spell, text_of
from .errors import BadInput, InvalidQuery


class Names:
    """The names of what went in as objects, so that those very objects come back."""

    def __init__(self) -> None:
        self.name_of: dict[Vertex, str] = {}
        self.vertex_of: dict[str, Vertex] = {}
        #: Of the properties alone.
        self.kept = Columns()

    def namer(self) -> Callable[[Vertex], str | None]:
        """Returns what names the vertices of one source.

        Within it, 1 and "1" are two vertices. Between sources the text decides, since a database keeps no more than that.
        """
        given: dict[Vertex, str] = {}
        taken: set[str] = set()

        def name(vertex: Vertex) -> str | None:
            try:
                return given[vertex]
            except KeyError:
                if is_missing(vertex):
                    return None
            except TypeError:
                raise BadInput(f"{vertex!r:.60} is no vertex, since it cannot be hashed; give a tuple, a number or a text") from None
            text = self.name(vertex) or repr(vertex)
            if text in taken:
                text = f"{text} ({type(vertex).__name__} {len(self.name_of)})"
            given[vertex] = self.name_of[vertex] = text
            self.vertex_of.setdefault(text, vertex)
            taken.add(text)
            return text

        return name

    def adopt(self, columns: Columns, ends: Iterable[str], properties: Iterable[str]) -> None:
        """Remembers the objects of the columns that the program has used."""
        for end in ends:
            for text, vertex in columns.objects.get(end, {}).items():
                if isinstance(vertex, Hashable):
                    self.vertex_of.setdefault(text, vertex)
        for name in properties:
            self.kept.objects.setdefault(name, {}).update(columns.objects.get(name, {}))

    def adopt_vertex_table(self, columns: Columns) -> None:
        self.kept.types |= {OF_VERTICES + name: kind for name, kind in columns.types.items()}
        for name, objects in columns.objects.items():
            self.kept.objects.setdefault(OF_VERTICES + name, {}).update(objects)

    def name(self, vertex: Vertex) -> str:
        try:
            return self.name_of.get(vertex) or text_of(vertex)
        except TypeError:  # it cannot be hashed
            return text_of(vertex)

    def vertex(self, name: str, are_integers: bool) -> Vertex:
        if name in self.vertex_of:
            return self.vertex_of[name]
        if are_integers and name.isascii() and name.removeprefix("-").isdigit() and str(int(name)) == name:
            return int(name)
        return name

    def properties(self, texts: Mapping[str, str], prefix: str = "") -> dict[str, Any]:
        """Gives properties the types of their columns."""

        def value(column: str, text: str) -> Any:
            objects = self.kept.objects.get(column, {})
            return objects[text] if text in objects else read_value(text, self.kept.types.get(column, ""))

        return {name: value(prefix + name, text) for name, text in texts.items()}

    def several(self, value: Any, arriving: Columns | None = None) -> list[Any]:
        """Returns the values of a keyword that takes one or many. A tuple is one if it is a vertex, here or in the arriving table."""
        known = [self.vertex_of, *(arriving.objects.values() if arriving else ())]
        is_vertex = isinstance(value, (tuple, frozenset)) and any(self.name(value) in texts for texts in known)
        return [value] if is_vertex or isinstance(value, (str, bytes, os.PathLike)) or not isinstance(value, Iterable) else list(value)

    def spell(self, kind: str, value: Any) -> str:
        """Writes the value of a keyword, whose type has the name kind."""
        if kind == "Vertex":
            return self.name(value)
        if kind in ("Pair", "Bounds") and not isinstance(value, Iterable):
            raise InvalidQuery(f"{value!r:.60} is no pair; give a tuple of two {'vertices' if kind == 'Pair' else 'bounds'}")
        if kind == "Pair" and not isinstance(value, str):
            return ",".join('"' + self.name(end).replace('"', '""') + '"' for end in value)
        if kind == "Bounds" and not isinstance(value, str):
            return ":".join("" if bound is None else spell(bound) for bound in value)
        return spell(value)
