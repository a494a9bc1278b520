"""Parse trees, and the derivations that they stand for."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .grammar import Production, Symbols
from .limits import Budget, Limits


class Tree:
    """A node. A leaf has no production; a node for an ε-rule has one, and no children."""

    __slots__ = ("children", "production", "symbol")

    def __init__(self, symbol: str, production: Production | None = None, children: Sequence[Tree] = ()) -> None:
        self.symbol = symbol
        self.production = production
        self.children = children

    def preorder(self, mirrored: bool = False) -> Iterator[Tree]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += node.children if mirrored else reversed(node.children)

    def postorder(self) -> list[Tree]:
        return list(self.preorder(mirrored=True))[::-1]

    def leaves(self) -> Symbols:
        return tuple(node.symbol for node in self.preorder() if node.production is None)

    def expands_in_order(self, nonterminals: Container[str], rightmost: bool) -> bool:
        """Whether no nonterminal is left as a leaf before one that is expanded."""
        expanded = (bool(node.production) for node in self.preorder(rightmost) if node.symbol in nonterminals)
        return (False, True) not in pairwise(expanded)

    def shape(self) -> list[Production | None]:
        """A value that is equal for equal trees."""
        return [node.production for node in self.preorder()]


class Step(NamedTuple):
    """`production` rewrites the symbol at `position` of `form`."""

    form: Symbols
    position: int
    production: Production


def derivation(tree: Tree, rightmost: bool, limits: Limits) -> list[Step]:
    budget = Budget(limits, "the derivation", "use a shorter input", "max_output")
    form = [tree.symbol]
    steps = []
    settled = 0  # leaves passed so far, counted from the side where expansion starts
    for node in tree.preorder(mirrored=rightmost):
        if node.production is None:
            settled += 1
            continue
        position = len(form) - 1 - settled if rightmost else settled
        budget.spend(len(form))
        steps.append(Step(tuple(form), position, node.production))
        form[position : position + 1] = node.production.rhs
    return steps


def grow(start: str, productions: Iterable[Production], rightmost: bool = False) -> Tree:
    """The tree of a leftmost or rightmost derivation, which may stop early."""
    root = Tree(start)
    waiting = [root]
    for p in productions:
        node = waiting.pop()
        while node.symbol != p.lhs:
            node = waiting.pop()
        node.production, node.children = p, [Tree(s) for s in p.rhs]
        waiting += node.children if rightmost else reversed(node.children)
    return root


def syntax_tree(tree: Tree, end: str = "") -> Tree:
    """Drop chains, ε-nodes, grouping brackets and the end marker, and lift an operator over its operands."""
    brackets = {("(", ")"), ("[", "]"), ("{", "}")}
    made: dict[Tree, Tree | None] = {}
    for node in tree.postorder():
        if node.production is None:
            made[node] = None if node.symbol == end else node
            continue
        kept = [(child, small) for child in node.children if (small := made[child])]
        tokens = [child.symbol for child, _ in kept if child.production is None]
        operands = [small for child, small in kept if child.production]
        if len(kept) <= 1:
            made[node] = kept[0][1] if kept else None
        elif len(operands) == 1 and len(kept) == 3 and (kept[0][0].symbol, kept[2][0].symbol) in brackets:
            made[node] = operands[0]
        elif len(tokens) == 1:
            made[node] = Tree(tokens[0], node.production, operands)
        else:
            made[node] = Tree(node.symbol, node.production, [small for _, small in kept])
    return made[tree] or Tree(tree.symbol, tree.production)
