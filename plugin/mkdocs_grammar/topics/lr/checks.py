"""Judging a hand-written ACTION and GOTO table, cell by cell and in any numbering of states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from ...analysis.errors import LimitError
from ...analysis.lr import table as lr
from ...display import reasons
from ...document.chunks import Cue
from ...document.forms import Form
from ...reading.entries import Entries
from ...reading.registry import Job, allow_resolved, audited, check
from ...reading.tables import ParseTable
from ...report.faults import Fault, Kind, Ledger, Words
from ...report.phrases import IF_MEANT
from ..sets.values import Slip, feeding
from . import methods
from .actions import Said
from .comparison import Comparison, Comparisons
from .finding import find_marked, find_tables
from .rows import Rows
from .wording import Wording

_USUAL_METHODS = ("slr", "lalr", "lr0", "lr1")


class _Judge:
    def __init__(self, job: Job, comparison: Comparison, found: ParseTable | Entries) -> None:
        self.c, self.rows, self.table, self.found = comparison, comparison.rows, comparison.table, found
        self.wording = Wording(comparison)
        read = self.rows.ledger
        self.ledger = replace(
            read,
            name=job.name,
            agreed=[],
            faults=list(read.faults),
            inferred=list(read.inferred),
            flags=set(),
            notes=[],
        )

    def kind(self, name: str, symbol: str, right: list[lr.Action]) -> Kind:
        if symbol not in self.rows[name]:
            return Kind.OMITS
        said = self.rows[name][symbol].said
        if not self.c.are_among(said, right):
            return Kind.WRONG
        return Kind.RESOLVES if said else Kind.LACKS

    def slips(self, state: int, symbol: str, said: list[Said]) -> Iterator[Slip]:
        """An SLR(1) table says of each reduction that its terminal is in FOLLOW."""
        for item, mask in self.table.reductions[state].items() if self.table.method == "slr" else ():
            is_written = any(self.c.fits([s], [lr.Action("reduce", item)], None) for s in said)
            if symbol in self.table.g.bit and is_written != bool(mask & self.table.g.bit[symbol]):
                yield Slip("follow", (self.table.production(item).lhs,), symbol, is_written)

    def fault(self, name: str, symbol: str, home: str | None = None) -> Fault:
        state, cell = self.c.pairing[name], self.rows[name].get(symbol)
        said, right = cell.said if cell else [], self.c.right(state).get(symbol, [])
        wording = (
            partial(self.wording.misplaced, name, symbol, home) if home else partial(self.wording.cell, name, symbol)
        )
        slips, sources = frozenset(self.slips(state, symbol, said)), partial(feeding, self.table.g)
        astray = (part for part in cell.parts if not self.c.are_among(part.said, right)) if cell else iter(())
        place = next(astray, cell).place if cell else self.rows.labels[name]
        subject = self.table.method, state, symbol
        return Fault(self.kind(name, symbol, right), place, wording, subject, tuple(said), tuple(right), slips, sources)

    def row(self, name: str, state: int) -> None:
        row, right, pairing = self.rows[name], self.c.right(state), self.c.pairing
        wrong = self.c.wrong(name, state, pairing)
        for symbol, cell in row.items():
            if cell.said and symbol not in wrong:
                self.ledger.agree((self.table.method, state, symbol), cell.place)
        for symbol in [s for s in wrong if s not in right]:
            blanks = (s for s in wrong if s in row and not row[s].said)
            if home := next((s for s in blanks if self.c.fits(row[symbol].said, right[s], pairing)), None):
                wrong = [s for s in wrong if s not in (symbol, home)]
                self.ledger.faults.append(self.fault(name, symbol, home))
        self.ledger.faults += [self.fault(name, symbol) for symbol in wrong]

    def judge(self) -> Ledger:
        c, table, ledger = self.c, self.table, self.ledger
        for name in self.rows:
            if name in c.pairing:
                self.row(name, c.pairing[name])
            elif c.errors(name, c.pairing):
                automaton = f"{len(table.goto)} states of the {lr.METHODS[table.method]} automaton"
                ledger.add(Kind.WRONG, self.rows.labels[name], f"state {name} is none of the {automaton}")
        for state in c.absent:
            name = self.wording.names.get(state, "")
            called = f"state {name}, which has" if name else "the state with"
            ledger.add(
                Kind.OMITS,
                self.found.place,
                f"the table has no row for {called} {reasons.kernel(table, state)}",
                IF_MEANT,
            )
        for clause in c.convention.departures():
            ledger.infer(clause)
        allow_resolved(c.job, ledger)
        return ledger


def _costs(comparisons: Comparisons, among: Iterable[str]) -> Iterator[tuple[str, tuple[int, int]]]:
    """Under each method that is small enough to try, how many cells are wrong, and how many only resolve a conflict."""
    for method in among:
        try:
            comparison = comparisons.quick(method)
        except LimitError:
            continue
        resolved = comparison.resolved if comparison.cost else 0
        yield method, (comparison.cost - resolved, resolved)


def _likeliest_method(job: Job, comparisons: Comparisons, found: ParseTable | Entries) -> str:
    """The one that the table is called by, or else the one that fits best. Of equal ones, the nearest in the text."""
    rows = comparisons.rows
    mentioned, called = methods.mentioned(found), methods.title(found)
    possible = {*_rival_methods(job, rows), *mentioned} if rows else set()
    costs: dict[str, tuple[int, int]] = {}
    for method, cost in _costs(comparisons, (own for own in (*mentioned, *_USUAL_METHODS) if own in possible)):
        costs[method] = cost
        if not any(cost):
            break
    best = min(costs, key=costs.__getitem__, default="slr")
    # "LR(1) table" is also said of any table that looks one token ahead.
    is_said_loosely = called == "lr1" and best in ("slr", "lalr")
    can_be_tried = called in possible and any(_costs(comparisons, [called or ""]))
    return called if called and can_be_tried and not is_said_loosely else best


def _rival_methods(job: Job, rows: Rows) -> list[str]:
    """The canonical automaton may be far larger, and is worth trying only on a table with more rows than LR(0) has."""
    may_be_canonical = job.partial or job.method == "lr1" or len(rows) != len(lr.table(job.g, "lr0").goto)
    return [method for method in lr.METHODS if method != "lr1" or may_be_canonical]


def _of_another_method(first: Fault, method: str, others: list[str], can_mend: bool) -> Words:
    own = first.worded()
    names = " and ".join(lr.METHODS[other] for other in others)
    message = f"this is the {names} table, not the {lr.METHODS[method]} table: {own.message}"
    advice = f"check it as {others[0]}-table if that is meant"
    return Words(message, [*own.reasons, advice], own.label, own.patches if can_mend else ())


def _judge(job: Job, comparisons: Comparisons, found: ParseTable | Entries) -> Ledger:
    rows = comparisons.rows
    if not any(cell.said for _, cell in rows.cells()):
        if not rows.ledger.faults:
            rows.ledger.unread(found.place, "the table has no entry to compare")
        return rows.ledger
    ledger = _Judge(job, comparisons.thorough(job.method), found).judge()
    faults = [*ledger.disagreements, *ledger.of(Kind.OMITS)]
    others = (
        [method for method, cost in _costs(comparisons, _rival_methods(job, rows)) if not any(cost)] if faults else []
    )
    if others and not rows.ledger.faults:
        # More than one wrong cell is no slip: the directive may be at fault, so nothing is mended.
        wording = partial(_of_another_method, faults[0], job.method, others, len(faults) == 1)
        ledger.faults = [Fault(Kind.WRONG, faults[0].place, wording, written=others[0], right=job.method)]
    return ledger


@check("M-table", find_marked, "ACTION and GOTO table", "merged resolved")
def judge(job: Job, found: ParseTable | Entries) -> Ledger:
    return _judge(job, Comparisons(job, Rows(job, found)), found)


def _has_own_numbers(ledger: Ledger) -> bool:
    """Whether all that disagrees is the numbers of reductions, and each rule has one number throughout."""
    pairs = set()
    for fault in ledger.disagreements:
        said, right = fault.written, fault.right
        if not (isinstance(said, tuple) and isinstance(right, tuple) and len(said) == len(right) == 1):
            return False
        if (said[0].kind, right[0].kind) != ("reduce", "reduce"):
            return False
        pairs.add((said[0].number, right[0].target))
    return len({number for number, _ in pairs}) == len({rule for _, rule in pairs}) == len(pairs) > 1


_CUE = Cue(Form("a sign of a cell", "action", yes=["ACTION[0, a] = s1"], no=["A → a"], any_case=True), in_tables=True)


@audited("slr-table", find_tables, "LR table", _CUE)
def audit(job: Job, found: ParseTable | Entries) -> Ledger:
    job = job.as_check(job.name, *["partial"] * isinstance(found, Entries))
    rows = Rows(job, found)
    if len(set(rows.ledger.strange_symbols)) > max(1, len(rows.ledger.symbols) // 4):
        return rows.ledger  # another grammar's, which no method would mend
    comparisons = Comparisons(job, rows)
    method = _likeliest_method(job, comparisons, found)
    ledger = _judge(job.as_check(f"{method}-table"), comparisons, found)
    if method != methods.title(found):
        ledger.infer(f"the method is {lr.METHODS[method]}")
    ledger.excuse_omissions(len(rows))
    if len(ledger.of(Kind.LACKS)) == len(ledger.disagreements) > max(2, len(ledger.agreed) // 2):
        ledger.doubt = "what it has is right, but many entries are missing"
    elif rows.has_unread_labels and len(ledger.disagreements) > 1 and ledger.of(Kind.UNREAD):
        ledger.doubt = "some of its labels cannot be read, so its cells may be misplaced"
    elif not job.g.numbered and _has_own_numbers(ledger):
        ledger.doubt = "it seems to number the rules in a way of its own"
    return ledger
