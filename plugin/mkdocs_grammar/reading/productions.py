"""Productions in free text: in a cell, an action or a remark."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.grammar import Symbols, spell
from ..document.forms import Form
from ..grammars.arrows import AN_ARROW, ARROW
from ..grammars.lexicon import Found, Lexicon

Rule = tuple[str, Symbols]
#: What stands for each character of a production that has been read, so that positions stay the same.
READ = "\0"
_ANY_ARROW = re.compile(rf"{ARROW}|:=|[:=]")
_INSIDE_A_WORD = re.compile(r"[A-Za-z]{2}")
_LONGEST_SIDE = 2000
#: Signs that some authors write for ε after an arrow.
_EMPTY_SIDES = ("e", "#", "∅", "@")
_AFTER_A_RULE = Form(
    "what may follow a production although it has the grammar's signs",
    r"\s*[,;/|]\s*\S|\s\s|\n|\s*\.\s*$|\s*[.:]\s+[^\W\d]{2}|\s\((?=[^()]*(?:[^\W\d]{3}|→|->|[^\x00-\u2fff]))",
    yes=[", then pop", "   remark", " .", " (by FOLLOW)", " (P -> Q z)"],
    no=[" ( E )", " a"],
)
_STRAY_SYMBOL = Form(
    "a strange symbol that goes on with a production",
    r" ?([A-Za-z]{1,2}'*|[+*&%^!@~])(?=\s*$|\s*[,;)\]]|\s\s)",
    yes=[" z", "q'", " z, pop"],
    no=[" and pop", " by rule"],
    anchored=True,
)


class Quoted(NamedTuple):
    lhs: str
    rhs: Symbols
    start: int
    stop: int
    #: A word in its right side that is no symbol. Then `rhs` is only what comes before that.
    stranger: str = ""

    @property
    def rule(self) -> Rule:
        return self.lhs, self.rhs


def written(rule: Rule) -> str:
    return f"{rule[0]} → {spell(rule[1])}"


def left_side(lexicon: Lexicon, text: str, arrow: int) -> Found | None:
    """The nonterminal just before an arrow."""
    stop = len(text[:arrow].rstrip()) if text[arrow - 1 : arrow].isspace() else arrow
    for start in range(max(0, stop - lexicon.longest_nonterminal), stop):
        name = lexicon.names.get(text[start:stop])
        if name and name in lexicon.top.rules and not (start and _INSIDE_A_WORD.match(text, start - 1)):
            return Found(name, start, stop)
    return None


def _heads(lexicon: Lexicon, text: str) -> list[tuple[Found, int]]:
    """Each left side, with where its arrow ends. An arrow that is a terminal starts a rule only after a separator."""
    heads: list[tuple[Found, int]] = []
    for arrow in AN_ARROW.finditer(text):
        name = left_side(lexicon, text, arrow.start())
        if name and not (heads and name.start < heads[-1][1]):
            is_terminal = heads and arrow[0] in lexicon.names and not re.search(r"[,;\n]\s*$", text[: name.start])
            heads += [] if is_terminal else [(name, arrow.end())]
    return heads


def cuts(found: Sequence[Found], at: int) -> Iterator[tuple[Symbols, int]]:
    """Each start of a string of symbols with where it stops, the longest first."""
    for size in range(len(found), -1, -1):
        yield tuple([one.symbol for one in found[:size] if one.symbol]), found[size - 1].stop if size else at


def _quoted(lexicon: Lexicon, text: str, name: Found, at: int, limit: int) -> Quoted:
    """Commas and brackets may be terminals or punctuation, so a reading that gives a production comes first."""
    own = text[: min(limit, at + _LONGEST_SIDE)]
    own = own[: own.index("\n", at)] if "\n" in own[at:] else own
    if own[at:].strip(" .") in _EMPTY_SIDES and lexicon.one(own[at:].strip(" .")) in (None, lexicon.end):
        return Quoted(name.symbol, (), name.start, len(own))
    found = lexicon.scan(own, at)
    lead = text[: name.start]
    is_bracketed = lead.count("(") + lead.count("[") > lead.count(")") + lead.count("]")
    longest = next(cuts(found, at))
    for rhs, stop in cuts(found, at) if found else ():
        closes = is_bracketed and re.compile(r"\s*[)\]]\W*(?:$|\s)").match(text, stop)
        may_stop = stop == longest[1] or closes or _AFTER_A_RULE.at(text, stop)
        if may_stop and stop > at and lexicon.production(name.symbol, rhs):
            longest = rhs, stop
            break
    rhs, stop = longest
    stray = _STRAY_SYMBOL.at(own, stop) if found and stop == found[-1].stop else None
    is_garbled = not found and re.compile(r"\s*[^\s,;.)\]]").match(own, at)
    stranger = stray[1] if stray else lexicon.strangers(own[at:], 1)[0] if is_garbled else ""
    return Quoted(
        name.symbol, rhs, name.start, own.index(stranger, stop) + len(stranger) if stranger else stop, stranger
    )


def productions_in(lexicon: Lexicon, text: str) -> list[Quoted]:
    if not (heads := _heads(lexicon, text)):
        return []
    limits = [*(name.start for name, _ in heads[1:]), len(text)]
    return [_quoted(lexicon, text, name, at, limit) for (name, at), limit in zip(heads, limits, strict=False)]


def without(text: str, quoted: Sequence[Quoted]) -> str:
    for one in quoted:
        text = text[: one.start] + READ * (one.stop - one.start) + text[one.stop :]
    return text


def whole_rule(lexicon: Lexicon, text: str) -> Rule | None:
    """`A → α` in known symbols and nothing else, whether or not the grammar has that production."""
    for arrow in _ANY_ARROW.finditer(text):
        if lhs := lexicon.one(text[: arrow.start()]):
            side = text[arrow.end() :].strip()
            rhs = () if side in _EMPTY_SIDES and lexicon.one(side) in (None, lexicon.end) else lexicon.split(side)
            return None if rhs is None else (lhs, rhs)
    return None
