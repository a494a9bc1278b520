"""Parse with any grammar: by Earley's method, or by an LR table where that is exact and quicker."""

from collections.abc import Iterator
from itertools import islice

from .earley import Chart
from .errors import GrammarError, LimitError
from .forest import Forest
from .grammar import Grammar, Symbols
from .lr.run import Parser
from .lr.table import Table, table
from .trees import Tree

# Earley is quadratic on right recursion, so past this length building a table pays.
_LONG_INPUT = 250


def _deterministic(g: Grammar, tokens: Symbols) -> Table | None:
    if len(tokens) > _LONG_INPUT and all(t in g.bit for t in tokens):
        try:
            return next((t for m in ("lalr", "lr1") if not (t := table(g, m, False)).conflicts), None)
        except LimitError:
            return None
    return None


def accepts(g: Grammar, tokens: Symbols) -> bool:
    if exact := _deterministic(g, tokens):
        return Parser(exact, tokens).search() is not None
    return Chart(g, g.sentence(tokens)).accepts or tokens == (g.start,)


def trees(g: Grammar, tokens: Symbols) -> Iterator[Tree]:
    """Every tree of `tokens`, starting with the one that precedence chooses."""
    if tokens == (g.start,):
        yield Tree(g.start)
        return
    if exact := _deterministic(g, tokens):
        if tree := Parser(exact, tokens).search():
            yield tree
        return
    chart = Chart(g, g.sentence(tokens))
    if not chart.accepts:
        return
    chosen = _by_precedence(g, tokens) if g.levels else None
    if chosen:
        yield chosen
    for tree in Forest(chart).trees():
        if not chosen or tree.shape() != chosen.shape():
            yield tree


def two_trees(g: Grammar, tokens: Symbols) -> list[Tree]:
    """At most two trees of a sentence, by the rules alone."""
    return list(islice(Forest(Chart(g, g.sentence(tokens))).trees(), 2))


def ruled_out(g: Grammar, tokens: Symbols) -> bool:
    """Whether the declared precedence leaves the LR parser no way through `tokens`."""
    return bool(g.levels) and Parser(table(g, "lalr"), tokens).search() is None


def _by_precedence(g: Grammar, tokens: Symbols) -> Tree | None:
    parser = Parser(table(g, "lalr"), tokens)
    tree = parser.search()
    if tree is None and parser.forbidden:
        raise GrammarError(
            f"%nonassoc forbids this input at {parser.forbidden}, so precedence leaves it no tree",
            "%show trees draws the trees of the rules alone",
            code="mismatch",
        )
    return tree
