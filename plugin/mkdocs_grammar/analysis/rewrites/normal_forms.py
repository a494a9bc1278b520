"""The normal forms of Chomsky and Greibach. Both keep ε, through a start symbol that is on no right side."""

from collections.abc import Callable

from ..grammar import Symbols
from ..graphs import components
from ..names import subscript
from ..problems import left_recursive, outside_cnf, outside_gnf
from .cleaning import remove_epsilon, remove_units, remove_useless
from .draft import Draft
from .left_recursion import remove_left_recursion, substituted


def cnf(d: Draft) -> None:
    if not outside_cnf(d.grammar()):
        return
    remove_useless(d)
    # Splitting first keeps the removal of ε-rules linear, where the other order is exponential.
    _split_long_rules(d)
    remove_epsilon(d)
    remove_units(d)
    remove_useless(d)
    _name_terminals(d, lambda rhs: 0 if len(rhs) > 1 else 1)


def gnf(d: Draft) -> None:
    if not outside_gnf(d.grammar()):
        return
    remove_useless(d)
    remove_epsilon(d)
    if left_recursive(d.grammar()):
        remove_units(d)
        remove_useless(d)
        remove_left_recursion(d)
        remove_epsilon(d)
    corners = {a: [rhs[0] for rhs in sides if rhs and rhs[0] in d.rules] for a, sides in d.rules.items()}
    for (a,) in components(corners):  # each comes after those that can begin it
        for corner in dict.fromkeys(corners[a]):
            d.set(a, substituted(d, a, corner))
    d.stage("leading-terminals")
    remove_useless(d)
    _name_terminals(d, lambda rhs: 1)


def _split_long_rules(d: Draft) -> None:
    names: dict[Symbols, str] = {}

    def split(rhs: Symbols) -> Symbols:
        pair = rhs[-2:]
        for symbol in reversed(rhs[:-2]):
            if pair not in names:
                names[pair] = d.new("", "X" + subscript(len(names) + 1))
                d.set(names[pair], [pair])
            pair = (symbol, names[pair])
        return pair

    for a, sides in list(d.rules.items()):
        d.set(a, [split(rhs) for rhs in sides])
    d.stage("split")


def _name_terminals(d: Draft, kept: Callable[[Symbols], int]) -> None:
    """Replace the terminals of each right side, but for the first `kept(rhs)` symbols, by nonterminals."""
    names: dict[str, str] = {}

    def name(symbol: str) -> str:
        if symbol not in d.rules and symbol not in names:
            suffix = "_" + symbol if symbol.isalnum() else subscript(len(names) + 1)
            names[symbol] = d.new("", "T" + suffix)
            d.set(names[symbol], [(symbol,)])
        return names.get(symbol, symbol)

    for a, sides in list(d.rules.items()):
        d.set(a, [rhs[: kept(rhs)] + tuple(map(name, rhs[kept(rhs) :])) for rhs in sides])
    d.stage("terminals")
