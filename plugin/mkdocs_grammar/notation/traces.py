"""Finding a parser's trace, and telling its columns apart. Content often tells more than a header."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from ..analysis.names import SUBSCRIPTS
from .chunks import Chunk
from .grids import Grid
from .parse_tables import is_trace, shrinks
from .source import Line, unreadable
from .symbols import ARROW, Vocabulary, vocabulary
from .words import find_word, is_word, meaning_in

#: What a stack may hold besides the grammar's symbols.
_STATE_SIGNS = f"0123456789{SUBSCRIPTS}IqsS_,[]()|-"


class Trace(NamedTuple):
    place: Line
    rows: list[list[Line]]
    #: The same cells as plain text.
    texts: list[list[str]]
    input: int | None
    #: The columns that hold a stack, of states or symbols or both.
    stacks: list[int]
    actions: list[int]
    matched: int | None
    goto: int | None


def find_traces(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Grid]:
    for grid in (grid for chunk in chunks for grid in chunk.grids):
        header = [vocabulary(g).plain(cell.text) for cell in grid.rows[0]]
        named = {meaning for meaning in ("stack", "action", "goto") if any(is_word(text, meaning) for text in header)}
        without_input = named == {"stack", "action"} and len(header) < 5 and all(header)
        headless = any(shrinks([column[0], *column]) for column in grid.transposed().rows)
        if is_trace(grid) or without_input or (headless and not find_word(" ".join(header), "first", "follow")):
            yield grid


def _mostly(cells: Sequence[str], v: Vocabulary) -> bool:
    filled = [text for text in cells if text]
    return sum(v.attempt(text) is not None for text in filled) > 0.6 * len(filled)


def _counts_rows(cells: Sequence[str], headed: bool) -> bool:
    numbers = [int(found[1]) for text in cells if (found := re.fullmatch(r"\(?(\d{1,6})[.)]?", text))]
    rising = sum(b == a + 1 for a, b in pairwise(numbers))
    return len(numbers) >= len(cells) - 2 and (headed or rising >= max(1, 0.7 * (len(numbers) - 1)))


class _Columns:
    def __init__(self, g: Grammar, stackish: Vocabulary, header: list[str], body: list[list[str]]) -> None:
        self.terminals, self.stackish = Vocabulary(g.terminals, g.end), stackish
        self.cells = list(zip(*body, strict=True))
        self.named = [meaning_in(text, "matched", "input", "goto", "action", "stack", "step") for text in header]
        self.roles = [self._evident(c) for c in range(len(header))]
        inputs = [c for c, role in enumerate(self.roles) if not role and self._may_be_input(c)]
        if inputs:
            self.roles[max(inputs, key=self._as_input)] = "input"
        self.roles = [role or self._remaining(c, c in inputs) for c, role in enumerate(self.roles)]

    def _evident(self, c: int) -> str:
        cells, name = self.cells[c], self.named[c]
        if not any(cells) or (name != "stack" and _counts_rows(cells, name == "step")):
            return "step"
        return name if name == "action" or (name in ("matched", "goto") and _mostly(cells, self.stackish)) else ""

    def _may_be_input(self, c: int) -> bool:
        return self.named[c] == "input" or (self.named[c] != "stack" and _mostly(self.cells[c], self.terminals))

    def _as_input(self, c: int) -> tuple[bool, bool, int]:
        cells = self.cells[c]
        return len(cells[0]) > len(cells[-1]), self.named[c] == "input", len(cells[0])

    def _remaining(self, c: int, of_terminals: bool) -> str:
        cells = self.cells[c]
        if of_terminals and not cells[0].strip("ε-") and len(cells[-1]) > len(cells[0]):
            return "matched"
        if of_terminals and not cells[0].isdecimal() and all(len(self.terminals.attempt(t) or ()) < 2 for t in cells):
            return "lookahead"
        worded = sum(bool(re.search(rf"{ARROW}|^[sSrR]_?\d+$", text)) for text in cells[1:]) > 0.3 * len(cells)
        stacked = _mostly(cells, self.stackish) and not worded and (cells[0] or cells[-1])
        return "stack" if self.named[c] == "stack" or stacked else "action"

    def all(self, role: str) -> list[int]:
        return [c for c, own in enumerate(self.roles) if own == role]

    def one(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None


def read_trace(g: Grammar, grid: Grid) -> Trace:
    v = vocabulary(augmented(g))
    stackish = Vocabulary([*v.symbols, *_STATE_SIGNS], g.end)
    rows = [(row, [v.plain(cell.text) for cell in row]) for row in grid.rows]
    header = rows[0][1]
    readable = sum(stackish.attempt(text) is not None for text in header if text)
    if readable < 2 or find_word(" ".join(header), "stack", "input"):
        del rows[0]
    else:
        header = [""] * len(header)
    cells, texts = [row for row, own in rows if any(own)], [own for _, own in rows if any(own)]
    if not texts:
        raise unreadable(grid.place, "the trace has no rows")
    columns = _Columns(g, stackish, header, texts)
    if not columns.all("stack"):
        raise unreadable(grid.place, "no column of the trace reads as a stack of this grammar's symbols or states")
    rest, ahead = columns.one("input"), columns.one("lookahead")
    if rest is not None and ahead is not None and sum(t[rest].startswith(t[ahead]) for t in texts) < 0.7 * len(texts):
        for own in texts:  # the next token has a column of its own, and the input only what comes after it
            own[rest] = f"{own[ahead]} {own[rest]}"
    stacks, actions = columns.all("stack"), columns.all("action")
    return Trace(grid.place, cells, texts, rest, stacks, actions, columns.one("matched"), columns.one("goto"))
