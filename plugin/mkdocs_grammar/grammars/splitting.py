"""Splitting right sides into symbols before the terminals are known."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ..analysis.names import SUBSCRIPTS
from ..document.characters import spellings
from .quoting import HELD

#: Token words that stay whole even in a grammar of single letters.
USUAL = frozenset(
    """
    id idf ident identifier name num nb nbr number numero int integer real float double char string str bool boolean
    digit letter literal lit const cst cte cstent var val op relop addop mulop if then else elif fi endif while do
    for to begin end true false and or not xor div mod let in print read write return other others stmt expr cond
    exp atom nil null void array of type eof assign plus minus times comma semi lparen rparen eps epsilon lambda
    empty repeat until case switch break new def fun func call si alors sinon entonces sino
    """.split()
)
_OPERATORS = r"::=|:=|===|==|<=|>=|!=|<>|&&|\|\||->|=>|<<|>>|\.\.\.?|::"
_DOUBLED = r"\+\+|--|\*\*|[-+*/]="
#: In a schema, each of these stands for a string, and digits after it are its subscript.
_GREEK = "[αβγδω]"
_LETTER = rf"(?:{_GREEK}\d+|[^\W_])(?:_\{{\w+\}}|_\d+|_[^\W_]|[{SUBSCRIPTS}ᵢⱼₖₘₙ]+)?'*"


#: What is cut out whole without being known: a word, or a sign that starts no operator.
_IS_A_PIECE = re.compile(r"\w+'*|[^\w:=<>!&|.-]")
_ONE_LETTER = re.compile(_LETTER)
_SPACED_WORDS = re.compile(r"[\w']\s+\w")


class Guess(NamedTuple):
    run: str
    reading: tuple[str, ...]


@lru_cache(maxsize=4096)
def is_short(name: str) -> bool:
    return re.fullmatch(rf"{_LETTER}|[A-Z]\d+'*", name) is not None


class Splitter:
    """Decides from all the right sides at once, since one `aSb` tells how to read `ab` elsewhere."""

    def __init__(self, nonterminals: Iterable[str], tokens: Iterable[str], sides: list[str], mode: str = "") -> None:
        self.nonterminals = dict.fromkeys(nonterminals)
        self.tokens = set(tokens)
        self.mode = mode
        self.known = {s: a for a in self.nonterminals for s in spellings(a)}
        self.known |= {s: s for s in (*self.tokens, *self.nonterminals)}
        self.guesses: dict[str, Guess] = {}
        chunks = dict.fromkeys(chunk for side in sides for chunk in side.split())
        text = " ".join(chunks)
        odd = [s for s in self.known if s in text and not _IS_A_PIECE.fullmatch(s)]
        whole = "".join(_bounded(s) + "|" for s in sorted(odd, key=lambda s: (-len(s), s)))
        self._pieces = re.compile(rf"{HELD}|{whole}\w(?:\w|'|(?<=_)\{{\w+\}}|(?<=\w\w)-(?=[^\W\d]\w))*|{_OPERATORS}|.")
        self._sizes = sorted({len(s) for s in self.known}, reverse=True)
        lexed = {chunk: self._lex(chunk) for chunk in chunks}
        self.letters_seen = {p for pieces in lexed.values() for p in pieces if len(p) == 1}
        self.spaced = any(len(side.split()) > 1 for side in sides)
        self._apart = {p for side in sides if _SPACED_WORDS.search(side) for c in side.split() for p in lexed[c]}
        runs = dict.fromkeys(
            p for pieces in lexed.values() for p in pieces if p not in self.known and p[0].isalnum() and len(p) > 1
        )
        self._parts = {run: parts for run in runs if (parts := self._round_nonterminals(run))}
        touching = [p for parts in self._parts.values() for p in parts if p not in self.known]
        self.letters = mode == "letters" or any(p.lower() not in USUAL and not p[0].isupper() for p in touching)
        self.letters_seen.update(p for p in touching if len(p) == 1)
        self.tight = bool(self._parts) or (not self.spaced and any(len(pieces) > 1 for pieces in lexed.values()))
        self._symbols = {chunk: [s for p in pieces for s in self._read(p)] for chunk, pieces in lexed.items()}

    def split(self, side: str) -> list[str]:
        return [s for chunk in side.split() for s in self._symbols[chunk]]

    def _lex(self, chunk: str) -> list[str]:
        if len(chunk) == 1 or chunk in self.known or (self.mode != "letters" and re.fullmatch(_DOUBLED, chunk)):
            return [chunk]
        if self.mode == "words" and not re.search(r"\w", chunk) and not re.search(rf"{HELD}|[][(){{}}]", chunk):
            return [chunk]
        found: list[str] = []
        for piece in self._pieces.findall(chunk):
            halves = re.split("(-)", piece) if "-" in piece else [piece]
            joined = (
                len(halves) == 1
                or piece in self.known
                or piece[0] == "-"
                or not all(self._is_symbol(h) for h in halves[::2])
            )
            if self.mode == "letters" and piece not in self.known and not piece[0].isalnum():
                found += piece
            elif found[-1:] == [piece] and piece in "*+" and re.search(r"[\w)](\*\*)[\w(]|\w\+\+$", chunk):
                found[-1] += piece
            else:
                found += [piece] if joined else halves
        return found

    def _is_symbol(self, word: str) -> bool:
        return word in self.known or word in ("id", "num", "int", "number") or not word.islower()

    def _letterish(self, run: str) -> bool:
        """Whether a run looks more like single letters than like a word."""
        letters = set(run)
        return any(letters <= s for s in (set("abcde"), set("wxyz"), set("0123456789"), self.letters_seen))

    def _round_nonterminals(self, run: str) -> list[str] | None:
        """`run` cut at the nonterminals and declared tokens in it, or None if it is a word in its own right."""
        if self.mode == "words":
            return None
        parts: list[str] = []
        i, loose = 0, False
        while i < len(run):
            size = next((n for n in self._sizes if self._stands_at(run, i, n)), 0)
            step = size or len(m[0] if (m := _ONE_LETTER.match(run, i)) else run[i])
            if loose and not size and not run[i].isupper() and not parts[-1][-1].isupper():
                parts[-1] += run[i : i + step]
            else:
                parts.append(run[i : i + step])
            i, loose = i + step, not size
        names = [p for p in parts if p in self.known]
        rest = [p for p in parts if p not in self.known]
        if not names or self.mode == "letters":
            return parts if names else None
        if run.lower() in USUAL and (len(run) > 2 or rest or run.islower()):
            return None
        if any("_" in p and not is_short(p) for p in rest) or "-" in run:
            return None
        capital = all(p[0].isupper() or p in self.tokens for p in names)
        if not rest:
            return parts if capital or not self.spaced else None
        if not all(is_short(p) or p in self.tokens for p in names):
            small = all(len(p) == 1 or p in USUAL for p in rest)
            return parts if capital and small and not self.spaced and run.removesuffix("s") not in self.known else None
        if run.isupper() and not re.search(r"\d", run):  # ABC with one of them undefined, or a token such as THEN
            return parts if run not in self._apart and len(names) >= len(rest) else None
        if all(p in USUAL or self._letterish(p) or len(p) == 1 for p in rest):
            return parts if capital or not self.spaced else None
        if not capital or re.fullmatch(r"[A-Z][a-z]{3,}\d*", run):
            return None
        return parts if run not in self._apart and (not self.spaced or all(len(p) <= 2 for p in rest)) else None

    def _stands_at(self, run: str, i: int, size: int) -> bool:
        after = run[i + size : i + size + 1]
        return i + size <= len(run) and run[i : i + size] in self.known and not (after and after in f"'_{SUBSCRIPTS}")

    def _read(self, piece: str) -> list[str]:
        if piece in self.known:
            return [self.known[piece]]
        if len(piece) == 1:
            return [piece]
        if piece in self._parts:
            return [s for p in self._parts[piece] for s in ([self.known[p]] if p in self.known else self._word(p))]
        return self._word(piece) if piece[0].isalnum() else [piece]

    def _word(self, run: str) -> list[str]:
        """A run without nonterminals."""
        letters = re.findall(rf"{_LETTER}|.", run)
        if self.mode or len(letters) == 1:
            return letters if self.mode == "letters" else [run]
        if run.lower() in USUAL:
            return [run]
        if all(re.match(_GREEK, letter) for letter in letters):
            return letters
        if self.letters and "_" not in letters and (run not in self._apart or self._letterish(run)):
            word = re.fullmatch(r"[A-Za-z]{4,}", run) and len(set(run)) > 3 and not self._letterish(run)
            return self._guess(run, [run]) if word and self.spaced else letters
        short = all(map(is_short, self.nonterminals))
        if short and (self.tight or not self.spaced) and (self._letterish(run) or (run.isupper() and len(run) == 2)):
            return self._guess(run, letters)
        doubtful = self.tight or (short and set(run) <= self.letters_seen)
        return self._guess(run, [run]) if doubtful else [run]

    def _guess(self, run: str, reading: list[str]) -> list[str]:
        self.guesses[run] = Guess(run, tuple(reading))
        return reading


def _bounded(name: str) -> str:
    """A pattern for a name with signs in it, which must not match the start of a longer word."""
    return re.escape(name) + (r"(?![a-z_])" if name[-1].islower() else "")
