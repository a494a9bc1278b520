"""Finding and judging hand-written CYK tables, whichever way the triangle points."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ...analysis.cyk import cyk
from ...analysis.grammar import Grammar, Symbols, spell
from ...analysis.problems import outside_cnf
from ...document.chunks import Cue
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon, Vocabulary
from ...reading.members import Habit, read_set
from ...reading.registry import Artefact, Job, audited, check
from ...reading.tables import grids_in, is_trace, kind_of_header
from ...report.faults import Fault, Kind, Ledger, Statement, Words, best_of
from ...report.findings import unreadable
from ...report.phrases import quoted

Span = tuple[int, int]
#: The first two rows and the last may only label the others.
_MOST_LABEL_ROWS = 3
#: From the row and column of a cell, and the input's length, to its span.
_LAYOUTS: list[Callable[[int, int, int], Span]] = [
    lambda r, c, n: (c, c + n - r),
    lambda r, c, n: (c, c + r + 1),
    lambda r, c, n: (r, c + 1),
    lambda r, c, n: (c, r + 1),
    lambda r, c, n: (r, r + c + 1),
    lambda r, c, n: (c, n - r),
    lambda r, c, n: (c - r, c + 1),
    lambda r, c, n: (c + r + 1 - n, c + 1),
    lambda r, c, n: (n - 1 - r, c + 1),
]


@dataclass(eq=False)
class Triangle(Artefact):
    rows: list[list[Run]]
    tokens: Symbols | None


def _members(v: Vocabulary, cell: Run) -> frozenset[str] | None:
    written = read_set(v, cell, Habit())
    return frozenset() if is_word(cell.text, "blank") else None if written.strangers else written.names


def _tokens(lexicon: Lexicon, cells: Sequence[Run]) -> Symbols | None:
    """The input, if these cells spell it, each perhaps with its position."""
    read = [lexicon.one(c.text) or lexicon.one(re.sub(r"^\d+\W+|\W+\d+\W?$|[₀-₉]+$", "", c.text)) for c in cells]
    own = read if read and read[0] in lexicon.g.terminals else read[1:]
    is_input = own and all(name in lexicon.g.terminals for name in own) and not any(a in lexicon.g.rules for a in read)
    return tuple(filter(None, own)) if is_input else None


def _triangle(lexicon: Lexicon, passage: Passage, grid: Grid) -> Triangle | None:
    """The cells without the rows and columns that only label them."""
    names = lexicon.of_nonterminals
    inputs: list[Symbols] = []

    def is_label(cells: Sequence[Run]) -> bool:
        if tokens := _tokens(lexicon, cells):
            inputs.append(tokens)
            return True
        sets = [_members(names, cell) for cell in cells]
        return not any(sets) and 2 * sets.count(None) > len(sets)

    at_an_edge = (0, 1, len(grid.rows) - 1)
    rows = [
        row
        for k, row in enumerate(grid.rows)
        if not (k in at_an_edge and (is_label(row) or not (k or any(c.text for c in row))))
    ]
    while rows and len(rows[0]) > len(rows) and is_label([row[0] for row in rows]):
        rows = [row[1:] for row in rows]
    filled = sum(bool(_members(names, cell)) for row in rows for cell in row)
    return (
        Triangle(grid.place, [passage], grid.cells, rows, inputs[0] if inputs else None)
        if filled >= len(rows) > 0
        else None
    )


def find_triangles(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Triangle]:
    initials = {name[0] for name, symbol in lexicon.names.items() if symbol in lexicon.g.rules}
    for passage, grid in grids_in(passages):
        texts = [cell.text.strip("{} ") for row in grid.rows for cell in row]
        fewest_rows = len(grid.rows) - _MOST_LABEL_ROWS
        has_sets_of_names = sum(text[:1] in initials for text in texts) >= max(1, fewest_rows)
        if not has_sets_of_names or re.search(ARROW, "\n".join(texts)):
            continue
        may_be_square = len(grid.header) >= fewest_rows
        if not may_be_square and is_trace(grid):
            continue
        if any(kind_of_header(cell.text) for cell in grid.header):
            continue
        found = _triangle(lexicon, passage, grid)
        if found and (len(found.rows) == len(found.rows[0]) or (found.tokens and not is_trace(grid))):
            yield found


def _why(g: Grammar, tokens: Symbols, right: dict[Span, list[str]], a: str, i: int, j: int) -> str:
    for p in (p for p in g.rules[a] if len(p.rhs) == 2):
        for k in (k for k in range(i + 1, j) if p.rhs[0] in right[i, k] and p.rhs[1] in right[k, j]):
            return f"{p}, with {p.rhs[0]} for {spell(tokens[i:k])} and {p.rhs[1]} for {spell(tokens[k:j])}"
    return f"there is the rule {a} → {tokens[i]}"


def _wrong_cell(g: Grammar, tokens: Symbols, right: dict[Span, list[str]], span: Span, said: frozenset[str]) -> Words:
    if span not in right:
        return Words("this cell lies outside the triangle", label="should be blank")
    (i, j), label = span, "should be {" + ", ".join(right[span]) + "}"
    why = [_why(g, tokens, right, a, i, j) for a in right[span] if a not in said]
    why += [f"{a} does not derive it" for a in sorted(said - set(right[span]))]
    return Words(f"the cell for {spell(tokens[i:j])} (tokens {i + 1} to {j}) {label}", why, label)


def _under(
    job: Job, found: Triangle, tokens: Symbols, right: dict[Span, list[str]], layout: Callable[[int, int, int], Span]
) -> Ledger:
    ledger = Ledger(job.name, symbols=set(tokens))
    for r, c, cell in ((r, c, cell) for r, row in enumerate(found.rows) for c, cell in enumerate(row)):
        span, said = layout(r, c, len(tokens)), _members(job.lexicon, cell)
        ledger.symbols |= said or set()
        if said is None:
            ledger.unread(cell.source, f"cannot read {quoted(cell.text)} as a set of nonterminals")
            ledger.strange_symbols += read_set(job.lexicon, cell, Habit()).strangers
        elif said == set(right.get(span, ())):
            ledger.agreed += [Statement(span, cell.source)] * (span in right)
        elif cell.text or not job.partial:
            wording = partial(_wrong_cell, job.g, tokens, right, span, said)
            ledger.faults.append(Fault(Kind.WRONG, cell.source, wording, span, said, frozenset(right.get(span, ()))))
    return ledger


def _spelt(job: Job, found: Triangle, layout: Callable[[int, int, int], Span]) -> Symbols | None:
    """The input that the cells for single tokens show. Terminals with the same rules give the same table."""
    n = len(found.rows)
    cells = {layout(r, c, n): cell for r, row in enumerate(found.rows) for c, cell in enumerate(row)}
    terminal = {frozenset(p.lhs for p in job.g.productions if p.rhs == (t,)): t for t in job.g.terminals}
    sets = [_members(job.lexicon, cells[i, i + 1]) if (i, i + 1) in cells else None for i in range(n)]
    return tuple(terminal[own] for own in sets if own) if all(own and own in terminal for own in sets) else None


def _without_input(job: Job, found: Triangle) -> Ledger:
    is_square = len(found.rows) == len(found.rows[0]) > 1
    readings = [(tokens, layout) for layout in _LAYOUTS if is_square and (tokens := _spelt(job, found, layout))]
    if not readings:
        raise unreadable(found.place, "the table does not show its input", "give it in the directive: check cyk: INPUT")
    ledger = best_of(_under(job, found, tokens, cyk(job.g, tokens), layout) for tokens, layout in readings)
    ledger.infer("its input is the one that the cells for single tokens show")
    return ledger


@check("cyk", find_triangles, "CYK table", "rejected", takes_input=True)
def judge(job: Job, found: Triangle) -> Ledger:
    tokens = found.tokens if job.tokens is None else job.tokens
    if tokens is None:
        return _without_input(job, found)
    right, size = cyk(job.g, tokens), (len(found.rows), len(found.rows[0]))
    if found.tokens not in (None, tokens) and not all(t.isdecimal() for t in found.tokens or ()):
        ledger = Ledger(job.name)
        ledger.add(Kind.WRONG, found.place, f"the table is for {spell(found.tokens or ())}, not for {spell(tokens)}")
        return ledger
    if size != (len(tokens), len(tokens)):
        n = len(tokens)
        raise unreadable(
            found.place, f"an input of {n} tokens needs {n} rows and columns, but the table has {size[0]} and {size[1]}"
        )
    return best_of(_under(job, found, tokens, right, layout) for layout in _LAYOUTS)


@audited("cyk", find_triangles, "CYK table", Cue(in_tables=True))
def audit(job: Job, found: Triangle) -> Ledger | None:
    """A square of nonterminals could be many things. It is a CYK table if it is called one, or if it is right."""
    is_called = re.search("(?i)cyk|cky", f"{found.lead} {found.heading}")
    is_square = len(found.tokens or found.rows) == len(found.rows) == len(found.rows[0]) > 2
    has_input = found.tokens or (is_square and any(_spelt(job, found, layout) for layout in _LAYOUTS))
    if not (is_called or (is_square and has_input and not outside_cnf(job.g))):
        return None
    ledger = judge(job.as_check("cyk", "partial"), found)
    return ledger if is_called or len(ledger.agreed) > 2 * len(ledger.faults) else None
