"""A block of a page as a reader sees it: lines, tables or a picture, with the text that introduces it."""

from __future__ import annotations

import re
from collections.abc import Container
from functools import cache
from typing import TYPE_CHECKING

from ..report.findings import ReadError
from .caches import cached_property
from .chunks import Chunk
from .grids import Grid, read_grid
from .inline import Dialect, printed_lines
from .inline import Stars as Stars
from .runs import Run

if TYPE_CHECKING:
    from .drawings import Drawing
    from .sketches import Label

_DOT_LANGUAGES = ("dot", "graphviz", "gv", "viz")
_MATH_LANGUAGES = ("math", "latex", "tex", "katex")
#: How many lines before an artefact count as its introduction.
_LEAD_LINES = 3


_dialect = cache(Dialect)


class Passage:
    def __init__(self, chunk: Chunk, stars: Stars) -> None:
        self.chunk = chunk
        #: text, item, heading, table, fence or html.
        self.kind = chunk.kind
        self.place = chunk.place
        #: The number of a list item, as it is typed.
        self.marker = chunk.info if chunk.kind == "item" else ""
        self._dialect = _dialect(stars, chunk.kind == "fence")

    @cached_property
    def _picture_language(self) -> str:
        chunk = self.chunk
        if self.kind != "fence" and chunk.info != "svg" and "\\node" not in chunk.text:
            return ""
        first = next((line.text.strip() for line in chunk.lines if line.text.strip()), "") * (self.kind == "fence")
        if chunk.info == "svg" or first.startswith(("<svg", "<?xml")):
            return "svg"
        if chunk.info == "mermaid" or re.fullmatch(r"(?:graph|flowchart) (?:T[DB]|LR|BT|RL);?", first):
            return "mermaid"
        if "\\node" in chunk.text and self.kind != "table":
            return "tikz"
        return "dot" if chunk.info in _DOT_LANGUAGES or re.match(r"(?:strict )?digraph\b", first) else ""

    @cached_property
    def drawing(self) -> Drawing | None:
        if not (self._picture_language and self.chunk.lines):
            return None
        from . import drawings

        read = {
            "svg": drawings.read_svg,
            "mermaid": drawings.read_mermaid,
            "dot": drawings.read_dot,
            "tikz": drawings.read_tikz,
        }
        try:
            return read[self._picture_language](self.chunk.lines, self._dialect._replace(fenced=False))
        except ReadError as error:
            return drawings.Drawing(errors=[error])

    @cached_property
    def grids(self) -> list[Grid]:
        """Its tables. Lines that are only lined up are both: `grids` and `lines` are rival readings of them."""
        is_text = self._picture_language or self.kind == "heading"
        return [] if is_text else [read_grid(self.kind, cells, self._dialect) for cells in self.chunk.tables]

    @cached_property
    def lines(self) -> list[Run]:
        """Its running text."""
        if self._picture_language or self.kind in ("table", "html"):
            return []
        is_formula = self.chunk.info in _MATH_LANGUAGES and any("\\" in line.text for line in self.chunk.lines)
        return printed_lines(self.chunk.lines, self._dialect, is_formula)

    @cached_property
    def runs(self) -> list[Run]:
        """Every line of text in it, whatever the layout: running text, cells or labels."""
        if self.drawing:
            return [line for node in self.drawing.nodes.values() for line in node.label.lines]
        return self.lines or [line for grid in self.grids for cell in grid.cells for line in cell.lines]

    @cached_property
    def sketches(self) -> list[list[list[Label]]]:
        """The trees that are drawn in it with slashes, each as its rows of labels."""
        if self.kind not in ("fence", "text", "item") or self._picture_language or len(self.chunk.lines) < 3:
            return []
        from .sketches import sketches

        return list(sketches(self.chunk.lines))

    def without(self, numbers: Container[int]) -> Passage:
        """The same passage without some lines of the file, such as those that are the rules of a grammar."""
        return _Rest(self, numbers)

    @property
    def last_line(self) -> int:
        return (self.chunk.lines or [self.place])[-1].number

    @property
    def depth(self) -> int:
        """How far it is indented, by which lists nest."""
        first = (self.chunk.lines or [self.place])[0]
        return len(first.raw[: first.column].expandtabs(4))

    @property
    def has_image(self) -> bool:
        return self.kind != "fence" and any(re.search(r"!\[|<img\b", line.text) for line in self.chunk.lines)

    @property
    def previous(self) -> Passage | None:
        return self.chunk.previous.read(Stars.EMPHASIS) if self.chunk.previous else None

    @property
    def heading(self) -> str:
        heading = self.chunk.heading
        return " ".join(line.text for line in heading.read(Stars.EMPHASIS).lines) if heading else ""

    def lead(self, number: int) -> str:
        """The words just before the line `number` of this passage."""
        own = [line.text for line in self.lines if line.number < number]
        before = self.previous
        if before and before.kind != "fence" and (before.lines or before.has_image):
            before = before if before.lines else before.previous
            own[:0] = [line.text for line in before.lines] if before and before.kind != "fence" else []
        return " ".join(own[-_LEAD_LINES:])[-400:]


class _Rest(Passage):
    def __init__(self, whole: Passage, numbers: Container[int]) -> None:
        super().__init__(whole.chunk, whole._dialect.stars)
        self._whole, self._numbers = whole, numbers
        self._is_empty = all(line.number in numbers or not line.text.strip() for line in whole.chunk.lines)

    @cached_property
    def lines(self) -> list[Run]:
        return [] if self._is_empty else [line for line in self._whole.lines if line.number not in self._numbers]

    @cached_property
    def grids(self) -> list[Grid]:
        grids = [] if self._is_empty else self._whole.grids
        return [grid for grid in grids if grid.rows[-1][0].number not in self._numbers]

    @cached_property
    def sketches(self) -> list[list[list[Label]]]:
        sketches = [] if self._is_empty else self._whole.sketches
        return [rows for rows in sketches if not any(own.place.number in self._numbers for own in rows[0])]
