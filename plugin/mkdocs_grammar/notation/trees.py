"""Hand-drawn trees: Mermaid, DOT, SVG from Graphviz, brackets, and indented outlines."""

from __future__ import annotations

import html
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from .chunks import Chunk
from .source import Line, quoted, unreadable
from .symbols import Vocabulary, vocabulary


@dataclass(eq=False)
class Drawn:
    label: str
    place: Line
    children: list[Drawn] = field(default_factory=list)
    #: The line of the edge from its parent, which says more than the line that declares it.
    edge: Line | None = None


class Drawing(NamedTuple):
    place: Line
    #: Reads it, and gives all its nodes.
    read: Callable[[], list[Drawn]]


class _Graph:
    def __init__(self) -> None:
        self.nodes: dict[str, Drawn] = {}
        self.edges: list[tuple[Drawn, Drawn, Line]] = []

    def node(self, name: str, place: Line, label: str | None = None) -> Drawn:
        node = self.nodes.setdefault(name, Drawn(name, place))
        node.label = node.label if label is None else label
        return node

    def link(self, parents: list[Drawn], children: list[Drawn], place: Line) -> None:
        for parent in parents:
            parent.children += children
            for child in children:
                child.edge = place
            self.edges += [(parent, child, place) for child in children]

    def upright(self) -> list[Drawn]:
        """The nodes. A tree that is built bottom-up often has its arrows pointing to the parents."""
        nodes = list(self.nodes.values())
        if all(len(node.children) < 2 for node in nodes) and len({child for _, child, _ in self.edges}) < len(
            self.edges
        ):
            for node in nodes:
                node.children, node.edge = [], None
            for child, parent, place in list(self.edges):
                self.link([parent], [child], place)
        return nodes


def _whole(lines: Sequence[Line]) -> tuple[str, Callable[[int], Line]]:
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
    return "\n".join(line.text for line in lines), lambda at: lines[min(len(lines), bisect_right(starts, at)) - 1]


_SHAPES = [
    ("(((", ")))"),
    ("((", "))"),
    ("([", "])"),
    ("[[", "]]"),
    ("[(", ")]"),
    ("{{", "}}"),
    ("[", "]"),
    ("(", ")"),
    ("{", "}"),
    (">", "]"),
]
_SHAPE = "|".join(rf'{re.escape(a)}\s*(?:"([^"]*)"|(.+?))\s*{re.escape(b)}' for a, b in _SHAPES)
_MERMAID_NODE = re.compile(rf"\s*([^\s\[\](){{}}&;>~=:-]+|[+*/-](?=\s|$))(?:{_SHAPE})?(?::::[\w-]+)?\s*")
_MERMAID_LINK = re.compile(r"(?:--\s[^-]+\s--[>-]|-{2,}>|-{3,}|-\.+->?|={2,}>|={3,}|(~~~))(?:\s*\|[^|]*\|)?")
_MERMAID_OTHER = re.compile(
    r"\s*(?:%%|(?:graph|flowchart)(?:\s+\w\w)?\s*(?:;|$)|(?:style|classDef|class|linkStyle|subgraph|direction|click|accTitle|accDescr)\b|end\s*$|$)"
)


def _mermaid(lines: Sequence[Line]) -> list[Drawn]:
    graph = _Graph()
    fences = [k for k, line in enumerate(lines) if line.text.strip() == "---"]
    for line in lines[fences[1] + 1 :] if len(fences) > 1 else lines:
        text, at = line.text, 0
        previous: list[Drawn] = []
        group: list[Drawn] = []
        while at < len(text):
            if not group and not previous and (other := _MERMAID_OTHER.match(text, at)):
                at = other.end() if other[0].endswith(";") else len(text)
                continue
            if not (node := _MERMAID_NODE.match(text, at)):
                raise unreadable(line, f"cannot read {quoted(text[at:])} as part of a Mermaid graph")
            label = next((g for g in node.groups()[1:] if g is not None), None)
            group.append(
                graph.node(
                    node[1],
                    line,
                    label
                    and re.sub(r"(?<!&)#(\w+);", lambda m: html.unescape(f"&{'#' * m[1].isdigit()}{m[1]};"), label),
                )
            )
            at = node.end()
            if text[at : at + 1] == "&":
                at += 1
                continue
            graph.link(previous, group, line)
            link = _MERMAID_LINK.match(text, at)
            if not link and text[at : at + 1] not in ("", ";") and not text.startswith("%%", at):
                raise unreadable(line, f"cannot read {quoted(text[at:])} as part of a Mermaid graph")
            previous, group, at = (
                group if link and not link[1] else [],
                [],
                link.end() if link else at + (text[at : at + 1] == ";"),
            )
    return graph.upright()


