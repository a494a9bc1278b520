"""Hand-written ACTION and GOTO tables, in any numbering of states."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.errors import LimitError
from ..analysis.grammar import Grammar, augmented
from ..analysis.limits import Budget
from ..analysis.lr import table as lr
from ..notation.actions import Said, read_entries, state_name
from ..notation.markup import unstruck
from ..notation.parse_tables import Labelled, find_lr_tables
from ..notation.source import Finding, Line, Patch, finding_of, listing, quoted, unreadable
from ..notation.symbols import vocabulary
from ..notation.words import find_word
from ..views import reasons
from ..views.text import Text, item, joined, words
from .alignment import Aligner, Pairing
from .registry import Job, check, mismatch


class Cell(NamedTuple):
    place: Line
    said: list[Said]


Rows = dict[str, dict[str, Cell]]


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
        yield from [Convention(True, 0)] if g.numbered else [Convention(True, 0), Convention(True, -1)]


def means(table: lr.Table, offset: int, said: Said, action: lr.Action) -> bool:
    """Whether the author's words name this action, leaving a shift's target aside."""
    if said.kind != "reduce" or action.kind == "shift":
        return said.kind == action.kind
    p = table.production(action.target)
    number = offset if action.kind == "accept" and table.g.start != table.source.start else p.number + offset
    if action.kind == "accept" and said.number is None and said.rule is None:
        return False
    return (said.number is None or int(said.number) == number) and said.rule in (None, p[:2])


def _read(job: Job, table: Labelled) -> tuple[Rows, dict[str, Line], list[Finding]]:
    g = augmented(job.g)
    v = vocabulary(g)
    rows: Rows = {}
    labels: dict[str, Line] = {}
    faults: dict[tuple[int, int], Finding] = {}

    def fault(place: Line, message: str, *more: str) -> None:
        faults[place.number, place.column] = finding_of(unreadable(place, message, *more), place)

    name = None
    for label, *cells in table.rows:
        earlier, name = name, state_name(v.plain(label.text)) if label.text else name
        if name is None:
            fault(label, f"{quoted(label.text)} is no name of a state", "a state reads 4, I4 or q4")
            continue
        if name in rows and name != earlier:
            faults[label.number, label.column] = mismatch(label, f"state {name} has two rows")
        row = rows.setdefault(name, {})
        labels.setdefault(name, label)
        for header, names, cell in zip(table.header, table.columns, cells, strict=True):
            text = v.plain(unstruck(cell.text))
            said = [] if job.partial and text in ("?", "…", "...") else read_entries(g, v, text)
            if not names and said and find_word(v.plain(header.text), "action"):  # LR(0): one action for the whole row
                said = [s for s in said if s.kind != "shift"]
                names = [g.end] if said and said[0].kind == "accept" else list(g.lookaheads)
            if not names or not names[0]:
                if said != [] and not re.search("[•·]", text):
                    fault(
                        header if header.text else cell,
                        f"the column {quoted(header.text)} is for no symbol of the grammar",
                        f"its symbols are {listing(v.symbols)}",
                    )
            elif said is None:
                fault(
                    cell,
                    f"cannot read {quoted(text)} in state {name} under {names[0]}",
                    "an entry reads s5, r2, acc or a state's number",
                )
            for symbol in names or ():
                old = row.get(symbol, Cell(cell, []))
                row[symbol] = Cell(cell if said or not old.said else old.place, old.said + (said or []))
    _normalise(g, rows)
    return rows, labels, list(faults.values())


def _normalise(g: Grammar, rows: Rows) -> None:
    """Settle `e5` and merged names, and fold a shifted end marker into accept."""
    every = [said for row in rows.values() for symbol, cell in row.items() if symbol in g.bit for said in cell.said]
    e_shifts = not any(said.kind == "shift" for said in every)  # Portuguese "empilha"; otherwise an error routine
    names = {name.replace("-", ""): name for name in rows} | {name: name for name in rows}
    for row in rows.values():
        for cell in row.values():
            kept = [
                s._replace(kind="shift") if s.kind == "error" else s for s in cell.said if s.kind != "error" or e_shifts
            ]
            cell.said[:] = dict.fromkeys(
                s._replace(number=names.get(s.number or "") or names.get((s.number or "").replace("-", ""), s.number))
                if s.kind == "shift"
                else s
                for s in kept
            )
    ends = [(row[g.end], s) for row in rows.values() if g.end in row for s in row[g.end].said if s.kind == "shift"]
    if len(ends) == 1:
        cell, shift = ends[0]
        last = [s for other in rows.get(shift.number or "", {}).values() for s in other.said]
        top = g.productions[0]
        finishes = all(
            s.kind == "accept"
            or (s.kind == "reduce" and (s.rule == top[:2] or (s.number in ("0", "1") and g.writes_end)))
            for s in last
        )
        entered = sum(s == shift for row in rows.values() for other in row.values() for s in other.said)
        if finishes and entered == 1 and shift.number in rows:
            cell.said[cell.said.index(shift)] = Said("accept")
            del rows[shift.number or ""]


class Comparison:
    def __init__(self, job: Job, rows: Rows, method: str, convention: Convention, thorough: bool) -> None:
        self.job, self.rows, self.offset = job, rows, convention.offset
        self.table = table = lr.table(job.g, method, as_written=convention.as_written)
        self._cells: dict[int, dict[str, list[lr.Action]]] = {}
        moves = {
            name: {
                symbol: s.number for symbol, cell in row.items() for s in cell.said if s.kind == "shift" and s.number
            }
            for name, row in rows.items()
        }
        budget = Budget(job.g.limits, "matching the table's states", "number them as %show does")
        self.pairing, self.cost = Aligner(moves, table.goto, self._agreement, self.errors, budget).align(thorough)
        written = {self.pairing[name] for name in rows if name in self.pairing}
        self.absent = [] if job.partial else [s for s in range(len(table.goto)) if s not in written]
        self.cost += len(self.absent)

    def cells(self, state: int) -> dict[str, list[lr.Action]]:
        if state not in self._cells:
            table = self.table
            self._cells[state] = {t: table.actions(state, t) for t in table.expected(state)}
            self._cells[state] |= {
                a: [lr.Action("shift", t)] for a, t in table.goto[state].items() if a in table.g.rules
            }
        return self._cells[state]

    def symbols(self, name: str, state: int) -> list[str]:
        """The columns in which either side has something to say."""
        filled = [symbol for symbol, cell in self.rows[name].items() if cell.said]
        return filled if self.job.partial else list(dict.fromkeys([*filled, *self.cells(state)]))

    def fits(self, said: list[Said], actions: list[lr.Action], pairing: Pairing | None) -> bool:
        def same(s: Said, a: lr.Action) -> bool:
            return means(self.table, self.offset, s, a) and (
                pairing is None or a.kind != "shift" or pairing.get(s.number or "") == a.target
            )

        return all(any(same(s, a) for a in actions) for s in said) and all(
            any(same(s, a) for s in said) for a in actions
        )

    def wrong(self, name: str, state: int, pairing: Pairing | None) -> list[str]:
        row = self.rows[name]
        return [
            s
            for s in self.symbols(name, state)
            if not self.fits(row[s].said if s in row else [], self.cells(state).get(s, []), pairing)
        ]

    def _agreement(self, name: str, state: int) -> float:
        return 1 - len(self.wrong(name, state, None)) / max(1, len(self.symbols(name, state)))

    def errors(self, name: str, pairing: Pairing) -> int:
        if name in pairing:
            return len(self.wrong(name, pairing[name], pairing))
        return sum(bool(cell.said) for cell in self.rows[name].values()) + (not self.job.partial) * 2


class _Reporter:
    def __init__(self, best: Comparison, labels: dict[str, Line], table: Labelled) -> None:
        self.c, self.labels, self.written = best, labels, table
        self.names = {state: name for name, state in best.pairing.items()}
        self.filled = [(symbol, cell) for row in best.rows.values() for symbol, cell in row.items()]

    def kernel(self, state: int) -> str:
        table = self.c.table
        return words(joined((item(table.g, i, table.items(state)[i]) for i in table.automaton.kernels[state]), "; "))

    def code(self, symbol: str, action: lr.Action) -> str:
        if action.kind != "shift":
            return (
                "acc"
                if action.kind == "accept"
                else f"r{self.c.table.production(action.target).number + self.c.offset}"
            )
        if action.target not in self.names:
            return f"a move to the state with {self.kernel(action.target)}"
        return "s" * (symbol in self.c.table.g.bit) + self.names[action.target]

    def typed(self, symbol: str, action: lr.Action) -> str | None:
        """An action in the author's notation, made from a cell of the same kind."""
        g, code = self.c.table.g, self.code(symbol, action)
        if " " in code:
            return None
        alike = [
            c
            for s, c in self.filled
            if len(c.said) == 1
            and c.said[0].kind == action.kind
            and (s in g.bit) == (symbol in g.bit)
            and unstruck(c.place.text) == c.place.text
        ]
        if same := next((c for c in alike if self.c.fits(c.said, [action], self.c.pairing)), None):
            return same.place.text
        model = next((c for c in alike if c.said[0].number and not c.said[0].rule), None)
        if model is None or action.kind == "accept":
            return code
        number = code.lstrip("sr")
        lowered = number.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
        braced = (
            f"{{{number}}}"
            if len(number) > 1
            and "_" in model.place.text
            and "{" not in model.place.text
            and re.search(r"[$\\]", model.place.text)
            else number
        )
        return re.sub(
            r"(\d+(?:-\d+)*|[₀-₉]+)(?!.*[\d₀-₉])", lambda m: braced if m[0].isascii() else lowered, model.place.text
        )

    def patch(self, name: str, symbol: str, actions: list[lr.Action]) -> list[Patch]:
        row = self.c.rows[name]
        texts = [self.typed(symbol, action) for action in actions]
        if symbol not in row or None in texts or sum(cell.place is row[symbol].place for cell in row.values()) > 1:
            return []
        blanks = [
            c.place.text
            for s, c in self.filled
            if not c.said and (s in self.c.table.g.bit) == (symbol in self.c.table.g.bit)
        ]
        return [
            Patch(
                row[symbol].place, "/".join(text or "" for text in texts) or max(blanks, key=blanks.count, default="")
            )
        ]

    def why(self, state: int, symbol: str, said: list[Said], actions: list[lr.Action]) -> list[Text]:
        table = self.c.table
        found: list[Text] = []
        for action in actions:
            if not any(self.c.fits([s], [action], self.c.pairing) for s in said):
                found.append(reasons.action(table, state, symbol, action))
                if action.kind == "shift" and action.target in self.names:
                    found.append(f"state {self.names[action.target]} is the one with {self.kernel(action.target)}")
                elif action.kind == "reduce":
                    found.append(f"{self.code(symbol, action)} reduces by {table.production(action.target)}")
        if any(means(table, self.c.offset, s, a) for s in said for a in table.removed.get((state, symbol), ())):
            return [*found, "the declared precedence removes the other action"]
        if not actions:
            return [reasons.no_action(table, state, symbol)]
        return found or [reasons.action(table, state, symbol, actions[0])]

    def row(self, name: str) -> Iterator[Finding]:
        c, row = self.c, self.c.rows[name]
        if name not in c.pairing:
            if c.errors(name, c.pairing):
                yield mismatch(
                    self.labels[name],
                    f"state {name} is none of the {len(c.table.goto)} states of the {lr.METHODS[c.table.method]} automaton",
                )
            return
        state = c.pairing[name]
        right, wrong = c.cells(state), c.wrong(name, state, c.pairing)
        order = list(row)
        for symbol in [s for s in wrong if s in row and s not in right]:
            if home := next(
                (s for s in wrong if s in row and not row[s].said and c.fits(row[symbol].said, right[s], c.pairing)),
                None,
            ):
                wrong = [s for s in wrong if s not in (symbol, home)]
                off = "the entry is one column off" if abs(order.index(symbol) - order.index(home)) == 1 else ""
                message = f"in state {name}, {self.code(home, right[home][0])} belongs under {home}, not under {symbol}"
                patches = self.patch(name, symbol, []) + self.patch(name, home, right[home])
                yield mismatch(
                    row[symbol].place,
                    message,
                    off,
                    *self.why(state, home, [], right[home]),
                    label=f"should be blank, with this entry under {home}",
                    patches=patches,
                )
        for symbol in wrong:
            cell, actions = row.get(symbol, Cell(self.labels[name], [])), right.get(symbol, [])
            value = "/".join(self.code(symbol, action) for action in actions) or "blank"
            message = f"{'ACTION' if symbol in c.table.g.bit else 'GOTO'}[{name}, {symbol}] should be {value}"
            yield mismatch(
                cell.place,
                message,
                *self.why(state, symbol, cell.said, actions),
                label=f"should be {value}",
                patches=self.patch(name, symbol, actions),
            )

    def findings(self) -> list[Finding]:
        found = [finding for name in self.c.rows for finding in self.row(name)]
        for state in self.c.absent:
            called = f"state {self.names[state]}, which has" if state in self.names else "the state with"
            found.append(
                mismatch(
                    self.written.place,
                    f"the table has no row for {called} {self.kernel(state)}",
                    "add the flag partial if the table is meant to be incomplete",
                )
            )
        return found


