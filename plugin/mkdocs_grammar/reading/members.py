"""The members of a hand-written set."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..document.caches import page_cache
from ..document.forms import Form
from ..document.runs import Run
from ..document.words import is_word
from ..grammars.lexicon import Vocabulary

_PAIRS = {"{": "}", "[": "]", "(": ")"}
_DASHES = ("-", "—", "–", "--", "/")
_QUOTED = r"""(?<![\w'])(?:'[^'\s]+'|"[^"\s]+")"""
_LETTERS = re.compile(r"[^\W\d_]{2}")
_RANGE = Form(
    "a range of members",
    r"(?<!\w)([0-9a-zA-Z])[\s,]*(?:\.{2,3}|…)[\s,]*([0-9a-zA-Z])(?!\w)",
    yes=["0, ..., 9", "a…z"],
    no=["id, ...", "a, b"],
)
_SPACED = Form(
    "members side by side, or a comma that opens a set",
    r"[^\s,;{\[]\s+[^\s,;}\]]|^[{\[]?\s*,\s+[^\s,}\]]",
    yes=["( a", ", )"],
    no=["{ a , b }", "{ , , ε }"],
)


class Habit(NamedTuple):
    """How an author writes sets. It decides the cells that have two readings when taken alone."""

    wrapped: bool = True
    spaced: bool = False


def habit_of(texts: Iterable[str]) -> Habit:
    filled = [text for text in texts if text]
    wrapped = sum(_PAIRS.get(text[0]) == text[-1] and text[0] != "(" for text in filled)
    loose = [text for text in filled if not re.search(r"\S,|,\S|[∪=]", text)]
    return Habit(2 * wrapped >= len(filled), any(map(_SPACED.find, loose)))


class Member(NamedTuple):
    #: A symbol, "" for ε, or the word itself if it is strange to the grammar.
    name: str
    run: Run
    is_strange: bool = False


class WrittenSet(NamedTuple):
    run: Run
    members: list[Member]
    is_braced: bool

    @property
    def names(self) -> frozenset[str]:
        return frozenset(member.name for member in self.members)

    @property
    def strangers(self) -> list[str]:
        return [member.name for member in self.members if member.is_strange]

    @property
    def is_readable(self) -> bool:
        """A strange letter or sign is plainly a member, only a wrong one. A strange word may be anything."""
        return all(re.fullmatch(r"\w{1,2}|[^\w\s{}…?]", word) and word < "\u2fff" for word in self.strangers)


def _separator(v: Vocabulary, text: str, habit: Habit) -> str:
    text = re.sub(_QUOTED, "q", text) if "'" in text or '"' in text else text
    commas_separate = "," in text and not (habit.spaced and not re.search(r"\S,|,\S", text))
    choices = (
        [s for s in ",;" if s not in v.symbols] + [","] * commas_separate + [s for s in "|/" if s not in v.symbols]
    )
    return next((s for s in choices if s in text), "")


def _pieces(v: Vocabulary, inner: Run, separator: str) -> Iterator[Run]:
    """The text between separators. A comma that separates nothing is a member."""
    start, text = 0, inner.text
    for mark in re.finditer(rf"{_QUOTED}|{re.escape(separator)}", text) if separator else ():
        if mark[0] != separator:
            continue
        piece = inner.cut(start, mark.start())
        stands_last = mark.end() == len(text) and text[mark.start() - 1 : mark.start()].isspace()
        is_member = separator in v.symbols and (not piece.text or stands_last)
        follows_itself = (
            not piece.text and text[:start].rstrip()[-1:] == separator and _was_member(text, start, separator)
        )
        yield piece
        if is_member and not follows_itself:
            yield inner.cut(*mark.span())
        start = mark.end()
    yield inner.cut(start)


def _was_member(text: str, stop: int, comma: str) -> bool:
    """In a row of commas, members and separators take turns."""
    row = re.split(rf"[^\s{comma}]", text[:stop])
    return row[-1].count(comma) % 2 == (len(row) == 1)


def _members(v: Vocabulary, piece: Run, is_listed: bool) -> Iterator[Member]:
    for word in [piece] if piece.text in v.names else piece.split(r"\s+"):
        if word.text in v.names or word.text in ("e", "∈"):
            yield Member(v.names.get(word.text, ""), word)
        elif not (is_listed and _LETTERS.search(word.text)) and v.split(word.text) is not None:
            yield from (Member(one.symbol, word.cut(one.start, one.stop)) for one in v.scan(word.text))
        else:
            yield Member(word.text, word, True)


def _range(v: Vocabulary, inner: Run) -> tuple[list[Member], list[Run]]:
    """The members that dots stand for, and the text round the dots."""
    found, rest, start = [], [], 0
    for dots in _RANGE.all(inner.text):
        low, high = ord(dots[1]), ord(dots[2])
        if 0 < high - low < 26:
            letters = map(chr, range(low + 1, high))
            found += [Member(c, inner.cut(dots.end(1), dots.start(2)), c not in v.symbols) for c in letters]
            rest.append(inner.cut(start, dots.end(1)))
            start = dots.start(2)
    return found, [*rest, inner.cut(start)]


@page_cache(256)
def read_set(v: Vocabulary, run: Run, habit: Habit) -> WrittenSet:
    text = run.text
    is_paired = len(text) > 1 and _PAIRS.get(text[0]) == text[-1]
    is_braced = is_paired and (text[0] not in v.symbols or (habit.wrapped and text[0] != "("))
    inner = run.cut(1, -1) if is_braced else run
    if inner.text not in v.symbols and (is_word(inner.text, "none") or (inner.text in _DASHES and not is_braced)):
        return WrittenSet(run, [], is_braced)
    members, parts = _range(v, inner)
    separator = _separator(v, inner.text, habit)
    for piece in (piece for part in parts for piece in _pieces(v, part, separator)):
        members += _members(v, piece, is_braced or bool(separator))
    return WrittenSet(run, sorted(members, key=lambda member: member.run.position_in(run)), is_braced)