_DOT_TOKEN = re.compile(
    r'//[^\n]*|/\*.*?\*/|^#[^\n]*|"(?:\\.|[^"\\])*"|<(?:[^<>]|<[^<>]*>)*>|->|--|[\w.\']+|\S', re.S | re.M
)


def _dot(lines: Sequence[Line]) -> list[Drawn]:
    text, line_at = _whole(lines)
    tokens = [(m[0], line_at(m.start())) for m in _DOT_TOKEN.finditer(text) if not m[0].startswith(("//", "/*", "#"))]
    words = [word for word, _ in tokens] + [""] * 3
    graph = _Graph()

    def name(word: str) -> str:
        return re.sub(r'\\(["\\])', r"\1", word[1:-1]) if word[:1] in '"<' and len(word) > 1 else word

    k = words.index("{") + 1 if "{" in words else 0
    while k < len(tokens):
        place = tokens[k][1]
        if words[k + 1] == "=" or words[k] in ("{", "}", ";", ",", "subgraph"):
            k += 3 if words[k + 1] == "=" else 2 if words[k] == "subgraph" and words[k + 1] != "{" else 1
            continue
        chain: list[list[str]] = []
        while True:
            stop = words.index("}", k) if words[k] == "{" and "}" in words[k:] else k
            chain.append([name(w) for w in words[k : stop + 1] if w not in ("{", "}", ";", ",")])
            k = stop + 1
            while words[k] in (",", ":"):
                chain[-1] += [name(words[k + 1])] * (words[k] == ",")
                k += 2
            if words[k] not in ("->", "--"):
                break
            k += 1
        attributes: dict[str, str] = {}
        if words[k] == "[":
            stop = words.index("]", k) if "]" in words[k:] else len(tokens)
            attributes = {words[j - 1]: name(words[j + 1]) for j in range(k, stop) if words[j] == "="}
            k = stop + 1
        if chain[0][:1] in (["node"], ["edge"], ["graph"]) or "invis" in attributes.get("style", ""):
            continue
        groups = [
            [graph.node(n, place, attributes.get("label") if len(chain) == 1 else None) for n in group]
            for group in chain
        ]
        for parents, children in pairwise(groups):
            graph.link(parents, children, place)
    return graph.upright()


def _svg(lines: Sequence[Line]) -> list[Drawn]:
    """Children are ordered by where they are drawn, which is what a reader sees."""
    text, _ = _whole(lines)
    graph = _Graph()
    across: dict[Drawn, float] = {}
    edges = []
    groups = list(re.finditer(r"<g\b[^<>]*class=[\"'](node|edge)\b[^<>]*>", text))
    for group, stop in zip(groups, [*(g.start() for g in groups[1:]), len(text)], strict=False):
        body = text[group.end() : stop].partition("</g>")[0]
        title = re.search(r"<title>([^<]*)</title>", body)
        labels = re.findall(r"<text\b[^<>]*?\sx=[\"'](-?\d+(?:\.\d+)?)[^<>]*>([^<]*)", body)
        if title and group[1] == "edge":
            edges.append(html.unescape(title[1]))
        elif title and labels:
            node = graph.node(html.unescape(title[1]), lines[0], "\n".join(html.unescape(label) for _, label in labels))
            across[node] = float(labels[0][0])
    for edge in edges:
        ends = [(edge[: m.start()], edge[m.end() :]) for m in re.finditer("(?=(->|--))..", edge)]
        pair = next((pair for pair in ends if all(name in graph.nodes for name in pair)), None)
        if pair is None:
            raise unreadable(lines[0], f"the picture's edge {quoted(edge)} does not join two labelled nodes")
        graph.link([graph.nodes[pair[0]]], [graph.nodes[pair[1]]], lines[0])
    for node in graph.upright():
        node.children.sort(key=across.__getitem__)
    if not across:
        raise unreadable(lines[0], "this SVG was not written by Graphviz, so its nodes and edges cannot be told")
    return list(across)


