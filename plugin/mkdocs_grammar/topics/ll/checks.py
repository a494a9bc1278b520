"""Judging a hand-written LL(1) table, cell by cell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property, partial

from ...analysis import ll
from ...display import reasons
from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...reading.entries import Entries
from ...reading.hand import hand_of
from ...reading.productions import Rule
from ...reading.registry import Job, allow_resolved, audited, check
from ...reading.tables import ParseTable
from ...report.faults import Fault, Kind, Ledger, Words, best_of
from ...report.phrases import IF_MEANT, difference, listing
from ..sets.values import Slip, feeding
from .cells import SYNC, Cell, Numbering, name_of, read_cells
from .finding import find_marked, find_tables
from .fixes import Fixer


def _names(rules: list[Rule]) -> str:
    return " and ".join(map(name_of, rules))


_DIGIT = re.compile(r"[\d①-⑳]")


class _Judge:
    def __init__(self, job: Job, found: ParseTable | Entries, numbering: Numbering) -> None:
        self.job, self.g, self.found, self.numbering = job, job.g, found, numbering
        self.ledger, self.computed = Ledger(job.name), ll.table(job.g)
        self.cells = list(read_cells(job, found, numbering, self.ledger))

    def right(self, cell: Cell) -> list[Rule]:
        """A sync entry is optional, wherever it is allowed."""
        if cell.rules == [SYNC] and ll.is_sync(self.g, cell.nonterminal, cell.terminal):
            return [SYNC]
        return [p[:2] for p in self.computed[cell.nonterminal].get(cell.terminal, ())]

    def why(self, a: str, t: str, rule: Rule) -> str:
        if rule == SYNC:
            return f"sync belongs only in the blank cells under FOLLOW({a})"
        p = self.job.lexicon.production(*rule)
        if p is None or p.lhs != a:
            return f"{name_of(rule)} is no production of {a}"
        if p in self.computed[a].get(t, ()):
            return f"{p}: {words(reasons.selected(self.g, p, t))}"
        return f"{p}: {words(reasons.not_selected(self.g, p, t, self.job.first_epsilon))}"

    @cached_property
    def fixer(self) -> Fixer:
        return Fixer(self.job.lexicon, self.cells, self.numbering, hand_of(self.job.lexicon, self.found.runs))

    def misplaced(self, cell: Cell, home: Cell) -> Words:
        a, t, rule = cell.nonterminal, cell.terminal, self.right(home)[0]
        one_off = "the entry is one column off" if abs(cell.column - home.column) == 1 else ""
        return Words(
            f"{name_of(rule)} belongs in M[{a}, {home.terminal}], not in M[{a}, {t}]",
            [one_off, self.why(a, home.terminal, rule), self.why(a, t, rule)],
            f"should be blank, with this entry under {home.terminal}",
            [self.fixer.patch(cell, []), self.fixer.patch(home, self.computed[a][home.terminal])],
        )

    def wrong(self, cell: Cell) -> Words:
        a, t, said, right = cell.nonterminal, cell.terminal, cell.rules or [], self.right(cell)
        missing, extra = [r for r in right if r not in said], [r for r in said if r not in right]
        spans_columns = sum(other.run is cell.run for other in self.cells) > 1
        return Words(
            f"M[{a}, {t}] {difference(_names(missing), _names(extra))}",
            [self.why(a, t, rule) for rule in missing + extra],
            f"should be {_names(right) or 'blank'}",
            [] if spans_columns or cell.parts else [self.fixer.patch(cell, self.computed[a].get(t, []))],
        )

    def slips(self, cell: Cell) -> Iterator[Slip]:
        """A cell says of each of its productions that the terminal is in its SELECT set."""
        for rule in set(cell.rules or ()) ^ set(self.right(cell)):
            subject = self.job.lexicon.production(*rule) or ()
            yield Slip(
                "select" if subject else "nullable",
                subject or (cell.nonterminal, *rule[1]),
                cell.terminal,
                rule not in self.right(cell),
            )

    def fault(self, cell: Cell, home: Cell | None) -> Fault:
        said, right = frozenset(cell.rules or ()), frozenset(self.right(cell))
        kind = Kind.WRONG if not said < right else Kind.RESOLVES if said else Kind.LACKS
        wording = partial(self.misplaced, cell, home) if home else partial(self.wrong, cell)
        slips = frozenset([*self.slips(cell), *(self.slips(home) if home else ())])
        place = next((part.place for part in cell.parts if not right.issuperset(part.rules or ())), cell.place)
        return Fault(kind, place, wording, ("M", *cell[:2]), said, right, slips, partial(feeding, self.g))

    def compare(self) -> None:
        wrong: dict[str, list[Cell]] = {}
        for cell in self.cells:
            for rule in (rule for rule in cell.rules or () if rule != SYNC):
                (self.ledger.rules if self.job.lexicon.production(*rule) else self.ledger.strange_rules).add(rule)
            if cell.rules is None or (self.job.partial and not cell.rules):
                continue
            if set(cell.rules) != set(self.right(cell)):
                wrong.setdefault(cell.nonterminal, []).append(cell)
            elif cell.rules:
                self.ledger.agree(("M", *cell[:2]), cell.place)
        for row in wrong.values():
            blanks = [cell for cell in row if not cell.rules]
            for cell in (cell for cell in row if cell.rules):
                homes = [
                    other
                    for other in blanks
                    if set(self.right(other)) == set(cell.rules or ()) and not self.right(cell)
                ]
                blanks = [other for other in blanks if not homes or other is not homes[0]]
                self.ledger.faults.append(self.fault(cell, homes[0] if homes else None))
            self.ledger.faults += [self.fault(cell, None) for cell in blanks]

    def omissions(self) -> None:
        """Entries whose row or column is not there at all."""
        given = {cell[:2] for cell in self.cells}
        places = {cell.nonterminal: cell.place for cell in reversed(self.cells)}
        for a, row in self.computed.items():
            lacking = [t for t in row if (a, t) not in given]
            if lacking and (a in places or not (self.g.is_augmented and a == self.g.start)):
                entries = listing(f"M[{a}, {t}] = {' and '.join(map(str, row[t]))}" for t in lacking)
                why = self.why(a, lacking[0], row[lacking[0]][0][:2])
                self.ledger.add(
                    Kind.OMITS, places.get(a, self.found.place), f"the table lacks {entries}", why, IF_MEANT
                )

    def judge(self) -> Ledger:
        ledger = self.ledger
        if any(cell.rules for cell in self.cells) or ledger.faults:
            self.compare()
        else:
            ledger.unread(self.found.place, "the table has no entry to compare")
        if not (self.job.partial or ledger.of(Kind.UNREAD)):
            self.omissions()
        if self.numbering.offset:
            ledger.infer(f"the first production has the number {1 + self.numbering.offset}")
        allow_resolved(self.job, ledger)
        return ledger


@check("ll1-table", find_marked, "LL(1) table", "sync resolved")
def judge(job: Job, found: ParseTable | Entries) -> Ledger:
    numberings = [Numbering(first, offset) for offset in job.offsets for first in (False, True)]
    has_numbers = any(_DIGIT.search(run.text) for run in found.runs)
    return best_of(
        _Judge(job, found, numbering).judge() for numbering in (numberings if has_numbers else numberings[:1])
    )


_CUE = Cue(
    Form(
        "a sign of a cell",
        r"[\[(][^\n]{1,60}(?:,|\]\[)[^\n]{1,40}[\])]\W{0,4}[=:←]",
        yes=["M[A, a] = A → a"],
        no=["A → (a)"],
    ),
    in_tables=True,
)


@audited("ll1-table", find_tables, "LL(1) table", _CUE)
def audit(job: Job, found: ParseTable | Entries) -> Ledger | None:
    ledger = judge(job, found)
    cells = (cell.text for row in found.rows for cell in row[1:]) if isinstance(found, ParseTable) else ()
    if not ledger.rules and not any("→" in text or "->" in text for text in cells):
        return None  # some other table over the same symbols, such as one of precedence relations
    ledger.excuse_omissions(len(found.rows) if isinstance(found, ParseTable) else 0)
    blanks = ledger.of(Kind.LACKS)
    if len(blanks) == len(ledger.disagreements) > max(2, len(ledger.agreed) // 2):
        ledger.doubt = "what it has is right, but many entries are missing"
    return ledger
