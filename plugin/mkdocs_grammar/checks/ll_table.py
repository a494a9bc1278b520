"""Hand-written LL(1) tables."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..analysis import ll
from ..analysis.grammar import Grammar, Production, Symbols, augmented, spell
from ..notation.actions import Rule, rules_in
from ..notation.markup import BREAK, unstruck
from ..notation.members import spell as spell_symbol
from ..notation.parse_tables import Labelled, find_ll_tables
from ..notation.sets import kind_of_header
from ..notation.source import Finding, Line, Patch, finding_of, listing, quoted, unreadable
from ..notation.symbols import ARROW, production_of, vocabulary
from ..notation.words import is_word
from ..views import reasons
from ..views.text import Text
from .registry import Job, check, mismatch

SYNC: Rule = ("", ())
_NUMBER = re.compile(r"[(\[]?[RrPp]?(\d{1,5})[)\].:]?|([①-⑳])")


class Reading(NamedTuple):
    """How to take a cell that is a number."""

    numbers_first: bool
    offset: int


def _numbered(g: Grammar, text: str, reading: Reading) -> Rule | None:
    if not (number := _NUMBER.fullmatch(text)):
        return None
    n = int(number[1]) if number[1] else ord(number[2]) - 0x245F
    return next((p[:2] for p in g.productions if p.number + reading.offset == n), (f"rule {n}", ()))


def _entry(g: Grammar, lhs: str, text: str, reading: Reading) -> Rule | None:
    """One production, given by its right side or its number."""
    v = vocabulary(g)
    side = v.attempt(re.sub(rf"^{ARROW}", "", text)) if text not in ("e", "∈") or text in v.symbols else ()
    number = _numbered(g, text, reading)
    return number if number and (reading.numbers_first or side is None) else None if side is None else (lhs, side)


def read_cell(g: Grammar, lhs: str, text: str, reading: Reading) -> list[Rule] | None:
    v = vocabulary(g)
    if not text or (is_word(text, "blank") and not production_of(g, lhs, (text,))):
        return []
    if is_word(text, "sync"):
        return [SYNC]
    text = re.sub(r"\s*[(⚠❌!]*\s*conflict\w*\W*$", "", text, flags=re.I)
    if (
        (whole := _entry(g, lhs, text, reading))
        and "\n" not in text
        and (production_of(g, *whole) or not re.search(r"[;/,|]|\s\s", text))
    ):
        return [whole]
    rules, rest = rules_in(g, v, text.replace("\n", " ; ")) or ([], text)
    for separators in ("\n\0", "\n\0;", "\n\0/", "\n\0|", "\n\0,", "\n\0;/|,", "\n\0;/|, "):
        pieces = [piece.strip() for piece in re.split(f"[{separators}]", re.sub(r"[(\[{]\s*\0\s*[)\]}]", "\0", rest))]
        pieces = [p for p in pieces if p and not (rules and re.fullmatch(r"[;/|,{}]|or|and", p))]
        found = [_entry(g, lhs, piece, reading._replace(numbers_first=True) if rules else reading) for piece in pieces]
        if all(
            rule and (production_of(g, *rule) or (len(separators) < 3 and (rules or "\n" in text))) for rule in found
        ):
            return list(dict.fromkeys([*rules, *(rule for rule in found if rule)]))
    return [whole] if whole else None


def _name(rule: Rule) -> str:
    return "sync" if rule == SYNC else rule[0] if rule[0].startswith("rule ") else f"{rule[0]} → {spell(rule[1])}"


class _Cell(NamedTuple):
    place: Line
    rules: list[Rule]


def _read(job: Job, table: Labelled, reading: Reading) -> tuple[dict[tuple[str, str], _Cell], list[Finding]]:
    g = job.g
    v = vocabulary(augmented(g))
    cells: dict[tuple[str, str], _Cell] = {}
    faults: dict[tuple[int, int], Finding] = {}

    def fault(place: Line, message: str, *more: str) -> None:
        faults[place.number, place.column] = finding_of(unreadable(place, message, *more), place)

    a = None
    for label, *row in table.rows:
        a = v.one(v.plain(label.text)) if label.text else a
        for header, names, cell in zip(table.header, table.columns, row, strict=True):
            text = v.plain(unstruck(cell.text))
            blank = not text or is_word(text, "blank")
            if not blank and a in g.bit and names == [a]:
                continue  # the rows "pop" and "accept" of a full pushdown table
            if not names or names[0] not in g.bit:
                if not blank and not kind_of_header(header.text):
                    fault(
                        header if header.text else cell,
                        f"the column {quoted(header.text)} is for no terminal of the grammar",
                        f"its terminals are {listing(g.lookaheads)}",
                    )
            elif a is None or (a not in g.rules and not blank and a in g.bit):
                fault(
                    label,
                    f"the row {quoted(label.text)} is for no nonterminal of the grammar",
                    f"its nonterminals are {listing(g.nonterminals)}",
                )
            elif a in g.rules and not (job.partial and text in ("?", "…", "...")) and (text or not table.listed):
                rules = read_cell(g, a, text, reading)
                if rules is None:
                    fault(
                        cell,
                        f"cannot read {quoted(text)} in M[{a}, {names[0]}]",
                        "a cell holds a production, its right side or its number",
                    )
                for t in names:
                    earlier = cells.get((a, t), _Cell(cell, []))
                    both = list(
                        dict.fromkeys(
                            earlier.rules + ([p[:2] for p in ll.table(g)[a].get(t, ())] if rules is None else rules)
                        )
                    )
                    cells[a, t] = _Cell(cell if rules or not earlier.rules else earlier.place, both)
    return cells, list(faults.values())


def _right(g: Grammar, a: str, t: str, cell: _Cell) -> list[Rule]:
    return [SYNC] if cell.rules == [SYNC] and ll.is_sync(g, a, t) else [p[:2] for p in ll.table(g)[a].get(t, ())]


class _Writer:
    """Writes a production as the table's other cells do."""

    def __init__(self, g: Grammar, cells: dict[tuple[str, str], _Cell], reading: Reading) -> None:
        self.g, self.reading = g, reading
        single = [cell for cell in cells.values() if len(cell.rules) == 1 and cell.rules != [SYNC]]
        self.typed = {cell.rules[0]: cell.place.text for cell in reversed(single)}
        self.model = max((cell.place.text for cell in single), key=len, default="A → a")
        texts = [cell.place.text for cell in cells.values()]
        self.blank = max((cell.place.text for cell in cells.values() if not cell.rules), key=texts.count, default="")
        self.separator = next(
            (m[0] for text in texts if (m := BREAK.search(text))),
            "<br>" if any(c.place.raw.count("|") > 1 or "<t" in c.place.raw for c in single) else " / ",
        )

    def side(self, rhs: Symbols, math: bool) -> str:
        tight = not re.search(r"[\w')] [\w(+*]", re.split(rf"{ARROW}|\\to|\\rightarrow", self.model)[-1]) and not math
        symbols = [
            spell_symbol(s, math, True).strip("'") if s in ",{}" else spell_symbol(s, math, True) for s in rhs or ("",)
        ]
        joined = "".join(symbols)
        return (
            joined
            if tight and vocabulary(self.g).attempt("".join(rhs)) == rhs
            else (r"\," if math else " ").join(symbols)
        )

    def one(self, p: Production) -> str:
        if p[:2] in self.typed:
            return self.typed[p[:2]]
        opening, body, closing = map(
            str, re.findall(r"^((?:\*\*|`|\$|\\\(|<code>)*)(.*?)((?:\*\*|`|\$|\\\)|</code>)*)$", self.model, re.S)[0]
        )
        if _NUMBER.fullmatch(body) and (self.reading.numbers_first or vocabulary(self.g).attempt(body) is None):
            return opening + re.sub(r"\d+|[①-⑳]", str(p.number + self.reading.offset), body) + closing
        math = "$" in opening or "\\" in opening
        arrow = re.search(rf"\s*(?:{ARROW}|\\to|\\rightarrow|&rarr;)\s*", body)
        return opening + (p.lhs + arrow[0] if arrow else "") + self.side(p.rhs, math) + closing * bool(opening)

    def patch(self, place: Line, productions: list[Production]) -> Patch:
        return Patch(place, self.separator.join(map(self.one, productions)) or self.blank)


