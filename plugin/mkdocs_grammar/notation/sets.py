"""Finding hand-written sets, in tables and in lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from .chunks import Chunk
from .equations import KINDS, head, opening
from .grids import Grid
from .markup import plain
from .set_tables import Column, kind_of_header, read_columns
from .source import Line
from .words import bare, find_word, is_word, meaning_in

_LABELLED = re.compile(r"\s*(?:[-*•]\s+)?(\S{1,40}(?: \S{1,9}){0,6}?)\s*(?::|=|→|->)\s*(\S.*)")
_IN_WORDS = re.compile(r"\s*(?:[^\W\d]+ ){4}[^{]*$")
NULLABLE_LIST = "nullable ="


class Statement(NamedTuple):
    place: Line
    #: Plain text, with the name of the set filled in if a heading gave it.
    text: str

    @property
    def opens(self) -> bool:
        """Whether it starts with the set, and is no sentence that mentions one."""
        return self.text.startswith(NULLABLE_LIST) or _opens(self.text)

    def names(self) -> list[tuple[str, str]]:
        """The kind and the argument of each set that it gives a value."""
        if self.text.startswith(NULLABLE_LIST):
            return [("nullable", "")]
        given = re.finditer(rf"{head().pattern}([^=]{{1,200}}?)[)\]]\s*(?:[=:→⇒]|->|is\b)", bare(self.text))
        found = [m for m in given if not re.search(r"[∪(-]\s*$", self.text[: m.start()])]
        return [(meaning_in(m[1], *KINDS) or "", self.text[m.start(2) : m.end(2)].strip()) for m in found]


@dataclass
class Sets:
    place: Line
    columns: list[Column] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    #: Lines among the statements that seem to give a set, but not in a form that is known.
    strays: list[Line] = field(default_factory=list)
    #: The rows of a table of rounds, each a set as far as it is known by then. They are no result.
    rounds: list[Statement] = field(default_factory=list)

    @cached_property
    def names(self) -> set[tuple[str, str]]:
        """Of a chain only those of its first kind, since `FOLLOW(A) = FIRST(B) = …` gives no FIRST set."""
        found = set()
        for statement in self.statements:
            own = statement.names()
            found.update(own if re.search(r"\}[,;\s]+\w", statement.text) else [n for n in own if n[0] == own[0][0]])
        return found

    @property
    def kinds(self) -> set[str]:
        return {kind for kind, _ in self.names} | {column.kind for column in self.columns}

    @property
    def in_prose(self) -> bool:
        return not (self.columns or self.strays or any(statement.opens for statement in self.statements))


def _opens(text: str) -> bool:
    """Not a definition in words, such as "FOLLOW(A): the terminals that can follow A"."""
    found = opening().match(bare(text := text.strip()))
    return found is not None and (found[0].endswith("=") or not _IN_WORDS.match(text, found.end()))


def _is_named_set(text: str) -> bool:
    return re.fullmatch(rf"{head().pattern}.+[)\]]", bare(text)) is not None


def _rounds(grid: Grid, texts: list[list[str]]) -> list[Statement]:
    """The rows of a table like | Round | Set | Now |, which may have more columns."""
    if not is_word(texts[0][0], "round"):
        return []
    columns = list(zip(*texts[1:], strict=True))
    name = next((c for c, column in enumerate(columns) if all(map(_is_named_set, column))), None)
    values = [c for c, column in enumerate(columns) if all(re.fullmatch(r"\{.*\}|∅", text) for text in column)]
    rows = zip(grid.rows[1:], texts[1:], strict=True)
    return [Statement(row[c], f"{own[name]} = {own[c]}") for row, own in rows for c in values if name is not None]


def _from_grid(grid: Grid) -> Sets | None:
    texts = [[plain(cell.text) for cell in row] for row in grid.rows]
    if rounds := _rounds(grid, texts):
        return Sets(grid.place, rounds=rounds)
    pairs = [pair for row, own in zip(grid.rows, texts, strict=True) for pair in zip(row, own, strict=True)]
    whole = [Statement(cell, line) for cell, text in pairs for line in text.split("\n") if _opens(line)]
    headed = any(map(kind_of_header, texts[0][1:])) and texts[1][0] and not _opens(texts[1][0])
    if whole and not headed:
        return Sets(grid.place, statements=whole)
    # | FIRST(A) | {a} |, as against | FIRST(X) | {a} | {b} | under a header of nonterminals
    named = [
        Statement(row[k + 1], f"{own[k]} = {own[k + 1]}")
        for row, own in zip(grid.rows, texts, strict=True)
        for k in range(0, len(row) - 1, 2)
        if _is_named_set(own[k]) and not kind_of_header(own[k + 1])
    ]
    varied = len({name for s in named for _, name in s.names()}) > 1 or (
        len(texts[0]) == 2 and not texts[0][1].isupper()
    )
    if len(named) >= len(texts) - 1 and len(texts[0]) % 2 == 0 and varied:
        return Sets(grid.place, statements=named)
    columns = read_columns(grid)
    return Sets(grid.place, columns) if columns else None


def _statements(line: Line, under: str | None) -> list[Statement]:
    """`under` is the kind of set that a heading above has named."""
    text = line.text.strip()
    if _opens(text):
        return [Statement(line, text)]
    if not (labelled := _LABELLED.fullmatch(text)):
        return []
    label, value = labelled.groups()
    if kind_of_header(label) == "nullable" and len(value) < 200:
        return [Statement(line, f"{NULLABLE_LIST} {value}")]
    name = find_word(value, *KINDS)
    if name and name.start() == 0 and re.match(r"\s*[=:]", value[name.end() :]):  # E: FIRST = {…}, FOLLOW = {…}
        pieces = re.split(r"(?:[,;]\s*|\s+)(?=[^\W\d]{4,}\s*[=:])", value)
        return [Statement(line, re.sub(r"\s*[=:]", lambda _: f"({label}) =", piece, count=1)) for piece in pieces]
    is_set = value[0] in "{[∅" or (len(label) < 16 and not re.search("→|->", text) and not _IN_WORDS.match(value))
    return [Statement(line, f"{under}({label}) = {value}")] if under and " " not in label and is_set else []


def _title(text: str) -> str | None:
    """The kind of set that a heading or label names, if it names just one."""
    if len(text.split()) > 4 or re.search(r"[={(]", text):
        return None
    kinds = [kind for kind in KINDS if find_word(text, kind)]
    return kinds[0] if len(kinds) == 1 else None


def _joined(lines: list[Line]) -> list[Line]:
    """Working goes on in a line that starts with `=`, and a set that is still open in the next."""
    rows: list[Line] = []
    for line in lines:
        last = rows[-1].text.rstrip() if rows else ""
        is_open = last.endswith(("=", "∪")) or (last.endswith(",") and last.count("{") > last.count("}"))
        goes_on = is_open or line.text.lstrip().startswith(("=", "∪"))
        if goes_on and 0 < len(last) < 2000 and not _opens(line.text):
            rows[-1] = (line if "{" in line.text else rows[-1]).saying(f"{last} {line.text.strip()}")
        else:
            rows.append(line)
    return rows


def _from_lines(lines: list[Line], under: str | None) -> tuple[Sets | None, str | None]:
    statements, strays = [], []
    for line in lines:
        if found := _statements(line, under):
            statements += found
        elif title := _title(line.text):
            under = title
        elif "=" in line.text and head().search(bare(line.text)):
            statements.append(Statement(line, line.text))
        elif (name := find_word(line.text[:40], *KINDS)) and name.start() < 4 and re.search("[={]", line.text):
            strays.append(line)
    sets = (
        Sets(statements[0].place if statements else strays[0], [], statements, strays) if statements or strays else None
    )
    return sets, under if (sets and not sets.in_prose) or (lines and _title(lines[-1].text)) else None


def find_sets(chunks: Sequence[Chunk]) -> Iterator[Sets]:
    """A run of statements goes on over blank lines, list items and short labels, but not over prose."""
    run: Sets | None = None
    under: str | None = None
    for chunk in chunks:
        lines = _joined(chunk.printed)
        tables = [] if any(_opens(line.text) for line in lines) else list(filter(None, map(_from_grid, chunk.grids)))
        found, under = _from_lines([] if tables else lines, under)
        is_label = not found and len(lines) == 1 and len(lines[0].text.split()) <= 4
        if run and found and not run.in_prose and (chunk.kind == "item" or not found.in_prose):
            run.statements += found.statements
            run.strays += found.strays
        elif not is_label:
            yield from [run] if run else []
            run = found
        yield from tables
    yield from [run] if run else []


def read_truth(text: str) -> bool | None:
    if text == "ε" or is_word(text, "yes"):
        return True
    return False if not text or is_word(text, "no", "blank") else None
