"""The cells of a hand-written LL(1) table: reading them, and writing others like them."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ..analysis.grammar import Grammar, Production, Symbols, augmented, spell
from ..notation import members
from ..notation.actions import Rule, rules_in
from ..notation.markup import BREAK, unstruck
from ..notation.parse_tables import Labelled, is_title
from ..notation.set_tables import kind_of_header
from ..notation.source import Line, Patch, listing, quoted
from ..notation.symbols import ARROW, production_of, vocabulary
from ..notation.words import is_word
from .registry import LEFT_OPEN, Faults, Job

SYNC: Rule = ("", ())
_NUMBER = re.compile(r"[(\[]?[RrPp]?(\d{1,5})[)\].:]?|([①-⑳])")
_MARKS = re.compile(r"((?:\*\*|`|\$|\\\(|<code>)*)(.*?)((?:\*\*|`|\$|\\\)|</code>)*)", re.S)
_TYPED_ARROW = re.compile(rf"\s*(?:{ARROW}|\\to|\\rightarrow|&rarr;)\s*")
#: What may stand between the entries of a conflict, from the surest to the least.
_SEPARATORS = ("", ";", "/", "|", ",", ";/|,", ";/|, ")


class Reading(NamedTuple):
    """How to take a cell that is a number: before trying it as a right side or after, and counted from where."""

    numbers_first: bool
    offset: int


class Cell(NamedTuple):
    place: Line
    #: None if it cannot be read.
    rules: list[Rule] | None


def name_of(rule: Rule) -> str:
    if rule == SYNC:
        return "sync"
    return rule[0] if rule[0].startswith("rule ") else f"{rule[0]} → {spell(rule[1])}"


def _entry(g: Grammar, lhs: str, text: str, reading: Reading) -> Rule | None:
    """One production, given by its right side or its number."""
    v = vocabulary(g)
    side = () if text == "e" and text not in v.symbols else v.attempt(re.sub(rf"^{ARROW}", "", text))
    if (number := _NUMBER.fullmatch(text)) and (reading.numbers_first or side is None):
        n = int(number[1]) if number[1] else ord(number[2]) - ord("①") + 1
        return next((p[:2] for p in g.productions if p.number + reading.offset == n), (f"rule {n}", ()))
    return None if side is None else (lhs, side)


def _several(g: Grammar, lhs: str, text: str, reading: Reading) -> list[Rule] | None:
    rules, rest = rules_in(g, vocabulary(g), text.replace("\n", " ; ")) or ([], text)
    rest = re.sub(r"[(\[{]\s*\0\s*[)\]}]", "\0", rest) if rules else text
    reading = reading._replace(numbers_first=True) if rules else reading  # as in "(3) A → b"
    for separators in _SEPARATORS:
        pieces = [piece.strip() for piece in re.split(f"[\n\0{separators}]", rest)]
        pieces = [p for p in pieces if p and not (rules and re.fullmatch(r"[;/|,{}]|or|and", p))]
        found = [rule for piece in pieces if (rule := _entry(g, lhs, piece, reading))]
        # A split at a sign that may be a terminal is believed only if it gives productions.
        surely_apart = not separators and (rules or "\n" in text)
        if len(found) == len(pieces) and (surely_apart or all(production_of(g, *rule) for rule in found)):
            return list(dict.fromkeys([*rules, *found]))
    return None


def read_cell(g: Grammar, lhs: str, text: str, reading: Reading) -> list[Rule] | None:
    if not text or (is_word(text, "blank") and not production_of(g, lhs, (text,))):
        return []
    if is_word(text, "sync"):
        return [SYNC]
    text = re.sub(r"\s*[(⚠❌!]*\s*conflict\w*\W*$", "", text, flags=re.I)
    whole = _entry(g, lhs, text, reading)
    if whole and "\n" not in text and (production_of(g, *whole) or not re.search(r"[;/,|]|\s\s", text)):
        return [whole]
    found = _several(g, lhs, text, reading) or ([whole] if whole else None)
    remark = re.search(r"\s\((?=[^()]*[^\W\d]{4})[^()→]*\)$", text)
    return read_cell(g, lhs, text[: remark.start()], reading) if found is None and remark else found


class Cells(dict[tuple[str, str], Cell]):
    """From a nonterminal and a terminal to the author's cell."""

    def __init__(self, job: Job, table: Labelled, reading: Reading) -> None:
        self.g, self.reading = job.g, reading
        self.faults = Faults()
        g, v = job.g, vocabulary(augmented(job.g))
        a = None
        for label, *row in table.rows:
            a = v.one(v.plain(label.text)) if label.text else a
            for header, terminals, cell in zip(table.header, table.columns, row, strict=True):
                text = v.plain(unstruck(cell.text))
                blank = not text or is_word(text, "blank")
                if not terminals or terminals[0] not in g.bit:
                    remark = is_title(header.text) and read_cell(g, a or "", text, reading) is None
                    if not (blank or remark or kind_of_header(header.text)):
                        message = f"the column {quoted(header.text)} is for no terminal of the grammar"
                        advice = f"its terminals are {listing(g.lookaheads)}"
                        self.faults.add(header if header.text else cell, message, advice)
                elif a is None or (a in g.bit and not blank and terminals != [a]):  # a full table pops in M[a, a]
                    message = f"the row {quoted(label.text)} is for no nonterminal of the grammar"
                    self.faults.add(label, message, f"its nonterminals are {listing(g.nonterminals)}")
                elif a in g.rules and not (job.partial and text in LEFT_OPEN) and (text or not table.listed):
                    self._add(a, terminals, cell, text)

    def _add(self, a: str, terminals: list[str], place: Line, text: str) -> None:
        rules = read_cell(self.g, a, text, self.reading)
        if rules is None:
            advice = "a cell holds a production, its right side or its number"
            self.faults.add(place, f"cannot read {quoted(text)} in M[{a}, {terminals[0]}]", advice)
        for t in terminals:  # a conflict may go on in a second row
            above = self.get((a, t), Cell(place, []))
            both = None if rules is None or above.rules is None else list(dict.fromkeys(above.rules + rules))
            self[a, t] = Cell(above.place if above.rules and not rules else place, both)


