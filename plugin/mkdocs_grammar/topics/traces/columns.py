"""Telling the columns of a trace apart. Content often tells more than a header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...analysis.grammar import Symbols
from ...analysis.names import SUBSCRIPTS
from ...document.caches import page_cache
from ...document.runs import Run, joined
from ...document.words import find_word, is_word, meaning_in
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon, Vocabulary
from ...report.findings import unreadable
from ...report.places import Line
from .finding import Steps

#: What a stack may hold besides the grammar's symbols.
_STATE_SIGNS = f"0123456789{SUBSCRIPTS}IqsS_,[]()|-"
_NOTHING = ("-", "—", "∅", "[]")
#: The share of a column's cells that must fit a role.
_MOSTLY = 0.6


class Trace(NamedTuple):
    place: Line
    rows: list[list[Run]]
    input: int | None = None
    #: The columns that hold a stack, of states or symbols or both.
    stacks: Sequence[int] = ()
    actions: Sequence[int] = ()
    matched: int | None = None
    goto: int | None = None


@page_cache(4096)
def symbols_in(v: Vocabulary, text: str) -> Symbols | None:
    """A stack or an input. Brackets round it and commas in it only separate, if it cannot be read with them."""
    if (text in _NOTHING or is_word(text.strip("()"), "none")) and text not in v.symbols:
        return ()
    found = v.split(text)
    if found is None and len(text) > 1:
        inner = text[1:-1] if text[0] + text[-1] in ("[]", '""') else text
        return v.split(inner if "," in v.symbols and ", " not in inner else inner.replace(",", " "))
    return found


def _mostly(cells: Sequence[str], v: Vocabulary) -> bool:
    filled = [text for text in cells if text]
    return sum(symbols_in(v, text) is not None for text in filled) > _MOSTLY * len(filled)


def _counts_rows(cells: Sequence[str], is_headed: bool) -> bool:
    numbers = [int(found[1]) for text in cells if (found := re.fullmatch(r"\(?(\d{1,6})[.)]?", text))]
    rising = sum(b == a + 1 for a, b in pairwise(numbers))
    return len(numbers) >= max(1, len(cells) - 2) and (is_headed or rising >= max(1, _MOSTLY * (len(numbers) - 1)))


@page_cache(16)
def _of_stacks(lexicon: Lexicon) -> Vocabulary:
    return Vocabulary([*lexicon.symbols, *_STATE_SIGNS], lexicon.end, lexicon.given)


class _Columns:
    def __init__(self, lexicon: Lexicon, stackish: Vocabulary, header: list[str], body: list[list[Run]]) -> None:
        self.terminals, self.stackish = Vocabulary(lexicon.g.terminals, lexicon.end, lexicon.given), stackish
        self.cells = [[cell.text for cell in column] for column in zip(*body, strict=True)]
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
        if of_terminals and not cells[0].isdecimal() and all(len(self.terminals.split(t) or ()) < 2 for t in cells):
            return "lookahead"
        is_worded = 3 * sum(bool(re.search(rf"{ARROW}|^[sSrR]_?\d+$", text)) for text in cells[1:]) > len(cells)
        is_stacked = _mostly(cells, self.stackish) and not is_worded and (cells[0] or cells[-1])
        return "stack" if self.named[c] == "stack" or is_stacked else "action"

    def all(self, role: str) -> list[int]:
        return [c for c, own in enumerate(self.roles) if own == role]

    def one(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None


def read_trace(lexicon: Lexicon, steps: Steps) -> Trace:
    if steps.only_actions:
        return Trace(steps.place, steps.grid.rows, actions=[0])
    stackish = _of_stacks(lexicon)
    header = [cell.text for cell in steps.grid.header]
    is_headed = sum(stackish.split(text) is not None for text in header if text) < 2 or find_word(
        " ".join(header), "stack", "input"
    )
    rows = [list(row) for row in steps.grid.rows[bool(is_headed) :] if any(cell.text for cell in row)]
    if not rows:
        raise unreadable(steps.place, "the trace has no rows")
    columns = _Columns(lexicon, stackish, header if is_headed else [""] * len(header), rows)
    if not columns.all("stack"):
        raise unreadable(steps.place, "no column of the trace reads as a stack of this grammar's symbols or states")
    rest, ahead = columns.one("input"), columns.one("lookahead")
    if rest is not None and ahead is not None:
        repeats_it = sum(row[rest].text.startswith(row[ahead].text) for row in rows) > _MOSTLY * len(rows)
        for row in rows if not repeats_it else ():  # the input has only what comes after the next token
            row[rest] = joined([row[ahead], row[rest]])
    return Trace(
        steps.place,
        rows,
        rest,
        columns.all("stack"),
        columns.all("action"),
        columns.one("matched"),
        columns.one("goto"),
    )
