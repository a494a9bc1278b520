"""Hand-written ACTION and GOTO tables, in any numbering of states."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..analysis.errors import LimitError
from ..analysis.lr import table as lr
from ..analysis.names import subscript
from ..notation.actions import Said
from ..notation.markup import unstruck
from ..notation.parse_tables import Labelled, find_lr_tables
from ..notation.source import Finding, Line, Patch, unreadable
from ..views import reasons
from ..views.text import Text
from .lr_comparison import Comparison, compare
from .lr_rows import Cell, Rows, means
from .registry import IF_MEANT, Job, check, mismatch

_LAST_NUMBER = re.compile(r"(\d+(?:-\d+)*|[₀-₉]+)(?!.*[\d₀-₉])")


class _Reporter:
    """Words the differences in the author's own state numbers."""

    def __init__(self, comparison: Comparison) -> None:
        self.c, self.table, self.rows = comparison, comparison.table, comparison.rows
        self.names = {state: name for name, state in comparison.pairing.items()}

    def code(self, symbol: str, action: lr.Action) -> str:
        if action.kind == "accept":
            return "acc"
        if action.kind == "reduce":
            return f"r{self.table.production(action.target).number + self.c.convention.offset}"
        if action.target not in self.names:
            return f"a move to the state with {reasons.kernel(self.table, action.target)}"
        return ("s" if symbol in self.table.g.bit else "") + self.names[action.target]

    def peers(self, symbol: str) -> list[Cell]:
        """The cells of the same half of the table."""
        return [cell for s, cell in self.rows.cells() if (s in self.table.g.bit) == (symbol in self.table.g.bit)]

    def typed(self, symbol: str, action: lr.Action) -> str | None:
        """An action in the author's notation, made from a cell of the same kind."""
        if action.kind == "shift" and action.target not in self.names:
            return None
        alike = [c for c in self.peers(symbol) if [s.kind for s in c.said] == [action.kind]]
        alike = [c for c in alike if unstruck(c.place.text) == c.place.text]
        if same := next((c for c in alike if self.c.fits(c.said, [action], self.c.pairing)), None):
            return same.place.text
        model = next((c.place.text for c in alike if c.said[0].number and not c.said[0].rule), None)
        if model is None or action.kind == "accept":
            return self.code(symbol, action)
        number = self.code(symbol, action).lstrip("sr")
        if len(number) > 1 and re.search(r"[$\\].*_\d", model):
            number = f"{{{number}}}"  # in LaTeX, s_12 would lower only the 1
        return _LAST_NUMBER.sub(lambda old: number if old[0].isascii() else subscript(number), model)

    def patch(self, name: str, symbol: str, actions: list[lr.Action]) -> list[Patch]:
        row, texts = self.rows[name], [self.typed(symbol, action) for action in actions]
        if symbol not in row or None in texts or sum(cell.place is row[symbol].place for cell in row.values()) > 1:
            return []
        blanks = [cell.place.text for cell in self.peers(symbol) if not cell.said]
        return [Patch(row[symbol].place, "/".join(filter(None, texts)) or max(blanks, key=blanks.count, default=""))]

    def why(self, state: int, symbol: str, said: list[Said], actions: list[lr.Action]) -> list[Text]:
        table = self.table
        found: list[Text] = []
        for action in actions:
            if any(self.c.fits([s], [action], self.c.pairing) for s in said):
                continue
            found.append(reasons.action(table, state, symbol, action))
            if action.kind == "shift" and action.target in self.names:
                found.append(
                    f"state {self.names[action.target]} is the one with {reasons.kernel(table, action.target)}"
                )
            elif action.kind == "reduce":
                found.append(f"{self.code(symbol, action)} reduces by {table.production(action.target)}")
        removed = table.removed.get((state, symbol), ())
        if any(means(table, self.c.convention.offset, s, action) for s in said for action in removed):
            return [*found, "the declared precedence removes the other action"]
        if not actions:
            return [reasons.no_action(table, state, symbol)]
        return found or [reasons.action(table, state, symbol, actions[0])]

    def misplaced(self, name: str, state: int, symbol: str, home: str) -> Finding:
        row, actions = self.rows[name], self.c.right(state)[home]
        adjacent = abs(list(row).index(symbol) - list(row).index(home)) == 1
        return mismatch(
            row[symbol].place,
            f"in state {name}, {self.code(home, actions[0])} belongs under {home}, not under {symbol}",
            "the entry is one column off" if adjacent else "",
            *self.why(state, home, [], actions),
            label=f"should be blank, with this entry under {home}",
            patches=self.patch(name, symbol, []) + self.patch(name, home, actions),
        )

    def cell(self, name: str, state: int, symbol: str) -> Finding:
        cell = self.rows[name].get(symbol, Cell(self.rows.labels[name], []))
        actions = self.c.right(state).get(symbol, [])
        label = "should be " + ("/".join(self.code(symbol, action) for action in actions) or "blank")
        message = f"{'ACTION' if symbol in self.table.g.bit else 'GOTO'}[{name}, {symbol}] {label}"
        why = self.why(state, symbol, cell.said, actions)
        return mismatch(cell.place, message, *why, label=label, patches=self.patch(name, symbol, actions))

    def row(self, name: str, state: int) -> Iterator[Finding]:
        row, right, pairing = self.rows[name], self.c.right(state), self.c.pairing
        wrong = self.c.wrong(name, state, pairing)
        for symbol in [s for s in wrong if s not in right]:
            empty = (s for s in wrong if s in row and not row[s].said)
            if home := next((s for s in empty if self.c.fits(row[symbol].said, right[s], pairing)), None):
                wrong = [s for s in wrong if s not in (symbol, home)]
                yield self.misplaced(name, state, symbol, home)
        yield from (self.cell(name, state, symbol) for symbol in wrong)

    def findings(self, place: Line) -> Iterator[Finding]:
        c, table = self.c, self.table
        for name, label in self.rows.labels.items():
            if name in self.rows and name in c.pairing:
                yield from self.row(name, c.pairing[name])
            elif name in self.rows and c.errors(name, c.pairing):
                automaton = f"{len(table.goto)} states of the {lr.METHODS[table.method]} automaton"
                yield mismatch(label, f"state {name} is none of the {automaton}")
        for state in c.absent:
            called = f"state {self.names[state]}, which has" if state in self.names else "the state with"
            yield mismatch(place, f"the table has no row for {called} {reasons.kernel(table, state)}", IF_MEANT)


def costs(job: Job, rows: Rows) -> dict[str, int]:
    """How many cells are wrong under each method that is small enough to try."""
    found = {}
    for method in lr.METHODS if rows else ():
        try:
            found[method] = compare(job, rows, method).cost
        except LimitError:
            continue
    return found


@check("M-table", find_lr_tables, "ACTION and GOTO table", "merged")
def judge(job: Job, table: Labelled) -> list[Finding]:
    rows = Rows(job, table)
    if rows.faults:
        return list(rows.faults.values())
    if not any(cell.said for _, cell in rows.cells()):
        raise unreadable(table.place, "the table has no entry to compare")
    findings = list(_Reporter(compare(job, rows, job.method, thorough=True)).findings(table.place))
    others = [method for method, cost in costs(job, rows).items() if not cost] if findings else []
    if not others:
        return findings
    first, names = findings[0], " and ".join(lr.METHODS[method] for method in others)
    return [
        first._replace(
            message=f"this is the {names} table, not the {lr.METHODS[job.method]} table: {first.message}",
            reasons=(*first.reasons, f"check it as {others[0]}-table if that is meant"),
            patches=first.patches if len(findings) == 1 else (),  # more than a slip: the directive may be at fault
        )
    ]
