"""The columns of a table of sets, whichever way round it is."""

import re
from typing import NamedTuple

from .equations import KINDS
from .grids import Grid
from .markup import plain
from .source import Line
from .words import meaning_in


class Column(NamedTuple):
    """One kind of set for many subjects. Any of `subjects` may be the column that names them."""

    kind: str
    header: Line
    values: list[Line]
    subjects: list[list[Line]]


def kind_of_header(text: str) -> str | None:
    text = plain(text)
    is_title = len(text) < 40 and "=" not in text and len(re.sub(r"\(.*\)", "", text).split()) < 5
    return meaning_in(text, *KINDS) if is_title else None


def _under(header: list[Line], body: list[list[Line]]) -> list[Column]:
    kinds = [kind_of_header(cell.text) for cell in header]
    found: dict[tuple[str, int, str], Column] = {}
    for k, kind in enumerate(kinds) if None in kinds else ():
        if kind:  # its subjects are in the nearest run of other columns, to the left if there is one
            last = next((c for c in range(k, -1, -1) if not kinds[c]), kinds.index(None))
            first = next((c + 1 for c in range(last, -1, -1) if kinds[c]), 0)
            subjects = [[row[c] for row in body] for c in range(first, last + 1)]
            # Of columns that differ only in the number of their round, the last is the result.
            title = re.sub(r"\d+", "", header[k].text) if re.search(r"\d", header[k].text) else str(k)
            found[kind, last, title] = Column(kind, header[k], [row[k] for row in body], subjects)
    return list(found.values())


def _across(grid: Grid) -> list[Column]:
    top = [cell.text for cell in grid.rows[0]]
    has_spans = len(grid.rows) > 2 and (not all(top[1:]) or len(set(top)) < len(top))
    return (has_spans and _under(grid.rows[1], grid.rows[2:])) or _under(grid.rows[0], grid.rows[1:])


def read_columns(grid: Grid) -> list[Column]:
    across, down = _across(grid), _across(grid.transposed())
    only_corner = all(column.header is grid.rows[0][0] for column in across)
    return down if len(down) > len(across) or (down and only_corner) else across
