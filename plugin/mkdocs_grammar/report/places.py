"""Places in an author's files."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple


class Line(NamedTuple):
    """A piece of one line of a file: the line without its quote or list markers, or a single cell."""

    text: str
    number: int = 1
    file: str = ""
    column: int = 0
    #: The whole line as saved.
    raw: str = ""

    def cut(self, start: int, stop: int | None = None) -> Line:
        """A slice without the spaces round it."""
        piece = self.text[start:stop]
        kept = piece.strip()
        return Line(kept, self.number, self.file, self.column + start + piece.index(kept), self.raw)

    def saying(self, text: str) -> Line:
        return Line(text, self.number, self.file, self.column, self.raw)


def lines_of(text: str, file: str = "") -> list[Line]:
    rows = text.replace("\0", "\ufffd").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return [Line(row, number, file, 0, row) for number, row in enumerate(rows, 1)]


def joined_lines(lines: Sequence[Line]) -> tuple[str, Callable[[int], Line]]:
    """One text, and a function from a position in it to its line."""
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]

    def line_at(position: int) -> Line:
        return lines[min(len(lines), bisect_right(starts, position)) - 1]

    return "\n".join(line.text for line in lines), line_at


def pieces_of(lines: Sequence[Line]) -> Callable[[int, int], list[Line]]:
    """A function from a stretch of the joined text to the part of each line that it covers."""
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]

    def pieces(start: int, stop: int) -> list[Line]:
        first, last = (min(len(lines), bisect_right(starts, position)) - 1 for position in (start, stop))
        return [lines[k].cut(max(0, start - starts[k]), stop - starts[k]) for k in range(first, last + 1)]

    return pieces


class Patch(NamedTuple):
    """Text to put in the place of `place.text`."""

    place: Line
    text: str