def _why(g: Grammar, a: str, t: str, rule: Rule, wanted: bool) -> Text:
    if rule == SYNC:
        return f"sync belongs only in the blank cells under FOLLOW({a})"
    if not (p := production_of(g, *rule)) or p.lhs != a:
        return f"{_name(rule)} is no production of {a}"
    return [f"{p}: ", (reasons.selected if wanted else reasons.not_selected)(g, p, t)]


@check("ll1-table", find_ll_tables, "LL(1) table", "sync")
def judge(job: Job, table: Labelled) -> list[Finding]:
    g = job.g
    computed = ll.table(g)
    best = None
    for reading in [
        Reading(first, offset) for offset in ((0,) if g.numbered else (0, -1, 1)) for first in (False, True)
    ]:
        cells, faults = _read(job, table, reading)
        wrong = {
            key: cell
            for key, cell in cells.items()
            if set(cell.rules) != set(_right(g, *key, cell)) and (cell.rules or not job.partial)
        }
        if best is None or len(wrong) + len(faults) < len(best[1]) + len(best[2]):
            best = cells, faults, wrong, reading
        if not wrong and not faults:
            break
    assert best
    cells, findings, wrong, reading = best
    if not findings and not any(cell.rules for cell in cells.values()):
        raise unreadable(table.place, "the table has no entry to compare")
    writer = _Writer(g, cells, reading)
    absent = (
        [(a, t) for a, row in computed.items() for t in row if (a, t) not in cells]
        if not job.partial and not findings
        else []
    )
    moved: set[tuple[str, str]] = set()
    for (a, t), cell in wrong.items():
        right = _right(g, a, t, cell)
        extra = [rule for rule in cell.rules if rule not in right]
        home = next(
            (
                u
                for (b, u), other in wrong.items()
                if b == a
                and (b, u) not in moved
                and not other.rules
                and not right
                and set(extra) == set(_right(g, b, u, other))
            ),
            None,
        )
        if home:
            moved |= {(a, t), (a, home)}
            patches = [writer.patch(cell.place, []), writer.patch(wrong[a, home].place, computed[a][home])]
            off = "the entry is one column off" if abs(_column(table, t) - _column(table, home)) == 1 else ""
            message = f"{_name(extra[0])} belongs in M[{a}, {home}], not in M[{a}, {t}]"
            findings.append(
                mismatch(
                    cell.place,
                    message,
                    off,
                    _why(g, a, home, extra[0], True),
                    _why(g, a, t, extra[0], False),
                    label=f"should be blank, with this entry under {home}",
                    patches=patches,
                )
            )
    for (a, t), cell in wrong.items():
        if (a, t) not in moved:
            right = _right(g, a, t, cell)
            missing, extra = [r for r in right if r not in cell.rules], [r for r in cell.rules if r not in right]
            faults_in_words = [f"lacks {' and '.join(map(_name, missing))}"] * bool(missing) + [
                f"should not hold {' and '.join(map(_name, extra))}"
            ] * bool(extra)
            why = [_why(g, a, t, r, r in missing) for r in missing + extra]
            label = "should be " + (" and ".join(map(_name, right)) or "blank")
            shared = sum(other.place is cell.place for other in cells.values()) > 1
            findings.append(
                mismatch(
                    cell.place,
                    f"M[{a}, {t}] {', and '.join(faults_in_words)}",
                    *why,
                    label=label,
                    patches=[] if shared else [writer.patch(cell.place, computed[a].get(t, []))],
                )
            )
    for a in dict.fromkeys(
        a for a, _ in absent if not (g.is_augmented and a == g.start and all(b != a for b, _ in cells))
    ):
        lacking = [t for b, t in absent if b == a]
        place = next((cell.place for (b, _), cell in cells.items() if b == a), table.place)
        entries = listing(f"M[{a}, {t}] = {' and '.join(map(str, computed[a][t]))}" for t in lacking)
        findings.append(
            mismatch(
                place,
                f"the table lacks {entries}",
                _why(g, a, lacking[0], computed[a][lacking[0]][0][:2], True),
                "add the flag partial if the table is meant to be incomplete",
            )
        )
    return findings


def _column(table: Labelled, terminal: str) -> int:
    return next(k for k, names in enumerate(table.columns) if names and terminal in names)
