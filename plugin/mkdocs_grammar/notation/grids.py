"""Tables as rows of cells: pipe tables, HTML, LaTeX arrays, and columns lined up in a fence."""

import re
from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

from .source import Line

#: The column of a cell that has no place in the file.
ABSENT = -1
#: The column of the first cell that a short row of a pipe table leaves out. The next has BEYOND - 1, and so on.
BEYOND = -2
_RULE = re.compile(r"[\s|:+=─-╿-]*[-=─═━][\s|:+=─-╿-]*")
_PIPE = re.compile(r"\\.|(?<!`)(`+)(?!`).{1,400}?(?<!`)\1(?!`)|(?P<bar>[|│┃║])")
_TAG = re.compile(r"<(/?)(tr|td|th|table|thead|tbody|tfoot)\b([^<>]*)>", re.I)


class Grid(NamedTuple):
    """Rows of equal length. A cell that spans several is the same object in each."""

    rows: list[list[Line]]
    place: Line

    def transposed(self) -> "Grid":
        return Grid([list(column) for column in zip(*self.rows, strict=True)], self.place)


def absent(beside: Line) -> Line:
    """A blank cell that has no place in the file."""
    return beside._replace(text="", column=ABSENT)


def _between(line: Line, separators: list[int]) -> list[Line]:
    return [line.cut(a + 1, b) for a, b in pairwise([-1, *separators, len(line.text)])]


def is_delimiter(text: str) -> bool:
    return "|" in text and "-" in text and not text.strip("|:- \t")


def read_grids(kind: str, lines: list[Line]) -> list[Grid]:
    if kind == "table":
        found = [[_pipe_cells(line) for k, line in enumerate(lines) if k != 1]]
    elif kind == "html":
        found = [_html_rows(lines)]
    elif any(re.search(r"\\begin\{(array|tabular)", line.text) for line in lines):
        found = [_array_rows(lines)]
    elif kind == "fence":
        found = [_fenced_rows(group) for group in _paragraphs(lines)]
    else:
        barred = len(lines) > 1 and all(
            line.text.lstrip().startswith("|") and line.text.rstrip().endswith("|") for line in lines
        )
        found = [[_pipe_cells(line) for line in lines]] if barred else []
    grids = []
    for rows in found:
        width = max(map(len, rows), default=0)
        if width > 1 and len(rows) > 1 and width * len(rows) < 5_000_000:
            padded = [
                row
                + [
                    row[-1]._replace(text="", column=BEYOND - k if kind == "table" else ABSENT)
                    for k in range(width - len(row))
                ]
                for row in rows
                if row
            ]
            grids.append(Grid(padded, padded[0][0]))
    return grids


def _pipe_cells(line: Line) -> list[Line]:
    cells = _between(line, [m.start() for m in _PIPE.finditer(line.text) if m["bar"]])
    return cells[not cells[0].text : len(cells) - (not cells[-1].text and len(cells) > 2)]


def _html_rows(lines: list[Line]) -> list[list[Line]]:
    text = "\n".join(line.text for line in lines)
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
    rows: list[dict[int, Line]] = []
    current = -1
    tags = list(_TAG.finditer(text))
    for tag, after in zip(tags, [*(t.start() for t in tags[1:]), len(text)], strict=False):
        if tag[1] or tag[2].lower() not in ("tr", "td", "th"):
            continue
        if tag[2].lower() == "tr" or current < 0:
            current += 1
        if tag[2].lower() == "tr":
            continue
        content = text[tag.end() : after]
        start = tag.end() + (len(content) - len(content.lstrip()) if content.strip() else 0)
        k = bisect_right(starts, start) - 1
        cell = lines[k]._replace(
            text=re.sub(r"\s*\n\s*", " ", content.strip()), column=lines[k].column + start - starts[k]
        )
        across, down = (
            max(1, int(m[1])) if (m := re.search(rf"{name}\W{{1,4}}(\d{{1,3}})", tag[3], re.I)) else 1
            for name in ("colspan", "rowspan")
        )
        rows += [{} for _ in range(current + down - len(rows))]
        column = next(c for c in range(len(rows[current]) + 1) if c not in rows[current])
        for row in rows[current : current + down]:
            row |= dict.fromkeys(range(column, column + across), cell)
    return [[row.get(c) or absent(row[max(row)]) for c in range(max(row) + 1)] for row in rows[: current + 1] if row]


