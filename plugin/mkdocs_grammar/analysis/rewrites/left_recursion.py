"""Removing left recursion: the textbook's algorithm, and what it needs first when ε-rules hide the recursion."""

from collections.abc import Iterator

from ..errors import GrammarError, LimitError
from ..grammar import Symbols
from ..problems import left_recursive, recursive_groups, unreachable
from ..sets import first, nullable
from .cleaning import remove_unreachable
from .draft import Draft


def remove_left_recursion(d: Draft) -> None:
    if not left_recursive(d.grammar()):
        return
    if _textbook_suffices(d):
        _eliminate(d, None)
        return
    solid = _Solid(d)
    solid.expose()
    _eliminate(d, solid)
    remove_unreachable(d, keep=d.source.rules if unreachable(d.source) else ())


def _textbook_suffices(d: Draft) -> bool:
    """The textbook promises nothing for ε-rules and cycles, yet mostly works, and then gives the expected text."""
    if not nullable(d.grammar()):
        return not recursive_groups(d.grammar(), True)
    trial = Draft(d.grammar(), d.order)
    try:
        _eliminate(trial, None)
    except LimitError:
        return False
    except GrammarError:
        return True  # the language is empty, which the real run reports
    return not left_recursive(trial.grammar())


def _eliminate(d: Draft, solid: "_Solid | None") -> None:
    """Paull's algorithm within each left-recursive group. Rules outside the groups stay as they are."""
    rank = {a: k for k, a in enumerate(d.order)}
    for group in recursive_groups(d.grammar(), False):
        group = sorted(group, key=lambda a: rank.get(a, len(rank)))
        for i, a in enumerate(group):
            for earlier in group[:i]:
                d.budget.spend()
                if a in d.rules and any(rhs[:1] == (earlier,) for rhs in d.rules[a]):
                    d.set(a, substituted(d, a, earlier))
                    d.stage("substitute", earlier, a)
            if a in d.rules:
                _remove_direct(d, a, solid)


def substituted(d: Draft, a: str, corner: str) -> Iterator[Symbols]:
    """The alternatives of `a`, with a leading `corner` replaced by each of its own."""
    for rhs in d.rules[a]:
        yield from (head + rhs[1:] for head in d.rules[corner]) if rhs[:1] == (corner,) else [rhs]


def _remove_direct(d: Draft, a: str, solid: "_Solid | None") -> None:
    tails = [rhs[1:] for rhs in d.rules[a] if rhs[:1] == (a,)]
    bases = [rhs for rhs in d.rules[a] if rhs[:1] != (a,)]
    if not tails:
        return
    if not bases:
        d.drop([a])
        d.stage("unproductive", a)
        return
    tails = [t for tail in tails if tail for t in (solid.tails(tail) if solid else [tail])]
    if tails:
        rest = d.new(a)
        d.set(a, [(*base, rest) for base in bases])
        d.set(rest, [*((*tail, rest) for tail in tails), ()])
        if solid:
            solid.empty.add(rest)
    else:
        d.set(a, bases)
    if solid:
        solid.define()
    d.stage("direct", a)


class _Solid:
    """Makes, on demand, a nonterminal for the non-empty strings of a nullable one."""

    def __init__(self, d: Draft) -> None:
        self.d = d
        g = d.grammar()
        self.empty = set(nullable(g))
        self.only_empty = {a for a in self.empty if not first(g)[a]}
        self.twin: dict[str, str] = {}
        self.undefined: list[str] = []

    def nonempty(self, rhs: Symbols) -> Iterator[Symbols]:
        """Alternatives for the non-empty strings of `rhs`. None of them begins with a nullable symbol."""
        for i, symbol in enumerate(rhs):
            if symbol not in self.empty:
                yield rhs[i:]
                return
            if symbol not in self.only_empty:
                yield (self._twin(symbol), *rhs[i + 1 :])

    def tails(self, tail: Symbols) -> list[Symbols]:
        return list(self.nonempty(tail)) if self.empty.issuperset(tail) else [tail]

    def _twin(self, symbol: str) -> str:
        if symbol not in self.twin:
            self.twin[symbol] = self.d.new(symbol)
            self.undefined.append(symbol)
        return self.twin[symbol]

    def define(self) -> None:
        while self.undefined:
            symbol = self.undefined.pop()
            self.d.set(self.twin[symbol], [r for rhs in self.d.rules[symbol] for r in self.nonempty(rhs)])
        self.d.drop_ruleless()

    def expose(self) -> None:
        """Leave no nullable symbol left-recursive, nor at the front of a left-recursive symbol's rule."""
        d = self.d
        recursive = left_recursive(d.grammar())
        for a in recursive:
            if a not in self.empty:
                d.set(a, [r for rhs in d.rules[a] for r in self.nonempty(rhs)])
        wrappers = {a: [*self.nonempty((a,)), ()] for a in recursive if a in self.empty}
        self.define()
        for a, sides in wrappers.items():
            d.set(a, [rhs for rhs in sides if all(s in d.rules for s in rhs)])
        d.stage("expose", *recursive)
