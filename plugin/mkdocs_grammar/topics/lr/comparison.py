"""A hand-written LR table laid over a computed one."""

from __future__ import annotations

from copy import copy
from functools import cache
from typing import NamedTuple

from ...analysis.limits import Budget
from ...analysis.lr import table as lr
from ...reading.registry import Job
from .actions import Convention, Said, conventions, means
from .alignment import Aligner, Pairing
from .rows import Rows


class _Unaimed(NamedTuple):
    """The columns of a row against one state, before it is known where the shifts lead."""

    #: How many of them either side has something to say in.
    total: int
    #: Under any pairing.
    wrong: set[str]
    #: Right if their targets are.
    shifts: list[str]


class Comparison:
    def __init__(self, job: Job, rows: Rows, method: str, convention: Convention) -> None:
        self.job, self.rows, self.convention = job, rows, convention
        self.table = table = lr.table(job.g, method, as_written=convention.as_written)
        self.right, self.unaimed = cache(self._right), cache(self._unaimed)
        self._filled = {name: {symbol for symbol, cell in row.items() if cell.said} for name, row in rows.items()}
        self._unread: dict[str, set[str]] = {name: set() for name in rows}
        for name, symbol in rows.unread:
            self._unread.setdefault(name, set()).add(symbol)
        moves = {
            name: {
                symbol: s.number for symbol, cell in row.items() for s in cell.said if s.kind == "shift" and s.number
            }
            for name, row in rows.items()
        }
        budget = Budget(job.g.limits, "matching the table's states", "number them as %show does")
        self._aligner = Aligner(moves, table.goto, self._agreement, self.errors, budget)
        self._align(thorough=False)

    def _align(self, thorough: bool) -> None:
        self.pairing, wrong = self._aligner.align(thorough)
        written = {self.pairing.get(name) for name in self.rows}
        is_open = self.job.partial or self.rows.has_unread_labels
        #: The states that have no row.
        self.absent = [] if is_open else [state for state in range(len(self.table.goto)) if state not in written]
        self.cost = wrong + len(self.absent)

    def searched(self) -> Comparison:
        """The same after a thorough search for the pairing, which builds on the work done so far."""
        other = copy(self)
        other._align(thorough=True)
        return other

    @property
    def resolved(self) -> int:
        """How many of the wrong cells only keep one action of a conflict."""
        cells = (
            (self.rows[name].get(s), self.right(state).get(s, []))
            for name, state in self.pairing.items()
            if name in self.rows
            for s in self.wrong(name, state, self.pairing)
        )
        return sum(bool(cell and cell.said) and self.are_among(cell.said, right) for cell, right in cells if cell)

    def are_among(self, said: list[Said], actions: list[lr.Action]) -> bool:
        return all(any(self.fits([s], [action], self.pairing) for action in actions) for s in said)

    def _right(self, state: int) -> dict[str, list[lr.Action]]:
        """A computed row, in which a goto is a shift."""
        table = self.table
        gotos = {a: [lr.Action("shift", target)] for a, target in table.goto[state].items() if a in table.g.rules}
        return {t: table.actions(state, t) for t in table.expected(state)} | gotos

    def fits(self, said: list[Said], actions: list[lr.Action], pairing: Pairing | None) -> bool:
        """Without a pairing, the targets of shifts do not count."""
        if not (said and actions):
            return not (said or actions)
        if len(said) == 1 == len(actions):
            return self._is_same(said[0], actions[0], pairing)
        are_right = all(any(self._is_same(s, a, pairing) for a in actions) for s in said)
        return are_right and all(any(self._is_same(s, a, pairing) for s in said) for a in actions)

    def _is_same(self, said: Said, action: lr.Action, pairing: Pairing | None) -> bool:
        arrives = pairing is None or action.kind != "shift" or pairing.get(said.number or "") == action.target
        return arrives and means(self.table, self.convention.offset, said, action)

    def _unaimed(self, name: str, state: int) -> _Unaimed:
        row, right, filled = self.rows[name], self.right(state), self._filled[name]
        expected = right.keys() & row.keys() if self.rows.has_unread_labels else right.keys()
        columns = filled.union(() if self.job.partial else expected) - self._unread[name]
        fitting = [s for s in columns.intersection(filled, right) if self.fits(row[s].said, right[s], None)]
        shifts = [s for s in fitting if right[s][0].kind == "shift"]  # a cell has its shift first
        return _Unaimed(len(columns), columns.difference(fitting), shifts)

    def _astray(self, name: str, state: int, pairing: Pairing) -> list[str]:
        row, right = self.rows[name], self.right(state)
        return [s for s in self.unaimed(name, state).shifts if not self.fits(row[s].said, right[s], pairing)]

    def wrong(self, name: str, state: int, pairing: Pairing) -> list[str]:
        wrong = self.unaimed(name, state).wrong.union(self._astray(name, state, pairing))
        filled = (symbol for symbol, cell in self.rows[name].items() if cell.said)
        return [s for s in dict.fromkeys([*filled, *self.right(state)]) if s in wrong] if wrong else []

    def _agreement(self, name: str, state: int) -> float:
        columns = self.unaimed(name, state)
        return 1 - len(columns.wrong) / max(1, columns.total)

    def errors(self, name: str, pairing: Pairing) -> int:
        if name in pairing:
            return len(self.unaimed(name, pairing[name]).wrong) + len(self._astray(name, pairing[name], pairing))
        return sum(bool(cell.said) for cell in self.rows[name].values()) + (0 if self.job.partial else 2)


class Comparisons:
    """One table against that of each method, under the convention that leaves the fewest wrong cells."""

    def __init__(self, job: Job, rows: Rows) -> None:
        self.job, self.rows = job, rows
        self._tried: dict[str, list[Comparison]] = {}

    def quick(self, method: str) -> Comparison:
        if method not in self._tried:
            tried = []
            for convention in conventions(self.job.g):
                tried.append(Comparison(self.job, self.rows, method, convention))
                if not tried[-1].cost:
                    break
            self._tried[method] = sorted(tried, key=lambda comparison: comparison.cost)
        return self._tried[method][0]

    def thorough(self, method: str) -> Comparison:
        """A quick pairing may miss the start state, so each automaton is searched, under its best rule numbers."""
        if not (quick := self.quick(method)).cost:
            return quick
        tried = self._tried[method]
        best = {own.convention.as_written: own for own in reversed(tried)}
        return min((own.searched() for own in tried if own in best.values()), key=lambda comparison: comparison.cost)
