"""Telling tables apart by their content, and finding the labels of a parse table's rows and columns."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from ..document.caches import page_cache
from ..document.characters import level
from ..document.forms import Form
from ..document.grids import Grid
from ..document.passages import Passage
from ..document.runs import Run
from ..document.words import find_word, is_word, meaning_in
from ..grammars.arrows import ARROW, CJK
from ..grammars.lexicon import Lexicon
from .members import Habit, read_set
from .registry import Artefact
from .states import state_name

#: SELECT comes first, since FIRST⁺ is one of its names.
SET_KINDS = ("select", "nullable", "follow", "first")
_MOST_HEADER_ROWS = 3
#: The share of rows in which an input must be what is left of the whole.
_MOSTLY = 0.7
_LR_CODE = Form(
    "the code of an LR action",
    r"^(?:(?:<<shift reduce>>|e)\s?[_(]?\s?\d+"
    rf"(?:\)|\s*$|\s*[-_(:/⚠!\n]|[,; ]\s*(?:\d|\w{{1,6}} ?\d+\W*$)|\s+\S+\s*{ARROW})"
    rf"|<<reduce>>\W+\S+\s*{ARROW}|<<accept>>(?<=\w\w))",
    yes=["s5", "R(2)", "shift 4", "reduce A → b", "acc"],
    no=["5", "S → a", "a"],
)
_HALF = Form(
    "ACTION or GOTO beside a column's symbol",
    r"^<<action goto>>(?:\s*[:.](?=\s*\S))?\s*|\s*[(\[]\s*<<action goto>>\s*[)\]]$",
    yes=["ACTION id", "goto: E", "P (GOTO)"],
    no=["id", "(E)"],
)


@dataclass(eq=False)
class ParseTable(Artefact):
    """A table with its labels apart from its cells."""

    header: list[Run]
    #: The symbols that each column is for; None where its label is not known.
    columns: list[list[str] | None]
    #: Each row's label, and then one cell for each column.
    rows: list[list[Run]]


def grids_in(passages: Sequence[Passage]) -> list[tuple[Passage, Grid]]:
    return [(passage, grid) for passage in passages for grid in passage.grids]


def is_title(header: str) -> bool:
    """Whether a column that is for no symbol may hold remarks."""
    return re.search(rf"[^\W\d]{{4}}|{CJK}{{2}}", header) is not None


@lru_cache(maxsize=4096)
def kind_of_header(text: str) -> str | None:
    """The kind of set that a header names."""
    is_short = 3 < len(text.encode()) < 80 and "=" not in text and len(re.sub(r"\(.*\)", "", text).split()) < 5
    return meaning_in(text, *SET_KINDS) if is_short or text.lower() == "sig" else None


def symbols_of_header(lexicon: Lexicon, cell: Run) -> list[str] | None:
    text = cell.text.replace("\n", " ")
    if (name := lexicon.one(text)) is not None:
        return [name]
    if len(text) > 2 and (half := _HALF.find(text)) and (rest := (text[: half.start()] + text[half.end() :]).strip()):
        name = lexicon.one(rest) or lexicon.one(rest[1:-1])
        return [name] if name else None
    listed = read_set(lexicon, cell, Habit(spaced=True)) if re.search(r"[,\s]", text) else None
    return [member.name for member in listed.members] or None if listed and not listed.strangers else None


def _only_titles(row: Sequence[Run]) -> bool:
    """A blank row, or ACTION and GOTO below the symbols."""
    has_label = len(row[0].text) > 0 and not is_word(row[0].text, "state", "action")
    return not has_label and all(not cell.text or is_word(cell.text, "action", "goto") for cell in row[1:])


def labelled(lexicon: Lexicon, passage: Passage, grid: Grid, wanted: Container[str]) -> ParseTable | None:
    """The header is the one of the first rows that names the most `wanted` symbols."""
    labels = [[symbols_of_header(lexicon, cell) for cell in row] for row in grid.rows[:-1][:_MOST_HEADER_ROWS]]
    counts = [len({tuple(names) for names in row[1:] if names and names[0] in wanted}) for row in labels]
    if not any(counts):
        return None
    depth = next(k for k, count in enumerate(counts) if 2 * count >= max(counts) and count)
    header, columns = list(grid.rows[depth]), labels[depth]
    for k, cell in enumerate(header):  # a label that stands only in the upper of two header rows
        if depth and not cell.text and k:
            header[k], columns[k] = grid.rows[depth - 1][k], labels[depth - 1][k]
    rows = [row for row in grid.rows[depth + 1 :] if not _only_titles(row)]
    return ParseTable(grid.place, [passage], grid.cells, header[1:], columns[1:], rows)


def unlabelled(passage: Passage, grid: Grid) -> ParseTable:
    """A table whose header names no symbol, so that the check can say which column it cannot read."""
    header = grid.header[1:]
    return ParseTable(grid.place, [passage], grid.cells, header, [None] * len(header), grid.rows[1:])


def _has_numbers_and_rules(grid: Grid) -> bool:
    """Shifts may be only the state's number, and reductions only the production."""
    texts = [cell.text for row in grid.rows[1:] for cell in row[1:]]
    return any(map(str.isdecimal, texts)) and any(re.search(ARROW, text) for text in texts) and "" in texts


