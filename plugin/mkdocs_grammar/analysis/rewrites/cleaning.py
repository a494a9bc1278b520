"""Removing useless symbols, ε-rules and unit rules."""

from collections.abc import Container, Iterator

from ..grammar import Symbols
from ..graphs import reach
from ..names import subscript
from ..problems import epsilon_rules, unproductive, unreachable
from ..sets import nullable
from .draft import Draft


def remove_useless(d: Draft) -> None:
    # This order matters: dropping unproductive rules can leave other symbols unreachable.
    dead = unproductive(d.grammar())
    d.drop(dead)
    d.stage("unproductive", *dead)
    remove_unreachable(d)


def remove_unreachable(d: Draft, keep: Container[str] = ()) -> None:
    lost = [a for a in unreachable(d.grammar()) if a not in keep]
    d.drop(lost)
    d.stage("unreachable", *lost)


def remove_epsilon(d: Draft) -> None:
    g = d.grammar()
    if not epsilon_rules(g):
        return
    empty = nullable(g)
    if d.start in empty and any(d.start in p.rhs for p in g.productions):
        d.start = d.new("", g.start + subscript(0))
        d.set(d.start, [(g.start,), ()])
        d.stage("new-start", d.start)

    def variants(rhs: Symbols) -> Iterator[Symbols]:
        found: dict[Symbols, None] = {(): None}
        for symbol in rhs:
            endings = [(symbol,), ()] if symbol in empty else [(symbol,)]
            found = dict.fromkeys(head + ending for head in found for ending in endings)
            d.budget.spend(len(found))
            g.limits.require("max_growth", len(found), "the number of added rules", "split the longest rules")
        yield from found

    for a, sides in list(d.rules.items()):
        d.set(a, (v for rhs in sides for v in variants(rhs) if (v or a == d.start) and (v != (a,) or v == rhs)))
    d.drop_ruleless()
    d.stage("epsilon", *(a for a in g.nonterminals if a in empty))


def remove_units(d: Draft) -> None:
    old = dict(d.rules)

    def is_unit(rhs: Symbols) -> bool:
        return len(rhs) == 1 and rhs[0] in old

    for a in old:
        below = reach([a], lambda b: [rhs[0] for rhs in old[b] if is_unit(rhs)])
        d.budget.spend(len(below) // 2)
        if any(map(is_unit, old[a])):
            d.set(a, (rhs for b in below for rhs in old[b] if not is_unit(rhs)))
    d.drop_ruleless()
    d.stage("units")
