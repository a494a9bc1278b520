"""Hand-written CYK tables, whichever way the triangle points."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..analysis.cyk import cyk
from ..analysis.grammar import Grammar, Symbols, spell
from ..notation.chunks import Chunk
from ..notation.grids import Grid
from ..notation.members import Habit, read_members
from ..notation.parse_tables import is_lr_table, is_trace
from ..notation.set_tables import kind_of_header
from ..notation.source import Finding, Line, quoted, unreadable
from ..notation.symbols import ARROW, UnknownSymbol, Vocabulary, vocabulary
from ..notation.words import is_word
from .registry import Job, check, mismatch

#: From the row and column of a cell, and the input's length, to its span.
_LAYOUTS: list[Callable[[int, int, int], tuple[int, int]]] = [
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


class Triangle(NamedTuple):
    place: Line
    rows: list[list[Line]]
    tokens: Symbols | None


def _members(v: Vocabulary, text: str) -> frozenset[str] | None:
    try:
        return frozenset(() if is_word(text, "blank") else read_members(v, text, Habit()))
    except UnknownSymbol:
        return None


def _triangle(g: Grammar, grid: Grid) -> Triangle | None:
    """The cells without the rows and columns that only label them."""
    v, names = vocabulary(g), Vocabulary(g.nonterminals)
    texts = {cell: v.plain(cell.text) for row in grid.rows for cell in row}
    tokens = None

    def is_label(cells: Sequence[Line]) -> bool:
        nonlocal tokens
        own = [texts[cell] for cell in cells]
        read = [v.one(text) or v.one(re.sub(r"^\d+\W+|\W+\d+\W?$|[₀-₉]+$", "", text)) for text in own]
        for skip in (0, 1):
            if own[skip:] and all(name in g.terminals for name in read[skip:]) and not any(a in g.rules for a in read):
                tokens = tokens or tuple(name or "" for name in read[skip:])
                return True
        return (
            not any(_members(names, text) for text in own)
            and sum(_members(names, text) is None for text in own) > len(own) // 2
        )

    rows = [
        row
        for k, row in enumerate(grid.rows)
        if not (k in (0, 1, len(grid.rows) - 1) and (is_label(row) or not (k or any(texts[c] for c in row))))
    ]
    while rows and rows[0] and (len(rows[0]) > len(rows)) and is_label([row[0] for row in rows]):
        rows = [row[1:] for row in rows]
    filled = sum(bool(_members(names, texts[cell])) for row in rows for cell in row)
    return (
        Triangle(grid.place, rows, tokens)
        if filled and filled >= len(rows) and not any(re.search(ARROW, text) for text in texts.values())
        else None
    )


def find_triangles(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Triangle]:
    for grid in (grid for chunk in chunks for grid in chunk.grids):
        if any(kind_of_header(cell.text) for cell in grid.rows[0]) or is_lr_table(grid):
            continue
        found = _triangle(g, grid)
        if found and (len(found.rows) == len(found.rows[0]) or (found.tokens and not is_trace(grid))):
            yield found


@check("cyk", find_triangles, "CYK table", "rejected", takes_input=True)
def judge(job: Job, found: Triangle) -> list[Finding]:
    g, tokens = job.g, found.tokens if job.tokens is None else job.tokens
    if tokens is None:
        raise unreadable(found.place, "the table does not show its input", "give it in the directive: check cyk: INPUT")
    n, right = len(tokens), cyk(g, tokens)
    if found.tokens not in (None, tokens) and not all(t.isdecimal() for t in found.tokens or ()):
        return [mismatch(found.place, f"the table is for {spell(found.tokens or ())}, not for {spell(tokens)}")]
    if (len(found.rows), len(found.rows[0])) != (n, n):
        raise unreadable(
            found.place,
            f"an input of {n} tokens needs {n} rows and columns, but the table has {len(found.rows)} and "
            f"{len(found.rows[0])}",
        )
    cells = []
    for r, row in enumerate(found.rows):
        for c, cell in enumerate(row):
            text = vocabulary(g).plain(cell.text)
            if (members := _members(vocabulary(g), text)) is None:
                raise unreadable(cell, f"cannot read {quoted(text)} as a set of nonterminals")
            cells += [(r, c, cell, members)] if text or not job.partial else []
    wrong = min(
        (
            [(cell, span, said) for r, c, cell, said in cells if said != set(right.get(span := layout(r, c, n), ()))]
            for layout in _LAYOUTS
        ),
        key=len,
    )
    findings = []
    for cell, (i, j), said in wrong:
        if (i, j) not in right:
            findings.append(mismatch(cell, "this cell lies outside the triangle", label="should be blank"))
            continue
        value = "{" + ", ".join(right[i, j]) + "}"
        why = [_why(g, tokens, right, a, i, j) for a in right[i, j] if a not in said] + [
            f"{a} does not derive it" for a in sorted(said - set(right[i, j]))
        ]
        findings.append(
            mismatch(
                cell,
                f"the cell for {spell(tokens[i:j])} (tokens {i + 1} to {j}) should be {value}",
                *why,
                label=f"should be {value}",
            )
        )
    return findings


def _why(g: Grammar, tokens: Symbols, right: dict[tuple[int, int], list[str]], a: str, i: int, j: int) -> str:
    cuts = (
        (p, k)
        for p in g.rules[a]
        if len(p.rhs) == 2
        for k in range(i + 1, j)
        if p.rhs[0] in right[i, k] and p.rhs[1] in right[k, j]
    )
    p, k = next(cuts, (None, 0))
    return (
        f"{p}, with {p.rhs[0]} for {spell(tokens[i:k])} and {p.rhs[1]} for {spell(tokens[k:j])}"
        if p
        else f"there is the rule {a} → {tokens[i]}"
    )
