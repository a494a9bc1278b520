"""Finding and judging hand-written LL(k) tables: strong ones, and those with a row for each context."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...analysis.grammar import Production, Symbols, spell
from ...display.registry import number_in
from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...reading.registry import CHECKS, Artefact, Job, allow_resolved, audited, check, check_with_k
from ...reading.tables import kind_of_header
from ...report.faults import Fault, Kind, Ledger, Statement, Words, best_of
from ...report.phrases import IF_MEANT, listing, quoted
from . import reasons
from .algorithms import Context, Place, contexts_in, full_table, lookaheads, strong_table
from .checks import as_lookahead

_CALLED = Form("LL with a k above 1", r"LL\W{0,3}[2-9k]\b", yes=["LL(2)", "$LL(k)$"], no=["LL(1)"])
_TABLE_NAME = Form("the name of a row as a table", r"^T_?\{?[\d₀-₉]+\}?", yes=["T0", "T_1 = T(A, {a})"], no=["T'"])
_WHAT = "LL(k) table"


@dataclass(eq=False)
class Predictions(Artefact):
    #: None where a header is no string of terminals.
    columns: list[Symbols | None]
    header: list[Run]
    rows: list[list[Run]]


def _string(lexicon: Lexicon, text: str) -> Symbols | None:
    found = lexicon.split(text.replace(",", " ") if "," not in lexicon.symbols else text) if text else None
    return found if found is not None and all(t in lexicon.g.bit for t in found) else None


def _label(cell: Run) -> str:
    """Without the definition that may follow it."""
    return cell.text.partition("=")[0].strip()


def _owner(lexicon: Lexicon, row: Sequence[Run]) -> str | None:
    """The nonterminal of a row, which may be named A, A₁, T(A, {aa}), or only in its cells."""
    label = row[0].text.rpartition("=")[2].strip()
    inner = re.findall(r"[^\W\d_₀-₉]+'*", re.sub(r"^T_?[({]+", "", label))[:1]
    heads = (re.split(ARROW, cell.text)[0] for cell in row[1:] if re.search(ARROW, cell.text))
    return next(filter(None, map(lexicon.nonterminal, (label, *heads, *inner))), None)


def _in_grid(lexicon: Lexicon, passage: Passage, grid: Grid) -> Predictions | None:
    if any(kind_of_header(cell.text) for cell in grid.header[1:]):
        return None  # where each letter is a terminal, FOLLOW too reads as a string of them
    columns = [_string(lexicon, cell.text) for cell in grid.header[1:]]
    has_strings = any(len(own or ()) > 1 for own in columns) and 2 * columns.count(None) < len(columns)
    if not has_strings or not any(_owner(lexicon, row) or _TABLE_NAME.at(row[0].text) for row in grid.rows[1:]):
        return None
    return Predictions(grid.place, [passage], grid.cells, columns, grid.header[1:], grid.rows[1:])


def find_tables(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Predictions]:
    for passage in passages:
        for grid in passage.grids:
            if found := _in_grid(lexicon, passage, grid) or _in_grid(lexicon, passage, grid.transposed):
                yield found


@dataclass
class _Judge:
    job: Job
    found: Predictions
    k: int
    table: dict[Context, Place]
    #: What the author adds to the numbers of the rules.
    offset: int

    def __post_init__(self) -> None:
        self.ledger, self.lexicon = Ledger(self.job.name), self.job.lexicon
        self.columns = [None if own is None else as_lookahead(self.lexicon, self.k, own) for own in self.found.columns]
        #: The nonterminal of each row, as far as it is known.
        self.owners = {_label(row[0]): _owner(self.lexicon, row) for row in self.found.rows}
        own_names = (own for own in self.owners if own and not self.lexicon.nonterminal(own))
        self.labels = sorted(own_names, key=len, reverse=True)

    def _side(self, text: str) -> tuple[list[str | None], list[str]] | None:
        """Its symbols, with None for each row that it names in the place of a nonterminal, and those rows."""
        pieces = [own.strip() for own in re.split(f"({'|'.join(map(re.escape, self.labels)) or '(?!)'})", text)]
        symbols: list[str | None] = []
        for between in pieces[::2]:
            if (own := self.lexicon.split(between) if between else ()) is None:
                return None
            symbols += [*own, None]
        return symbols[:-1], pieces[1::2]

    def _entry(self, name: str, text: str) -> tuple[Production, list[str]] | None:
        """A production by its number, by its symbols, or by both, with the rows that it names."""
        g, (*heads, side) = self.job.g, (own.strip() for own in re.split(ARROW, text))
        if len(heads) > 1 or any(own not in self.labels and self.lexicon.nonterminal(own) != name for own in heads):
            return None
        for p in g.rules[name]:
            number = str(p.number + self.offset)
            if side.strip("()Rr") == number and side not in g.bit:
                return p, []
            symbols, rows = self._side(re.sub(rf"\s*,\s*{number}$", "", side)) or (None, [])
            if symbols is None or len(symbols) != len(p.rhs):
                continue
            owners = map(self.owners.get, rows)
            fits = (
                s == t if s else t in g.rules and next(owners) in (t, None) for s, t in zip(symbols, p.rhs, strict=True)
            )
            if all(fits):
                return p, rows
        return None

    def _entries(self, name: str, cell: Run) -> list[tuple[Production, list[str]]] | None:
        if not cell.text or (is_word(cell.text, "blank") and not self._entry(name, cell.text)):
            return []
        for pieces in ([cell], cell.split("\n"), cell.split(r"[\n,;/|]"), cell.split(rf"[\s,;/]+(?=\S+\s*{ARROW})")):
            if all(found := [self._entry(name, piece.text) for piece in pieces]):
                return list(filter(None, found))
        return None

    def _agreement(self, context: Context, row: Sequence[Run]) -> int:
        cells = (
            (self._entries(context.name, cell) or [], own) for cell, own in zip(row[1:], self.columns, strict=True)
        )
        return sum({p for p, _ in said} == set(self.table[context].row.get(own or (), ())) for said, own in cells)

    def _referred_to(self) -> dict[str, Context]:
        """The context of each row, if the first is the start symbol's and the right sides name the others rightly."""
        rows = {_label(row[0]): row for row in self.found.rows}
        found = dict(zip(rows, list(self.table)[:1], strict=False))
        for label in (work := list(found)):
            context = found[label]
            for p, names in (own for cell in rows[label][1:] for own in self._entries(context.name, cell) or ()):
                inner = (own for _, own in contexts_in(self.job.g, self.k, p, context.after))
                for own in inner:
                    name = own.name if own.name in rows else next(iter(names), "")
                    names = names[own.name not in rows :]
                    if name in rows and name not in found and own in self.table:
                        found[name] = own
                        work.append(name)
        return found

    def _contexts(self) -> dict[int, Context]:
        """Each row gets the context of its nonterminal that it fits best. Of equal ones, the one referred to."""
        referred = self._referred_to()

        def fit(pair: tuple[int, Context]) -> tuple[int, bool]:
            row = self.found.rows[pair[0]]
            return self._agreement(pair[1], row), referred.get(_label(row[0])) == pair[1]

        owners = [_owner(self.lexicon, row) for row in self.found.rows]
        pairs = [(k, own) for k, name in enumerate(owners) for own in self.table if name in (own.name, None)]
        found: dict[int, Context] = {}
        for k, context in sorted(pairs, key=fit, reverse=True):
            is_a_row = owners[k] or _TABLE_NAME.at(self.found.rows[k][0].text)
            if is_a_row and k not in found and context not in found.values():
                found[k] = context
        return found

    def _wrong(self, label: str, context: Context, string: Symbols, said: set[Production] | None) -> Words:
        right, g = self.table[context].row.get(string, []), self.job.g
        should = f"should be {' and '.join(map(str, right)) or 'blank'}"
        why = [
            f"{p}: {words(reasons.selects(g, self.k, p, context.after, string))}"
            for p in g.rules[context.name]
            if (p in right) != (p in (said or ()))
        ]
        return Words(
            f"M[{label}, {spell(string)}] {should}",
            [f"its entry is no production of {context.name}"] * (said is None) + why,
            should,
        )

    def _cell(self, label: str, context: Context, string: Symbols, cell: Run, named: dict[str, Context]) -> None:
        ledger, entries = self.ledger, self._entries(context.name, cell)
        right, said = set(self.table[context].row.get(string, ())), {p for p, _ in entries or ()}
        ledger.rules |= {p[:2] for p in said}
        if entries is None and not re.search(rf"{ARROW}|^\d+$", cell.text) and self.lexicon.split(cell.text) is None:
            ledger.strange_symbols += self.lexicon.strangers(cell.text)
            ledger.unread(cell.source, f"cannot read {quoted(cell.text)} as a production")
        elif entries is not None and said == right:
            ledger.agreed += [Statement((label, string), cell.source)] * bool(right)
        elif cell.text or not self.job.partial:
            kind = Kind.WRONG if entries is None or not said < right else Kind.RESOLVES if said else Kind.LACKS
            ledger.faults.append(
                Fault(
                    kind, cell.source, partial(self._wrong, label, context, string, None if entries is None else said)
                )
            )
        for p, rows in entries or ():
            inner = [own for _, own in contexts_in(self.job.g, self.k, p, context.after)]
            if any(named.get(row) not in inner for row in rows) or (
                len(rows) == len(inner) and [named.get(row) for row in rows] != inner
            ):
                wanted = [next((row for row, other in named.items() if other == own), own.name) for own in inner]
                ledger.add(
                    Kind.WRONG,
                    cell.source,
                    f"in M[{label}, {spell(string)}], the nonterminals of {p} have the rows {listing(wanted)}",
                )

    def judge(self) -> Ledger:
        ledger, found, contexts = self.ledger, self.found, self._contexts()
        named = {_label(found.rows[k][0]): own for k, own in contexts.items()}
        self.owners |= {label: own.name for label, own in named.items()}
        for cell in (cell for cell, own in zip(found.header, self.columns, strict=True) if own is None):
            ledger.unread(cell.source, f"cannot read {quoted(cell.text)} as a lookahead")
        for k, (label, *cells) in enumerate(found.rows):
            if k not in contexts:
                is_of_the_stack = self.lexicon.one(label.text) in self.job.g.bit
                ledger.add(
                    Kind.LEFT_OVER if is_of_the_stack else Kind.UNREAD,
                    label.source,
                    f"the row {quoted(label.text)} is for no nonterminal, or for one that has a row",
                )
                continue
            ledger.symbols |= {contexts[k].name, *(t for own in self.columns for t in own or ())}
            for cell, string in zip(cells, self.columns, strict=True):
                if string is not None:
                    self._cell(_label(label), contexts[k], string, cell, named)
        columns = lookaheads(self.job.g, self.k).in_order(
            {own for context in contexts.values() for own in self.table[context].row} - set(self.columns)
        )
        lost = [f"the row of {own.name}" for own in self.table if own not in contexts.values()] + [
            f"the column {spell(own)}" for own in columns
        ]
        for what in () if self.job.partial else lost:
            ledger.add(Kind.OMITS, found.place, f"the table lacks {what}", IF_MEANT)
        allow_resolved(self.job, ledger)
        return ledger


