"""Lines of text to productions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..analysis.chomsky import Rule, Unrestricted
from ..analysis.grammar import Production, Symbols, spell
from ..document.caches import page_cache
from ..document.inline import printed_rules
from ..document.runs import WORD, Run
from ..report.findings import Finding, ReadError
from ..report.phrases import quoted
from ..report.places import Line
from .alternatives import alternatives, empty_words, expand_ranges
from .declared import declared_sets
from .ebnf import expression_of, spaced_signs
from .expressions import Definition, Expander, Expression, changed
from .layout import read_layout
from .left_sides import nonterminals, wide_left_sides
from .quoting import Quoting
from .splitting import Guess, Splitter, is_short

_EMPTY_AND_A_STOP = {word + stop for word in ("ε", "epsilon", "eps") for stop in ";."}
_PREC = re.compile(r"\s*%prec\s+(\S+)\s*$")


@dataclass
class Style:
    """What the author has declared about how to read the rules."""

    tokens: list[str] = field(default_factory=list)
    symbols: str = ""
    ebnf: bool = False
    #: The signs of EBNF that stay terminals.
    plain_signs: str = ""
    #: Names known from another grammar, which are whole wherever they occur.
    nonterminals: Symbols = ()
    #: Other spellings, each with its symbol, or with "" if it means ε.
    aliases: tuple[tuple[str, str], ...] = ()


@dataclass
class Rules:
    productions: list[Production]
    places: list[Line]
    warnings: list[Finding] = field(default_factory=list)
    #: Set instead of `productions` when some left side has several symbols.
    unrestricted: Unrestricted | None = None
    #: The spellings that the rules show, such as <expr> for expr, or ^ for ε.
    aliases: tuple[tuple[str, str], ...] = ()
    #: The unspaced runs that have two readings.
    guesses: Sequence[Guess] = ()
    #: The rules with their groups and repetitions, where the notation has those.
    written: tuple[Definition, ...] = ()


class _Side(NamedTuple):
    text: str
    prec: str | None


class _Alternatives:
    """The rules, cut into left sides and alternatives. That is the same under nearly every style."""

    def __init__(self, runs: Sequence[Run], only_spaces_part: bool) -> None:
        self.quoting = quoting = Quoting()
        runs, self.listed_terminals = declared_sets(runs)
        lines = [run.source.saying(" " * run.is_indented + quoting.hide_quotes(run.text)) for run in runs]
        self.rules = read_layout(quoting.hide_angles([line for line in lines if line.text.strip()]))
        self.wide = wide_left_sides(self.rules, only_spaces_part)
        self.names = nonterminals(self.rules, self.wide)
        texts, self.slashed = alternatives(self.rules, set(self.names), quoting)
        self.texts = [expand_ranges(rule, own, quoting) for rule, own in zip(self.rules, texts, strict=True)]
        self.styled_words = {word.text for run in runs for word in run.styled(WORD)}


#: An audit reads one listing in the symbols of each grammar before it.
_alternatives = page_cache(2)(_Alternatives)


class _Reader:
    def __init__(self, runs: Sequence[Run], style: Style) -> None:
        self.typed = typed = _alternatives(tuple(runs), style.symbols == "words")
        self.style, self.quoting = style, typed.quoting.copy()
        self.rules, self.wide, self.names, texts = typed.rules, typed.wide, typed.names, typed.texts
        self.aliases = dict(style.aliases)
        self.written: list[Definition] = []
        empty = empty_words(texts, {*style.tokens, *self.names})
        empty |= {word for word, symbol in style.aliases if not symbol}
        self.empty_words = sorted(empty.intersection(text for own in texts for text in own))
        self.sides = [[self._side(text, empty) for text in own] for own in texts]
        self.splitter = self._splitter()
        self.used = {s for own in self.sides for side in own for s in self.splitter.split(side.text)}
        self.quoting.settle(self.names, self.used)

    def _side(self, text: str, empty: set[str]) -> _Side:
        prec = _PREC.search(text) if "%prec" in text else None
        text = text[: prec.start()] if prec else text
        text = re.sub(r"λ(?=\w)", "λ ", text) if "λ" in text else text
        text = "" if text in _EMPTY_AND_A_STOP and "ε" in empty else text
        if "ε" in empty:
            text = text.replace("ε", " ").replace("%empty", " ")
        text = (
            ""
            if text in empty
            else spaced_signs(text, self.quoting, self.style.plain_signs)
            if self.style.ebnf
            else text
        )
        return _Side(text, prec[1] if prec else None)

    def _splitter(self) -> Splitter:
        """A word in a font of its own is one symbol, unless a nonterminal stands in it."""
        styled = self.typed.styled_words
        letters = [a for a in self.names if is_short(a) and a.isupper()] if styled else []
        words = [w for w in styled if w not in self.names and not any(a in w for a in letters)]
        texts = [side.text for own in self.sides for side in own] + self.wide
        tight = self.wide and all(re.fullmatch(r"\S{0,9}", text) for text in texts)
        mode = self.style.symbols or ("letters" if tight else "")
        other_spellings = (word for word, symbol in self.style.aliases if symbol and not word.startswith("<"))
        tokens = [*self.style.tokens, *self.typed.listed_terminals, *other_spellings, *words]
        return Splitter([*self.names, *self.style.nonterminals], tokens, texts, mode)

    def _symbols(self, text: str) -> Symbols:
        return self.quoting.reveal(self.splitter.split(text))

    def unrestricted(self) -> Unrestricted:
        found = []
        for rule, own in zip(self.rules, self.sides, strict=True):
            lhs = self._symbols(rule.lhs) if rule.lhs in self.wide else self.quoting.reveal([rule.lhs])
            if rule.lhs in self.wide and len(lhs) < 2:
                raise ReadError(rule.place, f"the left side {quoted(rule.lhs)} is not a nonterminal")
            found += [Rule(lhs, self._symbols(side.text)) for side in own]
        names = self.quoting.reveal(self.names)
        capitals = (s for rule in found for s in (*rule.lhs, *rule.rhs) if s[0].isupper() or s in names)
        return Unrestricted(tuple(found), tuple(dict.fromkeys(capitals)), found[0].lhs[0])

    def productions(self) -> Iterator[tuple[Production, Line]]:
        """A production has the author's number only if it is alone in its rule."""

        def reveal(symbols: Iterable[str]) -> Symbols:
            names = self.quoting.reveal(symbols)
            return tuple(self.aliases.get(s) or s for s in names) if self.aliases else names

        def revealed(own: Expression) -> Expression:
            return own._replace(name=reveal([own.name])[0]) if own.kind == "symbol" else own

        expander = Expander([*self.quoting.text.values(), *self.names, *self.used])
        for rule, own in zip(self.rules, self.sides, strict=True):
            lhs = reveal([rule.lhs])[0]
            pieces = [(tuple(self.splitter.split(side.text)), side.prec) for side in own]
            rows = [Production(lhs, rhs, prec=prec) for rhs, prec in pieces]
            if self.style.ebnf:
                rows = expander.productions(lhs, body := expression_of(pieces, rule.place))
                self.written.append(Definition(lhs, changed(body, revealed), rule.place))
            number = rule.number if len(rows) == 1 and rule.number is not None else -1
            for a, rhs, _, prec in rows:
                yield Production(a, reveal(rhs), number, prec and reveal([prec])[0]), rule.place

    def guesses(self) -> Iterator[Finding]:
        advice = "settle it with %token for a word that is one symbol, or with %symbols letters or %symbols words"
        for run, reading in self.splitter.guesses.values():
            place = next((rule.place for rule in self.rules if run in rule.body), self.rules[0].place)
            how = "one symbol" if len(reading) == 1 else f"the symbols {spell(reading)}"
            yield Finding(place, "guess", f"{quoted(run)} is read as {how}", (advice,), "warning")
        slashed = self.typed.slashed
        advice = "write | between alternatives, or '/' for the operator"
        yield from (Finding(r.place, "guess", "/ is read as a terminal", (advice,), "warning") for r in slashed)


