"""Statements about sets in a table, whichever way round it is."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...document.grids import Grid
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...reading.members import habit_of, read_set
from ...reading.tables import is_lr_table, is_trace, kind_of_header
from ...report.findings import ReadError
from .equations import Side, Term, names_a_set, read_value
from .statements import Statement, claims_of, left_side, read_subject
from .values import EPSILON, value

_HAS_WORKING = re.compile(r"∪|\w\w\(.+\)|\}\s*=|\}\s*[^\s,}]{2}")


class _Column(NamedTuple):
    kind: str
    header: Run
    cells: Sequence[Run]
    #: The columns that could name its subjects.
    labels: list[Sequence[Run]]
    is_round: bool = False


def _statement(lexicon: Lexicon, kind: str, subject: Run, cell: Run) -> Statement:
    has_working = kind != "nullable" and _HAS_WORKING.search(cell.text)
    whole: Side = (("∪", Term("bare", cell)),)
    sides, stop = read_value(lexicon, cell) if has_working else ([whole], len(cell.text))
    return Statement(kind, subject, sides, rest=cell.cut(stop), is_cell=True, name=kind)


def _is_blank(lexicon: Lexicon, cell: Run) -> bool:
    return not cell.text or (cell.text not in lexicon.symbols and cell.text != "∅" and is_word(cell.text, "blank"))


def _under(lexicon: Lexicon, column: _Column, labels: Sequence[Run]) -> list[Statement]:
    """A blank label repeats the one above, and a row that gives only a right side has its left side beside it."""
    found: list[Statement] = []
    label, lhs, given = labels[0], "", set()
    for k, cell in enumerate(column.cells):
        beside = [other[k].text for other in column.labels if other is not labels or re.search(ARROW, other[k].text)]
        lhs = next(filter(None, (left_side(lexicon, text) for text in beside)), lhs)
        label = labels[k] if labels[k].text else label
        is_of_terminal = column.kind in ("follow", "nullable") and lexicon.one(label.text) in lexicon.g.bit
        is_given = not labels[k].text or (column.kind == "follow" and (label.text in given or lhs in given))
        spans_rows = k > 0 and cell is column.cells[k - 1] and column.kind == "follow" and is_given
        if not (spans_rows or (_is_blank(lexicon, cell) and (is_of_terminal or is_given))):
            found.append(_statement(lexicon, column.kind, label, cell))
            found[-1].lhs, found[-1].is_round, found[-1].name = lhs, column.is_round, column.header.text
        given |= {label.text, lhs} - {""}
    return found


def _misfit(lexicon: Lexicon, statements: list[Statement]) -> tuple[int, int]:
    unread = wrong = 0
    for statement in statements:
        try:
            claims = claims_of(lexicon, statement)
            wrong += any((c.members ^ value(lexicon.top, c.kind, c.subject)) - EPSILON for c in claims)
        except ReadError:
            unread += 1
    return unread, wrong


def _of_column(lexicon: Lexicon, column: _Column) -> list[Statement]:
    """Of the columns that could name the subjects, the one that makes most sense."""
    ruled = [own for own in column.labels if all(re.search(ARROW, cell.text) for cell in own)]
    readings = [_under(lexicon, column, own) for own in (ruled if ruled and column.kind == "select" else column.labels)]
    if len(readings) == 1 or column.kind not in ("first", "follow", "nullable", "select"):
        return readings[0]
    return min(readings, key=lambda statements: _misfit(lexicon, statements))


def _names_subjects(lexicon: Lexicon, cells: Sequence[Run]) -> bool:
    def is_subject(cell: Run) -> bool:
        try:
            return bool(read_subject(lexicon, "first", cell) or cell.text) and not re.search(r"^\{|, ", cell.text)
        except ReadError:
            return bool(left_side(lexicon, cell.text))

    filled = [cell for cell in cells if cell.text]
    return 2 * sum(map(is_subject, filled)) > len(filled)


def _holds_sets(lexicon: Lexicon, cells: Sequence[Run]) -> bool:
    habit = habit_of(cell.text for cell in cells)
    sets = [read_set(lexicon, cell, habit) for cell in cells]
    of_terminals = sum(bool(s.members) and all(m.name in lexicon.g.bit or not m.name for m in s.members) for s in sets)
    return 3 * of_terminals >= 2 * len(sets) > 2 and any(s.is_braced or len(s.members) > 1 for s in sets)


def _columns(lexicon: Lexicon, header: Sequence[Run], body: list[list[Run]]) -> list[_Column]:
    cells = list(zip(*body, strict=True))
    kinds = [None if cell.text in lexicon.symbols else kind_of_header(cell.text) for cell in header]
    if len(header) < 6 and sum(map(bool, kinds)) < 2 and all(left_side(lexicon, cell.text) for cell in cells[0]):
        for k in range(1, len(header)):  # a header in words that are not known is its own name for now
            if not kinds[k] and lexicon.split(header[k].text) is None and _holds_sets(lexicon, cells[k]):
                kinds[k] = f"{header[k].text.lower()}?"
    if not any(kinds):
        return []
    others = [k for k, kind in enumerate(kinds) if not kind]
    # Of columns that differ only in the number of their round, the last is the result.
    titles = [re.sub(r"\d+", "", cell.text) for cell in header]
    last_round = {title: k for k, title in enumerate(titles)}
    found = []
    for k, kind in ((k, kind) for k, kind in enumerate(kinds) if kind and others):
        left = [c for c in others if c < k]
        naming = [c for c in left if _names_subjects(lexicon, cells[c])] if len(left) > 1 else left
        nearest = (naming or left or others[:1])[-1]
        block = [c for c in left if not any(kinds[c:nearest]) and c <= nearest] or [nearest]
        is_round = titles[k] != header[k].text and last_round[titles[k]] > k
        found.append(_Column(kind, header[k], cells[k], [cells[c] for c in block], is_round))
    return found


def _across(lexicon: Lexicon, grid: Grid) -> list[_Column]:
    top = [cell.text for cell in grid.header]
    has_two_headers = len(grid.rows) > 2 and (not all(top[1:]) or len(set(top)) < len(top))
    lower = _columns(lexicon, grid.rows[1], grid.rows[2:]) if has_two_headers else []
    return lower or _columns(lexicon, grid.header, grid.rows[1:])


def _named_in_cells(lexicon: Lexicon, grid: Grid) -> Iterator[Statement]:
    """| FIRST(A) | {a} |, and rounds: a row for each set with a column for each round, or the other way about."""
    counts_rounds = is_word(grid.header[0].text, "round")
    for row in grid.rows:
        starts = [(k, named) for k, cell in enumerate(row) if (named := names_a_set(cell))]
        starts = starts[:1] if counts_rounds else starts
        for (k, (kind, subject)), stop in zip(starts, [*(k for k, _ in starts[1:]), len(row)], strict=False):
            cells = row[k + 1 : stop]
            values = [cell for cell in cells if not read_set(lexicon, cell, habit_of([cell.text])).strangers]
            values = [cell for cell in values if cell.text[:1] in "{∅"] if counts_rounds else values or cells[:1]
            values = [cell for cell in values if cell.text] or values[:1]
            for cell in values if cells and not kind_of_header(cells[0].text) else ():
                statement = _statement(lexicon, kind, subject, cell)
                statement.is_round = counts_rounds or cell is not values[-1]
                yield statement


def _names_its_sets(lexicon: Lexicon, grid: Grid) -> bool:
    """As against | FIRST(X) | {a} | {b} | under a header of nonterminals, where X stands for any."""
    arguments = [named[1].text for row in grid.rows[1:] for cell in row[:-1] if (named := names_a_set(cell))]
    under_nonterminals = all(lexicon.nonterminal(cell.text) for cell in grid.header[1:])
    is_headed = any(kind_of_header(cell.text) for cell in grid.header[1:]) and not names_a_set(grid.rows[1][0])
    return 2 * len(arguments) >= len(grid.rows) - 1 and bool(arguments) and not (under_nonterminals or is_headed)


def statements_of(lexicon: Lexicon, grid: Grid) -> list[Statement]:
    if _names_its_sets(lexicon, grid):
        found = list(_named_in_cells(lexicon, grid))
    elif _names_its_sets(lexicon, grid.transposed) and not _names_subjects(lexicon, grid.transposed.header[1:]):
        found = list(_named_in_cells(lexicon, grid.transposed))
    else:
        across, down = _across(lexicon, grid), _across(lexicon, grid.transposed)
        only_corner = all(column.header is grid.header[0] for column in across)
        columns = down if len(down) > len(across) or (down and only_corner) else across
        if columns and (is_lr_table(grid) or is_trace(grid)):
            return []
        found = [statement for column in columns for statement in _of_column(lexicon, column)]
    sets = [statement for statement in found if statement.kind != "nullable"]
    spaced = habit_of(statement.result.run.text for statement in sets).spaced
    for name in {statement.name for statement in sets}:
        own = [statement for statement in sets if statement.name == name]
        habit = habit_of(statement.result.run.text for statement in own)._replace(spaced=spaced)
        for statement in own:
            statement.habit = habit
    return found
