"""Places in an author's files, and what is said about them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from ..analysis.errors import GrammarError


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
        lead = len(piece) - len(piece.lstrip()) if piece.strip() else 0
        return Line(piece.strip(), self.number, self.file, self.column + start + lead, self.raw)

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


class Patch(NamedTuple):
    """Text to put in the place of `place.text`."""

    place: Line
    text: str


class Finding(NamedTuple):
    place: Line
    code: str
    message: str
    reasons: tuple[str, ...] = ()
    severity: str = "error"
    #: What to say under the place, such as the right value.
    label: str = ""
    patches: tuple[Patch, ...] = ()


class ReadError(GrammarError):
    """A fault whose place is known."""

    def __init__(self, place: Line, message: str, *reasons: str, code: str = "syntax") -> None:
        super().__init__(message, *reasons, code=code)
        self.place = place


def finding_of(error: Exception, place: Line) -> Finding:
    """Any exception but a GrammarError is our own fault. It still fails the build, and spares the other pages."""
    if not isinstance(error, GrammarError):
        return Finding(
            place, "internal", f"mkdocs-grammar failed here: {error!r}", ("please report this with the page",)
        )
    return Finding(error.place if isinstance(error, ReadError) else place, error.code, error.message, error.reasons)


def unreadable(place: Line, message: str, *reasons: str) -> ReadError:
    return ReadError(place, message, *reasons, code="unreadable")


def suggest(word: str, known: Iterable[str]) -> str:
    """Advice for a mistyped word: the nearest, or else all of them."""
    from difflib import get_close_matches

    names = list(known)
    if near := get_close_matches(word.lower(), names, 1, 0.5):
        return f"did you mean {near[0]}?"
    return f"the choices are {listing(names)}" if names else "there is none to choose from"


def listing(words: Iterable[str], most: int = 24) -> str:
    items = list(words)
    return ", ".join(items[:most]) + (", …" if len(items) > most else "")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= 60 else text[:57] + '…'}”"
