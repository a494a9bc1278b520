"""Lines such as `FOLLOW(T) = FIRST(E') - {ε} ∪ FOLLOW(E) = {+, ), $}`."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from .symbols import Vocabulary, read_rule
from .words import bare, meaning_in, pattern

#: SELECT comes first, since FIRST⁺ is one of its names.
KINDS = ("select", "nullable", "follow", "first")
_OPERATOR = re.compile(r"\s*(∪|⋃|U(?![\w'])|\+|-|–|∖|\\)\s*")
_EQUALS = re.compile(r"\s*(?::=|=|:|→|->|⇒|=>|is\b)\s*")
_AFTER_ARGUMENT = re.compile(r"\s*(?:$|[}=:∪⋃U+\-–∖\\,;.→⇒]|is\b|\)\s*(?:$|[-∪U=]))")


class Term(NamedTuple):
    #: One of KINDS with its argument, "set" with a literal, "bare" for one without braces, or "group".
    kind: str
    text: str = ""
    parts: tuple[Signed, ...] = ()


#: A term, and whether it is taken away.
Signed = tuple[bool, Term]


class Equation(NamedTuple):
    """Expressions that are said to be equal. The first is one named set."""

    sides: list[tuple[Signed, ...]]
    #: Whether it stands in a remark, where it may well be about no symbol at all.
    aside: bool


@cache
def _name() -> str:
    return rf"{pattern(*KINDS)}(?:_?1|₁)?[ -]?(?:sets?|集合?|menge)?"


@cache
def head() -> re.Pattern[str]:
    """The name of a set up to its opening bracket, in `bare` text."""
    return re.compile(rf"({_name()})\s*[(\[]")


@cache
def opening() -> re.Pattern[str]:
    """The start of a line that gives a set, after any bullet, number or short label."""
    return re.compile(
        rf"[\W\d]*(?:[^\s:=]{{1,24}}(?: [^\s:=]{{1,24}}){{0,2}}\s*[:,]\s*|(?:so|thus|hence|and|then) "
        rf")?{_name()}\s*[(\[].{{1,200}}?[)\]]\s*(?:[=:→⇒]|->|is\b)"
    )


class _Reader:
    def __init__(self, v: Vocabulary, text: str) -> None:
        self.v, self.text, self.lower = v, text, bare(text)

    def expression(self, at: int, depth: int = 0) -> tuple[tuple[Signed, ...], int] | None:
        found: list[Signed] = []
        minus = False
        stop = at
        while term := self.term(at, depth, bool(found)):
            found.append((minus, term[0]))
            stop = term[1]
            if not (operator := _OPERATOR.match(self.text, stop)):
                break
            minus, at = operator[1] in "-–∖\\", operator.end()
        else:
            if found and self.text[stop:at].strip() in ("∪", "⋃"):
                return (*found, (False, Term("bare", self.text[at:] or "∪"))), len(self.text)
        return (tuple(found), stop) if found else None

    def term(self, at: int, depth: int, later: bool) -> tuple[Term, int] | None:
        text = self.text
        if name := head().match(self.lower, at):
            stop = self._argument_end(name.end())
            return (
                (Term(meaning_in(name[1], *KINDS) or "", text[name.end() : stop].strip()), stop + 1)
                if stop > 0
                else None
            )
        wrapped = re.compile(r"\{\s*").match(text, at)
        if (
            wrapped
            and depth < 8
            and head().match(self.lower, wrapped.end())
            and (inner := self.expression(wrapped.end(), 8))
        ):
            return Term("group", "", inner[0]), text.find("}", inner[1]) + 1 or len(text)  # { FIRST(B) − ε }
        if text[at : at + 1] == "{" or (text[at : at + 1] == "[" and re.search(r"\]\W*$", text)):
            stop = self._literal_end(at)
            return (Term("set", text[at:stop]), stop) if stop else None
        if text[at : at + 1] == "∅" or (later and text[at : at + 1] in ("ε", "λ", "∈")):
            return Term("set", text[at]), at + 1
        if text[at : at + 1] == "(" and depth < 8 and (inner := self.expression(at + 1, depth + 1)):
            return Term("group", "", inner[0]), inner[1] + (text[inner[1] : inner[1] + 1] == ")")
        return None

    def _argument_end(self, start: int) -> int:
        closer = ")" if self.text[start - 1] == "(" else "]"
        ends = [k for k in range(start + 1, min(len(self.text), start + 200)) if self.text[k] == closer]
        fitting = [k for k in ends if _AFTER_ARGUMENT.match(self.text, k + 1)]
        readable = [
            k
            for k in fitting
            if self.v.attempt(self.text[start:k]) is not None or read_rule(self.v, self.text[start:k])
        ]
        balanced = [k for k in readable if self.text[start:k].count("(") == self.text[start:k].count(")")]
        return (balanced or readable or fitting or ends or [-1])[0]

    def _literal_end(self, at: int) -> int:
        closer = "}" if self.text[at] == "{" else "]"
        if closer not in self.v.symbols:
            return self.text.find(closer, at) + 1
        limit = re.compile(rf"(?<=[}}\]])\s*(?:[∪=-]\s*[{{(]|[∪=,;-]?\s*{head().pattern})|$").search(self.lower, at + 1)
        return self.text.rfind(closer, at, limit.start() if limit else None) + 1

    def equation(self, at: int) -> tuple[list[tuple[Signed, ...]], int]:
        sides = []
        while side := self.expression(at):
            sides.append(side[0])
            if not (equals := _EQUALS.match(self.text, side[1])) or (len(sides) > 1 and equals[0].strip() != "="):
                rest = self.text[side[1] :]
                if len(sides) > 1 and re.match(r"\s*\{|[^{(]*\}", rest):  # more of the set, not a remark
                    return [*sides[:-1], ((False, Term("bare", self.text[at:])),)], len(self.text)
                return sides, side[1]
            at = equals.end()
        if not sides:
            return [], at + 1
        following = re.compile(rf"[,;]?\s+{head().pattern}|\s{{2,}}[(/#←-]\S*\s*\w\w|\s//|\s\(\w\w+ |$").search(
            self.lower, at
        )
        stop = following.start() if following else len(self.text)
        return [*sides, ((False, Term("bare", self.text[at:stop])),)], stop


def read_equations(v: Vocabulary, text: str) -> list[Equation]:
    reader = _Reader(v, text)
    found: list[Equation] = []
    at = 0
    while name := head().search(reader.lower, at):
        aside = len(re.findall(r"\w+", text[at : name.start()])) > 1 if found else not opening().match(reader.lower)
        sides, at = reader.equation(name.start())
        if len(sides) > 1:
            found.append(Equation(sides, aside))
    return found
