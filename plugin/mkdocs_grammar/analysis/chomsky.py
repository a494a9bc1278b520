"""Grammars with any left sides, and their place in the Chomsky hierarchy."""

from typing import NamedTuple

from .grammar import Grammar, Symbols, spell


class Rule(NamedTuple):
    lhs: Symbols
    rhs: Symbols

    def __str__(self) -> str:
        return f"{spell(self.lhs)} → {spell(self.rhs)}"


class Unrestricted(NamedTuple):
    rules: tuple[Rule, ...]
    nonterminals: Symbols
    start: str


class Verdict(NamedTuple):
    type: int
    #: For type 3, "right" or "left"; otherwise why the next type fails: shrinks, context, nonlinear or mixed.
    reason: str
    rules: tuple[Rule, ...] = ()


def as_unrestricted(g: Grammar | Unrestricted) -> Unrestricted:
    if isinstance(g, Unrestricted):
        return g
    return Unrestricted(tuple(Rule((p.lhs,), p.rhs) for p in g.productions), g.nonterminals, g.start)


def classify(g: Unrestricted) -> Verdict:
    """Type 1 means noncontracting, and type 3 means right-linear throughout or left-linear throughout."""
    if wide := [r for r in g.rules if len(r.lhs) > 1]:
        may_vanish = all(g.start not in r.rhs for r in g.rules)
        shrinking = [r for r in g.rules if len(r.rhs) < len(r.lhs) and not (may_vanish and r.lhs == (g.start,))]
        return Verdict(0, "shrinks", (shrinking[0],)) if shrinking else Verdict(1, "context", (wide[0],))
    names = set(g.nonterminals)
    not_right = [r for r in g.rules if not names.isdisjoint(r.rhs[:-1])]
    not_left = [r for r in g.rules if not names.isdisjoint(r.rhs[1:])]
    if not not_right or not not_left:
        return Verdict(3, "left" if not_right else "right")
    if neither := [r for r in not_right if not names.isdisjoint(r.rhs[1:])]:
        return Verdict(2, "nonlinear", (neither[0],))
    return Verdict(2, "mixed", (not_left[0], not_right[0]))
