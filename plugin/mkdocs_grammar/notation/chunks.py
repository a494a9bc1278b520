"""The pieces of a page in which artefacts are looked for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from .grids import Grid, read_grids
from .markup import plain_lines
from .source import Line

PICTURE_LANGUAGES = ("mermaid", "dot", "graphviz", "gv", "viz")


@dataclass(eq=False)
class Chunk:
    #: text, item, heading, table, fence or html.
    kind: str
    lines: list[Line]
    #: The line that opens it.
    place: Line
    #: A fence's language, an HTML element's tag, or a list item's number.
    info: str = ""

    @cached_property
    def grids(self) -> list[Grid]:
        return [] if self.is_picture or self.kind == "heading" else read_grids(self.kind, self.lines)

    @property
    def is_picture(self) -> bool:
        return self.info in (*PICTURE_LANGUAGES, "svg")

    @cached_property
    def printed(self) -> list[Line]:
        """The lines of running text, without markup."""
        if self.is_picture or self.kind == "table" or self.info == "table":
            return []
        return list(plain_lines(self.lines, ("*",)))
