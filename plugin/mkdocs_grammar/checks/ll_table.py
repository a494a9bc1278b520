"""Hand-written LL(1) tables."""

from __future__ import annotations

from collections.abc import Iterator

from ..analysis import ll
from ..notation.actions import Rule
from ..notation.parse_tables import Labelled, find_ll_tables
from ..notation.source import Finding, listing, unreadable
from ..notation.symbols import production_of
from ..views import reasons
from ..views.text import Text
from .ll_cells import SYNC, Cells, Reading, Writer, name_of
from .registry import IF_MEANT, Job, check, difference, mismatch


class _Comparison:
    def __init__(self, job: Job, table: Labelled, reading: Reading) -> None:
        self.job, self.g, self.table = job, job.g, table
        self.cells = Cells(job, table, reading)
        self.computed = ll.table(job.g)
        #: The rules of each cell that differs.
        self.wrong = {
            key: cell.rules
            for key, cell in self.cells.items()
            if cell.rules is not None and (cell.rules or not job.partial) and set(cell.rules) != set(self.right(*key))
        }
        self.cost = len(self.wrong) + len(self.cells.faults)

    def right(self, a: str, t: str) -> list[Rule]:
        """A sync entry is optional, wherever it is allowed."""
        if self.cells[a, t].rules == [SYNC] and ll.is_sync(self.g, a, t):
            return [SYNC]
        return [p[:2] for p in self.computed[a].get(t, ())]

    def why(self, a: str, t: str, rule: Rule) -> Text:
        if rule == SYNC:
            return f"sync belongs only in the blank cells under FOLLOW({a})"
        p = production_of(self.g, *rule)
        if p is None or p.lhs != a:
            return f"{name_of(rule)} is no production of {a}"
        reason = reasons.selected if p in self.computed[a].get(t, ()) else reasons.not_selected
        return [f"{p}: ", reason(self.g, p, t)]

    def misplaced(self, a: str, t: str, home: str, writer: Writer) -> Finding:
        place, rule = self.cells[a, t].place, self.wrong[a, t][0]
        columns = [k for k, names in enumerate(self.table.columns) if names and (t in names or home in names)]
        return mismatch(
            place,
            f"{name_of(rule)} belongs in M[{a}, {home}], not in M[{a}, {t}]",
            "the entry is one column off" if columns[-1] - columns[0] == 1 else "",
            self.why(a, home, rule),
            self.why(a, t, rule),
            label=f"should be blank, with this entry under {home}",
            patches=[writer.patch(place, []), writer.patch(self.cells[a, home].place, self.computed[a][home])],
        )

    def cell(self, a: str, t: str, writer: Writer) -> Finding:
        place, written, right = self.cells[a, t].place, self.wrong[a, t], self.right(a, t)
        missing, extra = [r for r in right if r not in written], [r for r in written if r not in right]
        spans_columns = sum(other.place is place for other in self.cells.values()) > 1
        return mismatch(
            place,
            f"M[{a}, {t}] {difference(_names(missing), _names(extra))}",
            *(self.why(a, t, rule) for rule in missing + extra),
            label=f"should be {_names(right) or 'blank'}",
            patches=[] if spans_columns else [writer.patch(place, self.computed[a].get(t, []))],
        )

    def differences(self) -> Iterator[Finding]:
        writer, left = Writer(self.cells), dict(self.wrong)
        for (a, t), rules in self.wrong.items():
            empty = (u for (b, u), other in left.items() if b == a and not other and not self.right(a, t))
            if rules and (home := next((u for u in empty if set(rules) == set(self.right(a, u))), None)):
                del left[a, t], left[a, home]
                yield self.misplaced(a, t, home, writer)
        yield from (self.cell(a, t, writer) for a, t in left)

    def omissions(self) -> Iterator[Finding]:
        """Entries whose row or column is not there at all."""
        for a, row in self.computed.items():
            places = [cell.place for (b, _), cell in self.cells.items() if b == a]
            lacking = [t for t in row if (a, t) not in self.cells]
            if lacking and (places or not (self.g.is_augmented and a == self.g.start)):
                entries = listing(f"M[{a}, {t}] = {' and '.join(map(str, row[t]))}" for t in lacking)
                why = self.why(a, lacking[0], row[lacking[0]][0][:2])
                yield mismatch(places[0] if places else self.table.place, f"the table lacks {entries}", why, IF_MEANT)


def _names(rules: list[Rule]) -> str:
    return " and ".join(map(name_of, rules))


@check("ll1-table", find_ll_tables, "LL(1) table", "sync")
def judge(job: Job, table: Labelled) -> list[Finding]:
    tried = []
    for reading in (Reading(first, offset) for offset in job.offsets for first in (False, True)):
        tried.append(_Comparison(job, table, reading))
        if not tried[-1].cost:
            break
    best = min(tried, key=lambda comparison: comparison.cost)
    faults = list(best.cells.faults.values())
    if not faults and not any(cell.rules for cell in best.cells.values()):
        raise unreadable(table.place, "the table has no entry to compare")
    return [*faults, *best.differences(), *([] if faults or job.partial else best.omissions())]
