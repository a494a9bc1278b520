"""Finding LL(1) tables: as a grid either way round, or entry by entry."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial

from ...document.grids import Grid
from ...document.passages import Passage
from ...document.words import is_word
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...grammars.schemas import is_schematic
from ...reading.entries import Entries, Entry, find_entries, in_triples
from ...reading.tables import ParseTable, is_lr_table, is_trace, kind_of_header, labelled, symbols_of_header, unlabelled

_USUAL_NAMES = ("m", "t", "table")
_LONGEST_TERMINAL = 8


def _has_rows_of_nonterminals(lexicon: Lexicon, table: ParseTable) -> bool:
    return 3 * sum(lexicon.one(row[0].text) in lexicon.g.rules for row in table.rows) >= max(1, len(table.rows))


def _has_rules_under_short_labels(grid: Grid) -> bool:
    """The looks of an LL(1) table, if of some other grammar."""
    are_short = all(len(cell.text) < _LONGEST_TERMINAL for cell in grid.header[1:])
    if not (are_short and all(cell.text for cell in grid.header[1:3])):
        return False
    ruled = {k for row in grid.rows[1:] for k, cell in enumerate(row) if k and re.search(ARROW, cell.text)}
    is_titled = any(kind_of_header(cell.text) or is_word(cell.text, "action") for cell in grid.header)
    items = (cell for cell in grid.cells if "•" in cell.text or re.fullmatch(ARROW, cell.text))
    return len(ruled) > 1 and not is_titled and not any(items)


def _is_placed(lexicon: Lexicon, entry: Entry) -> bool:
    terminals = symbols_of_header(lexicon, entry.column) if lexicon.nonterminal(entry.row.text) else None
    return bool(terminals and terminals[0] in lexicon.g.bit)


def _in_grid(lexicon: Lexicon, passage: Passage, grid: Grid) -> ParseTable | Entries | None:
    is_of_something_else = any(kind_of_header(cell.text) or is_word(cell.text, "handle") for cell in grid.header)
    if is_of_something_else and not any(symbols_of_header(lexicon, cell) for cell in grid.header[1:]):
        return None
    if is_trace(grid) or is_lr_table(grid):
        return None
    if cells := in_triples(
        passage, grid, "m", lambda e: _is_placed(lexicon, e) and bool(re.search(ARROW, e.value.text))
    ):
        return cells
    for candidate in (grid, grid.transposed):
        has_a_nonterminal = any(lexicon.one(row[0].text) in lexicon.g.rules for row in candidate.rows[1:])
        table = labelled(lexicon, passage, candidate, lexicon.g.bit) if has_a_nonterminal else None
        if table and _has_rows_of_nonterminals(lexicon, table):
            return table
    return unlabelled(passage, grid) if _has_rules_under_short_labels(grid) else None


def _is_cell(lexicon: Lexicon, entry: Entry) -> bool:
    if is_schematic(entry.value.text, lexicon.symbols):
        return False
    if entry.in_sentence or entry.table not in _USUAL_NAMES:
        return bool(_is_placed(lexicon, entry) and re.search(ARROW, entry.value.text))
    return not entry.row.text.isdecimal()


def find_tables(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[ParseTable | Entries]:
    tables = (_in_grid(lexicon, passage, grid) for passage in passages for grid in passage.grids)
    lists = list(find_entries(passages, partial(_is_cell, lexicon)))
    listed = {passage for found in lists for passage in found.passages if passage.lines}
    found = [table for table in tables if table and table.passages[0] not in listed]
    is_in_a_trace = (any(map(is_trace, own.passages[0].grids)) for own in lists)
    alone = [own for own, in_trace in zip(lists, is_in_a_trace, strict=True) if not in_trace]
    order = {passage: k for k, passage in enumerate(passages)}
    both: list[ParseTable | Entries] = [*found, *alone]
    yield from sorted(both, key=lambda artefact: order[artefact.passages[0]])


def find_marked(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[ParseTable | Entries]:
    """Entries that sentences mention count only if no table follows."""
    found = list(find_tables(passages, lexicon))
    yield from [
        own for own in found if isinstance(own, ParseTable) or not all(e.in_sentence for e in own.entries)
    ] or found
