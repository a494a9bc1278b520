"""The context-free grammar that every algorithm takes."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from .limits import Limits

Symbols = tuple[str, ...]
END_MARKERS = ("$", "#", "⊣", "EOF", "eof", "⊥", "$end", "$$")

#: A scanner repeats the end marker for ever, but no sensible grammar reads it more often than this.
_MOST_ENDS = 4
P = ParamSpec("P")
R = TypeVar("R")


class Production(NamedTuple):
    lhs: str
    rhs: Symbols
    number: int = -1  # as shown to readers; Grammar numbers those that have none
    prec: str | None = None

    def __str__(self) -> str:
        return f"{self.lhs} → {spell(self.rhs)}"


class Level(NamedTuple):
    """One precedence declaration. Later levels bind tighter."""

    associativity: str  # left, right, nonassoc or precedence; rest for all that no other level names
    symbols: Symbols


class FixedEnd(str):
    """An end marker that a grammar file has fixed, as Bison's token 0. It may stand in any rule, where a parser
    shifts it without moving on, and no rule of the file is taken for the augmented one."""


class Grammar:
    """An immutable grammar. A set of terminals is an integer with one bit for each of `lookaheads`."""

    def __init__(
        self,
        productions: Iterable[Production],
        start: str | None = None,
        end: str = "$",
        levels: tuple[Level, ...] = (),
        limits: Limits = Limits(),  # noqa: B008 (immutable)
    ) -> None:
        rules = list(productions)
        self.start = start or rules[0].lhs
        self.levels = levels
        self.limits = limits
        self.memo: dict[Hashable, Any] = {}
        self.nonterminals = tuple(dict.fromkeys([p.lhs for p in rules]))
        used = dict.fromkeys([s for p in rules for s in p.rhs])

        own = [p for p in rules if p.lhs == self.start]
        top = own[0] if len(own) == 1 and self.start not in used and own[0].rhs else None
        top = None if isinstance(end, FixedEnd) else top
        #: Whether some rule has the end marker as an ordinary token.
        self.shifts_end = isinstance(end, FixedEnd) and end in used
        #: Whether the start rule ends in the end marker, as in `S → E $`.
        self.writes_end = top is not None and _ends_in_marker(top, end, rules)
        #: Whether the start rule is the augmented rule already.
        self.is_augmented = top is not None and (self.writes_end or top.number == 0 or _primed(top, rules))
        if isinstance(end, FixedEnd):
            self.end: str = end
        elif top and self.writes_end:
            self.end = top.rhs[-1]
        else:
            taken = used.keys() | self.nonterminals
            self.end = fresh(next((m for m in END_MARKERS if m not in taken), end), taken) if end in taken else end

        #: Whether the numbers are the author's own.
        self.numbered = all(p.number >= 0 for p in rules)
        if not self.numbered:
            count = iter(range(1, len(rules) + 1))
            zero = top if self.is_augmented else None
            rules = [Production(p.lhs, p.rhs, 0 if p is zero else next(count), p.prec) for p in rules]
        self.productions = tuple(rules)
        self.rules: dict[str, list[Production]] = {a: [] for a in self.nonterminals}
        for p in rules:
            self.rules[p.lhs].append(p)
        self.terminals = tuple(s for s in used if s not in self.rules and s != self.end)
        if all(len(t) == 1 and t.isalnum() for t in self.terminals):  # a, b, c read best in their own order
            self.terminals = tuple(sorted(self.terminals))
        self.lookaheads = (*self.terminals, self.end)
        self.bit = {t: 1 << i for i, t in enumerate(self.lookaheads)}

    def members(self, mask: int) -> list[str]:
        return [self.lookaheads[i] for i in bits(mask)]

    def mask(self, terminals: Iterable[str]) -> int:
        return sum(map(self.bit.__getitem__, set(terminals)))

    def with_rules(self, rules: Iterable[tuple[str, Symbols]], start: str | None = None) -> Grammar:
        """Other rules under the same declarations, numbered afresh."""
        prec = {p[:2]: p.prec for p in self.productions if p.prec}
        productions = (Production(lhs, rhs, prec=prec.get((lhs, rhs))) for lhs, rhs in rules)
        return Grammar(productions, start or self.start, self.end, self.levels, self.limits)

    def without(self, marker: str) -> Grammar:
        """The same rules without a written end marker, which becomes the unwritten one."""
        rules = dict.fromkeys(
            Production(p.lhs, tuple(s for s in p.rhs if s != marker), prec=p.prec) for p in self.productions
        )
        return Grammar(rules, self.start, marker, self.levels, self.limits)

    def ending_in(self, end: str, limits: Limits) -> Grammar:
        """The same grammar under another page's settings."""
        is_own = self.writes_end or isinstance(self.end, FixedEnd)
        return Grammar(self.as_numbered(), self.start, self.end if is_own else end, self.levels, limits)

    def as_numbered(self) -> list[Production]:
        """The productions with the author's numbers, or with none."""
        return [p if self.numbered else p._replace(number=-1) for p in self.productions]

    def sentence(self, tokens: Symbols) -> Symbols:
        """`tokens` as the start symbol derives them: with the end marker if the grammar writes it."""
        if self.shifts_end:
            from .earley import Chart

            endings = ((*tokens, *[self.end] * count) for count in range(_MOST_ENDS + 1))
            return next((own for own in endings if Chart(self, own).accepts), tokens)
        return (*tokens, self.end) if self.writes_end else tokens


def _primed(top: Production, rules: list[Production]) -> bool:
    """Whether a rule reads like `S' → S`."""
    return len(top.rhs) == 1 and top.lhs.endswith("'") and any(p.lhs == top.rhs[0] for p in rules)


def _ends_in_marker(top: Production, end: str, rules: list[Production]) -> bool:
    last = top.rhs[-1]
    usual = last in (end, "EOF", "eof", "⊣") or (last in END_MARKERS and top.lhs.endswith("'"))
    return usual and sum(p.rhs.count(last) + (p.lhs == last) for p in rules) == 1


def cached(compute: Callable[Concatenate[Grammar, P], R]) -> Callable[Concatenate[Grammar, P], R]:
    """Compute once for each grammar. The result is shared, so callers must not change it."""

    @wraps(compute)
    def lookup(g: Grammar, /, *args: P.args, **kwargs: P.kwargs) -> R:
        key = (compute, args, *kwargs.items())
        if key not in g.memo:
            g.memo[key] = compute(g, *args, **kwargs)
        result: R = g.memo[key]
        return result

    return lookup


@cached
def augmented(g: Grammar, /, as_written: bool = False) -> Grammar:
    """`g` with its augmented rule first. `as_written` takes a plain `S → E` to be that rule."""
    if g.is_augmented or as_written:
        top = g.rules[g.start][0]
        rest = [p for p in g.productions if p is not top]
    else:
        name = fresh(g.start + "'", g.rules.keys() | g.bit.keys())
        top, rest = Production(name, (g.start,), min(1, *(p.number for p in g.productions)) - 1), [*g.productions]
        if top.number < 0:  # the author counts from 0, so the added rule comes last in the count
            top = top._replace(number=max(p.number for p in rest) + 1)
    result = Grammar([top, *rest], top.lhs, g.end, g.levels, g.limits)
    # Sets of terminals must mean the same in both grammars, wherever the start rule stood.
    result.terminals, result.lookaheads, result.bit = g.terminals, g.lookaheads, g.bit
    return result


def fresh(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def spell(symbols: Iterable[str]) -> str:
    return " ".join(symbols) or "ε"
