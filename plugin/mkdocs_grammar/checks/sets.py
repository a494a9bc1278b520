"""Hand-written nullable, FIRST, FOLLOW and SELECT sets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from ..analysis.grammar import Grammar, Production, Symbols, augmented, spell
from ..analysis.sets import first_of, follow, nullable, select
from ..notation.chunks import Chunk
from ..notation.equations import KINDS, Signed, read_equations
from ..notation.members import Habit, habit_of, read_members
from ..notation.sets import Column, Sets, find_sets, read_truth
from ..notation.source import Finding, Line, ReadError, finding_of, listing, quoted, unreadable
from ..notation.symbols import ARROW, UnknownSymbol, Vocabulary, production_of, read_rule, vocabulary
from ..notation.words import is_word
from ..views import reasons
from ..views.text import Text, words
from .registry import Finder, Job, check, mismatch
from .set_fixes import SetFixer

YES = frozenset([""])


class Claim(NamedTuple):
    kind: str
    subject: Symbols | Production
    #: For nullable, YES or the empty set.
    members: frozenset[str]
    place: Line
    #: The set as typed in a line; None for a whole cell, and "" if there is nothing that could be mended.
    literal: str | None = None

    @property
    def name(self) -> str:
        return f"{self.kind.upper()}({self.subject if isinstance(self.subject, Production) else spell(self.subject)})"


def value(g: Grammar, kind: str, subject: Symbols | Production) -> frozenset[str]:
    if isinstance(subject, Production):
        return frozenset(g.members(select(g, subject)))
    mask, empty = first_of(g, subject)
    if kind == "nullable":
        return YES if empty else frozenset()
    if kind == "first":
        return frozenset(g.members(mask) + [""] * empty)
    if subject[0] in g.rules:
        return frozenset(g.members(follow(g)[subject[0]]))
    tails = [(p, first_of(g, p.rhs[k + 1 :])) for p in g.productions for k, s in enumerate(p.rhs) if s == subject[0]]
    return frozenset(t for p, (mask, empty) in tails for t in g.members(mask | follow(g)[p.lhs] * empty))


class _Reader:
    """Turns cells and lines into claims. What it cannot read goes into `faults`."""

    def __init__(self, job: Job, kinds: set[str]) -> None:
        self.job, self.kinds = job, kinds
        self.g = augmented(job.g)
        self.v: Vocabulary = vocabulary(self.g)
        self.faults: list[Finding] = []

    def subject(self, kind: str, text: str, place: Line, lhs: str = "") -> Symbols | Production:
        g, v = self.g, self.v
        if kind == "select" and (number := re.fullmatch(r"[(Rr]?(\d{1,5})[.)]?", text)):
            return next((p for p in g.productions if p.number == int(number[1])), None) or self.unknown(text, place)
        text = text if v.attempt(text) is not None else re.sub(r"^(?:\(\d+\)|\d+[.):]?|[①-⑳])\s*", "", text)
        arrowed = re.search(ARROW, text) and v.attempt(text) is None
        if arrowed and "|" in text and kind != "select" and (name := v.one(re.split(ARROW, text)[0])):
            return (name,)
        written = read_rule(v, f"{lhs} {text}" if re.match(ARROW, text) else text) if arrowed else None
        side = written[1] if written else v.attempt(text)
        if side is None:
            return self.unknown(text, place)
        if kind == "select":
            owner = written[0] if written else lhs
            found = [p for p in g.productions if p.rhs == side and owner in ("", p.lhs)]
            return found[0] if len(found) == 1 else self.unknown(text, place)
        if written and not production_of(g, *written):
            raise ReadError(place, f"{quoted(text)} is no production of the grammar", code="mismatch")
        if kind == "follow":
            return (written[0],) if written else side if len(side) == 1 else self.unknown(text, place)
        return side

    def unknown(self, text: str, place: Line) -> Symbols:
        raise unreadable(
            place,
            f"{quoted(text)} is no symbol or production of the grammar",
            f"its nonterminals are {listing(self.job.g.nonterminals)}",
        )

    def members(self, kind: str, text: str, place: Line, habit: Habit) -> frozenset[str]:
        if kind == "nullable":
            if (truth := read_truth(text)) is None:
                raise unreadable(place, f"{quoted(text)} says neither yes nor no")
            return YES if truth else frozenset()
        try:
            return frozenset(read_members(self.v, text, habit))
        except UnknownSymbol as error:
            if re.fullmatch(r"\w{1,2}|[^\w\s{}…]", error.word):  # plainly a member, only a wrong one
                return frozenset(
                    read_members(
                        Vocabulary(
                            [*self.v.symbols, *re.findall(r"\w+|[^\w\s{},;]", text.replace("ε", ""))], self.v.end
                        ),
                        text,
                        habit,
                    )
                )
            raise unreadable(
                place,
                f"cannot read {quoted(text)} as a set: {error.message}",
                f"its terminals are {listing(self.g.lookaheads)}",
            ) from None

    def evaluate(self, kind: str, side: Sequence[Signed], place: Line, habit: Habit) -> frozenset[str]:
        total: frozenset[str] = frozenset()
        for minus, term in side:
            if term.kind == "group":
                part = self.evaluate(kind, term.parts, place, habit)
            elif term.kind in KINDS:
                part = value(self.g, term.kind, self.subject(term.kind, term.text, place))
                part -= YES if kind in ("follow", "select") else frozenset()  # working often leaves "− {ε}" unsaid
            else:
                text = term.text.strip()
                text = (
                    text[:-1]
                    if term.kind == "bare" and text[-1:] in ".;," and text[-1:] not in self.v.symbols
                    else text
                )
                part = self.members(kind, text, place, habit._replace(wrapped=term.kind == "set"))
            total = total - part if minus else total | part
        return total

    def column(self, column: Column) -> list[Claim]:
        """Of the columns that could name the subjects, the one that makes most sense."""
        texts = [self.v.plain(cell.text) for cell in column.values]
        readings = [self._cells(column, texts, k) for k in range(len(column.subjects))]
        claims, faults = min(
            readings,
            key=lambda r: (len(r[1]), sum(c.members - YES != value(self.g, c.kind, c.subject) - YES for c in r[0])),
        )
        self.faults += faults
        return claims

    def _cells(self, column: Column, texts: list[str], which: int) -> tuple[list[Claim], list[Finding]]:
        kind, habit = column.kind, habit_of(texts)
        claims: list[Claim] = []
        faults = []
        label = lhs = ""
        for k, (cell, text) in enumerate(zip(column.values, texts, strict=True)):
            named = [self.v.plain(subjects[k].text) for subjects in column.subjects]
            lhs = (
                next(
                    (
                        a
                        for name in named
                        if (a := self.v.one(re.split(ARROW, name)[0])) in self.g.rules
                        and (name != named[which] or kind != "select" or re.search(ARROW, name))
                    ),
                    lhs,
                )
                or ""
            )
            blank = not text or (is_word(text, "blank") and text not in self.v.symbols and text != "∅")
            if (blank and not named[which]) or (
                self.job.partial and (not text or (text in ("?", "…", "...") and text not in self.v.symbols))
            ):
                continue
            label = named[which] or label
            try:
                names = (
                    [label]
                    if self.v.attempt(label) is not None or re.search(ARROW, label)
                    else re.split(r"\s*,\s*", label)
                )
                for subject in [self.subject(kind, name, column.subjects[which][k], lhs) for name in names]:
                    about_terminal = (
                        kind != "select" and not any(s in self.g.rules for s in subject) and kind != "first"
                    )
                    if not (blank and (about_terminal or any(c.subject == subject for c in claims))):
                        claims.append(Claim(kind, subject, self._cell(kind, text, cell, habit), cell))
            except ReadError as error:
                faults.append(finding_of(error, cell))
        return claims, faults

    def _cell(self, kind: str, text: str, cell: Line, habit: Habit) -> frozenset[str]:
        if re.search(r"[∪]|\w\w\(.+\)|\}\s*=", text) and kind != "nullable":
            equations = read_equations(self.v, f"{kind}(x) = {text}")
            if len(equations) == 1:
                return self.evaluate(kind, equations[0].sides[-1], cell, habit)
        return self.members(kind, text.replace("\n", " "), cell, habit)

    def lines(self, sets: Sets) -> Iterator[Claim]:
        habit = habit_of(re.findall(r"\{.*?\}", " ".join(s.text for s in sets.statements)))
        for place, text in sets.statements:
            if text.startswith("nullable =") and "nullable" in self.kinds:
                listed = self.members("first", text[10:].rstrip("."), place, habit)
                names = dict.fromkeys([*self.job.g.nonterminals, *sorted(listed - YES)])
                yield from (
                    Claim("nullable", (a,), YES if a in listed else frozenset(), place, "")
                    for a in names
                    if a in self.v.symbols and (a in listed or not self.job.partial)
                )
                self.faults += [
                    finding_of(unreadable(place, f"{quoted(a)} is no symbol of the grammar"), place)
                    for a in names
                    if a not in self.v.symbols
                ]
            for sides, aside in read_equations(self.v, text):
                kind, last = sides[0][0][1].kind, sides[-1]
                if (
                    kind not in self.kinds
                    or (len(sides[0]) > 1 and aside)
                    or (
                        self.job.partial
                        and last[0][1].kind == "bare"
                        and last[0][1].text.strip() in ("", "?", "…", "...")
                    )
                ):
                    continue
                try:
                    if len(sides[0]) > 1:
                        continue  # working, such as FIRST(B) − {ε} = {b}
                    members = self.evaluate(kind, last, place, habit)
                    literal = last[0][1].text if len(last) == 1 and last[0][1].kind in ("set", "bare") else ""
                    for (_, term), *others in sides[:-1]:
                        if term.kind == kind and not others:
                            yield Claim(kind, self.subject(kind, term.text, place), members, place, literal)
                except ReadError as error:
                    self.faults += [] if aside else [finding_of(error, place)]
        self.faults += [
            finding_of(unreadable(line, f"cannot read {quoted(line.text)}", "a set reads FIRST(A) = {a, b}"), line)
            for line in sets.strays
        ]


def _expected(job: Job, claim: Claim, plus: bool, epsilon: bool, marker: bool) -> frozenset[str]:
    g = augmented(job.g)
    right = value(g, claim.kind, claim.subject)
    if plus and "" in claim.members and isinstance(claim.subject, Production):
        right |= YES & value(g, "first", claim.subject.rhs)  # FIRST⁺ keeps ε
    if claim.kind == "follow" and g.writes_end and claim.subject == (g.start,):
        return right & claim.members  # nothing follows the marker, but the textbook's first rule adds it
    if claim.kind == "first" and not epsilon:
        right -= YES
    return right if marker or g.writes_end else right - {g.end}


def _shown(g: Grammar, members: frozenset[str], end: str) -> list[str]:
    order = {t: k for k, t in enumerate((*g.lookaheads, ""))}
    return [
        end if t == g.end else f"'{t}'" if t == "," else t or "ε"
        for t in sorted(members, key=lambda t: (order.get(t, -1), t))
    ]


def _why_missing(g: Grammar, claim: Claim, t: str) -> Text:
    subject = claim.subject
    if isinstance(subject, Production):
        return reasons.selected(g, subject, t)
    if claim.kind == "follow":
        return reasons.member(g, "follow", subject[0], t) if subject[0] in g.rules else ""
    return (
        reasons.starts_with(g, subject, t)
        if t
        else reasons.vanishes(g, subject[0])
        if len(subject) == 1
        else "every symbol of it is nullable"
    )


def _why_extra(g: Grammar, claim: Claim, t: str) -> Text:
    subject = claim.subject
    if t and t not in g.bit:
        return f"{t} is no terminal, and these sets hold only terminals"
    if not t and claim.kind != "first":
        return f"ε is never in a {claim.kind.upper()} set: what can vanish passes on what follows it instead"
    if isinstance(subject, Production):
        return reasons.not_selected(g, subject, t)
    if not t:
        solid = next((s for s in subject if s not in nullable(g)), None)
        return (
            f"{solid} is not nullable" + (f": {words(reasons.vanishes(g, solid))}" if solid in g.rules else "")
            if solid
            else "the other FIRST sets leave ε to the nullable column"
        )
    if claim.kind == "first":
        return f"nothing that {spell(subject)} derives starts with {t}"
    uses = [str(p) for p in g.productions if subject[0] in p.rhs]
    return f"{'the end' if t == g.end else t} never comes right after {subject[0]}, which occurs in {listing(uses, 4) or 'no right side'}"


def _finding(job: Job, claim: Claim, right: frozenset[str], end: str, fixer: SetFixer) -> Finding:
    g = (
        job.g
        if all(
            s in vocabulary(job.g).symbols
            for s in (claim.subject if not isinstance(claim.subject, Production) else claim.subject[:1])
        )
        else augmented(job.g)
    )
    place, patches = fixer.mend(claim.place, claim.literal, right, claim.kind == "nullable")
    if claim.kind == "nullable":
        assert not isinstance(claim.subject, Production)
        why = _why_missing(g, claim, "") if right else _why_extra(g, claim._replace(kind="first"), "")
        return mismatch(
            place,
            f"{spell(claim.subject)} is {'' if right else 'not '}nullable, but is marked {'no' if right else 'yes'}",
            why,
            label=f"should be {'yes' if right else 'no'}",
            patches=patches,
        )
    missing, extra = right - claim.members, claim.members - right
    faults = [f"lacks {listing(_shown(g, missing, end))}"] * bool(missing) + [
        f"should not hold {listing(_shown(g, extra, end))}"
    ] * bool(extra)
    why = [_why_missing(g, claim, t) for t in (*g.lookaheads, "") if t in missing][:6] + [
        _why_extra(g, claim, t) for t in sorted(extra)[:6]
    ]
    if missing == {g.end} and not extra:
        why = ["the end marker is forgotten: " + words(why[0]), *why[1:]]
    return mismatch(
        place,
        f"{claim.name} {', and '.join(faults)}",
        *why,
        label="should be {" + ", ".join(_shown(g, right, end)) + "}",
        patches=patches,
    )


def read_claims(job: Job, found: Sequence[Sets], kinds: set[str]) -> tuple[list[Claim], list[Finding]]:
    reader = _Reader(job, kinds)
    claims: list[Claim] = []
    for sets in found:
        claims += [claim for column in sets.columns if column.kind in kinds for claim in reader.column(column)]
        claims += reader.lines(sets)
    return claims, reader.faults


def judge(job: Job, found: Sequence[Sets], wanted: set[str]) -> list[Finding]:
    g = job.g
    appel = any("nullable" in sets.kinds for sets in found)
    claims, findings = read_claims(job, found, wanted | ({"nullable"} if "first" in wanted else set()))
    if job.tokens is not None and not any(c.subject == job.tokens for c in claims):
        raise unreadable(found[0].place, f"the sets here do not give FIRST({spell(job.tokens)})")
    if (
        not findings
        and (absent := [kind for kind in KINDS if kind in wanted and not any(c.kind == kind for c in claims)])
        and (not job.partial or len(absent) == len(wanted))
    ):
        raise unreadable(found[0].place, f"there is no {absent[0].upper()} set here to compare")
    titles = [
        text for sets in found for text in (*(c.header.text for c in sets.columns), *(s.text for s in sets.statements))
    ]
    plus = any(re.search(r"(?i)first\W{0,6}(?:sup>)?(?<![(\[ ])[+⁺]", text) for text in titles)
    conventions = product((True, False), repeat=2) if appel else [(True, True)]
    rights = min(
        ([_expected(job, c, plus, *convention) for c in claims] for convention in conventions),
        key=lambda rs: sum(r != c.members for r, c in zip(rs, claims, strict=True)),
    )
    if wrong := [(c, r) for c, r in zip(claims, rights, strict=True) if c.members != r]:
        fixer = SetFixer(
            augmented(g),
            [(c.place, c.literal) for c in claims if c.kind != "nullable"],
            [(c.place, c.members) for c in claims if c.kind == "nullable"],
        )
        for claim, right in wrong:
            shared = [
                r for c, r in zip(claims, rights, strict=True) if c.place is claim.place and c.members is claim.members
            ]
            finding = _finding(job, claim, right, fixer.end, fixer)
            findings.append(finding if len(set(shared)) == 1 else finding._replace(patches=()))
    for kind in (
        KINDS if not job.partial and job.tokens is None and not any(f.code == "unreadable" for f in findings) else ()
    ):
        given = {c.subject for c in claims if c.kind == kind}
        subjects: list[Symbols | Production] = [*g.productions] if kind == "select" else [(a,) for a in g.nonterminals]
        left = [
            str(s) if isinstance(s, Production) else s[0]
            for s in subjects
            if s not in given and not (g.is_augmented and s[0] == g.start)
        ]
        if kind in wanted and left:
            advice = ("add the flag partial if that is meant",)
            findings.append(
                Finding(
                    found[0].place, "missing-row", f"{kind.upper()} is not given for {listing(left)}", advice, "warning"
                )
            )
    return findings


class Found(NamedTuple):
    place: Line
    parts: list[Sets]


def _find(kinds: set[str], chunks: Sequence[Chunk], g: Grammar) -> Iterator[Found]:
    """Each artefact with the wanted sets. FIRST and FOLLOW may stand in two."""
    parts: list[Sets] = []
    for sets in find_sets(chunks):
        have = {kind for part in parts for kind in part.kinds}
        if (sets.kinds & kinds) - have or sets.strays or ("nullable" in sets.kinds - have and "first" in kinds):
            parts.append(sets)
        if parts and (kinds <= have | sets.kinds or sets.strays):
            yield Found(parts[0].place, parts)
            parts = []
    if any(part.kinds & kinds for part in parts):
        yield Found(parts[0].place, parts)


def _judge(job: Job, found: Found) -> list[Finding]:
    return judge(job, found.parts, set(job.name.split("-")))


for _name in ("nullable", "first", "follow", "first-follow", "select"):
    _finder: Finder[Found] = partial(_find, set(_name.split("-")))
    check(_name, _finder, f"table or list of {_name.upper().replace('-', ' and ')} sets", takes_input=_name == "first")(
        _judge
    )
