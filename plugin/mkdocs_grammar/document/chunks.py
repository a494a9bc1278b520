"""The blocks of a page, as they are typed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import compress
from typing import TYPE_CHECKING

from ..report.places import Line
from .caches import cached_property
from .characters import fold
from .forms import Form

if TYPE_CHECKING:
    from .grids import Cells
    from .inline import Stars
    from .passages import Passage


_TWO_STARS = re.compile(r"\*.*\*")
_SIGNS = re.compile(r"[=→⇒>{|]|\\")
_LONGEST_FORM = 30
_LINES_FOR_A_STATEMENT = 10
_STATEMENT = Form(
    "a statement of a program",
    r"\s*(?:(?:def|class|import|assert|elif|return|public|private|static|void|const|let|var|fn|func|#include)\s"
    r"(?!.*(?:→|::=|\||\$))(?!\s*(?:->|:))"
    r"|(?:for|if|while)\b[^→]*(?::|\)\s*\{?)\s*$|self\.|[a-z_][\w.]{2,}\(.*\);\s*$|[a-z_]\w\w+\s*(?:::\s|=\s.*\w\(.*\)))",
    yes=["def first(g):", "for (i = 0; i < n; i++) {", "self.stack.pop()", "node = parse(x)", "first :: a -> b"],
    no=["stmt → if E then S", "| return E ;", "FIRST(A) = {a}", "if E then S"],
    anchored=True,
)


class Cue:
    """What a block must show to be worth reading for some kind of artefact: any of the signs, or a layout.

    Every sign is looked for in every block. `re` does that several times as fast if a pattern starts with one class of
    characters, or each of its choices with a plain character, so signs that start otherwise are forms of their own.
    """

    def __init__(
        self,
        *signs: Form,
        in_tables: bool = False,
        in_fences: bool = False,
        reach: int = 2,
        starts_in_prose: bool = True,
    ) -> None:
        self.signs, self.in_tables, self.in_fences = signs, in_tables, in_fences
        #: One artefact goes on over at most so many blocks without it.
        self.reach = reach
        #: Whether a paragraph before the first sign may hold part of the artefact, such as the name of a state.
        self.starts_in_prose = starts_in_prose

    def among(self, chunks: Iterable[Chunk]) -> set[Chunk]:
        """Those that show it."""
        found, others = set(), []
        for chunk in chunks:
            if (self.in_fences and chunk.kind == "fence") or (self.in_tables and chunk.tables):
                found.add(chunk)
            else:
                others.append(chunk)
        texts = [chunk.text for chunk in others]
        for sign in self.signs:
            found.update(compress(others, sign.find_in_each(texts)))
        return found


@dataclass(eq=False)
class Chunk:
    #: text, item, heading, table, fence, html or comment.
    kind: str
    lines: list[Line]
    #: The line that opens it.
    place: Line
    #: A fence's language, an HTML element's tag, or a list item's number.
    info: str = ""
    #: The block before it, and the heading that it stands under. Comments do not count.
    previous: Chunk | None = field(default=None, kw_only=True, repr=False)
    heading: Chunk | None = field(default=None, kw_only=True, repr=False)
    _passages: dict[Stars | None, Passage] = field(default_factory=dict, kw_only=True, repr=False)

    def read(self, stars: Stars | None = None) -> Passage:
        """What a reader sees of it. A page that checks nothing never comes here, and so starts sooner."""
        if stars not in self._passages:
            from .passages import Passage, Stars

            is_another_reading = stars and "*" in self.text and (stars is Stars.POWER or self._may_have_italics)
            own = stars if stars and is_another_reading else Stars.OPERATOR
            self._passages[stars] = self._passages[own] = self._passages.get(own) or Passage(self, own)
        return self._passages[stars]

    @property
    def _may_have_italics(self) -> bool:
        """Bold is bold whether or not a single asterisk is an operator."""
        single = self.text.replace("**", "")
        may_span_lines = self.kind == "html" or "\\begin" in single
        return single.count("*") > 1 if may_span_lines else _TWO_STARS.search(single) is not None

    def forget(self) -> None:
        """Lets go of its readings."""
        self._passages.clear()

    @cached_property
    def text(self) -> str:
        """As it is typed. That is enough to tell that it cannot hold something, without the work of reading it."""
        return fold("\n".join(line.text for line in self.lines))

    @cached_property
    def tables(self) -> list[Cells]:
        if len(self.lines) < 2 and self.kind != "html" and "\\begin" not in self.text:
            return []
        from .grids import find_cells

        return find_cells(self.kind, self.lines)

    @cached_property
    def is_program(self) -> bool:
        """Whatever its fence is called, since authors also colour their grammars as C."""
        statements = sum(_STATEMENT.at(line.text) is not None for line in self.lines) if self.kind == "fence" else 0
        return statements > 1 and statements * _LINES_FOR_A_STATEMENT >= len(self.lines)

    @cached_property
    def is_short(self) -> bool:
        """A label, or one more member of a list."""
        return len(self.text) < _LONGEST_FORM and self.kind != "heading"

    @cached_property
    def is_prose(self) -> bool:
        return (
            self.kind in ("text", "heading")
            and not _SIGNS.search(self.text)
            and len(self.text) > _LONGEST_FORM * len(self.lines)
        )
