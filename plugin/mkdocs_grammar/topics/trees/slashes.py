"""Trees that are drawn with slashes. Edges seldom meet their nodes, so the grammar helps to say which is whose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...document.inline import Dialect, Stars, printed
from ...document.passages import Passage
from ...document.sketches import Label, Span
from ...grammars.lexicon import Lexicon
from ...report.findings import unreadable
from .nodes import Node, Tree, symbol_of

#: A parent stands at most so many columns beside its children.
_FURTHEST_PARENT = 4
_MOST_TRIES = 2000


class _Drawn(NamedTuple):
    node: Node
    symbol: str | None
    label: Label


#: From each node to its children.
Families = dict[Node, list[_Drawn]]


def _nodes(lexicon: Lexicon, label: Label) -> Iterator[_Drawn]:
    """Children may be written without spaces, as in (E)."""
    run = printed(label.place, Dialect(Stars.POWER, fenced=True))
    symbols = lexicon.of_input.scan(run.text) if lexicon.of_input.split(run.text) else []
    is_several = len(symbols) > 1 and not (run.text[0].isalpha() and run.text[1:].isdecimal())
    for own in [run.cut(found.start, found.stop) for found in symbols] if is_several else [run]:
        left = label.span.left + own.position_in(run)
        span = Span(left, left + len(own.text) - 1) if is_several else label.span
        yield _Drawn(Node(own, own.place), symbol_of(lexicon, own), Label(**{**vars(label), "span": span}))


def _row(lexicon: Lexicon, labels: Sequence[Label], is_top: bool) -> list[_Drawn]:
    """A word that no edge leads to, such as "or" between two trees, is no node."""
    nodes = (drawn for label in labels for drawn in _nodes(lexicon, label))
    return [drawn for drawn in nodes if drawn.symbol is not None or (drawn.label.is_sure and not is_top)]


def _is_production(lexicon: Lexicon, parent: _Drawn, children: Sequence[_Drawn]) -> bool:
    symbols = [child.symbol for child in children]
    return None not in symbols and lexicon.production(parent.symbol or "", tuple(filter(None, symbols))) is not None


def _by_edges(lexicon: Lexicon, rows: list[list[_Drawn]]) -> tuple[Families, bool]:
    """Each node hangs from the nonterminal nearest to where its edge arrives. Also, whether no edge is in doubt."""
    families: Families = {}
    is_sure = True
    for child in (child for row in rows[1:] for child in row):
        arrival, above = child.label.arrival or child.label.span, rows[child.label.above]
        parents = [own for own in above if own.symbol not in lexicon.g.bit] or above or rows[0]
        nearest = min(parents, key=lambda own: own.label.span.gap(arrival))
        others = (own.label.span.gap(arrival) for own in above if own is not nearest)
        gap = nearest.label.span.gap(arrival)
        is_sure &= child.label.is_sure and gap <= _FURTHEST_PARENT and all(other > gap + 1 for other in others)
        families.setdefault(nearest.node, []).append(child)
    return {node: sorted(own, key=lambda child: child.label.span) for node, own in families.items()}, is_sure


def _by_grammar(lexicon: Lexicon, rows: list[list[_Drawn]]) -> Families | None:
    """Each row is cut into the right sides of nonterminals above it that have no children yet, from left to right."""
    levels = [row for row in rows[1:] if row]
    # The nodes that are passed over in this row, those still to try, the row, and how much of it is placed.
    work: list[tuple[list[_Drawn], list[_Drawn], int, int, Families]] = [([], rows[0], 0, 0, {})]
    for _ in range(_MOST_TRIES):
        if not work:
            break
        passed, waiting, k, at, families = work.pop()
        if k == len(levels):
            return families
        if at == len(levels[k]):
            work.append(([], [*passed, *waiting], k + 1, 0, families))
        elif waiting:
            parent, *rest = waiting
            work.append(([*passed, parent], rest, k, at, families))
            for size in {len(p.rhs) or 1 for p in lexicon.top.rules.get(parent.symbol or "", ())}:
                children = levels[k][at : at + size]
                spread = Span(children[0].label.span.left, children[-1].label.span.right)
                if _is_production(lexicon, parent, children) and parent.label.span.gap(spread) <= _FURTHEST_PARENT:
                    work.append(([*passed, *children], rest, k, at + len(children), families | {parent.node: children}))
    return None


def in_slashes(lexicon: Lexicon, passage: Passage) -> Iterator[Tree]:
    for labels in passage.sketches:
        roots = _row(lexicon, labels[0], is_top=True)
        if not roots or not all(root.symbol in lexicon.top.rules for root in roots):
            continue
        rows = [roots, *(_row(lexicon, row, is_top=False) for row in labels[1:])]
        every = [drawn for row in rows for drawn in row]
        if every == roots:
            continue
        families, is_sure = _by_edges(lexicon, rows)
        inner = (drawn for drawn in every if drawn.node in families)
        tree = Tree(
            rows[0][0].node.place, [passage], [drawn.node.label for drawn in every], [drawn.node for drawn in every]
        )
        tree.roots, tree.last_line = len(rows[0]), every[-1].node.place.number
        is_read = all(drawn.symbol is not None for drawn in every)
        if not all(_is_production(lexicon, drawn, families[drawn.node]) for drawn in inner):
            if fitting := _by_grammar(lexicon, rows):
                families = fitting
            elif is_read and not is_sure:
                message = "no reading of this drawing is a parse tree, but where its edges lead is not certain"
                tree.errors.append(
                    unreadable(tree.place, message, "let each edge meet its nodes, or let %show tree draw it")
                )
                families = {}
        for node, children in families.items():
            node.children = [child.node for child in children]
        yield tree
