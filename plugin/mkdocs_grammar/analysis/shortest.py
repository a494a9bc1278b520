"""Shortest strings and contexts: the stuff of every example and witness."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from .grammar import Grammar, Production, Symbols, cached
from .graphs import cheapest_path
from .limits import Budget
from .sets import leading, nullable
from .trees import Tree


@cached
def _best(g: Grammar) -> tuple[dict[str, int], dict[str, Production]]:
    """Knuth's generalisation of Dijkstra's algorithm."""
    length = dict.fromkeys(g.lookaheads, 1)
    best: dict[str, Production] = {}
    uses: dict[str, list[int]] = {a: [] for a in g.nonterminals}
    missing = []
    heap: list[tuple[int, int]] = []
    for i, p in enumerate(g.productions):
        inner = [s for s in p.rhs if s in uses]
        missing.append(len(inner))
        for symbol in inner:
            uses[symbol].append(i)
        if not inner:
            heappush(heap, (len(p.rhs), i))
    while heap:
        size, i = heappop(heap)
        p = g.productions[i]
        if p.lhs not in best:
            length[p.lhs], best[p.lhs] = size, p
            for user in uses[p.lhs]:
                missing[user] -= 1
                if not missing[user]:
                    heappush(heap, (sum(length[s] for s in g.productions[user].rhs), user))
    return length, best


def lengths(g: Grammar) -> dict[str, int]:
    """The length of each productive symbol's shortest string. Unproductive symbols are absent."""
    return _best(g)[0]


@cached
def productive_rules(g: Grammar) -> dict[str, list[Production]]:
    length = lengths(g)
    return {a: [p for p in ps if all(s in length for s in p.rhs)] for a, ps in g.rules.items()}


def shortest_tree(g: Grammar, symbol: str) -> Tree:
    """A tree for a shortest string of `symbol`. An unproductive symbol stays a leaf."""
    best = _best(g)[1]
    budget = Budget(g.limits, "the shortest example", setting="max_output")
    nodes = [Tree(symbol)]
    for node in nodes:
        if p := best.get(node.symbol):
            budget.spend(len(p.rhs))
            node.production, node.children = p, [Tree(s) for s in p.rhs]
            nodes += node.children
    return nodes[0]


def shortest_string(g: Grammar, symbols: Iterable[str]) -> Symbols:
    return tuple(t for symbol in symbols for t in shortest_tree(g, symbol).leaves())


def tree_starting_with(g: Grammar, symbols: Symbols, terminal: str) -> list[Tree] | None:
    """Trees for `symbols` whose leaves are a shortest string that begins with `terminal`."""
    length = lengths(g)

    def moves(symbol: str | None) -> Iterator[tuple[int, tuple[Production, int], str | None]]:
        for p in [Production("", symbols)] if symbol is None else productive_rules(g).get(symbol, ()):
            for i, corner in enumerate(leading(g, p.rhs)):
                yield sum(length.get(s, 1) for s in p.rhs[i + 1 :]), (p, i), corner

    found = cheapest_path([None], moves, lambda symbol: symbol == terminal)
    if found is None:
        return None
    node = Tree(terminal)
    for p, i in reversed(found[0]):
        node = Tree(p.lhs, p, [node if k == i else shortest_tree(g, s) for k, s in enumerate(p.rhs)])
    return list(node.children)


class Context(NamedTuple):
    """The cheapest place for a nonterminal: position `index` of `production`, with `size` tokens round it."""

    size: int
    production: Production | None
    position: int


@cached
def contexts(g: Grammar) -> dict[str, Context]:
    """A shortest context for each useful nonterminal. Useless ones are absent."""
    length = lengths(g)
    found: dict[str, Context] = {}
    offers = [(g.start, Context(0, None, 0))]
    heap = [(0, 0)] if g.start in length else []
    while heap:
        symbol, context = offers[heappop(heap)[1]]
        if symbol in found:
            continue
        found[symbol] = context
        for p in productive_rules(g)[symbol]:
            total = context.size + sum(length[s] for s in p.rhs)
            for i, inner in enumerate(p.rhs):
                if inner in g.rules and inner not in found:
                    heappush(heap, (total - length[inner], len(offers)))
                    offers.append((inner, Context(total - length[inner], p, i)))
    return found


def surroundings(g: Grammar, symbol: str) -> tuple[Symbols, Symbols]:
    """The tokens before and after a useful nonterminal in its shortest context."""
    before: Symbols = ()
    after: Symbols = ()
    while p := (context := contexts(g)[symbol]).production:
        before = shortest_string(g, p.rhs[: context.position]) + before
        after += shortest_string(g, p.rhs[context.position + 1 :])
        symbol = p.lhs
    return before, after


def followed_context(g: Grammar, symbol: str, terminal: str) -> tuple[Symbols, Symbols] | None:
    """Like `surroundings`, with `terminal` right after the nonterminal. None if no sentence has that."""
    length, empty = lengths(g), nullable(g)
    Node = tuple[str, bool]

    def moves(node: Node) -> Iterator[tuple[int, tuple[Production, int, bool], Node]]:
        for p in productive_rules(g)[node[0]]:
            for i, inner in enumerate(p.rhs):
                if inner in g.rules:
                    rest, cost = p.rhs[i + 1 :], sum(length[s] for s in p.rhs) - length[inner]
                    yield cost, (p, i, False), (inner, node[1] and all(s in empty for s in rest))
                    if trees := tree_starting_with(g, rest, terminal):
                        extra = sum(len(t.leaves()) - length[t.symbol] for t in trees)
                        yield cost + extra, (p, i, True), (inner, True)

    root = (g.start, terminal == g.end and not g.writes_end)
    found = cheapest_path([root], moves, lambda node: node == (symbol, True))
    if found is None:
        return None
    before: Symbols = ()
    after: Symbols = ()
    for p, i, supplies in found[0]:
        before += shortest_string(g, p.rhs[:i])
        trees = tree_starting_with(g, p.rhs[i + 1 :], terminal) if supplies else None
        rest = tuple(s for t in trees for s in t.leaves()) if trees else shortest_string(g, p.rhs[i + 1 :])
        after = rest + after
    return before, after
