"""Comparing the languages of two grammars, with a shortest witness."""

from collections.abc import Iterable

from ...analysis import parse
from ...analysis.errors import LimitError
from ...analysis.grammar import Grammar, Production, Symbols, spell
from ...analysis.language import Search, covering_sentences, difference, search_length
from ...analysis.problems import left_recursive, unproductive
from ...report.findings import Finding
from ...report.places import Line

#: An audit compares many grammars that nobody asked about, so it gives each comparison this part of max_work at first.
_SHARE_OF_A_SCREENING = 100
_MOST_COVERING = 200


def bounded(place: Line, message: str) -> Finding:
    return Finding(place, "bounded", message, (), "note")


def _seeded(g: Grammar, names: Iterable[str], inner: bool) -> Grammar:
    """`g` in which each of `names` also stands for itself: anywhere, or with `inner`, except at the left end."""
    token = {a: f"‹{a}›" for a in names if a in g.rules}
    if not inner:
        rules = [*(p[:2] for p in g.productions), *((a, (t,)) for a, t in token.items())]
    else:
        rules = [(p.lhs, p.rhs[:1] + tuple(token.get(s, s) for s in p.rhs[1:])) for p in g.productions]
    return Grammar((Production(*rule) for rule in rules), g.start, g.end, limits=g.limits)


def _cover(g: Grammar, lengths: range) -> list[Symbols]:
    return sorted({own for own in covering_sentences(g) if len(own) in lengths}, key=lambda own: (len(own), own))


def _further(old: Grammar, new: Grammar, found: Search, max_length: int) -> Search | None:
    """Past the length that a search reached, tries the sentences that use every production. So a witness need not be a
    shortest one. None if they are too many, or too long to parse."""
    rest = range(found.reached + 1, max_length + 1)
    if found.witness is not None or not rest:
        return found
    try:
        covers = [_cover(g, rest) for g in (old, new)]
        for one, other, cover in ((old, new, covers[0]), (new, old, covers[1])):
            for own in cover[:_MOST_COVERING]:
                if not parse.accepts(other, own) and parse.accepts(one, own):
                    return Search(own, found.reached, in_first=one is old)
    except LimitError:
        return None
    return found if max(map(len, covers)) <= _MOST_COVERING else None


def _screened(old: Grammar, new: Grammar, max_length: int, ignore_empty: bool) -> Search | None:
    """By a short search, or None if that settles nothing."""
    try:
        return _further(old, new, difference(old, new, max_length, ignore_empty, _SHARE_OF_A_SCREENING), max_length)
    except LimitError:
        return None


def _searched(old: Grammar, new: Grammar, max_length: int, ignore_empty: bool) -> Search:
    found = difference(old, new, max_length, ignore_empty)
    return _further(old, new, found, max_length) or found


def compare(
    old: Grammar,
    new: Grammar,
    max_length: int | None,
    ignore_empty: bool = False,
    recursion: bool = False,
    screens: bool = False,
) -> Search:
    """Where `old` is a fragment with no base case, its nonterminals stand for themselves."""
    if old.end in new.terminals and old.writes_end:  # the new rules have moved the marker, so it counts in both
        old = Grammar([Production("\0", (old.start,)), *old.as_numbered()], end=new.end, limits=old.limits)
    dead = unproductive(old)
    if old.start in dead:
        # A seed for a left-recursive A would be a base case, which the rewritten rules have to carry on from.
        looping = set(left_recursive(old)) if recursion else set()
        names = [a for a in old.nonterminals if a not in looping and a in new.rules]
        pair = _seeded(old, names, False), _seeded(new, names, False)
        if old.start in unproductive(pair[0]):
            pair = _seeded(old, old.nonterminals, True), _seeded(new, old.nonterminals, True)
        old, new = (
            pair
            if old.start not in unproductive(pair[0])
            else (_seeded(old, old.nonterminals, False), _seeded(new, old.nonterminals, False))
        )
    length = search_length(old, max_length)
    key = "compare", new.start, new.productions, length, ignore_empty, screens
    if key not in old.memo:
        screened = _screened(old, new, length, ignore_empty) if screens else None
        old.memo[key] = screened or _searched(old, new, length, ignore_empty)
    found: Search = old.memo[key]
    return found


def sentence(found: Search) -> str:
    return spell(s.strip("‹›") for s in found.witness or ())
