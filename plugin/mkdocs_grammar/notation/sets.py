"""Finding hand-written sets, in tables and in lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .chunks import Chunk
from .equations import KINDS, head, opening
from .grids import Grid
from .markup import plain
from .source import Line
from .words import bare, find_word, is_word, meaning_in

_LABELLED = re.compile(r"\s*(?:[-*•]\s+)?(\S{1,40}(?: \S{1,9}){0,6}?)\s*(?::|=|→|->)\s*(\S.*)")


class Column(NamedTuple):
    """One kind of set for many subjects. Any of `subjects` may be the column that names them."""

    kind: str
    header: Line
    values: list[Line]
    subjects: list[list[Line]]


class Statement(NamedTuple):
    place: Line
    #: Plain text, with the name of the set filled in if a heading gave it.
    text: str


@dataclass
class Sets:
    place: Line
    columns: list[Column] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    #: Lines among the statements that seem to give a set, but not in a form that is known.
    strays: list[Line] = field(default_factory=list)

    @property
    def kinds(self) -> set[str]:
        names = (head().search(bare(s.text)) or find_word(s.text, "nullable") for s in self.statements)
        first = {meaning_in(name[0], *KINDS) or "" for name in names if name}
        later = {
            meaning_in(m[1], *KINDS) or ""
            for s in self.statements
            for m in re.finditer(rf"[,;}}\s]\s*{head().pattern}[^=]{{1,40}}=", bare(s.text))
            if not re.search(r"[=∪(-]\s*$", s.text[: m.start(1)])
        }
        return first | later | {column.kind for column in self.columns}


def kind_of_header(text: str) -> str | None:
    text = plain(text)
    return (
        meaning_in(text, *KINDS)
        if len(text) < 40 and "=" not in text and len(re.sub(r"\(.*\)", "", text).split()) < 5
        else None
    )


def _columns(grid: Grid) -> list[Column]:
    top = [cell.text for cell in grid.rows[0]]
    for depth in (2, 1) if len(grid.rows) > 2 and (not all(top[1:]) or len(set(top)) < len(top)) else (1,):
        header, body = grid.rows[depth - 1], grid.rows[depth:]
        kinds = [kind_of_header(cell.text) for cell in header]
        if (
            any(kinds)
            and not all(kinds)
            and not any(
                head().match(bare(plain(row[k].text))) and kinds[k] and k == 0 for row in body for k in range(len(row))
            )
        ):
            break
    else:
        return []
    found: dict[tuple[str, int, str], Column] = {}
    for k, kind in enumerate(kinds):
        if kind:
            last = next((c for c in range(k, -1, -1) if not kinds[c]), kinds.index(None))
            first = next((c + 1 for c in range(last, -1, -1) if kinds[c]), 0)
            subjects = [[row[c] for row in body] for c in range(first, last + 1)]
            # Of columns that differ only in the number of their round, the last is the result.
            key = kind, last, re.sub(r"\d+", "", header[k].text) if re.search(r"\d", header[k].text) else str(k)
            found[key] = Column(kind, header[k], [row[k] for row in body], subjects)
    return list(found.values())


def _from_grid(grid: Grid) -> Sets | None:
    cells = [(cell, plain(cell.text)) for row in grid.rows for cell in row]
    statements = [
        Statement(cell, line) for cell, text in cells for line in text.split("\n") if opening().match(bare(line))
    ]
    if statements and not any(
        kind_of_header(cell.text)
        for cell in grid.rows[0][1:]
        if plain(grid.rows[1][0].text) and not opening().match(bare(plain(grid.rows[1][0].text)))
    ):
        return Sets(grid.place, statements=statements)
    named = [
        Statement(row[k + 1], f"{plain(row[k].text)} = {plain(row[k + 1].text)}")
        for row in grid.rows
        for k in range(0, len(row) - 1, 2)
        if re.fullmatch(rf"{head().pattern}.+[)\]]", bare(plain(row[k].text))) and not kind_of_header(row[k + 1].text)
    ]
    if (
        len(named) >= max(len(grid.rows) - 1, 1)
        and len(grid.rows[0]) % 2 == 0
        and len({s.text.split("=")[0][-4:] for s in named})
        + (len(grid.rows[0]) == 2 and not plain(grid.rows[0][1].text).isupper())
        > 1
    ):
        return Sets(grid.place, statements=named)
    across, down = _columns(grid), _columns(grid.transposed())
    columns = (
        down
        if len(down) > len(across) or (down and across and all(c.header is grid.rows[0][0] for c in across))
        else across
    )
    return Sets(grid.place, columns) if columns else None


def _statements(line: Line, under: str | None) -> list[Statement]:
    text = line.text.strip()
    if opening().match(bare(text)):
        return [Statement(line, text)]
    labelled = _LABELLED.fullmatch(text)
    if not labelled:
        return []
    label, value = labelled.groups()
    if kind_of_header(label) == "nullable" and len(value) < 200:
        return [Statement(line, f"nullable = {value}")]
    if (
        (name := find_word(value, *KINDS)) and name.start() == 0 and re.match(r"\s*[=:]", value[name.end() :])
    ):  # E: FIRST = {…}
        pieces = re.split(r"(?:[,;]\s*|\s+)(?=[^\W\d]{4,}\s*[=:])", value)
        return [Statement(line, re.sub(r"\s*[=:]", lambda _: f"({label}) =", piece, count=1)) for piece in pieces]
    if (
        under
        and len(label.split()) == 1
        and (value[0] in "{[∅" or (len(label) < 16 and "→" not in text and "->" not in text))
    ):
        return [Statement(line, f"{under}({label}) = {value}")]
    return []


def _title(text: str) -> str | None:
    """The kind of set that a heading or label names, if it names just one."""
    kinds = [kind for kind in KINDS if find_word(text, kind)]
    return kinds[0] if len(kinds) == 1 and len(text.split()) <= 4 and not re.search(r"[={(]", text) else None


def find_sets(chunks: Sequence[Chunk]) -> Iterator[Sets]:
    """A run of statements goes on over blank lines, list items and short labels, but not over prose."""
    run: Sets | None = None
    under: str | None = None
    for chunk in chunks:
        found: list[Statement] = []
        strays = []
        rows = _joined(chunk.printed)
        tables = (
            [sets for grid in chunk.grids if (sets := _from_grid(grid))]
            if not any(opening().match(bare(r.text.strip())) for r in rows)
            else []
        )
        for line in rows if not tables else ():
            if statements := _statements(line, under):
                found += statements
            elif title := _title(line.text):
                under = title
            elif head().search(bare(line.text)) and "=" in line.text and (found or run):
                found.append(Statement(line, line.text))
            elif (name := find_word(line.text, *KINDS)) and name.start() < 4 and re.search("[={]", line.text):
                strays.append(line)
        real = any(opening().match(bare(s.text)) or s.text.startswith("nullable =") for s in found)
        is_label = len(rows) == 1 and not real and len(rows[0].text.split()) <= 4
        if run and not real and not strays and not is_label and not (chunk.kind == "item" and found):
            yield run
            run = None
        if not real and not (rows and _title(rows[-1].text)):
            under = None
        yield from tables
        if real or strays or (run and found):
            run = run or Sets(found[0].place if found else strays[0])
            run.statements += found
            run.strays += strays
    if run:
        yield run


def _joined(lines: list[Line]) -> list[Line]:
    """Working that goes on in a line starting with `=`, or in a set that is still open."""
    rows: list[Line] = []
    for line in lines:
        last = rows[-1].text.rstrip() if rows else ""
        is_open = last.endswith(("=", "∪")) or (last.endswith(",") and last.count("{") > last.count("}"))
        if (
            rows
            and len(last) < 2000
            and (line.text.lstrip().startswith(("=", "∪")) or is_open)
            and not opening().match(bare(line.text.strip()))
        ):
            rows[-1] = (line if "{" in line.text else rows[-1]).saying(f"{last} {line.text.strip()}")
        else:
            rows.append(line)
    return rows


def read_truth(text: str) -> bool | None:
    if text in ("ε", "x", "X"):
        return text == "ε" or None
    return True if is_word(text, "yes") else False if not text or is_word(text, "no", "blank") else None
