"""The block structure of a page, loose enough to agree with both Python-Markdown and CommonMark."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..report.places import Line
from .chunks import Chunk
from .containers import Extensions, HostContainers
from .directives import opens_a_block

_QUOTE = re.compile(r"[ \t]*> ?")
_MARKER = re.compile(r"[ \t]*(?:[-*+]|\d{1,9}[.)]|:(?= {3}|\t)|\[\^[^\]]+\]:)(?:[ \t]{1,4}(?![ \t])|[ \t]|$)")
_INDENTING = re.compile(r"""\s*(?:(?:!!!|\?\?\?\+?) ?[\w"-]|===[+!]{0,2} +["'])""")
_FENCE = re.compile(r"[ \t]*(`{3,}(?=[^`]*$)|~{3,})[ \t]*(.*)")
_LANGUAGE = re.compile(r"(?:\{\s*(?:[^\s{}.][^\s{}]*\s+)*?(?=\.)|\{\s*)?\.?([\w+-]*)")
_MAY_QUOTE_BLOCKS = ("markdown", "md", "grammar")
_HEADING = re.compile(r"\s*(?:#{1,6}\s+|#{2,6})(.*?)[\s#]*$")
_ELEMENT = re.compile(
    r"(?:\s*<(?:div|center|figure|p|span)\b[^<>]*>)*\s*<(table|svg|pre|script|style|textarea)(?=[\s>]|$)", re.I
)
_TABLE_AFTER_WORDS = re.compile(r"<table\b[^<>]*>\s*$")
_MERMAID = re.compile(r"""\s*<(div|pre)\b[^<>]*class=["']?mermaid\b[^<>]*>""", re.I)
_COMMENT = re.compile(r"\\.|(?<!`)(`+)(?!`).{1,2000}?(?<!`)\1(?!`)|(?P<open><!--)")
_MAY_DIRECT = re.compile("gram|%|check|assert|show", re.I)
#: What a fence, an element, a title or a heading starts with.
_OPENERS = "`~<!?=#"
_DEEPEST = 40
_MOST_COMMENTS = 50


class Extent(NamedTuple):
    """From a column of one line to a column of another, both as indexes into the lines that were scanned."""

    first: int
    start: int
    last: int
    stop: int
    #: What goes before a line to keep it in the same quote, list or admonition.
    margin: str
    #: In a list, a blank line would make a tight list loose.
    in_list: bool = False
    #: The title line of an admonition or a tab takes nothing more, so what replaces this goes below it.
    in_title: bool = False


@dataclass(eq=False)
class Fence(Chunk):
    extent: Extent = Extent(0, 0, 0, 0, "")  # noqa: RUF009 (immutable)
    header: str = ""
    closed: bool = True


@dataclass(eq=False)
class Comment(Chunk):
    extent: Extent = Extent(0, 0, 0, 0, "")  # noqa: RUF009 (immutable)
    closed: bool = True


class _Container(NamedTuple):
    #: The indent of its content, or 0 for a quote.
    width: int
    #: How much further Python-Markdown, which counts in fours, lets the content be indented.
    slack: int = 0
    is_item: bool = False


def _indent(text: str, at: int) -> int:
    rest = text[at:] if at else text
    space = rest[: len(rest) - len(rest.lstrip(" \t\u00a0"))]
    return len(space) if "\t" not in space else len((text[:at] + space).expandtabs(4)) - len(text[:at].expandtabs(4))


def is_delimiter(text: str) -> bool:
    return "|" in text and "-" in text and not text.strip("|:- \t")


def _has_marks_like(marks: str, line: str) -> bool:
    """Whether a line opens another fence of this length, or has this one's end glued to its text."""
    before, _, after = line.partition(marks)
    return marks[0] not in before + after and not (before and after)


def _only_remarks(rest: str) -> bool:
    """Whether the rest of a line neither holds a directive nor leaves a comment open, in which one may follow."""
    return not _MAY_DIRECT.search(rest) and "<!--" not in rest.rpartition("-->")[2]


class _Scanner:
    def __init__(self, lines: Sequence[Line], extensions: Extensions) -> None:
        self.lines = lines
        self.host = HostContainers(extensions)
        self.open: list[_Container] = []
        self.chunks: list[Chunk] = []
        self.paragraph: Chunk | None = None
        self._endless: set[str] = set()
        #: The marks of fences that nothing below closes, each with the depth at which that is so.
        self._unclosed: set[tuple[str, int]] = set()
        #: Before this line, a comment that opens within a sentence is known to be none.
        self._stray_until = 0
        #: Before this line, a table is known to have a block in it, and so only to lay the page out.
        self._layout_until = 0

    def inside(self, text: str) -> tuple[int, int]:
        """How many of the open containers a line stays in, and where its content starts."""
        at = 0
        for depth, container in enumerate(self.open):
            if not container.width:
                if not (quote := _QUOTE.match(text, at)):
                    return depth, at
                at = quote.end()
            elif text[at:].strip():
                if _indent(text, at) < container.width:
                    return depth, at
                taken = 0
                while taken < container.width and text[at] in " \t\u00a0":
                    if text[at] == "\t" and taken + 4 > container.width + container.slack:
                        break
                    taken, at = taken + (4 if text[at] == "\t" else 1), at + 1
        return len(self.open), at

    def content(self, k: int, at: int) -> Line:
        line = self.lines[k]
        return Line(line.text[at:], line.number, line.file, line.column + at, line.raw) if at else line

    def scan(self) -> list[Chunk]:
        k = 0
        while k < len(self.lines):
            k = self.step(k) + 1
        return self.chunks

    def step(self, k: int) -> int:
        """Take the construct that starts on line `k`, and give its last line."""
        text = self.lines[k].text
        depth, at = self.inside(text) if self.open else (0, 0)
        if depth < len(self.open):
            rest = text[at:]
            starts = _FENCE.match(rest) or _MARKER.match(rest) or _QUOTE.match(rest) or _INDENTING.match(rest)
            interrupters = "#<" if self.paragraph and self.paragraph.kind == "table" else "#<|"
            if self.paragraph and rest.strip() and not starts and rest.lstrip()[0] not in interrupters:
                return self.text(k, at, "text")
            del self.open[depth:]
            self.paragraph = None
        kind = "text"
        while text[at:].strip() and len(self.open) < _DEEPEST:
            indent = _indent(text, at)
            if not self.paragraph and indent >= 4 + (self.open[-1].slack if self.open else 0):
                if not (width := self.host.entered_by(text[at:], indent)):
                    return self.indented(k, at)
                self.open.append(_Container(width))
                at = max(at, self.inside(text)[1])
            elif quote := _QUOTE.match(text, at):
                self.open.append(_Container(0))
                at = quote.end()
            elif (marker := _MARKER.match(text, at)) and not self.in_formula() and not self.in_table(text[at:]):
                size = min(4, len(marker[0].lstrip().expandtabs(4)) + (marker.end() == len(text)))
                self.open.append(_Container(indent + size, 4 - size, True))
                at, kind = marker.end(), "item"
                if number := re.search(r"\d+[.)]", marker[0]):
                    kind = f"item {number[0]}"
            else:
                break
            self.paragraph = None
        rest = text[at:]
        if not rest.strip():
            self.paragraph = self.paragraph if self.in_formula() else None
            return k
        self.host.see(rest, _indent(text, at), not self.paragraph, not self.open)
        if rest.lstrip()[0] not in _OPENERS and "<table" not in rest:
            return self.text(k, at, kind)
        elif fence := _FENCE.match(text, at):
            return self.fence(k, at, fence)
        elif mermaid := _MERMAID.match(text, at):
            return self.mermaid(k, at, mermaid)
        elif element := _ELEMENT.match(rest):
            return self.element(k, at, element[1].lower())
        elif (table := _TABLE_AFTER_WORDS.search(rest)) and "<!--" not in rest:
            self.words(self.content(k, at).cut(0, table.start()), kind)
            return self.element(k, at + table.start(), "table")
        elif _INDENTING.match(rest):
            return self.title(k, at)
        elif (heading := _HEADING.match(rest)) and "<!--" not in rest:
            self.add(Chunk("heading", [self.content(k, at).cut(*heading.span(1))], self.content(k, at)))
        else:
            return self.text(k, at, kind)
        return k

    def title(self, k: int, at: int) -> int:
        text, line = self.lines[k].text, self.content(k, at)
        self.open.append(_Container(_indent(text, at) + 4))
        comment = self._comment_in(text, at) if opens_a_block(text) else None
        self.add(Chunk("heading", [line.cut(0, comment.start() - at) if comment else line], line))
        count = len(self.chunks)
        last = self.text(k, comment.start(), "text") if comment else k
        margin = re.sub(r"[^>\s]", " ", text[: len(text) - len(text[at:].lstrip())]) + " " * 4
        for own in (own for own in self.chunks[count:] if isinstance(own, Comment)):
            own.extent = own.extent._replace(margin=margin, in_title=True)
        self.paragraph = None
        return last

    def in_formula(self) -> bool:
        lines = self.paragraph.lines if self.paragraph else []
        return (
            0 < len(lines) < 80
            and lines[0].text.strip() in ("$$", "\\[")
            and not any("$$" in x.text or "\\]" in x.text for x in lines[1:])
        )

    def in_table(self, text: str) -> bool:
        return self.paragraph is not None and "|" in text and (self.paragraph.kind == "table" or is_delimiter(text))

    def add(self, chunk: Chunk) -> None:
        self.chunks.append(chunk)
        self.paragraph = None

    def indented(self, k: int, at: int) -> int:
        line, last = self.content(k, at), self.chunks[-1] if self.chunks else None
        if last and last.info == "indented" and last.lines[-1].number == line.number - 1:
            last.lines.append(line)
        else:
            self.add(Chunk("fence", [line], line, "indented"))
        return k

    def extent(self, k: int, start: int, last: int, stop: int) -> Extent:
        margin = re.sub(r"[^>\s]", " ", self.lines[k].text[:start])
        return Extent(k, start, last, stop, margin, bool(self.open) and self.open[-1].is_item)

    def fence(self, k: int, at: int, opener: re.Match[str]) -> int:
        """One that was left open by mistake hides no block: it ends before the first."""
        indent, marks = _indent(self.lines[k].text, at), opener[1]
        body: list[Line] = []
        language = named[1].lower() if (named := _LANGUAGE.match(opener[2])) else ""
        closed, is_left_open, first_block = False, (marks, len(self.open)) in self._unclosed, None
        for j in range(k + 1, len(self.lines)):
            text = self.lines[j].text
            depth, start = self.inside(text) if self.open else (0, 0)
            if depth < len(self.open):
                break
            mark = text[start:].strip()
            has_marks = marks in mark and _indent(text, start) < indent + 4
            if closed := has_marks and not mark.strip(marks[0]):
                break
            if language not in _MAY_QUOTE_BLOCKS:
                is_left_open |= has_marks and _has_marks_like(marks, mark)
                first_block = len(body) if first_block is None and opens_a_block(mark) else first_block
                if is_left_open and first_block is not None:
                    break
            space = indent and min(indent, len(text[start:]) - len(text[start:].lstrip(" ")))
            body.append(self.content(j, start + space))
        else:
            self._unclosed.add((marks, len(self.open)))
        body = body if closed else body[:first_block]
        last = k + len(body) + closed
        extent = self.extent(k, opener.start(1), last, len(self.lines[last].text))
        self.add(Fence("fence", body, self.content(k, at), language, extent, opener[2].strip(), closed))
        return last

    def until(self, k: int, at: int, closer: str) -> list[Line] | None:
        """The lines from a place up to the one that holds `closer`."""
        found = []
        for j in range(k, len(self.lines)) if closer not in self._endless else ():
            found.append(self.content(j, at if j == k else self.inside(self.lines[j].text)[1]))
            if closer in found[-1].text.lower():
                return found
        self._endless.add(closer)
        return None

    def mermaid(self, k: int, at: int, opener: re.Match[str]) -> int:
        closer = f"</{opener[1].lower()}>"
        lines = self.until(k, opener.end(), closer)
        if lines is None:
            return self.text(k, at, "text")
        lines[-1] = lines[-1].cut(0, lines[-1].text.lower().index(closer))
        self.add(Chunk("fence", lines, self.content(k, at), "mermaid"))
        return k + len(lines) - 1

    def element(self, k: int, at: int, tag: str) -> int:
        lines = self.until(k, at, f"</{tag}>") if tag != "table" or k >= self._layout_until else None
        if lines is None:
            return self.text(k, at, "text")
        if tag == "pre":
            self.add(
                Chunk("fence", [x.saying(re.sub(r"</?(?:pre|code)\b[^<>]*>", "", x.text)) for x in lines], lines[0])
            )
        elif tag in ("table", "svg"):
            end = lines[-1].text.lower().index(f"</{tag}>") + len(f"</{tag}>")
            blocks = [j for j, line in enumerate((*lines[:-1], lines[-1].cut(0, end))) if opens_a_block(line.text)]
            if blocks:
                self._layout_until = k + blocks[-1]
                return self.text(k, at, "text")
            is_followed = opens_a_block(lines[-1].text[end:])
            self.add(Chunk("html", [*lines[:-1], lines[-1].cut(0, end)] if is_followed else lines, lines[0], tag))
            self.host.see(f"</{tag}>", 0, True, False)
            if is_followed:
                last = k + len(lines) - 1
                return self.text(last, lines[-1].column - self.lines[last].column + end, "text")
        return k + len(lines) - 1

    def text(self, k: int, at: int, kind: str) -> int:
        """Running text, with the comments in it as chunks of their own."""
        count = 0
        while opener := self._comment_in(self.lines[k].text, at):
            before = self.content(k, at).cut(0, opener.start() - at)
            if before.text and self._is_stray(k, opener.end()):
                break
            count += 1
            # Past this many in one line, the rest counts as one unclosed comment, which no directive survives.
            lines = self.until(k, opener.end(), "-->") if count <= _MOST_COMMENTS else None
            if before.text and lines and len(lines) == 1 and _only_remarks(lines[0].text):
                break  # an ordinary remark inside a line, which prints nothing
            self.words(before, kind)
            body = lines or [self.content(k, opener.end())]
            last = k + len(body) - 1
            size = body[-1].text.find("-->") if lines else len(body[-1].text)
            at = body[-1].column - self.lines[last].column + size + (len("-->") if lines else 0)
            body[-1] = body[-1].cut(0, size)
            extent = self.extent(k, opener.start(), last, at)
            self.add(Comment("comment", body, self.content(k, opener.start()), "", extent, lines is not None))
            k, count = last, count if last == k else 0
            rest = self.lines[k].text[at:]
            if (element := _ELEMENT.match(rest)) and element[1].lower() == "table" and not opens_a_block(rest):
                return self.element(k, at, "table")
        self.words(self.content(k, at), kind)
        return k

    def _is_stray(self, k: int, at: int) -> bool:
        """A comment that opens within a sentence ends with its paragraph, so it hides no block further down."""
        if "-->" in self.lines[k].text[at:] or k < self._stray_until:
            return "-->" not in self.lines[k].text[at:]
        lines = self.until(k, at, "-->") or []
        last_block = max((j for j, line in enumerate(lines) if opens_a_block(line.text)), default=0)
        self._stray_until = k + max((j for j in range(1, last_block) if not lines[j].text.strip()), default=0)
        return k < self._stray_until

    def _comment_in(self, text: str, at: int) -> re.Match[str] | None:
        return next((m for m in _COMMENT.finditer(text, at) if m["open"]), None) if "<!--" in text else None

    def words(self, line: Line, kind: str) -> None:
        if not line.text.strip():
            return
        current = self.paragraph
        if current and current.kind == "table" and "|" not in line.text:
            current = None
        if current and current.kind != "table" and is_delimiter(line.text) and "|" in current.lines[-1].text:
            header = current.lines.pop()
            if not current.lines:
                self.chunks.pop()
            current = Chunk("table", [header], header)
            self.chunks.append(current)
        if current is None:
            kind, _, number = kind.partition(" ")
            current = Chunk(kind, [], line, number)
            self.chunks.append(current)
        current.lines.append(line)
        self.paragraph = current


def scan(lines: Sequence[Line], extensions: Extensions = Extensions()) -> list[Chunk]:  # noqa: B008 (immutable)
    chunks = _Scanner(lines, extensions).scan()
    previous = heading = None
    for chunk in (chunk for chunk in chunks if chunk.kind != "comment"):
        chunk.previous, chunk.heading = previous, heading
        previous, heading = chunk, chunk if chunk.kind == "heading" else heading
    return chunks