class Writer:
    """Writes a production as the table's other cells do."""

    def __init__(self, cells: Cells) -> None:
        self.g, self.reading = cells.g, cells.reading
        single = [(c.rules[0], c.place) for c in cells.values() if c.rules and len(c.rules) == 1 and c.rules != [SYNC]]
        self.typed = {rule: place.text for rule, place in reversed(single)}
        model = _MARKS.fullmatch(max(self.typed.values(), key=len, default="A → a"))
        assert model
        self.opening, self.body, self.closing = (str(group) for group in model.groups())
        blanks = Counter(cell.place.text for cell in cells.values() if cell.rules == [])
        self.blank = max(blanks, key=blanks.__getitem__, default="")
        in_markup = any(place.raw.count("|") > 1 or "<t" in place.raw for _, place in single)
        breaks = (found[0] for cell in cells.values() if (found := BREAK.search(cell.place.text)))
        self.separator = next(breaks, "<br>" if in_markup else " / ")

    def _side(self, rhs: Symbols) -> str:
        math = "$" in self.opening or "\\" in self.opening
        symbols = [members.spell(s, math, in_table=True, in_set=False) for s in rhs or ("",)]
        spaced = re.search(r"[\w')] [\w(+*]", _TYPED_ARROW.split(self.body)[-1])
        tight = not spaced and vocabulary(self.g).attempt("".join(rhs)) == rhs
        return (r"\," if math else "" if tight else " ").join(symbols)

    def _one(self, p: Production) -> str:
        if p[:2] in self.typed:
            return self.typed[p[:2]]
        if _NUMBER.fullmatch(self.body) and (self.reading.numbers_first or not vocabulary(self.g).attempt(self.body)):
            text = re.sub(r"\d+|[①-⑳]", str(p.number + self.reading.offset), self.body)
        else:
            arrow = _TYPED_ARROW.search(self.body)
            text = (p.lhs + arrow[0] if arrow else "") + self._side(p.rhs)
        return self.opening + text + self.closing if self.opening else text

    def patch(self, place: Line, productions: list[Production]) -> Patch:
        return Patch(place, self.separator.join(map(self._one, productions)) or self.blank)