def _brackets(g: Grammar, v: Vocabulary, lines: Sequence[Line]) -> list[Drawn]:
    """`[E [T id] + …]`, `(E (T id))` or `E(T(id))`. A bracket that opens no nonterminal is a terminal."""
    text, line_at = _whole(lines)
    opener = next(c for c in text if c in "[(")
    closer = "]" if opener == "[" else ")"
    tokens = [
        (m[0], m.start(), m.end())
        for m in re.finditer(
            rf"'[^'\s]+'(?<![\w']...)|\"[^\"\s]+\"|[\{opener}\{closer}]|(?:<[^<>]+>|[^\s,\{opener}\{closer}])+|,", text
        )
    ]
    prefix = tokens[0][0] != opener
    nodes: list[Drawn] = []
    path: list[Drawn] = []
    loose: list[int] = []  # for each open node, how many terminal brackets are open in it
    k = 0
    while k < len(tokens):
        word, start, stop = tokens[k]
        after, then = (tokens[j][0] if j < len(tokens) else "" for j in (k + 1, k + 2))
        label = word if prefix else after.lstrip("._")
        opens = (
            (after == opener and tokens[k + 1][1] == stop and v.one(label) in g.rules)
            if prefix
            else word == opener
            and (opener not in v.symbols or v.one(label) in g.rules or (then == closer and v.one(label) is not None))
        )
        if opens or (
            path
            and (word != closer or loose[-1])
            and (word != "," or (word in v.symbols and (not prefix or after in (",", closer))))
        ):
            nodes.append(Drawn(label if opens else word, line_at(start)))
            path[-1].children.append(nodes[-1]) if path else None
            if opens:
                path, loose, k = [*path, nodes[-1]], [*loose, 0], k + 1
            else:
                loose[-1] += (word == opener) - (word == closer)
        elif word == closer and path:
            path.pop(), loose.pop()
        elif word != ",":
            raise unreadable(line_at(start), f"{quoted(word)} stands outside the tree's brackets")
        k += 1
    if path:
        raise unreadable(path[-1].place, f"the bracket of {path[-1].label} is never closed")
    return nodes


def _outline(lines: Sequence[Line]) -> list[Drawn]:
    nodes: list[Drawn] = []
    path: list[tuple[int, Drawn]] = []
    for line in lines:
        margin = re.match(r"[\s│|]*(?:[├└`+|\\][─-]+\s?)?", line.text)
        depth, label = (margin.end(), line.text[margin.end() :].strip()) if margin else (0, "")
        if label:
            nodes.append(Drawn(label, line))
            path = [(d, node) for d, node in path if d < depth]
            path[-1][1].children.append(nodes[-1]) if path else None
            path.append((depth, nodes[-1]))
    return nodes


def find_trees(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Drawing]:
    v = vocabulary(augmented(g))
    for chunk in chunks:
        first = next((line.text.strip() for line in chunk.lines if line.text.strip()), "")
        if chunk.info == "svg" or (chunk.kind == "fence" and first.startswith(("<svg", "<?xml"))):
            yield Drawing(chunk.place, partial(_svg, chunk.lines))
        elif chunk.info == "mermaid":
            yield Drawing(chunk.place, partial(_mermaid, chunk.lines))
        elif chunk.is_picture or re.match(r"(?:strict )?digraph\b", first):
            yield Drawing(chunk.place, partial(_dot, chunk.lines))
        elif chunk.kind == "fence" and any(
            re.match(r"[\s│|]*(?:[├└]─|[`+|\\]-- )\s*\S", line.text) and re.search(r"\w", line.text)
            for line in chunk.lines
        ):
            yield Drawing(chunk.place, partial(_outline, chunk.lines))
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
                yield Drawing(lines[0], partial(_brackets, g, v, lines))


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
