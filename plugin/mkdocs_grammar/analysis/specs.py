"""Languages described without a grammar: regular expressions, and patterns such as aⁿbⁿ with conditions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .errors import LimitError
from .grammar import Symbols
from .graphs import reach
from .language import Alphabet
from .limits import Budget


class Regex(NamedTuple):
    kind: str  # token, sequence, either, star
    parts: tuple[Regex, ...] = ()
    token: str = ""


class RegexLanguage:
    """Thompson's automaton, run on all prefixes at once, so that nothing ever backtracks."""

    def __init__(self, regex: Regex, alphabet: Alphabet, budget: Budget) -> None:
        self.budget = budget
        self.free: list[list[int]] = [[], []]
        self.reads: dict[int, tuple[str, int]] = {}
        work = [(regex, 0, 1)]
        while work:
            node, entry, leave = work.pop()
            budget.spend(20)
            if node.kind == "token":
                self.reads[self._after(entry)] = (alphabet.encode([node.token]), leave)
            elif node.kind == "either":
                work += [(part, entry, leave) for part in node.parts]
            elif node.kind == "star":
                loop = self._after(entry)
                self.free[loop].append(leave)
                work.append((node.parts[0], loop, loop))
            else:
                for part in node.parts:
                    self.free.append([])
                    work.append((part, entry, len(self.free) - 1))
                    entry = len(self.free) - 1
                self.free[entry].append(leave)
        self._levels = [{self._closed([0]): [""]}]

    def _after(self, state: int) -> int:
        self.free[state].append(len(self.free))
        self.free.append([])
        return len(self.free) - 1

    def _closed(self, states: list[int]) -> frozenset[int]:
        found = frozenset(reach(states, self.free.__getitem__))
        self.budget.spend(len(found))
        return found

    def sentences(self, length: int) -> set[str]:
        while len(self._levels) <= length:
            level: dict[frozenset[int], list[str]] = {}
            for states, prefixes in self._levels[-1].items():
                moves: dict[str, list[int]] = {}
                for code, target in (self.reads[s] for s in sorted(states) if s in self.reads):
                    moves.setdefault(code, []).append(target)
                for code, targets in moves.items():
                    self.budget.spend(len(prefixes))
                    level.setdefault(self._closed(targets), []).extend(p + code for p in prefixes)
            self._levels.append(level)
        return {word for states, words in self._levels[length].items() if 1 in states for word in words}


class Term(NamedTuple):
    """A node of a pattern, number or condition.

    Strings: token, word (a variable), sequence, rev, repeat. Numbers: number, name, len, count and the
    arithmetic operators. Conditions: the comparisons, and, or, not.
    """

    kind: str
    parts: tuple[Term, ...] = ()
    value: str | int = 0

    def walk(self) -> Iterator[Term]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Pattern(NamedTuple):
    shape: Term
    domains: dict[str, Regex]
    conditions: list[Term]


_OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
}
Values = dict[str, str | int]


class PatternLanguage:
    """Tries every value of the variables that could give a sentence of the wanted length."""

    def __init__(self, pattern: Pattern, alphabet: Alphabet, budget: Budget) -> None:
        self.pattern = pattern
        self.alphabet = alphabet
        self.budget = budget
        self.domains = {w: RegexLanguage(regex, alphabet, budget) for w, regex in pattern.domains.items()}
        terms = [t for root in (pattern.shape, *pattern.conditions) for t in root.walk()]
        self.numbers = list(dict.fromkeys(str(t.value) for t in terms if t.kind == "name"))
        self.cost = len(terms)
        self.slack = sum(int(t.value) for t in terms if t.kind == "number")
        parts = pattern.shape.parts
        #: Variables that are the plain exponent of a token, and so never exceed the sentence's length.
        self.bounded = {
            str(t.parts[1].value)
            for t in parts
            if t.kind == "repeat" and t.parts[1].kind == "name" and any(x.kind == "token" for x in t.parts[0].parts)
        }
        self.shown = {str(t.value) for t in parts if t.kind == "word"}

    def sentences(self, length: int) -> set[str]:
        found = set()
        for values in self._assignments([*self.domains, *self.numbers], {}, length, length):
            self.budget.spend(1 + self.cost // 4)
            try:
                word = self._text(self.pattern.shape, values, length)
                if len(word) == length and all(self._number(c, values) for c in self.pattern.conditions):
                    found.add(word)
            except (ArithmeticError, ValueError):
                continue  # a negative exponent, mod 0 or too long a string: these values give no sentence
        return found

    def _assignments(self, names: list[str], values: Values, room: int, length: int) -> Iterator[Values]:
        if not names:
            yield values
            return
        name = names[0]
        takes_room = name in self.bounded or name in self.shown
        for size in range((room if takes_room else length + self.slack * (name not in self.domains)) + 1):
            choices: Sequence[str | int] = (
                sorted(self.domains[name].sentences(size)) if name in self.domains else [size]
            )
            self.budget.spend()
            for choice in choices:
                yield from self._assignments(names[1:], {**values, name: choice}, room - size * takes_room, length)

    def _text(self, term: Term, values: Values, room: int) -> str:
        if term.kind == "token":
            return self.alphabet.encode([str(term.value)])
        if term.kind == "word":
            return str(values[str(term.value)])
        if term.kind == "repeat":
            times = self._number(term.parts[1], values)
            base = self._text(term.parts[0], values, room) if times else ""
            if times < 0 or times * len(base) > room:
                raise ValueError
            return base * times if base else ""
        text = "".join(self._text(part, values, room) for part in term.parts)
        return text[::-1] if term.kind == "rev" else text

    def _number(self, term: Term, values: Values) -> int:
        if term.kind in ("number", "name"):
            return int(values[str(term.value)] if term.kind == "name" else term.value)
        if term.kind in ("len", "count", "same"):
            word, *more = (self._text(part, values, 10_000) for part in term.parts)
            if term.kind == "count":  # occurrences may overlap
                return sum(word.startswith(more[0], i) for i in range(len(word)))
            return len(word) if term.kind == "len" else word == more[0]
        if term.kind == "not":
            return not self._number(term.parts[0], values)
        left, right = (self._number(part, values) for part in term.parts)
        if term.kind == "^":
            if right < 0:
                raise ValueError
            if right * left.bit_length() > 10_000 and abs(left) > 1:
                raise LimitError("a power in the claim is too large to compute", "use a smaller exponent")
            return int(left**right)
        return left % right if term.kind == "mod" else _OPERATORS[term.kind](left, right)


def language_of(spec: Regex | Pattern, alphabet: Alphabet, budget: Budget) -> Callable[[int], set[str]]:
    if isinstance(spec, Regex):
        return RegexLanguage(spec, alphabet, budget).sentences
    return PatternLanguage(spec, alphabet, budget).sentences


def literal(tokens: Symbols) -> Regex:
    return Regex("sequence", tuple(Regex("token", token=t) for t in tokens))
