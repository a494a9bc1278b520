"""What the cells and lines of hand-written sets claim."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.grammar import Grammar, Production, Symbols, augmented, spell
from ..analysis.sets import first_of, follow, select
from ..notation.equations import KINDS, Equation, Signed, Term, read_equations
from ..notation.members import Habit, habit_of, read_members, with_strangers
from ..notation.set_tables import Column
from ..notation.sets import NULLABLE_LIST, Sets, read_truth
from ..notation.source import Finding, Line, ReadError, finding_of, listing, quoted, unreadable
from ..notation.symbols import ARROW, UnknownSymbol, production_of, read_rule, vocabulary
from ..notation.words import is_word
from .registry import LEFT_OPEN, Job

Members = frozenset[str]
#: A string of symbols, or for SELECT a production.
Subject = Symbols | Production
#: {ε}, which is also the value of nullable for yes.
EPSILON: Members = frozenset([""])
NOTHING: Members = frozenset()


class Claim(NamedTuple):
    kind: str
    subject: Subject
    members: Members
    place: Line
    #: The set as typed in a line; None for a whole cell, and "" if there is nothing that could be mended.
    literal: str | None = None

    @property
    def name(self) -> str:
        return f"{self.kind.upper()}({title(self.subject)})"


def title(subject: Subject) -> str:
    return str(subject) if isinstance(subject, Production) else spell(subject)


def value(g: Grammar, kind: str, subject: Subject) -> Members:
    if isinstance(subject, Production):
        return frozenset(g.members(select(g, subject)))
    if kind == "follow":
        return frozenset(g.members(_follow(g, subject[0])))
    mask, vanishes = first_of(g, subject)
    members = frozenset(g.members(mask)) if kind == "first" else NOTHING
    return members | EPSILON if vanishes else members


def _follow(g: Grammar, symbol: str) -> int:
    """FOLLOW of a terminal too, since some tables have a row for each."""
    if symbol in g.rules:
        return follow(g)[symbol]
    found = 0
    for p in g.productions:
        for k in (k for k, s in enumerate(p.rhs) if s == symbol):
            mask, vanishes = first_of(g, p.rhs[k + 1 :])
            found |= mask | (follow(g)[p.lhs] if vanishes else 0)
    return found


class _Reader:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.g = augmented(job.g)
        self.v = vocabulary(self.g)

    def subject(self, kind: str, text: str, place: Line, lhs: str = "") -> Subject:
        """`lhs` is the nonterminal of a row that gives only a right side."""
        found = self._production(text, lhs) if kind == "select" else self._string(kind, text, place, lhs)
        if found is None:
            advice = f"its nonterminals are {listing(self.job.g.nonterminals)}"
            raise unreadable(place, f"{quoted(text)} is no symbol or production of the grammar", advice)
        return found

    def _rule_or_side(self, text: str, lhs: str) -> tuple[str, Symbols] | None:
        """The left side is "" if the text is only symbols."""
        if self.v.attempt(text) is None:
            text = re.sub(r"^(?:\(\d+\)|\d+[.):]?|[①-⑳])\s*", "", text)
        if (side := self.v.attempt(text)) is not None:
            return "", side
        return read_rule(self.v, f"{lhs} {text}" if re.match(ARROW, text) else text)

    def _production(self, text: str, lhs: str) -> Production | None:
        if number := re.fullmatch(r"[(Rr]?(\d{1,5})[.)]?", text):
            return next((p for p in self.g.productions if p.number == int(number[1])), None)
        if (written := self._rule_or_side(text, lhs)) is None:
            return None
        found = [p for p in self.g.productions if p.rhs == written[1] and (written[0] or lhs) in ("", p.lhs)]
        return found[0] if len(found) == 1 else None

    def _string(self, kind: str, text: str, place: Line, lhs: str) -> Symbols | None:
        """A row with one production stands for its right side, and with all of them for its nonterminal."""
        if (written := self._rule_or_side(text, lhs)) is None:
            return (self.left_side(text),) if "|" in text and self.left_side(text) else None
        owner, side = written
        if owner and not production_of(self.g, owner, side):
            raise ReadError(place, f"{quoted(text)} is no production of the grammar", code="mismatch")
        if kind != "follow":
            return side
        return (owner,) if owner else side if len(side) == 1 else None

    def left_side(self, text: str) -> str:
        name = self.v.one(re.split(ARROW, text)[0]) or ""
        return name if name in self.g.rules else ""

    def members(self, kind: str, text: str, place: Line, habit: Habit) -> Members:
        if kind == "nullable":
            if (truth := read_truth(text)) is None:
                raise unreadable(place, f"{quoted(text)} says neither yes nor no")
            return EPSILON if truth else NOTHING
        try:
            return frozenset(read_members(self.v, text, habit))
        except UnknownSymbol as error:
            short = re.fullmatch(r"\w{1,2}|[^\w\s{}…]", error.word)  # plainly a member, only a wrong one
            if short and (found := with_strangers(self.v, text, habit)) is not None:
                return frozenset(found)
            message = f"cannot read {quoted(text)} as a set: {error.message}"
            raise unreadable(place, message, f"its terminals are {listing(self.g.lookaheads)}") from None

    def evaluate(self, kind: str, side: Sequence[Signed], place: Line, habit: Habit) -> Members:
        total = NOTHING
        for minus, term in side:
            part = self._term(kind, term, place, habit)
            total = total - part if minus else total | part
        return total

    def _term(self, kind: str, term: Term, place: Line, habit: Habit) -> Members:
        if term.kind == "group":
            return self.evaluate(kind, term.parts, place, habit)
        if term.kind in KINDS:
            found = value(self.g, term.kind, self.subject(term.kind, term.text, place))
            return found - EPSILON if kind in ("follow", "select") else found  # "− {ε}" often goes unsaid
        text = term.text.strip()
        if term.kind == "bare" and text[-1:] in ".;," and text[-1:] not in self.v.symbols:
            text = text[:-1]
        return self.members(kind, text, place, habit._replace(wrapped=term.kind == "set"))

    def column(self, column: Column, spaced: bool) -> tuple[list[Claim], list[Finding]]:
        """Of the columns that could name the subjects, the one that makes most sense."""

        def misfit(reading: tuple[list[Claim], list[Finding]]) -> tuple[int, int]:
            claims, faults = reading
            return len(faults), sum(bool((c.members ^ value(self.g, c.kind, c.subject)) - EPSILON) for c in claims)

        ruled = [own for own in column.subjects if all(re.search(ARROW, self.v.plain(cell.text)) for cell in own)]
        choices = ruled if ruled and column.kind == "select" else column.subjects
        return min((self._cells(column, labels, spaced) for labels in choices), key=misfit)

    def _cells(self, column: Column, labels: list[Line], spaced: bool) -> tuple[list[Claim], list[Finding]]:
        kind, v = column.kind, self.v
        texts = [v.plain(cell.text) for cell in column.values]
        habit = habit_of(texts)._replace(spaced=spaced)
        claims: list[Claim] = []
        faults = []
        label = lhs = ""
        for k, (cell, text) in enumerate(zip(column.values, texts, strict=True)):
            own = v.plain(labels[k].text)
            beside = [v.plain(other[k].text) for other in column.subjects if other is not labels]
            lhs = next(filter(None, map(self.left_side, beside + [own] * bool(re.search(ARROW, own)))), lhs)
            is_mark = text not in v.symbols and text != "∅"
            blank = not text or (is_mark and is_word(text, "blank"))
            if (blank and not own) or (self.job.partial and is_mark and text in ("", *LEFT_OPEN)):
                continue
            label = own or label
            several = v.attempt(label) is None and not re.search(ARROW, label)
            try:
                for name in re.split(r"\s*,\s*", label) if several else [label]:
                    subject = self.subject(kind, name, labels[k], lhs)
                    of_terminal = kind in ("follow", "nullable") and self.g.rules.keys().isdisjoint(subject)
                    if not (blank and (of_terminal or any(c.subject == subject for c in claims))):
                        claims.append(Claim(kind, subject, self._cell(kind, text, cell, habit), cell))
            except ReadError as error:
                faults.append(finding_of(error, cell))
        return claims, faults

    def _cell(self, kind: str, text: str, cell: Line, habit: Habit) -> Members:
        has_working = kind != "nullable" and re.search(r"∪|\w\w\(.+\)|\}\s*=", text)
        if has_working and len(equations := read_equations(self.v, f"{kind}(x) = {text}")) == 1:
            return self.evaluate(kind, equations[0].sides[-1], cell, habit)
        return self.members(kind, text.replace("\n", " "), cell, habit)

    def nullable_list(self, text: str, place: Line, habit: Habit) -> Iterator[Claim]:
        """`Nullable = {A, B}`, which also says that the others are not."""
        listed = self.members("first", text.rstrip("."), place, habit)
        for name in sorted(listed - EPSILON):
            yield Claim("nullable", self.subject("nullable", name, place), EPSILON, place, "")
        if not self.job.partial:
            yield from (Claim("nullable", (a,), NOTHING, place, "") for a in self.job.g.rules if a not in listed)

    def equation(self, equation: Equation, place: Line, habit: Habit) -> Iterator[Claim]:
        """Each set of the chain that is of the first one's kind is said to have the last value."""
        *named, last = equation.sides
        kind, result = named[0][0][1].kind, last[0][1]
        is_working = len(named[0]) > 1  # as in FIRST(B) − {ε} = {b}
        if is_working or (self.job.partial and result.kind == "bare" and result.text.strip() in ("", *LEFT_OPEN)):
            return
        members = self.evaluate(kind, last, place, habit)
        literal = result.text if len(last) == 1 and result.kind in ("set", "bare") else ""
        for (_, term), *others in named:
            if term.kind == kind and not others and last != ((False, term),):
                yield Claim(kind, self.subject(kind, term.text, place), members, place, literal)

    def lines(self, sets: Sets, kinds: set[str]) -> tuple[list[Claim], list[Finding]]:
        habit = habit_of(re.findall(r"\{.*?\}", " ".join(s.text for s in sets.statements)))
        claims: list[Claim] = []
        advice = ("a set reads FIRST(A) = {a, b}",)
        faults = [Finding(line, "unreadable", f"cannot read {quoted(line.text)}", advice) for line in sets.strays]
        for place, text in sets.statements:
            equations = [e for e in read_equations(self.v, text) if e.sides[0][0][1].kind in kinds]
            readings = [(self.equation(e, place, habit), e.aside) for e in equations]
            if text.startswith(NULLABLE_LIST) and "nullable" in kinds:
                readings.append((self.nullable_list(text.partition("=")[2], place, habit), False))
            for reading, aside in readings:
                try:
                    claims += reading
                except ReadError as error:
                    faults += [] if aside else [finding_of(error, place)]
        return claims, faults


def read_claims(job: Job, found: Sequence[Sets], kinds: set[str]) -> tuple[list[Claim], list[Finding]]:
    """The claims about sets of these kinds, and what could not be read."""
    reader = _Reader(job)
    columns = [column for sets in found for column in sets.columns]
    cells = (cell for column in columns if column.kind != "nullable" for cell in column.values)
    spaced = habit_of(reader.v.plain(cell.text) for cell in cells).spaced
    parts = [reader.column(column, spaced) for column in columns if column.kind in kinds]
    parts += [reader.lines(sets, kinds) for sets in found]
    return [claim for claims, _ in parts for claim in claims], [fault for _, faults in parts for fault in faults]
