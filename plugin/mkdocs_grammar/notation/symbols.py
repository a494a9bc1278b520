"""Once a grammar is known, its symbols split everything else: inputs, cells, stacks and forms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from ..analysis.errors import GrammarError
from ..analysis.grammar import END_MARKERS, Grammar, Production, Symbols, cached
from .characters import fold, spellings
from .markup import plain
from .source import listing, quoted

EMPTY_WORDS = frozenset(
    [
        "ε",
        "λ",
        "Λ",
        "Ɛ",
        "eps",
        "epsilon",
        "Epsilon",
        "EPSILON",
        "EPS",
        "empty",
        "%empty",
        "lambda",
        "^",
        "''",
        '""',
        "∈",
        "ξ",
        "€",
    ]
)
ARROW = r"(?:-{1,2}>|→|::=|—>|–>|={1,2}>|⇒)"


class UnknownSymbol(GrammarError):
    def __init__(self, word: str) -> None:
        super().__init__(f"{quoted(word)} is no symbol of the grammar")
        self.word = word


class Vocabulary:
    """The spellings of a grammar's symbols. An empty word reads as "", and any usual end marker as `end`."""

    def __init__(self, symbols: Iterable[str], end: str | None = None, more: Mapping[str, str] | None = None) -> None:
        self.symbols = dict.fromkeys(symbols)
        self.end = end
        names: dict[str, str] = dict.fromkeys(EMPTY_WORDS, "")
        if end:
            names |= dict.fromkeys((*END_MARKERS, "-|", "<EOF>", "EOI", end), end)
        for s in self.symbols:
            names |= dict.fromkeys((f"'{s}'", f'"{s}"', *spellings(fold(s))), s)
            if s in ("\\", "'", '"'):
                names |= dict.fromkeys((f"'\\{s}'", f'"\\{s}"'), s)
            if s[0].isalpha() and not {"<", ">"} <= self.symbols.keys():
                names[f"<{s}>"] = s
        for typed, sign in (("–", "-"), (".", "•"), ("•", "."), ("×", "*"), ("->", "→"), ("→", "->")):
            if sign in self.symbols:
                names[typed] = sign
        self.names = names | dict(more or {}) | {s: s for s in self.symbols}
        self._sizes = sorted({len(name) for name in self.names}, reverse=True)
        self._spaced = any(" " in name for name in self.names)
        self._letters = frozenset("".join(self.names) + " \t\n")

    def plain(self, text: str) -> str:
        return text.strip() if text.strip() in self.symbols else plain(text, self.symbols)

    def one(self, text: str) -> str | None:
        """The symbol that `text` is as a whole."""
        return self.names.get(text.strip())

    def split(self, text: str) -> Symbols:
        """The longest symbols that let the rest split too."""
        words = text.split()
        found: list[str] = []
        for word in [" ".join(words)] if self._spaced else words:
            found += [self.names[word]] if word in self.names else self._segments(word)
        return tuple(s for s in found if s)

    def attempt(self, text: str) -> Symbols | None:
        if not self._letters.issuperset(text):
            return None
        try:
            return self.split(text)
        except UnknownSymbol:
            return None

    def _segments(self, text: str) -> list[str]:
        size = [0] * len(text) + [1]  # of the name that starts here in a whole split
        for i in range(len(text) - 1, -1, -1):
            if text[i] == " ":
                size[i] = min(size[i + 1], 1)
            else:
                size[i] = next(
                    (n for n in self._sizes if i + n <= len(text) and size[i + n] and self._at(text, i, n)), 0
                )
        found, i = [], 0
        while i < len(text):
            step = size[i] or next((n for n in self._sizes if self._at(text, i, n)), text[i] == " ")
            if not step:
                start = i - len(re.findall(r"\w*$", text[max(0, i - 30) : i])[0]) * text[i].isalnum()
                raise UnknownSymbol(re.findall(r"\w+'*|.", text[start : start + 80])[0])
            found.append(self.names.get(text[i : i + step], ""))
            i += step
        return found

    def _at(self, text: str, start: int, size: int) -> bool:
        name = text[start : start + size]
        # Within a run only ε itself is empty: a stray ^ or λ there is a mistake.
        return len(name) == size and (bool(self.names.get(name)) or (name == "ε" and name in self.names))


@cached
def vocabulary(g: Grammar) -> Vocabulary:
    return Vocabulary((*g.nonterminals, *g.terminals), g.end)


def read_input(g: Grammar, text: str) -> Symbols:
    """The input of a directive, without its optional end marker."""
    v = vocabulary(g)
    way_round = "use a shorter input"
    g.limits.require("max_input", len(text) // max(40, *map(len, v.symbols)), "the length of the input", way_round)
    text = fold(text).strip()
    try:
        tokens = v.attempt(text)
        if tokens is None or (g.end in tokens[:-1]):
            tokens = v.split(re.sub(r"""^(["'])(.+)\1$""", r"\2", v.plain(text)))
    except UnknownSymbol as error:
        raise GrammarError(
            f"the input has the unknown token {quoted(error.word)}", f"the terminals are {listing(g.terminals)}"
        ) from None
    tokens = tokens[:-1] if tokens[-1:] == (g.end,) else tokens
    if g.end in tokens:
        raise GrammarError("the end marker can only stand at the end of the input")
    g.limits.require("max_input", len(tokens), "the length of the input", way_round)
    return tokens


def read_rule(v: Vocabulary, text: str) -> tuple[str, Symbols] | None:
    """`A → α` in known symbols, whether or not the grammar has that production."""
    for arrow in re.finditer(rf"{ARROW}|:=|[:=]", text):
        if lhs := v.one(text[: arrow.start()]):
            rhs = v.attempt(text[arrow.end() :])
            if rhs is None and text[arrow.end() :].strip() in ("e", "#", "∅", "@"):
                rhs = ()
            return None if rhs is None else (lhs, rhs)
    return None


def production_of(g: Grammar, lhs: str, rhs: Symbols) -> Production | None:
    return next((p for p in g.rules.get(lhs, ()) if p.rhs == rhs), None)
