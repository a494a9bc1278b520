"""Runs of printed text. Each character knows where in the file it was typed, and in what style it is set."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..report.places import Line
from .characters import fold

#: The styles of a token, as bits.
MATH, CODE, STRESSED, WORD, STRUCK = 1, 2, 4, 8, 16
#: A token that prints nothing, but opens or closes a style, as a backtick does.
OPENS, CLOSES = 32, 64
#: What is written over or under an arrow is printed after it in these brackets, as in ⇒⟦lm⟧.
OVER, END_OVER = "⟦", "⟧"

_SAME_WIDTH = re.compile(r"(?:[\x00-\x7f](?=[\u0300-\u036f]))?[^\x00-\x7f]+|(?:[\x00-\x7f](?![\u0300-\u036f]))+")


class Token(NamedTuple):
    """A piece of a line, from `start` to `stop`, and the text that it prints."""

    text: str
    line: Line
    start: int
    stop: int
    style: int = 0

    def part(self, start: int, stop: int) -> Token:
        """Only a token that prints as many characters as were typed can be cut in the file too."""
        start, stop = max(0, start), min(stop, len(self.text))
        if len(self.text) != self.stop - self.start:
            return self._replace(text=self.text[start:stop])
        return Token(self.text[start:stop], self.line, self.start + start, self.start + stop, self.style)


def as_typed(line: Line, start: int, stop: int, style: int = 0) -> list[Token]:
    """Text without markup. Look-alikes get one spelling."""
    if not (typed := line.text[start:stop]):
        return []
    printed = typed if typed.isascii() else fold(typed)
    if len(printed) == len(typed):
        return [Token(printed, line, start, stop, style)]
    return [Token(fold(m[0]), line, m.start(), m.end(), style) for m in _SAME_WIDTH.finditer(line.text, start, stop)]


class Run:
    """A line, a cell or a label as a reader sees it, or any stretch of one."""

    __slots__ = ("_at", "_ends", "_number", "_styles", "_tokens", "source", "text")

    def __init__(self, tokens: Sequence[Token], source: Line) -> None:
        #: The whole line or cell that it is part of.
        self.source = source
        self._tokens, self._at = tokens, 0
        #: Where each token ends in the text of the whole.
        self._ends: list[int] = []
        #: The styles of all the tokens, and their line of the file if they have just one.
        self._styles, self._number = 0, tokens[0].line.number if tokens else None
        length = 0
        for text, line, _, _, style in tokens:
            self._ends.append(length := length + len(text))
            self._styles |= style
            if line.number != self._number:
                self._number = None
        self.text = "".join([token.text for token in tokens])

    def __repr__(self) -> str:
        return f"Run({self.text!r})"

    def part(self, start: int, stop: int | None = None) -> Run:
        part = Run.__new__(Run)
        part.text, part.source, part._number = self.text[start:stop], self.source, self._number
        part._tokens, part._ends, part._styles = self._tokens, self._ends, self._styles
        part._at = self._at + (start if part.text else min(start, len(self.text)))
        return part

    def cut(self, start: int = 0, stop: int | None = None) -> Run:
        """A stretch without the spaces round it."""
        piece = self.text[start:stop]
        kept = piece.strip()
        if len(kept) == len(self.text):
            return self
        start += piece.index(kept)
        return self.part(start, start + len(kept))

    def split(self, separator: str) -> list[Run]:
        """The stretches between the matches of a pattern, without the empty ones."""
        pieces, start = [], 0
        for gap in re.finditer(separator, self.text):
            pieces.append(self.cut(start, gap.start()))
            start = gap.end()
        pieces.append(self.cut(start))
        return [piece for piece in pieces if piece.text]

    @property
    def lines(self) -> list[Run]:
        return self.split("\n") if "\n" in self.text else [self] if self.text else []

    def among_tokens(self) -> tuple[Sequence[Token], int, int]:
        """All tokens of the line or cell, and the indexes of the first and the last that print some of this run."""
        last = len(self._tokens) - 1
        first = min(last, bisect_right(self._ends, self._at))
        return self._tokens, first, max(first, min(last, bisect_left(self._ends, self._at + len(self.text))))

    @property
    def tokens(self) -> list[Token]:
        """Cut to fit."""
        tokens, first, last = self.among_tokens()
        own = list(tokens[first : last + 1]) if self.text else []
        for k in {first, last} if own else ():
            start = self._ends[k] - len(tokens[k].text) - self._at
            if start < 0 or self._ends[k] - self._at > len(self.text):
                own[k - first] = tokens[k].part(-start, len(self.text) - start)
        return own

    @property
    def place(self) -> Line:
        """What was typed for it. Of a run that spans several lines of the file, the part in the first."""
        if not self.text:
            return self.source
        printed, line, start, stop, _ = self._tokens[0]
        if self._at + len(self.text) <= len(printed) == stop - start:  # within a first token that is as it was typed
            return line.cut(start + self._at, start + self._at + len(self.text))
        tokens = self.tokens
        line, start = tokens[0].line, tokens[0].start
        return line.cut(start, max(token.stop for token in tokens if token.line is line))

    @property
    def number(self) -> int:
        """The line of the file in which it starts."""
        if not self.text:
            return self.source.number
        return self._number or self._tokens[self.among_tokens()[1]].line.number

    def styled(self, style: int) -> list[Run]:
        """Each stretch that is set in one of the styles."""
        if not self._styles & style:
            return []
        spans: list[list[int]] = []
        goes_on = False
        tokens, first, last = self.among_tokens()
        for k in range(first, last + 1) if self.text else ():
            token, stop = tokens[k], self._ends[k] - self._at
            if token.style & style and token.text:
                spans += [] if goes_on else [[max(0, stop - len(token.text)), 0]]
                spans[-1][1] = stop
            goes_on = bool(token.style & style) and (goes_on or bool(token.text))
        return [piece for start, stop in spans if (piece := self.cut(start, stop)).text]

    def position_in(self, whole: Run) -> int:
        return self._at - whole._at

    @property
    def is_indented(self) -> bool:
        return self.source.text[:1].isspace()

    @property
    def has_struck_text(self) -> bool:
        return bool(self._styles & STRUCK)


def joined(runs: Iterable[Run], separator: str = " ") -> Run:
    """One run of several, such as an equation that goes on in the next line."""
    pieces = list(runs)
    tokens: list[Token] = []
    for run in pieces:
        if tokens and run.text:
            tokens.append(tokens[-1]._replace(text=separator, start=tokens[-1].stop, style=0))
        tokens += run.tokens
    return Run(tokens, pieces[0].source)


def said(text: str, place: Line) -> Run:
    """Text that is not typed at `place`, but is implied there."""
    return Run([Token(text, place, 0, len(place.text))] if text else [], place)
