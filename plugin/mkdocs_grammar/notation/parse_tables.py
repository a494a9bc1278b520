"""Finding LL(1) and LR tables, and the labels of their rows and columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from .actions import state_name
from .characters import level
from .chunks import Chunk
from .grids import ABSENT, Grid, absent
from .markup import plain
from .members import Habit, read_members
from .set_tables import kind_of_header
from .source import Line
from .symbols import ARROW, UnknownSymbol, Vocabulary, vocabulary
from .words import bare, find_word, is_word, pattern

_ENTRY_LINE = re.compile(r"(?<![^\s,;=])(?:M|T|Table|table)\s*[\[(]\s*([^\s,][^,]*?)\s*,\s*(\S.*?)\s*[\])]\s*[=:]\s*")


class Labelled(NamedTuple):
    """A table with its labels apart from its cells."""

    place: Line
    header: list[Line]
    #: The symbols that each column is for; None where its label is not known.
    columns: list[list[str] | None]
    #: Each row's label, and then one cell for each column.
    rows: list[list[Line]]
    #: Whether the author wrote entries one by one, so that there are no blank cells to mend.
    listed: bool = False


def is_title(header: str) -> bool:
    """Whether a column that is for no symbol may hold remarks."""
    return re.search(r"[^\W\d]{4}|[\u4e00-\u9fff]{2}", header) is not None


def _label(v: Vocabulary, cell: Line) -> list[str] | None:
    text = v.plain(cell.text).replace("\n", " ")
    if (name := v.one(text)) is not None:
        return [name]
    if (word := re.match(rf"{pattern('action', 'goto')}(?:\s*[:.](?=\s*\S))?", bare(text))) and (
        rest := text[word.end() :].strip()
    ):
        name = v.one(rest) or v.one(rest[1:-1])
        return [name] if name else None
    try:
        return read_members(v, text, Habit(spaced=True)) or None if re.search(r"[,\s]", text) else None
    except UnknownSymbol:
        return None


def _labelled(v: Vocabulary, grid: Grid, wanted: Sequence[str]) -> Labelled | None:
    """The header is the one of the first rows that names the most `wanted` symbols."""
    labels = [[_label(v, cell) for cell in row] for row in grid.rows[:3]][: len(grid.rows) - 1]
    counts = [len({tuple(names) for names in row[1:] if names and names[0] in wanted}) for row in labels]
    if not any(counts):
        return None
    depth = next(k for k, count in enumerate(counts) if 2 * count >= max(counts) and count)
    header, columns = list(grid.rows[depth]), labels[depth]
    for k, cell in enumerate(header):  # a label that stands only in the upper of two header rows
        if depth and not cell.text and k:
            header[k], columns[k] = grid.rows[depth - 1][k], labels[depth - 1][k]
    rows = [row for row in grid.rows[depth + 1 :] if any(cell.text for cell in row)]
    return Labelled(grid.place, header[1:], columns[1:], rows)


def _unlabelled(grid: Grid) -> Labelled:
    """A table whose header names no symbol, so that the check can say which column it cannot read."""
    return Labelled(grid.place, grid.rows[0][1:], [None] * (len(grid.rows[0]) - 1), grid.rows[1:])


def _is_code(text: str) -> bool:
    code = (
        rf"(?:{pattern('shift', 'reduce')}|e)\s?[_(]?\s?\d|{pattern('reduce')}\W+\S+\s*{ARROW}|"
        rf"{pattern('accept')}(?<=\w\w)"
    )
    return re.match(code, bare(level(text))) is not None


def is_lr_table(grid: Grid) -> bool:
    names = sum(state_name(plain(row[0].text)) is not None for row in grid.rows)
    coded = {k for row in grid.rows[1:] for k, cell in enumerate(row) if k and cell.text and _is_code(plain(cell.text))}
    titled = any(find_word(plain(cell.text), "goto", "action") for cell in grid.rows[0])
    if not names or 2 * names < len(grid.rows) - 2 or len(coded) < 2 - titled:
        return False
    return not _headed_as_trace(grid) and (len(coded) > 2 or not is_trace(grid))


def _headed_as_trace(grid: Grid) -> bool:
    """Not "State | Input symbol | | |", which spans the columns of a parse table."""
    header = [plain(cell.text) for cell in grid.rows[0]]
    spans = "" in header[1:] or len(set(header)) < len(header)
    stack = any(find_word(text, "stack") and not find_word(text, "input") for text in header)
    return stack and not spans and any(find_word(text, "input") for text in header)


def is_trace(grid: Grid) -> bool:
    """Whether the header says so, or some column reads like an input that is being used up."""
    if any(kind_of_header(cell.text) for cell in grid.rows[0]):
        return False
    return _headed_as_trace(grid) or (len(grid.rows) > 2 and any(map(shrinks, grid.transposed().rows)))


def shrinks(column: Sequence[Line]) -> bool:
    texts = ["".join(plain(cell.text, ("*", "**")).split()) for cell in column[1:]]
    steps = [a.endswith(b) and bool(b) for a, b in pairwise(texts)]
    used_up = any(a != b and step for (a, b), step in zip(pairwise(texts), steps, strict=True))
    if not used_up or re.fullmatch(r"[A-Z]'*", texts[-1]):  # the latter: reductions down to a start symbol
        return False
    return (
        len(texts[0]) > len(texts[-1])
        and sum(steps) >= 0.7 * len(steps)
        and sum(map(bool, texts)) >= len(texts) - 2
        and not re.search(ARROW, texts[0])
    )


def find_lr_tables(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Labelled]:
    v = vocabulary(augmented(g))
    waiting: Labelled | None = None
    for grid in (grid for chunk in chunks for grid in chunk.grids):
        table = _labelled(v, grid, [*v.symbols, g.end])
        if waiting and table and all(names and names[0] in g.rules for names in table.columns):
            table, waiting = _beside(waiting, table), None  # GOTO in a table of its own
            yield table
        elif is_lr_table(grid):
            yield from [waiting] if waiting else []
            table = table or _unlabelled(grid)
            waiting = None if any(names and names[0] in g.rules for names in table.columns) else table
            yield from [] if waiting else [table]
    if waiting:
        yield waiting


def _beside(left: Labelled, right: Labelled) -> Labelled:
    more = {state_name(plain(row[0].text)): row for row in right.rows}
    rows = []
    for row in left.rows:
        other = more.pop(state_name(plain(row[0].text)), None)
        rows.append(row + (other[1:] if other else [absent(row[0])] * len(right.columns)))
    rows += [[row[0], *[absent(row[0])] * len(left.columns), *row[1:]] for row in more.values()]
    return Labelled(left.place, left.header + right.header, left.columns + right.columns, rows)


def _ll_grid(g: Grammar, grid: Grid) -> Labelled | None:
    v = vocabulary(augmented(g))
    if is_trace(grid) or is_lr_table(grid):
        return None
    top = grid.rows[0]
    if any(kind_of_header(c.text) or is_word(plain(c.text), "handle") for c in top) and not any(
        _label(v, c) for c in top[1:]
    ):
        return None
    for candidate in (grid, grid.transposed()):
        table = _labelled(v, candidate, g.lookaheads)
        if (
            table
            and 3 * sum(v.one(v.plain(row[0].text)) in g.rules for row in table.rows) >= max(1, len(table.rows))
            and not all(kind_of_header(cell.text) for cell in candidate.rows[0][1:])
        ):
            return table
    ruled = sum(bool(re.search(ARROW, plain(cell.text))) for row in grid.rows[1:] for cell in row[1:])
    short = all(len(plain(cell.text)) < 8 for cell in grid.rows[0][1:]) and not any(
        kind_of_header(c.text) or is_word(plain(c.text), "action") for c in grid.rows[0]
    )
    return _unlabelled(grid) if ruled > 1 and short and len(grid.rows[0]) > 2 else None


def find_ll_tables(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Labelled]:
    entries: list[tuple[Line, Line, Line]] = []
    for chunk in chunks:
        found = [entry for line in chunk.printed for entry in _entries(line)]
        if entries and not found:
            yield _from_entries(g, entries)
            entries = []
        entries += found
        if not found:
            yield from (table for grid in chunk.grids if (table := _ll_grid(g, grid)))
    if entries:
        yield _from_entries(g, entries)


def _entries(line: Line) -> list[tuple[Line, Line, Line]]:
    heads = list(_ENTRY_LINE.finditer(line.text))
    if not heads or re.search(r"[^\W\d]{2}", line.text[: heads[0].start()]):
        return []
    found = []
    value = line
    for head, stop in reversed(list(zip(heads, [*(h.start() for h in heads[1:]), len(line.text)], strict=True))):
        if text := line.text[head.end() : stop].strip():  # otherwise a chain, M[A, a] = M[A, b] = …
            text = text.removesuffix(",") if stop < len(line.text) else text
            at = line.raw.rfind(text)
            value = line._replace(text=text, column=at if at >= 0 and line.raw.count(text) == 1 else ABSENT)
        found.append((line.saying(head[1]), line.saying(head[2]), value))
    return found[::-1]


def _from_entries(g: Grammar, entries: list[tuple[Line, Line, Line]]) -> Labelled:
    v = vocabulary(augmented(g))
    header = {column.text: column for _, column, _ in entries}
    blank = absent(entries[0][2])
    rows = [[row, *(value if name == column.text else blank for name in header)] for row, column, value in entries]
    return Labelled(
        entries[0][0], list(header.values()), [_label(v, cell) for cell in header.values()], rows, listed=True
    )
