"""Tables as rows of cells: pipe tables, HTML, LaTeX arrays, and columns that are lined up with spaces."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ..report.phrases import columns
from ..report.places import Line, pieces_of
from .inline import Dialect, printed, printed_formula
from .runs import Run

#: The column of a cell that has no place in the file.
ABSENT = -1
#: The column of the first cell that a short row of a pipe table leaves out. The next has BEYOND - 1, and so on.
BEYOND = -2
_MOST_CELLS = 5_000_000
_BARS = "|│┃║"
_RULER = re.compile(r"[\s|:+=─-╿-]*[-=─═━][\s|:+=─-╿-]*")
_PIPE = re.compile(rf"\\.|(?<![`A-Z])(`+)(?!`).{{1,400}}?(?<!`)\1(?!`)|(?P<bar>[{_BARS}])")
_TAG = re.compile(r"<(/?)(tr|td|th|table|thead|tbody|tfoot)\b([^<>]*)>", re.I)
_ARRAY = re.compile(r"\\begin\{(?:array|tabular)\}\s*\{[^{}]*\}")
Rows = list[list[Line]]


class Grid:
    """Rows of equal length. A cell that spans several is the same object in each."""

    def __init__(self, rows: list[list[Run]]) -> None:
        self.rows = rows
        self.place = rows[0][0].source

    @cached_property
    def transposed(self) -> Grid:
        return Grid([list(column) for column in zip(*self.rows, strict=True)])

    @property
    def header(self) -> list[Run]:
        return self.rows[0]

    @cached_property
    def cells(self) -> list[Run]:
        return list(dict.fromkeys(cell for row in self.rows for cell in row))


def absent(beside: Run) -> Run:
    """A blank cell that has no place in the file."""
    return Run([], beside.source._replace(text="", column=ABSENT))


class Cells(NamedTuple):
    """A table as it is typed."""

    rows: Rows
    width: int
    is_array: bool


def find_cells(kind: str, lines: list[Line]) -> list[Cells]:
    is_array = kind not in ("table", "html") and any(_ARRAY.search(line.text) for line in lines)
    found = []
    for rows in _arrays(lines) if is_array else _tables(kind, lines):
        rows = [row for row in rows if row]
        width = max(map(len, rows), default=0)
        if width > 1 and len(rows) > 1 and width * len(rows) < _MOST_CELLS:
            found.append(Cells(rows, width, is_array))
    return found


def read_grid(kind: str, cells: Cells, dialect: Dialect) -> Grid:
    rows, width, is_array = cells
    typed = {id(cell): cell for row in rows for cell in row}
    read = {key: printed_formula(cell) if is_array else printed(cell, dialect) for key, cell in typed.items()}
    return Grid([[read[id(cell)] for cell in row] + _padding(row, width, kind) for row in rows])


def _padding(row: list[Line], width: int, kind: str) -> list[Run]:
    places = (BEYOND - k if kind == "table" else ABSENT for k in range(width - len(row)))
    return [Run([], row[-1]._replace(text="", column=column)) for column in places]


def _tables(kind: str, lines: list[Line]) -> list[Rows]:
    if kind == "table":
        return [[_pipe_cells(line) for k, line in enumerate(lines) if k != 1]]
    if kind == "html":
        return [_html_rows(lines)]
    if kind == "fence":
        return [_drawn_rows(group) for group in _paragraphs(lines)]
    is_barred = all(line.text.lstrip().startswith("|") and line.text.rstrip().endswith("|") for line in lines)
    is_lined_up = len(lines) > 2 and all(re.search(r"\S(?:\t|  )\s*\S", line.text) for line in lines[1:])
    return [_drawn_rows(group) for group in _paragraphs(lines)] if is_barred or is_lined_up else []


def _between(line: Line, separators: Sequence[int]) -> list[Line]:
    return [line.cut(a + 1, b) for a, b in pairwise([-1, *separators, len(line.text)])]


def _pipe_cells(line: Line) -> list[Line]:
    cells = _between(line, [m.start() for m in _PIPE.finditer(line.text) if m["bar"]])
    return cells[not cells[0].text : len(cells) - (not cells[-1].text and len(cells) > 2)]


def _one_cell(pieces: list[Line]) -> Line:
    """A cell that is typed over several lines counts as standing in the first that has some of it."""
    filled = [piece for piece in pieces if piece.text]
    return filled[0].saying(" ".join(piece.text for piece in filled)) if filled else pieces[0]


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"{name}\W{{1,4}}(\d{{1,3}})", attributes, re.I)
    return max(1, int(found[1])) if found else 1


def _html_rows(lines: list[Line]) -> Rows:
    text, pieces = "\n".join(line.text for line in lines), pieces_of(lines)
    rows: list[dict[int, Line]] = []
    current = -1
    tags = list(_TAG.finditer(text))
    for tag, stop in zip(tags, [*(t.start() for t in tags[1:]), len(text)], strict=False):
        name = "" if tag[1] else tag[2].lower()
        current += name == "tr" or (name in ("td", "th") and current < 0)
        if name in ("td", "th"):
            cell, down = _one_cell(pieces(tag.end(), stop)), _span(tag[3], "rowspan")
            rows += [{} for _ in range(current + down - len(rows))]
            column = next(c for c in range(len(rows[current]) + 1) if c not in rows[current])
            for row in rows[current : current + down]:
                row |= dict.fromkeys(range(column, column + _span(tag[3], "colspan")), cell)
    filled = (row for row in rows[: current + 1] if row)
    return [
        [row.get(c) or row[max(row)]._replace(text="", column=ABSENT) for c in range(max(row) + 1)] for row in filled
    ]


def _arrays(lines: list[Line]) -> list[Rows]:
    text, pieces = "\n".join(line.text for line in lines), pieces_of(lines)
    tables: list[Rows] = []
    start: int | None = None
    for mark in re.finditer(rf"(?P<begin>{_ARRAY.pattern})|(?P<end>\\end\{{(?:array|tabular)\}})|\\hline|\\.|&", text):
        if mark["begin"]:
            tables.append([[]])
            start = mark.end()
        elif start is not None and mark[0] == "\\hline" and not text[start : mark.start()].strip():
            start = mark.end()
        elif start is not None and (mark["end"] or mark[0] in ("&", "\\\\")):
            cell = _one_cell(pieces(start, mark.start()))
            span = re.fullmatch(r"\\multicolumn\{(\d\d?)\}\{[^{}]*\}\{(.*)\}", cell.text)
            tables[-1][-1] += [cell.cut(*span.span(2))] * int(span[1]) if span else [cell]
            tables[-1] += [[]] if mark[0] != "&" else []
            start = None if mark["end"] else mark.end()
    return [[row for row in rows if any(cell.text for cell in row)] for rows in tables]


def _paragraphs(lines: list[Line]) -> Rows:
    groups: Rows = [[]]
    for line in lines:
        if not line.text.strip():
            groups.append([])
        elif not (_RULER.fullmatch(line.text) and len(line.text.strip()) > 2):
            groups[-1].append(line)
    return [group for group in groups if len(group) > 1]


def _drawn_rows(lines: list[Line]) -> Rows:
    barred = [line for line in lines if re.search(f"[{_BARS}]", line.text)]
    is_ruled = len(barred) > 1 and barred == lines[-len(barred) :] and len(lines) - len(barred) < 2  # after a title
    if is_ruled and all(line.text.lstrip()[0] in _BARS for line in barred):
        return [_pipe_cells(line) for line in barred]
    bars = [[m.start() for m in re.finditer(f"[{_BARS}]", line.text)] for line in barred]
    if is_ruled and (len({len(row) for row in bars}) == 1 or "│" in barred[0].text):
        return list(map(_between, barred, bars))
    if all("\t" in line.text.strip() for line in lines) and len({line.text.count("\t") for line in lines}) == 1:
        return [_between(line, [m.start() for m in re.finditer("\t", line.text)]) for line in lines]
    rows = [[line.cut(*m.span()) for m in re.finditer(r"\S+(?: \S+)*", line.text)] for line in lines]
    return rows if len({len(row) for row in rows}) == 1 else _by_position(lines, rows)


def _by_position(lines: list[Line], rows: Rows) -> Rows:
    """With blank cells, only the gaps that run down the whole table tell the columns."""
    offsets = [
        [columns(line.text[: cell.column - line.column].expandtabs(4)) for cell in row]
        for line, row in zip(lines, rows, strict=True)
    ]
    spans = sorted(
        (start, start + columns(cell.text))
        for row, own in zip(rows, offsets, strict=True)
        for cell, start in zip(row, own, strict=True)
    )
    edges: list[int] = []
    reach = -1
    for start, stop in spans:
        edges += [start] * (start > reach)
        reach = max(reach, stop)
    if len(edges) < max(map(len, rows)):
        return rows
    return [
        [_cell_between(line, row, own, *bounds) for bounds in pairwise([*edges, reach + 1])]
        for line, row, own in zip(lines, rows, offsets, strict=True)
    ]


def _cell_between(line: Line, row: list[Line], offsets: list[int], left: int, right: int) -> Line:
    own = [cell for cell, offset in zip(row, offsets, strict=True) if left <= offset < right]
    if own:
        return line.cut(own[0].column - line.column, own[-1].column + len(own[-1].text) - line.column)
    is_in_line = left < len(line.text) and columns(line.text.expandtabs(4)) == len(line.text)
    return line.cut(left, left) if is_in_line else line._replace(text="", column=ABSENT)