def _array_rows(lines: list[Line]) -> list[list[Line]]:
    """Each cell gets delimiters of its own, so that it reads as math."""
    rows: list[list[Line]] = [[]]
    content, place = "", None
    inside = False
    for line in lines:
        for piece in re.finditer(
            r"\\begin\{(?:array|tabular)\}\s*\{[^{}]*\}|\\end\{(?:array|tabular)\}|\\hline|\\\\|\\.|.", line.text
        ):
            token = piece[0]
            if token.startswith("\\begin"):
                inside = True
            elif inside and (token in ("&", "\\\\") or token.startswith("\\end")):
                span = re.fullmatch(r"\s*\\multicolumn\{(\d\d?)\}\{[^{}]*\}\{(.*)\}\s*", content)
                text = re.sub(r"(?<!\\)\$", "", span[2] if span else content).strip()
                cell = (place or line.cut(piece.start(), piece.start())).saying(text and rf"\({text}\)")
                rows[-1] += [cell] * (int(span[1]) if span else 1)
                rows += [[]] if token != "&" else []
                content, place, inside = "", None, not token.startswith("\\end")
            elif inside and token != "\\hline":
                content += token
                place = place or (line.cut(piece.start()) if token.strip() else None)
    return [row for row in rows if any(cell.text for cell in row)]


def _paragraphs(lines: list[Line]) -> list[list[Line]]:
    groups: list[list[Line]] = [[]]
    for line in lines:
        if not line.text.strip():
            groups.append([])
        elif not (_RULE.fullmatch(line.text) and len(line.text.strip()) > 2):
            groups[-1].append(line)
    return [group for group in groups if len(group) > 1]


def _fenced_rows(lines: list[Line]) -> list[list[Line]]:
    barred = [line for line in lines if re.search("[|│┃║]", line.text)]
    if len(barred) > 1 and lines[-len(barred) :] == barred and len(lines) - len(barred) < 2:
        if all(line.text.lstrip()[0] in "|│┃║" for line in barred):
            return [_pipe_cells(line) for line in barred]
        bars = [[m.start() for m in re.finditer("[|│┃║]", line.text)] for line in barred]
        if len({len(row) for row in bars}) == 1 or barred[0].text.count("│"):
            return list(map(_between, barred, bars))
    if all("\t" in line.text.strip() for line in lines) and len({line.text.count("\t") for line in lines}) == 1:
        return [_between(line, [m.start() for m in re.finditer("\t", line.text)]) for line in lines]
    rows = [[line.cut(*m.span()) for m in re.finditer(r"\S+(?: \S+)*", line.text)] for line in lines]
    return rows if len({len(row) for row in rows}) == 1 else _by_position(lines, rows)


def _by_position(lines: list[Line], rows: list[list[Line]]) -> list[list[Line]]:
    """With blank cells, only the gaps that run down the whole table tell the columns."""
    spans = sorted(
        (cell.column - line.column, len(cell.text)) for line, row in zip(lines, rows, strict=True) for cell in row
    )
    edges: list[int] = []
    reach = -1
    for start, size in spans:
        if start > reach:
            edges.append(start)
        reach = max(reach, start + size)
    if len(edges) < max(map(len, rows)):
        return rows
    return [
        [line.cut(a, b) if a < len(line.text) else absent(line) for a, b in pairwise([*edges, reach])] for line in lines
    ]
