"""Where a wrong rewrite is wrong: the one small change to one production that would make it right."""

from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from ...analysis import parse
from ...analysis.errors import GrammarError
from ...analysis.grammar import Grammar, Production, Symbols, spell
from ...analysis.language import Search

#: So many changes are tried on the witness, and so many of those that mend it on the whole language.
_MOST_CHANGES = 3000
_MOST_COMPARISONS = 40


class Repair(NamedTuple):
    #: The production to change, or for one that is missing the last of its nonterminal.
    production: Production
    advice: str


def _edits(rhs: Symbols, symbols: Symbols) -> Iterator[tuple[int, Symbols]]:
    """Each side that is one symbol away, the likelier kinds first."""
    for k in range(len(rhs)):
        yield from ((0, (*rhs[:k], s, *rhs[k + 1 :])) for s in symbols if s != rhs[k])
        yield 2, rhs[:k] + rhs[k + 1 :]
    for k in range(len(rhs) + 1):
        yield from ((0 if not rhs else 1, (*rhs[:k], s, *rhs[k:])) for s in symbols)


def _changes(
    old: Grammar, new: Grammar, written: Container[tuple[str, Symbols]]
) -> list[tuple[int, Production, Symbols | None, bool]]:
    """Its rank, the production, the other side or None to drop it, and whether that side is added beside it."""
    symbols = tuple(dict.fromkeys((*new.nonterminals, *old.terminals)))
    own = [p for p in new.productions if p[:2] in written]
    if len(symbols) * sum(2 * len(p.rhs) + 1 for p in own) > _MOST_CHANGES:
        return []
    changes: list[tuple[int, Production, Symbols | None, bool]] = [(3, p, None, False) for p in own]
    changes += [(rank, p, side, False) for p in own for rank, side in _edits(p.rhs, symbols)]
    changes += [(0, p, (), False) for p in own if len(p.rhs) == 1]
    for last in {p.lhs: p for p in own}.values():
        shorter = (p.rhs[:k] + p.rhs[k + 1 :] for p in new.rules[last.lhs] for k in range(len(p.rhs)))
        changes += [
            (1 + bool(side), last, side, True) for side in dict.fromkeys([(), *shorter, *((s,) for s in symbols)])
        ]
    return sorted(changes, key=lambda change: change[0])


def find_repair(
    old: Grammar,
    new: Grammar,
    written: Container[tuple[str, Symbols]],
    search: Search,
    is_right: Callable[[Grammar], bool],
) -> Repair | None:
    witness, comparisons = search.witness, 0
    if witness is None or not set(witness) <= {*old.terminals, *new.terminals}:
        return None
    for _, p, side, is_added in _changes(old, new, written):
        # A lost sentence must use the new side, and a gained one the production that goes.
        used = side if search.in_first else None if is_added else p.rhs
        if used is None or not set(used) <= {*new.rules, *witness, new.end}:
            continue
        rules = [own[:2] for own in new.productions if is_added or own is not p] + (
            [] if side is None else [(p.lhs, side)]
        )
        if all(lhs != new.start for lhs, _ in rules):
            continue
        try:
            mended = new.with_rules(dict.fromkeys(rules))
            if parse.accepts(mended, witness) != search.in_first:
                continue
            if (comparisons := comparisons + 1) > _MOST_COMPARISONS:
                return None
            if is_right(mended):
                other = f"{p.lhs} → {spell(side or ())}"
                change = (
                    f"without {p}" if side is None else f"with {other} added" if is_added else f"with {other} for {p}"
                )
                return Repair(p, f"{change}, it would be right")
        except GrammarError:
            continue
    return None
