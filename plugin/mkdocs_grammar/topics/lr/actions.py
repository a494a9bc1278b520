"""What a cell says that an LR parser does: `s5`, `r2 A → b`, `acc` or a goto."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...analysis.grammar import Grammar
from ...analysis.lr import table as lr
from ...document.caches import page_cache
from ...document.characters import level
from ...document.forms import Form
from ...document.words import is_word
from ...grammars.lexicon import Lexicon
from ...reading.productions import READ, Rule, productions_in, without
from ...reading.states import STATE

CIRCLED = str.maketrans({chr(ord("①") + n): f"({n + 1})" for n in range(20)})
_ACCEPT = Form(
    "accept",
    r"(?:<<accept>>|a(?![a-z\d])|r[01]\s*\(<<accept>>\))[!.]?",
    yes=["acc", "r0 (acc)", "Aceptar!", "a"],
    no=["s5", "r2"],
)
_REDUCE = Form(
    "a reduction by number or by production",
    rf"<<reduce>>(?:\s*(?:by|with|using|por|par|mit|rule)\b)*(?=[\s_:(\[]*(?:[rp]\s?)?[\d{READ}])"
    rf"(?:[\s_(\[]*(?:[rp]\s?)?(?P<number>\d+)\s*[)\].:]*)?(?:[\s:(\[]*(?P<rule>{READ})\s*[)\]]?)?"
    rf"|[(\[]?(?P<bare>{READ})[)\]]?",
    yes=["r2", "R(2)", "reduce by rule 2", f"r2 ({READ})", READ],
    no=["s2", "reduce"],
)
_SHIFT = Form(
    "a shift or a goto",
    rf"(?P<word><<shift goto>>|g|e)?(?:\s*(?:and|to|state|go to|goto)\b)*[\s_(\[]*{STATE}\s*[)\]]?|<<shift>>",
    yes=["s5", "shift 5", "D(3)", "g3", "I3", "3", "shift"],
    no=["acc", "x"],
)
_WARNING = Form(
    "a remark that a cell has a conflict",
    r"(?i)\W*?(?:\b(?:s/r |r/r )?conflict\w*|冲突)\W*$|[ !⚠]+$|(?<=\d)[*†]$",
    yes=["s4/r2 (conflict)", "s4/r2 ⚠"],
    no=["s4/r2"],
)


class Said(NamedTuple):
    #: shift, goto, reduce, accept, match, pop, push, side or error; a bare production is a reduce.
    kind: str
    #: A state's name, or a rule's number.
    number: str | None = None
    rule: Rule | None = None
    symbol: str | None = None


class Convention(NamedTuple):
    """Whether a plain `S → E` is the augmented rule, and what the author adds to each rule's number."""

    as_written: bool = False
    offset: int = 0

    def departures(self) -> Iterator[str]:
        if self.as_written:
            yield "the start symbol's rule serves as the augmented rule"
        if self.offset:
            yield f"the first production has the number {1 + self.offset}"


def conventions(g: Grammar) -> Iterator[Convention]:
    yield Convention()
    if not g.numbered:
        yield Convention(False, 1)
    own = g.rules[g.start]
    if not g.is_augmented and len(own) == 1 and own[0].rhs and all(g.start not in p.rhs for p in g.productions):
        yield from (Convention(True, offset) for offset in ((0,) if g.numbered else (0, -1)))


def means(table: lr.Table, offset: int, said: Said, action: lr.Action) -> bool:
    """Whether the author's words name this action, leaving a shift's target aside."""
    if said.kind != "reduce" or action.kind == "shift":
        return said.kind == action.kind
    p = table.production(action.target)
    number = p.number
    if action.kind == "accept":  # which some write as a reduction by the augmented rule
        if said.number is None and said.rule is None:
            return False
        number = number if table.g.start == table.source.start else 0
    return (said.number is None or int(said.number[:9]) == number + offset) and said.rule in (None, p[:2])


@page_cache(256)
def read_entries(lexicon: Lexicon, text: str) -> list[Said] | None:
    """The actions in one cell. None if any of it cannot be read."""
    if not text or is_word(text, "blank"):
        return []
    rules = productions_in(lexicon, text)
    if any(rule.stranger for rule in rules):
        return None
    rest = level(re.sub(f"{READ}+", READ, without(text, rules)).translate(CIRCLED))
    rest = rest[: warning.start()] if (warning := _WARNING.find(rest)) else rest
    found, at = [], 0
    while (at := len(rest) - len(rest[at:].lstrip(" \n\t,;/|&"))) < len(rest):
        if entry := _ACCEPT.at(rest, at):
            found.append(Said("accept"))
        elif entry := _REDUCE.at(rest, at):
            found.append(Said("reduce", entry["number"], rules.pop(0).rule if entry["rule"] or entry["bare"] else None))
        elif entry := _SHIFT.at(rest, at):
            found.append(Said("error" if entry["word"] == "e" else "shift", entry[2] and entry[2].replace("_", "-")))
        else:
            return None
        at = entry.end()
    return found