def judge(job: Job, found: Predictions) -> Ledger:
    k = number_in(job.options, "k") or 0
    is_by_nonterminal = all(job.lexicon.one(row[0].text) for row in found.rows)
    is_strong = "full" not in job.options and ("strong" in job.options or is_by_nonterminal)
    table = strong_table(job.g, k) if is_strong else full_table(job.g, k)
    return best_of(_Judge(job, found, k, table, offset).judge() for offset in job.offsets)


_FOR_ONE = CHECKS["ll1-table"]
check("ll-table", _FOR_ONE.find, _WHAT, "k=N strong full sync resolved")(_FOR_ONE.judge)
check_with_k("ll-table", find_tables, judge)


@audited("ll-table", find_tables, _WHAT, Cue(_CALLED, in_tables=True), is_unmistakable=True)
def audit(job: Job, found: Predictions) -> Ledger | None:
    """A column of an LL(1) table may be for several terminals, so the text must speak of a longer lookahead."""
    k = max(len(own or ()) for own in found.columns)
    is_called = _CALLED.find(f"{found.heading} {found.lead} {found.passages[0].chunk.text[:200]}")
    if not (
        is_called
        or any(
            re.fullmatch(r"\w\w+", cell.text) and own and len(own) > 1
            for cell, own in zip(found.header, found.columns, strict=True)
        )
    ):
        return None
    ledger = judge(replace(job, options={"k": str(k)}), found)
    ledger.flags.add(f"k={k}")
    ledger.excuse_omissions(len(found.rows))
    return ledger if ledger.rules else None
