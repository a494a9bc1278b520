"""What the rows of a hand-written ACTION and GOTO table say."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...document.runs import Run
from ...document.words import find_word
from ...reading.entries import Entries
from ...reading.registry import LEFT_OPEN, Job
from ...reading.states import state_name
from ...reading.tables import ParseTable, column_groups, is_title, symbols_of_header
from ...report.faults import Kind, Ledger
from ...report.phrases import listing, quoted
from ...report.places import Line
from .actions import Said, read_entries


class Cell(NamedTuple):
    run: Run
    place: Line
    said: list[Said]
    #: The places that share it, if a conflict goes on in another row or line.
    parts: tuple[Cell, ...] = ()


class Rows(dict[str, dict[str, Cell]]):
    """From the author's name of a state, and a symbol, to a cell."""

    def __init__(self, job: Job, found: ParseTable | Entries) -> None:
        self.job, self.lexicon, self.g = job, job.lexicon, job.lexicon.top
        #: What could not be read.
        self.ledger = Ledger(job.name)
        self.labels: dict[str, Line] = {}
        #: The cells that could not be read, of which nothing is then asked.
        self.unread: set[tuple[str, str]] = set()
        self.has_unread_labels = False
        #: Whether blank cells are left out, as in a list of entries.
        self.is_listed = isinstance(found, Entries)
        if isinstance(found, Entries):
            self._names = {state_name(entry.row.text) for entry in found.entries}
            for _, row, header, value, _ in found.entries:
                self.labels.setdefault(name := state_name(row.text) or "", row.place)
                self._read(name, header, symbols_of_header(self.lexicon, header), value, value.place)
        else:
            self._names = {state_name(row[0].text) for row in found.rows}
            self._read_rows(found)
        self._settle_shifts()
        self._fold_last_state()

    def _read_rows(self, table: ParseTable) -> None:
        name, groups = None, column_groups(table)
        for label, *cells in table.rows:
            above, name = name, state_name(label.text) if label.text else name
            if name is None:
                self.has_unread_labels = True
                self.ledger.unread(
                    label.source, f"{quoted(label.text)} is no name of a state", "a state reads 4, I4 or q4"
                )
                continue
            if name in self and name != above:
                self.ledger.add(Kind.WRONG, label.source, f"state {name} has two rows")
                self.has_unread_labels = True
                continue
            self.labels.setdefault(name, label.source)
            self.setdefault(name, {})
            for k, (header, symbols, cell) in enumerate(zip(table.header, table.columns, cells, strict=True)):
                first = table.columns.index(symbols) if symbols else k
                if groups[k] == first:
                    self._read(name, header, symbols, cell, cell.source)
                elif cell.text != cells[first].text:
                    message = f"the column {header.text} stands twice, and state {name} has another entry in each"
                    self.ledger.add(Kind.WRONG, cell.source, message)
                    self.unread |= {(name, symbol) for symbol in symbols or ()}

    def _read(self, name: str, header: Run, symbols: list[str] | None, run: Run, place: Line) -> None:
        g, row = self.g, self.setdefault(name, {})
        text = re.sub(r"\d+(?:[,/]\d+)+", self._merged_name, run.text)
        said = [] if self.job.partial and text in LEFT_OPEN else read_entries(self.lexicon, text)
        if not symbols and said and find_word(header.text, "action"):  # LR(0): one action for a whole row
            said = [s for s in said if s.kind != "shift"]
            symbols = [g.end] if said and said[0].kind == "accept" else list(g.lookaheads)
        if not symbols or not symbols[0]:
            if said or (said is None and not is_title(header.text)):
                self._unknown_column(header, place)
        elif said is None:
            message = f"cannot read {quoted(text)} in state {name} under {symbols[0]}"
            self.ledger.unread(place, message, "an entry reads s5, r2, acc or a state's number")
            self.unread |= {(name, symbol) for symbol in symbols}
        else:
            self.ledger.symbols.update(symbols)
            for symbol in symbols:
                own, above = Cell(run, place, list(said)), row.get(symbol)
                if above is None or not above.said:
                    row[symbol] = own
                elif said:
                    row[symbol] = Cell(run, place, above.said + said, (*(above.parts or (above,)), own))

    def _unknown_column(self, header: Run, place: Line) -> None:
        self.has_unread_labels = True
        message = f"the column {quoted(header.text)} is for no symbol of the grammar"
        self.ledger.unread(
            header.place if header.text else place, message, f"its symbols are {listing(self.lexicon.symbols)}"
        )
        self.ledger.strange_symbols += self.lexicon.strangers(header.text)

    def _merged_name(self, numbers: re.Match[str]) -> str:
        """`3,6` is one state if a row is called so."""
        name = state_name(numbers[0])
        return name if name and name in self._names else numbers[0]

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

        ways_in = sum(other.said.count(shift) for _, other in self.cells())
        if ways_in == 1 and all(finishes(s) for other in self[name].values() for s in other.said):
            cell.said[cell.said.index(shift)] = Said("accept")
            del self[name]
            self.ledger.infer("the end marker is shifted into a last state")
