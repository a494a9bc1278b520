"""The nodes and edges of a picture in Mermaid, DOT, or SVG from Graphviz."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .source import Line, joined_lines, quoted, unreadable

_MOST_EDGES = 100_000


@dataclass(eq=False)
class Drawn:
    label: str
    place: Line
    children: list[Drawn] = field(default_factory=list)
    #: The line of the edge from its parent, which says more than the line that declares it.
    edge: Line | None = None


class _Graph:
    def __init__(self) -> None:
        self.nodes: dict[str, Drawn] = {}
        self.edges: list[tuple[Drawn, Drawn, Line]] = []

    def node(self, name: str, place: Line, label: str | None = None) -> Drawn:
        node = self.nodes.setdefault(name, Drawn(name, place))
        node.label = node.label if label is None else label
        return node

    def link(self, parents: list[Drawn], children: list[Drawn], place: Line) -> None:
        if len(self.edges) + len(parents) * len(children) > _MOST_EDGES:
            raise unreadable(place, f"this picture has more than {_MOST_EDGES} edges")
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


def read_mermaid(lines: Sequence[Line]) -> list[Drawn]:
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


def read_dot(lines: Sequence[Line]) -> list[Drawn]:
    text, line_at = joined_lines(lines)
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


def read_svg(lines: Sequence[Line]) -> list[Drawn]:
    """Children are ordered by where they are drawn, which is what a reader sees."""
    text, _ = joined_lines(lines)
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
