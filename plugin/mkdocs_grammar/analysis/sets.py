"""Nullable, FIRST, FOLLOW and SELECT, by the textbook's rules applied to every production."""

from collections.abc import Iterable, Iterator

from .grammar import Grammar, Production, cached
from .graphs import closure


@cached
def nullable(g: Grammar) -> dict[str, Production]:
    """Each nullable nonterminal, with a production that shows it from those before it."""
    found: dict[str, Production] = {}
    queue = [p for p in g.productions if not p.rhs]
    if not queue:
        return found
    missing = [len(p.rhs) for p in g.productions]
    uses: dict[str, list[int]] = {a: [] for a in g.nonterminals}
    for i, p in enumerate(g.productions):
        if p.rhs and p.rhs[0] in uses:
            for symbol in p.rhs:
                if symbol in uses:
                    uses[symbol].append(i)
    for p in queue:
        if p.lhs not in found:
            found[p.lhs] = p
            for i in uses[p.lhs]:
                missing[i] -= 1
                if not missing[i]:
                    queue.append(g.productions[i])
    return found


def leading(g: Grammar, symbols: Iterable[str]) -> Iterator[str]:
    """The symbols that can come first: up to and including the first that is not nullable."""
    empty = nullable(g)
    for symbol in symbols:
        yield symbol
        if symbol not in empty:
            return


@cached
def first(g: Grammar) -> dict[str, int]:
    """FIRST of every symbol, terminals too, without ε."""
    empty, bit = nullable(g), g.bit
    own = dict.fromkeys(g.nonterminals, 0)
    edges: dict[str, list[str]] = {a: [] for a in g.nonterminals}
    for lhs, rhs, _, _ in g.productions:
        for symbol in rhs:
            if symbol in bit:
                own[lhs] |= bit[symbol]
                break
            edges[lhs].append(symbol)
            if symbol not in empty:
                break
    return closure(own, edges) | bit


def first_of(g: Grammar, symbols: Iterable[str]) -> tuple[int, bool]:
    """FIRST of a sequence without ε, and whether the sequence is nullable."""
    empty, firsts, mask = nullable(g), first(g), 0
    for symbol in symbols:
        mask |= firsts[symbol]
        if symbol not in empty:
            return mask, False
    return mask, True


@cached
def follow(g: Grammar) -> dict[str, int]:
    empty, firsts = nullable(g), first(g)
    own = dict.fromkeys(g.nonterminals, 0)
    own[g.start] = g.bit[g.end]
    edges: dict[str, list[str]] = {a: [] for a in g.nonterminals}
    for lhs, rhs, _, _ in g.productions:
        after, last = 0, True
        for symbol in reversed(rhs):
            if symbol in own:
                own[symbol] |= after
                if last:
                    edges[symbol].append(lhs)
            if symbol in empty:
                after |= firsts[symbol]
            else:
                after, last = firsts[symbol], False
    return closure(own, edges)


def select(g: Grammar, p: Production) -> int:
    """The lookaheads on which a predictive parser picks `p`."""
    mask, vanishes = first_of(g, p.rhs)
    return mask | follow(g)[p.lhs] if vanishes else mask
