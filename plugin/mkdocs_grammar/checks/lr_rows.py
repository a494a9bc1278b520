"""What the cells of a hand-written ACTION and GOTO table say."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from ..analysis.lr import table as lr
from ..notation.actions import Said, read_entries, state_name
from ..notation.markup import unstruck
from ..notation.parse_tables import Labelled, is_title
from ..notation.source import Line, listing, quoted
from ..notation.symbols import vocabulary
from ..notation.words import find_word
from .registry import LEFT_OPEN, Faults, Job


class Convention(NamedTuple):
    """Whether a plain `S → E` is the augmented rule, and what the author adds to each rule's number."""

    as_written: bool = False
    offset: int = 0


def conventions(g: Grammar) -> Iterator[Convention]:
    yield Convention()
    if not g.numbered:
        yield Convention(False, 1)
    own = g.rules[g.start]
    if not g.is_augmented and len(own) == 1 and own[0].rhs and all(g.start not in p.rhs for p in g.productions):
        yield from (Convention(True, offset) for offset in ((0,) if g.numbered else (0, -1)))


def means(table: lr.Table, offset: int, said: Said, action: lr.Action) -> bool:
    """Whether the author's words name this action, leaving a shift's target aside."""
    if said.kind != "reduce" or action.kind == "shift":
        return said.kind == action.kind
    p = table.production(action.target)
    number = p.number
    if action.kind == "accept":  # which some write as a reduction by the augmented rule
        if said.number is None and said.rule is None:
            return False
        number = number if table.g.start == table.source.start else 0
    return (said.number is None or int(said.number) == number + offset) and said.rule in (None, p[:2])


class Cell(NamedTuple):
    place: Line
    said: list[Said]


class Rows(dict[str, dict[str, Cell]]):
    """From the author's name of a state, and a symbol, to a cell."""

    def __init__(self, job: Job, table: Labelled) -> None:
        self.job, self.g = job, augmented(job.g)
        self.labels: dict[str, Line] = {}
        self.faults = Faults()
        self._row_names = {state_name(vocabulary(self.g).plain(row[0].text)) for row in table.rows}
        name = None
        for label, *cells in table.rows:
            above, name = name, state_name(vocabulary(self.g).plain(label.text)) if label.text else name
            if name is None:
                self.faults.add(label, f"{quoted(label.text)} is no name of a state", "a state reads 4, I4 or q4")
                continue
            if name in self and name != above:
                self.faults.add(label, f"state {name} has two rows", code="mismatch")
            self.labels.setdefault(name, label)
            self.setdefault(name, {})
            for header, symbols, cell in zip(table.header, table.columns, cells, strict=True):
                self._read(name, header, symbols, cell)
        self._settle_shifts()
        self._fold_last_state()

    def _read(self, name: str, header: Line, symbols: list[str] | None, cell: Line) -> None:
        g, v = self.g, vocabulary(self.g)
        text = re.sub(r"\d+(?:[,/]\d+)+", self._merged_name, v.plain(unstruck(cell.text)))
        said = [] if self.job.partial and text in LEFT_OPEN else read_entries(g, v, text)
        if not symbols and said and find_word(v.plain(header.text), "action"):  # LR(0): one action for a whole row
            said = [s for s in said if s.kind != "shift"]
            symbols = [g.end] if said and said[0].kind == "accept" else list(g.lookaheads)
        if not symbols or not symbols[0]:
            if said or (said is None and not is_title(header.text)):
                message = f"the column {quoted(header.text)} is for no symbol of the grammar"
                self.faults.add(header if header.text else cell, message, f"its symbols are {listing(v.symbols)}")
        elif said is None:
            message = f"cannot read {quoted(text)} in state {name} under {symbols[0]}"
            self.faults.add(cell, message, "an entry reads s5, r2, acc or a state's number")
        else:
            for symbol in symbols:
                old = self[name].get(symbol, Cell(cell, []))
                self[name][symbol] = Cell(cell if said or not old.said else old.place, old.said + said)

    def _merged_name(self, numbers: re.Match[str]) -> str:
        """`3,6` is one state if a row is called so."""
        name = state_name(numbers[0])
        return name if name and name in self._row_names else numbers[0]

    def cells(self) -> Iterator[tuple[str, Cell]]:
        return (pair for row in self.values() for pair in row.items())

    def _settle_shifts(self) -> None:
        """`e5` is an error routine, or in a table without `s5` the Portuguese "empilha". `s36` may mean row 3-6."""
        has_shifts = any(s.kind == "shift" for symbol, cell in self.cells() if symbol in self.g.bit for s in cell.said)
        merged = {name.replace("-", ""): name for name in self}

        def settled(said: Said) -> Said:
            if said.kind not in ("shift", "error") or said.number is None:
                return said
            name = said.number if said.number in self else merged.get(said.number.replace("-", ""), said.number)
            return Said("shift", name)

        for _, cell in self.cells():
            cell.said[:] = dict.fromkeys(settled(s) for s in cell.said if s.kind != "error" or not has_shifts)

    def _fold_last_state(self) -> None:
        """Shifting the end marker into a state that only accepts is the same as accepting on it."""
        g = self.g
        shifts = [(cell, s) for symbol, cell in self.cells() if symbol == g.end for s in cell.said if s.kind == "shift"]
        if len(shifts) != 1 or (name := shifts[0][1].number or "") not in self:
            return
        cell, shift = shifts[0]

        def finishes(said: Said) -> bool:
            by_top = said.rule == g.productions[0][:2] or (g.writes_end and said.number in ("0", "1"))
            return said.kind == "accept" or (said.kind == "reduce" and by_top)

        entries = sum(other.said.count(shift) for _, other in self.cells())
        if entries == 1 and all(finishes(s) for other in self[name].values() for s in other.said):
            cell.said[cell.said.index(shift)] = Said("accept")
            del self[name]
