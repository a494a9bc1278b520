"""What the action of a row claims. In free words that is a production, a number, a state, or a symbol after a verb."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ...document.caches import page_cache
from ...document.characters import level
from ...document.forms import Form
from ...document.words import bare, find_word, is_word
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...reading.productions import READ, productions_in, without
from ...reading.states import STATE
from ..lr.actions import CIRCLED, Said

_RULE_NUMBER = Form(
    "the number of a production",
    rf"(?:<<reduce>>|rule|production|^)(?:\s*(?:by|with|using|rule)\b)*[\s_(\[#]*(\d+)(?![-\d])\W*(?:$|{READ}|[,;:(])",
    yes=["r2", "reduce by rule 2, goto 4", "(3)", "Red(2)"],
    no=["shift 2", "goto 4"],
)
_REDUCE = Form("a reduction in words", r"<<reduce>>(?<=\w\w)|^r$", yes=["reduce", "归约", "R"], no=["shift", "for r"])
_GOTO = Form(
    "the state after a reduction",
    rf"<<goto>>\s*(?:[\[(].*?[\])]\s*=|=|:)?\s*{STATE}\W*$",
    yes=["reduce 2, goto 4", "GOTO[2,S]=5"],
    no=["goto", "r2"],
)
_SHIFT = Form(
    "a shift", r"<<shift>>(?:(?<=\w\w)|(?=[\s_(]*\d)|$)", yes=["s5", "shift id", "移入到 5"], no=["r2", "it s here"]
)  # fmt: skip
_TARGET = Form("the state after a shift", rf"(?:^|[\s(,])\(?{STATE}\)?\W*$", yes=["5", ", go to 5", "(s5)"], no=["id"])
_EITHER = Form(
    "the word between the two sides of a conflict",
    r"\s(?:<<or>>)\s|(?<=[\w)])\s?/\s?(?=[a-z]+\W?\d|[a-z]{3})|或",
    yes=["Red(1) ou Dec ;", "s4/r2", "shift or reduce"],
    no=["match /", "reduce T → T / F"],
)
_CLAUSE_END = re.compile(r"[,;]\s*(?=[^\W\d]{2,}\s|[^\W\d]{3}|[^\x00-\u2fff])|\s+(?:and|then)\s+|\n")


class Action(NamedTuple):
    #: All of one of these holds. There are several if the cell names both sides of a conflict.
    choices: list[list[Said]]
    #: The symbols that it names in some other way.
    mentions: list[str]
    #: A word in a production that is no symbol.
    stranger: str = ""

    @property
    def said(self) -> list[Said]:
        return [one for choice in self.choices for one in choice]


def _symbol_beside(lexicon: Lexicon, before: str, after: str) -> str | None:
    """The symbol that a verb is about: up to the end of the clause after it, or else all that stands before it."""
    clause = _CLAUSE_END.split(after)[0].strip()
    candidates = [after.strip(" :"), clause, clause.strip(" :"), clause.rstrip("."), clause[1:-1] * (clause[:1] == "(")]
    return next(filter(None, map(lexicon.one, candidates if after.strip() else [before])), None)


def _stack_moves(lexicon: Lexicon, text: str) -> Iterator[Said]:
    """A right side alone, or `pop T, push Y int`. A verb claims something only if just symbols follow it."""
    if text and (side := lexicon.split(text)) is not None and not text.isdecimal() and not is_word(text, "blank"):
        yield Said("side", rule=("", side))
        return
    for clause in _CLAUSE_END.split(text):
        for kind in ("pop", "push"):
            word = find_word(clause, kind)
            symbols = lexicon.split(clause[word.end() :].strip(" :")) if word else None
            if symbols and (kind == "push" or len(symbols) == 1):
                yield Said(kind, rule=("", symbols))


def _shift_or_match(lexicon: Lexicon, text: str, bottom_up: bool) -> list[Said]:
    word = _SHIFT.find(text) if bottom_up else find_word(text, "match")
    if not word:
        return []
    after = text[word.end() :]
    symbol = _symbol_beside(lexicon, text[: word.start()], after)
    target = _TARGET.find(bare(level(after.strip(" :_")))) if bottom_up else None
    if target and symbol and lexicon.one(target[1]) == symbol:  # a digit that is also a terminal could be either
        return [Said("shift")]
    state = target[1].replace("_", "-") if target else None
    return [Said("shift" if bottom_up else "match", state, None, symbol if symbol in lexicon.g.bit else None)]


def _one_move(lexicon: Lexicon, text: str, bottom_up: bool) -> list[Said]:
    rules = productions_in(lexicon, text)
    rest = re.sub(f"{READ}+", READ, without(text, rules))
    if not rules and find_word(rest, "error"):
        return [Said("error")]
    number = _RULE_NUMBER.find(level(rest))
    is_numbered = number and (not bottom_up or number.start(1) > 0)  # there, a number alone is a state
    if rules or is_numbered or (bottom_up and _REDUCE.find(rest)):
        goto = _GOTO.find(level(rest)) if bottom_up else None
        reduction = Said("reduce", number[1] if number else None, rules[0].rule if rules else None)
        return [reduction, *([Said("goto", goto[1])] if goto else [])]
    if (word := find_word(rest, "accept")) and (len(word[0]) > 2 or not word[0].isascii() or is_word(rest, "accept")):
        return [Said("accept")]
    return _shift_or_match(lexicon, rest, bottom_up)


def _mentions(lexicon: Lexicon, text: str) -> list[str]:
    """A letter that a word follows may be a word itself, as in "a token"."""
    rest = without(text, productions_in(lexicon, text))
    words = re.finditer(r"(?<![\w'])[A-Za-z]\w*'*(?![\w(\[])(?! [^\W\d]{2})", rest)
    return [name for word in words if (name := lexicon.one(word[0])) and not re.fullmatch(r"[sSrRdD]\d*", rest.strip())]


@lru_cache(maxsize=512)
@page_cache(1024)
def read_action(lexicon: Lexicon, text: str, bottom_up: bool) -> Action:
    text = text.translate(CIRCLED)
    leads_to_a_state = bottom_up and re.search(rf"{ARROW}\s*[Iq]?\d", text)
    stranger = next((rule.stranger for rule in productions_in(lexicon, text) if rule.stranger), "")
    if stranger and not leads_to_a_state:
        return Action([], [], stranger)
    text = re.sub(ARROW, " ", text) if stranger else text
    either = _EITHER.find(text) if bottom_up else None
    sides = (
        [_one_move(lexicon, side, True) for side in (text[: either.start()], text[either.end() :])] if either else []
    )
    if sides and all(sides):
        return Action(sides, [])
    said = [*_one_move(lexicon, text, bottom_up), *([] if bottom_up else _stack_moves(lexicon, text))]
    return Action([said], _mentions(lexicon, text))