def _numbered(rows: list[tuple[Production, Line]], in_columns: bool) -> list[tuple[Production, Line]]:
    """The author's numbers count only if each production has its own."""
    numbers = [p.number for p, _ in rows]
    if numbers[0] < 0 < min(numbers[1:], default=0):
        numbers[0] = 0  # only the augmented rule is left without one
    if -1 in numbers or len(set(numbers)) < len(numbers):
        numbers, in_columns = list(range(len(rows))) if rows[0][0].number == 0 else [-1] * len(rows), False
    rows = [(Production(p.lhs, p.rhs, number, p.prec), place) for (p, place), number in zip(rows, numbers, strict=True)]
    return sorted(rows, key=lambda row: row[0].number) if in_columns else rows


def read_rules(lines: Iterable[Line], style: Style | None = None) -> Rules:
    """The rules of a block or a file."""
    return rules_of(printed_rules(list(lines), style.tokens if style else ()), style)


def rules_of(runs: Sequence[Run], style: Style | None = None) -> Rules:
    reader = _Reader(runs, style or Style())
    aliases = (*reader.quoting.angled_names(), *((word, "") for word in reader.empty_words))
    result = Rules([], [], list(reader.guesses()), aliases=aliases, guesses=list(reader.splitter.guesses.values()))
    if reader.wide:
        result.unrestricted = reader.unrestricted()
    elif reader.rules:
        in_columns = len({rule.place.number for rule in reader.rules}) < len(reader.rules)
        seen = set()
        for p, place in _numbered(list(reader.productions()), in_columns):
            if p[:2] in seen:
                message = f"{p} is written twice, and counts once"
                result.warnings.append(Finding(place, "duplicate-rule", message, (), "warning"))
                continue
            seen.add(p[:2])
            result.productions.append(p)
            result.places.append(place)
        result.written = tuple(reader.written)
    return result
