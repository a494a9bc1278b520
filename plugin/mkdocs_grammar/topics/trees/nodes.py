"""A hand-drawn tree as nodes, and the symbol that each label stands for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...document.forms import Form
from ...document.runs import Run, said
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...reading.productions import whole_rule
from ...reading.registry import Artefact
from ...report.findings import ReadError
from ...report.places import Line

_NUMBERED = Form(
    "the number that a node carries",
    r"^\(?\d+[.):]\s*|\s*[(\[]#?\d+[)\]]$|\s+#?\d+$|^\d+\s+|^[①-⑳]|[①-⑳]$",
    yes=["1: E", "E (3)", "E 3", "①E"],
    no=["E", "id"],
)


@dataclass(eq=False)
class Node:
    label: Run
    place: Line
    children: list[Node] = field(default_factory=list)
    #: The line of the edge from its parent, which says more than the line that declares it.
    edge: Line | None = None


@dataclass(eq=False)
class Tree(Artefact):
    nodes: list[Node]
    errors: list[ReadError] = field(default_factory=list)
    #: How many trees stand side by side in it.
    roots: int = 1
    #: If it ends before its passage does.
    last_line: int = 0

    @cached_property
    def lines(self) -> range:
        last = self.last_line or self.passages[-1].last_line
        return range(self.place.number, max(self.place.number, last) + 1)


def _possible_names(label: Run) -> Iterator[str]:
    """The likeliest first."""
    text = label.text
    yield label.source.text
    yield re.sub(r"^[<(\[\"'](.+)[>)\]\"']$", r"\1", text)
    yield text
    if number := _NUMBERED.find(text):
        yield text[: number.start()] + text[number.end() :]
    yield from text.split("\n")
    yield re.sub(r"_?[\d₀-₉]+$", "", text)
    yield re.split(r"\s*(?:[:(=]|(?:→|->)\s*[\"'])", text)[0]


def symbol_of(lexicon: Lexicon, label: Run) -> str | None:
    """The symbol of a node, whose label may also carry a number or a value."""
    names = (own.one(typed) for typed in _possible_names(label) if typed for own in (lexicon, lexicon.of_input))
    return next((name for name in names if name is not None), None)


def unfolded(lexicon: Lexicon, tree: Tree) -> Tree:
    """A leaf `A → ε` stands for the node A with its children."""
    copies = {node: replace(node) for node in tree.nodes}
    leaves = []
    for node in copies.values():
        node.children = [copies[child] for child in node.children]
        number = _NUMBERED.at(node.label.text)
        rule = None if node.children else whole_rule(lexicon, node.label.text[number.end() if number else 0 :])
        if rule and re.search(ARROW, node.label.text) and rule[0] in lexicon.top.rules:
            node.label = said(rule[0], Line(rule[0]))
            node.children = [Node(said(s, Line(s)), node.place) for s in rule[1] or "ε"]
            leaves += node.children
    return replace(tree, nodes=[*copies.values(), *leaves])
