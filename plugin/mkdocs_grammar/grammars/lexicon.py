"""Once a grammar is known, its symbols split everything else: inputs, cells, stacks and forms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.grammar import END_MARKERS, Grammar, Production, Symbols, augmented, cached
from ..document.characters import fold, spellings
from .arrows import EMPTY_WORDS

if TYPE_CHECKING:
    from .lexemes import Lexeme

#: What an alias of the end marker stands for, whichever sign a page uses for it. An alias of ε stands for "".
END = "\0end"
OTHER_END_MARKERS = (*END_MARKERS, "-|", "<EOF>", "EOI", "END")
_LOOK_ALIKES = (
    ("–", "-"),
    ("-", "–"),
    ("-", "—"),
    ("—", "-"),
    (".", "•"),
    ("•", "."),
    ("×", "*"),
    ("*", "×"),
    ("/", "÷"),
    ("÷", "/"),
    ("->", "→"),
    ("→", "->"),
)
_CYRILLIC = str.maketrans("aecopxyABCEHKMOPTX", "аесорхуАВСЕНКМОРТХ")
_WORD = re.compile(r"[A-Za-z0-9_]+'*|[^\W\d_]+|\S")


class Spellings(NamedTuple):
    """What the author has declared or shown of how symbols are typed."""

    #: Each other spelling with its symbol.
    aliases: tuple[tuple[str, str], ...] = ()
    #: Each token with the pattern of its lexemes.
    lexemes: tuple[tuple[str, str], ...] = ()

    def with_aliases(self, more: Iterable[tuple[str, str]]) -> Spellings:
        return self._replace(aliases=tuple(dict([*self.aliases, *more]).items()))


class Found(NamedTuple):
    #: "" for a word that means ε.
    symbol: str
    start: int
    stop: int


@lru_cache(maxsize=16)
def _usual_names(end: str | None) -> dict[str, str]:
    """Of ε, and of the end marker."""
    markers = {quoted: end for m in (*OTHER_END_MARKERS, end) for quoted in (m, f"'{m}'", f'"{m}"')} if end else {}
    return dict.fromkeys(EMPTY_WORDS, "") | markers | {"'ε'": "", '"ε"': ""}


@lru_cache(maxsize=1024)
def _names_of(symbol: str, has_angle_terminals: bool) -> dict[str, str]:
    names = [f"'{symbol}'", f'"{symbol}"', *spellings(fold(symbol))]
    if symbol in ("\\", "'", '"'):
        names += [f"'\\{symbol}'", f'"\\{symbol}"']
    if symbol[0].isalpha() and not has_angle_terminals:
        names.append(f"<{symbol}>")
    return dict.fromkeys(names, symbol)


class Vocabulary:
    """The spellings of some symbols. An empty word reads as "", and any usual end marker as `end`."""

    def __init__(self, symbols: Iterable[str], end: str | None = None, given: Spellings = Spellings()) -> None:  # noqa: B008
        self.symbols = dict.fromkeys(symbols)
        self.end = end
        names = dict(_usual_names(end))
        has_angle_terminals = {"<", ">"} <= self.symbols.keys()
        for s in self.symbols:
            names |= _names_of(s, has_angle_terminals)
        names |= {typed: sign for typed, sign in _LOOK_ALIKES if sign in self.symbols}
        names |= {s.translate(_CYRILLIC): s for s in self.symbols if len(s.rstrip("'")) == 1}
        aliases = ((typed, end if s == END else s) for typed, s in given.aliases)
        names |= {typed: s for typed, s in aliases if s is not None and (s in ("", end) or s in self.symbols)}
        self.names = names | {s: s for s in self.symbols}
        self._lexemes = [(token, _lexeme(pattern)) for token, pattern in given.lexemes if token in self.symbols]
        self._splits: dict[str, Symbols | None] = {}
        self._strangers: dict[tuple[str, int], list[str]] = {}

    @cached_property
    def _characters(self) -> frozenset[str]:
        return frozenset("".join(self.names) + " \t\n")

    @cached_property
    def _starting_with(self) -> dict[str, list[str]]:
        """For each character, the spellings that start with it, the longest first."""
        found: dict[str, list[str]] = {}
        for name in sorted(self.names, key=len, reverse=True):
            found.setdefault(name[0], []).append(name)
        return found

    def one(self, text: str) -> str | None:
        """The symbol that `text` is as a whole."""
        text = text.strip()
        if text in self.names or not self._lexemes:
            return self.names.get(text)
        return next((found.symbol for found in self.starting_at(text, 0) if found.stop == len(text)), None)

    def starting_at(self, text: str, at: int) -> list[Found]:
        """The symbols that could stand at a position, the longest first."""
        found = []
        for name in self._starting_with.get(text[at : at + 1], ()):
            if text.startswith(name, at):
                symbol, stop = self.names[name], at + len(name)
                if symbol or name == "ε" or _stands_alone(text, at, stop):
                    found.append(Found(symbol, at, stop))
        if not self._lexemes:
            return found
        lexemes = [Found(token, at, stop) for token, pattern in self._lexemes for stop in pattern.ends(text, at)]
        return sorted(found + lexemes, key=lambda one: -one.stop) if lexemes else found

    def scan(self, text: str, at: int = 0, most: int | None = None) -> list[Found]:
        """The symbols from a position up to the first thing that is none. A word is taken whole or not at all."""
        found: list[Found] = []
        while most is None or len(found) < most:
            while text[at : at + 1].isspace():
                at += 1
            if not (piece := self._unspaced(text, at)):
                return found
            found += piece
            at = piece[-1].stop
        return found

    def _unspaced(self, text: str, start: int) -> list[Found]:
        """The longest symbols that get furthest towards the next space, and stop only at the edge of a word."""
        first = self.starting_at(text, start)
        greedy = first[:1]
        while greedy and text[(stop := greedy[-1].stop) : stop + 1].strip():
            if not (following := self.starting_at(text, stop)):
                return self._backtracking(text, first)
            greedy.append(following[0])
        return greedy

    def _backtracking(self, text: str, first: list[Found]) -> list[Found]:
        path: list[Found] = []
        best: list[Found] = []
        choices: list[Iterator[Found]] = [iter(first)]
        tried = set()
        while choices:
            step = next((one for one in choices[-1] if one.stop not in tried), None)
            if step is None:
                if path and (not best or path[-1].stop > best[-1].stop) and _is_edge(text, path[-1].stop):
                    best = list(path)
                choices.pop()
                del path[-1:]
                continue
            tried.add(step.stop)
            path.append(step)
            if step.stop == len(text) or text[step.stop].isspace():
                return path
            choices.append(iter(self.starting_at(text, step.stop)))
        return best

    def split(self, text: str) -> Symbols | None:
        """All of `text` as symbols, or None."""
        if (name := self.names.get(text)) is not None:
            return (name,) if name else ()
        if not self._lexemes and not self._characters.issuperset(text):
            return None
        if text not in self._splits:
            found = self.scan(text)
            is_whole = not text[found[-1].stop if found else 0 :].strip()
            self._splits[text] = tuple(one.symbol for one in found if one.symbol) if is_whole else None
        return self._splits[text]

    def strangers(self, text: str, most: int = 8) -> list[str]:
        """The words of `text` that are no symbols."""
        if (text, most) not in self._strangers:
            self._strangers[text, most] = list(islice(self._strange_words(text), most))
        return list(self._strangers[text, most])

    def _strange_words(self, text: str) -> Iterator[str]:
        at = 0
        while word := _WORD.search(text, found[-1].stop if (found := self.scan(text, at)) else at):
            yield word[0]
            at = word.end()


def _lexeme(pattern: str) -> Lexeme:
    from .lexemes import lexeme

    return lexeme(pattern)


def _is_edge(text: str, at: int) -> bool:
    before, after = text[at - 1], text[at : at + 1]
    is_latin = before < "\u0500" and after < "\u0500"
    return not (before.isalnum() and (after == "'" or (after.isalnum() and is_latin)))


def _stands_alone(text: str, start: int, stop: int) -> bool:
    """Within a string of symbols only ε itself is empty: a stray ^ or λ there is a mistake."""
    before, after = text[max(0, start - 1) : start], text[stop : stop + 1]
    return before in " \t\n→>=|,{/" and (after in " \t\n|,;}/.)]" or after > "\u2fff")


class Lexicon(Vocabulary):
    """The symbols of a grammar, and of its augmented form."""

    def __init__(self, g: Grammar, given: Spellings, with_lexemes: bool = False) -> None:
        self.g, self.top, self.given = g, augmented(g), given
        own = given if with_lexemes else given._replace(lexemes=())
        super().__init__((*self.top.nonterminals, *g.terminals), g.end, own)

    @cached_property
    def of_input(self) -> Lexicon:
        """The lexicon for inputs, stacks and leaves, where a lexeme may stand for its token."""
        return Lexicon(self.g, self.given, with_lexemes=True) if self.given.lexemes else self

    @cached_property
    def of_nonterminals(self) -> Vocabulary:
        return Vocabulary(self.g.nonterminals, None, self.given)

    @cached_property
    def characters_of_symbols(self) -> frozenset[str]:
        return frozenset("".join([*self.symbols, *(typed for typed, _ in self.given.aliases)]))

    @cached_property
    def longest_nonterminal(self) -> int:
        """In characters, under any spelling."""
        return max(len(typed) for typed, symbol in self.names.items() if symbol in self.top.rules)

    def nonterminal(self, text: str) -> str | None:
        name = self.one(text)
        return name if name in self.top.rules else None

    def production(self, lhs: str, rhs: Symbols) -> Production | None:
        return next((p for p in self.top.rules.get(lhs, ()) if p.rhs == rhs), None)


@cached
def lexicon_of(g: Grammar, given: Spellings = Spellings()) -> Lexicon:  # noqa: B008 (immutable)
    return Lexicon(g, given)


@cached
def vocabulary(g: Grammar, given: Spellings = Spellings()) -> Vocabulary:  # noqa: B008 (immutable)
    """For directives, which know no augmented start symbol."""
    return Vocabulary((*g.nonterminals, *g.terminals), g.end, given)