def _best(job: Job, rows: Rows, method: str, thorough: bool) -> Comparison:
    tried = []
    for convention in conventions(job.g):
        tried.append((Comparison(job, rows, method, convention, False), convention))
        if not tried[-1][0].cost:
            return tried[-1][0]
    rough, convention = min(tried, key=lambda pair: pair[0].cost)
    return Comparison(job, rows, method, convention, True) if thorough else rough


def costs(job: Job, table: Labelled) -> dict[str, int]:
    """How many cells are wrong under each method that is small enough to try."""
    rows = _read(job, table)[0]
    found = {}
    for method in lr.METHODS if rows else ():
        try:
            found[method] = _best(job, rows, method, False).cost
        except LimitError:
            continue
    return found


@check("M-table", find_lr_tables, "ACTION and GOTO table", "merged")
def judge(job: Job, table: Labelled) -> list[Finding]:
    rows, labels, faults = _read(job, table)
    if faults:
        return faults
    if not any(cell.said for row in rows.values() for cell in row.values()):
        raise unreadable(table.place, "the table has no entry to compare")
    best = _best(job, rows, job.method, True)
    findings = _Reporter(best, labels, table).findings()
    if findings and (others := [m for m, cost in costs(job, table).items() if not cost and m != job.method]):
        first = findings[0]
        message = f"this is the {' and '.join(lr.METHODS[m] for m in others)} table, not the {lr.METHODS[job.method]} table: {first.message}"
        patches = first.patches if len(findings) == 1 else ()  # more than a slip: the directive may be what is wrong
        return [
            first._replace(
                message=message,
                reasons=(*first.reasons, f"check it as {others[0]}-table if that is meant"),
                patches=patches,
            )
        ]
    return findings