@page_cache(64)
def is_lr_table(grid: Grid) -> bool:
    states = sum(state_name(row[0].text) is not None for row in grid.rows)
    if not states or 2 * states < len(grid.rows) - 2:
        return False
    cells = ((k, cell) for row in grid.rows[1:] for k, cell in enumerate(row) if k and len(cell.text) > 1)
    coded_columns = len({k for k, cell in cells if _LR_CODE.at(level(cell.text))})
    is_titled = any(find_word(cell.text, "goto", "action") for cell in grid.header)
    has_bare_entries = coded_columns == 1 and states == len(grid.rows) - 1 and _has_numbers_and_rules(grid)
    coded_columns += has_bare_entries
    has_handles = any(is_word(cell.text, "handle") for cell in grid.header)
    if coded_columns < (1 if is_titled else 2) or has_handles or is_headed_as_trace(grid):
        return False
    return coded_columns > 2 or not is_trace(grid)


def is_headed_as_trace(grid: Grid) -> bool:
    """Not "State | Input symbol | | |", which spans the columns of a parse table."""
    header = [cell.text for cell in grid.header]
    has_spans = "" in header[1:] or len(set(header)) < len(header)
    if has_spans or not any(find_word(text, "input") for text in header):
        return False
    return any(find_word(text, "stack") and not find_word(text, "input") for text in header)


@page_cache(64)
def is_trace(grid: Grid) -> bool:
    """Whether the header says so, or some column reads like an input that is being used up."""
    if any(kind_of_header(cell.text) for cell in grid.header):
        return False
    return is_headed_as_trace(grid) or (len(grid.rows) > 2 and any(shrinks(c[1:]) for c in grid.transposed.rows))


def shrinks(cells: Sequence[Run]) -> bool:
    """Whether the cells are mostly ends of one string, which get shorter."""
    first, last = ("".join(cells[k].text.split()) for k in (0, -1))
    if len(first) <= len(last) or re.search(ARROW, first):
        return False
    texts = ["".join(cell.text.split()) for cell in cells]
    if re.fullmatch(r"[A-Z]'*", next(filter(None, reversed(texts)))):  # reductions end in a nonterminal
        return False
    ends = max(([text for text in texts if text and whole.endswith(text)] for whole in texts[:2]), key=len)
    never_grows = all(len(before) >= len(rest) for before, rest in pairwise(ends))
    return never_grows and len(set(ends)) > 1 and len(ends) >= _MOSTLY * len(texts)


def column_groups(table: ParseTable) -> list[int]:
    """For each column, the first that it shares its cells with. A column may stand twice to hold the two entries of
    a conflict; otherwise each of the two speaks for itself."""
    groups = []
    for k, symbols in enumerate(table.columns):
        first = table.columns.index(symbols) if symbols else k
        pairs = ((row[first + 1].text, row[k + 1].text) for row in table.rows)
        holds_conflict = any(one and other and one != other for one, other in pairs)
        groups.append(first if table.header[first] is table.header[k] or holds_conflict else k)
    return groups
