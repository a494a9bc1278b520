"""Finding hand-drawn trees, and reading those that are text: brackets, outlines and nested lists."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from .chunks import Chunk
from .drawings import Drawn, read_dot, read_mermaid, read_svg
from .source import Line, joined_lines, quoted, unreadable
from .symbols import Vocabulary, vocabulary

_SLASHES = re.compile(r"[\s_-]*[/|\\][\s/|\\_-]*")


class Drawing(NamedTuple):
    place: Line
    #: Reads it, and gives all its nodes.
    read: Callable[[], list[Drawn]]


class _Brackets:
    """`[E [T id] + …]`, `(E (T id))` or `E(T(id))`. A bracket that opens no nonterminal is a terminal."""

    def __init__(self, g: Grammar, v: Vocabulary, lines: Sequence[Line]) -> None:
        self.g, self.v = g, v
        text, self.line_at = joined_lines(lines)
        self.opener = next(c for c in text if c in "[(")
        self.closer = "]" if self.opener == "[" else ")"
        signs = re.escape(f",{self.opener}{self.closer}")
        self.tokens = list(re.finditer(rf"""'[^'\s]+'|"[^"\s]+"|[{signs}]|(?:<[^<>]+>|[^\s{signs}])+""", text))
        self.words = [token[0] for token in self.tokens] + ["", ""]
        self.label_first = self.words[0] != self.opener

    def opens(self, k: int) -> str | None:
        """The label of the node that tokens `k` and `k + 1` open, if they do."""
        word, after, then = self.words[k : k + 3]
        if self.label_first:
            touches = after == self.opener and self.tokens[k + 1].start() == self.tokens[k].end()
            return word if touches and self.v.one(word) in self.g.rules else None
        label = after.lstrip("._")
        is_node = self.v.one(label) in self.g.rules or (then == self.closer and self.v.one(label) is not None)
        return label if word == self.opener and (is_node or word not in self.v.symbols) else None

    def separates(self, k: int) -> bool:
        is_terminal = "," in self.v.symbols and (not self.label_first or self.words[k + 1] in (",", self.closer))
        return self.words[k] == "," and not is_terminal

    def read(self) -> list[Drawn]:
        nodes: list[Drawn] = []
        path: list[Drawn | None] = []  # None for an open bracket that is a terminal
        k = 0
        while k < len(self.tokens):
            word, place, label = self.words[k], self.line_at(self.tokens[k].start()), self.opens(k)
            parent = next((node for node in reversed(path) if node), None)
            closes_node = label is None and word == self.closer and bool(path) and path.pop() is not None
            if not closes_node and not self.separates(k):
                if label is None and parent is None:
                    raise unreadable(place, f"{quoted(word)} stands outside the tree's brackets")
                nodes.append(Drawn(word if label is None else label, place))
                if parent:
                    parent.children.append(nodes[-1])
                path += [nodes[-1]] if label is not None else [None] if word == self.opener else []
            k += 1 if label is None else 2
        if unclosed := next((node for node in reversed(path) if node), None):
            raise unreadable(unclosed.place, f"the bracket of {unclosed.label} is never closed")
        return nodes


def _nested(rows: Sequence[Line]) -> list[Drawn]:
    """Each row is a label, and hangs from the last one that starts further left."""
    nodes = [Drawn(row.text, row) for row in rows if row.text]
    path: list[Drawn] = []
    for node in nodes:
        path = [above for above in path if above.place.column < node.place.column]
        if path:
            path[-1].children.append(node)
        path.append(node)
    return nodes


def _outline(lines: Sequence[Line]) -> list[Drawn]:
    margins = (re.match(r"[\s│|]*(?:[├└`+|\\][─-]+\s?)?", line.text) for line in lines)
    return _nested([line.cut(margin.end()) for line, margin in zip(lines, margins, strict=True) if margin])


def _refuse(place: Line) -> list[Drawn]:
    advice = "write it in brackets, as a nested list or in Mermaid, or let %show tree draw it"
    raise unreadable(place, "a tree drawn with slashes cannot be read with certainty", advice)


def _list_at(g: Grammar, chunks: Sequence[Chunk], k: int) -> list[Line]:
    """The items of a nested list whose first is the start symbol alone."""
    root = chunks[k].lines[0] if chunks[k].kind == "item" else None
    if root is None or symbol_of(vocabulary(g), root.text) != g.start or len(root.text) > len(g.start) + 8:
        return []
    below = takewhile(lambda c: c.kind == "item" and c.lines[0].column > root.column, islice(chunks, k + 1, None))
    rows = [chunk.lines[0] for chunk in below]
    return [root, *rows] if rows and symbol_of(vocabulary(g), rows[0].text) is not None else []


def find_trees(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Drawing]:
    v = vocabulary(augmented(g))
    listed: set[Line] = set()
    for k, chunk in enumerate(chunks):
        first = next((line.text.strip() for line in chunk.lines if line.text.strip()), "")
        if chunk.info == "svg" or (chunk.kind == "fence" and first.startswith(("<svg", "<?xml"))):
            yield Drawing(chunk.place, partial(read_svg, chunk.lines))
        elif chunk.info == "mermaid":
            yield Drawing(chunk.place, partial(read_mermaid, chunk.lines))
        elif chunk.is_picture or re.match(r"(?:strict )?digraph\b", first):
            yield Drawing(chunk.place, partial(read_dot, chunk.lines))
        elif chunk.kind == "fence" and any(
            re.match(r"[\s│|]*(?:[├└]─|[`+|\\]-- )\s*\S", line.text) and re.search(r"\w", line.text)
            for line in chunk.lines
        ):
            yield Drawing(chunk.place, partial(_outline, chunk.lines))
        elif (
            chunk.kind == "fence"
            and v.one(first) in g.rules
            and any(map(_SLASHES.fullmatch, (x.text for x in chunk.lines)))
        ):
            yield Drawing(chunk.place, partial(_refuse, chunk.place))
        elif chunk.place not in listed and (rows := _list_at(g, chunks, k)):
            listed.update(rows)
            yield Drawing(chunk.place, partial(_nested, rows))
        elif lines := [x.saying(re.sub(r"\\Tree|\\(?:begin|end)\{forest\}", "", x.text)) for x in chunk.printed]:
            start = re.match(
                r"\s*(?:[\[(][._]?\s*([^\s\[(]+)[\s\[(]|([^\s\[(]+)[\[(])", " ".join(x.text for x in lines[:3])
            )
            if (
                start
                and v.one(start[1] or start[2]) in g.rules
                and lines[-1].text.rstrip()[-1:] in "])"
                and not re.search("→|->|⇒|=>", lines[0].text)
            ):
                yield Drawing(lines[0], _Brackets(g, v, lines).read)


def symbol_of(v: Vocabulary, label: str) -> str | None:
    """The symbol of a node, whose label may also carry a number or a value."""
    text = v.plain(label.replace("\\n", "\n"))
    bare = re.sub(r"^\(?\d+[.):]\s*|\s*[(\[]#?\d+[)\]]$|\s+#?\d+$|^\d+\s+|^[①-⑳]|[①-⑳]$", "", text).strip()
    candidates = (
        label.strip(),
        text,
        bare,
        *text.split("\n"),
        re.sub(r"_?[\d₀-₉]+$", "", text),
        re.split(r"\s*[:(=]", text)[0],
    )
    return next((name for c in candidates if c and (name := v.one(c)) is not None), None)
