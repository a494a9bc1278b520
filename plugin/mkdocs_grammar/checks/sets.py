"""Hand-written nullable, FIRST, FOLLOW and SELECT sets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..analysis.grammar import Grammar, Production, augmented
from ..analysis.sets import nullable
from ..notation.chunks import Chunk
from ..notation.equations import KINDS
from ..notation.sets import Sets, find_sets
from ..notation.source import Finding, Line, listing, unreadable
from ..views import reasons
from ..views.text import Text, words
from .registry import Finder, Job, check, difference, incomplete, mismatch
from .set_claims import EPSILON, Claim, Members, Subject, read_claims, title, value
from .set_fixes import SetFixer

_MOST_REASONS = 6


class Convention(NamedTuple):
    epsilon_in_first: bool = True
    has_marker: bool = True
    #: Cooper and Torczon's FIRST⁺ is SELECT with ε kept.
    first_plus: bool = False

    def right(self, g: Grammar, claim: Claim) -> Members:
        right = value(g, claim.kind, claim.subject)
        if self.first_plus and isinstance(claim.subject, Production):
            right |= claim.members & EPSILON & value(g, "first", claim.subject.rhs)
        if claim.kind == "follow" and g.writes_end and claim.subject == (g.start,):
            return right & claim.members  # nothing follows the marker, but the textbook's first rule adds it
        if claim.kind == "first" and not self.epsilon_in_first:
            right -= EPSILON
        return right if self.has_marker or g.writes_end else right - {g.end}


def _conventions(found: Sequence[Sets]) -> list[Convention]:
    """Appel's two departures come only with a nullable column."""
    titles = [c.header.text for sets in found for c in sets.columns] + [s.text for x in found for s in x.statements]
    plus = any(re.search(r"(?i)first\W{0,6}(?:sup>)?(?<![(\[ ])[+⁺]", text) for text in titles)
    choices = (True, False) if any("nullable" in sets.kinds for sets in found) else (True,)
    return [Convention(epsilon, marker, plus) for epsilon in choices for marker in choices]


def _why_nullable(g: Grammar, subject: Subject) -> Text:
    """Why a string is nullable, or is not."""
    assert not isinstance(subject, Production)
    solid = next((s for s in subject if s not in nullable(g)), None)
    if solid is None:
        return reasons.vanishes(g, subject[0]) if len(subject) == 1 else "every symbol of it is nullable"
    return [f"{solid} is not nullable", [": ", reasons.vanishes(g, solid)] if solid in g.rules else ""]


def _why_missing(g: Grammar, claim: Claim, t: str) -> Text:
    subject = claim.subject
    if isinstance(subject, Production):
        return reasons.selected(g, subject, t)
    if claim.kind == "follow":
        return reasons.member(g, "follow", subject[0], t) if subject[0] in g.rules else ""
    return reasons.starts_with(g, subject, t) if t else _why_nullable(g, subject)


def _why_extra(g: Grammar, claim: Claim, t: str) -> Text:
    subject = claim.subject
    if t and t not in g.bit:
        return f"{t} is no terminal, and these sets hold only terminals"
    if not t and claim.kind != "first":
        return f"ε is never in a {claim.kind.upper()} set: what can vanish passes on what follows it instead"
    if isinstance(subject, Production):
        return reasons.not_selected(g, subject, t)
    if not t and value(g, "nullable", subject):
        return "the other FIRST sets leave ε to the nullable column"
    if claim.kind == "first":
        return f"nothing that {title(subject)} derives starts with {t}" if t else _why_nullable(g, subject)
    uses = listing((str(p) for p in g.productions if subject[0] in p.rhs), 4) or "no right side"
    return f"{'the end' if t == g.end else t} never comes right after {subject[0]}, which occurs in {uses}"


def _finding(job: Job, claim: Claim, right: Members, fixer: SetFixer) -> Finding:
    # Reasons speak of the added start symbol only if the author does.
    g = augmented(job.g) if augmented(job.g).start in claim.subject else job.g
    place, patches = fixer.mend(claim, right)
    if claim.kind == "nullable":
        verdict, answer, marked = ("nullable", "yes", "no") if right else ("not nullable", "no", "yes")
        message = f"{title(claim.subject)} is {verdict}, but is marked {marked}"
        return mismatch(place, message, _why_nullable(g, claim.subject), label=f"should be {answer}", patches=patches)
    order = {t: k for k, t in enumerate((*g.lookaheads, ""))}
    spelt = {g.end: fixer.end, ",": "','", "": "ε"}
    missing, extra, whole = (
        sorted(part, key=lambda t: (order.get(t, -1), t))
        for part in (right - claim.members, claim.members - right, right)
    )

    def shown(members: list[str]) -> str:
        return ", ".join(spelt.get(t, t) for t in members)

    why = [_why_missing(g, claim, t) for t in missing[:_MOST_REASONS]]
    why += [_why_extra(g, claim, t) for t in extra[:_MOST_REASONS]]
    if missing == [g.end] and not extra:
        why = [f"the end marker is forgotten: {words(why[0])}"]
    message = f"{claim.name} {difference(shown(missing), shown(extra))}"
    return mismatch(place, message, *why, label=f"should be {{{shown(whole)}}}", patches=patches)


def _mismatches(job: Job, claims: list[Claim], conventions: list[Convention]) -> Iterator[Finding]:
    g = augmented(job.g)
    readings = ([(claim, convention.right(g, claim)) for claim in claims] for convention in conventions)
    pairs = min(readings, key=lambda pairs: sum(claim.members != right for claim, right in pairs))
    # A line may give a set as far as it is known yet, if a later line starts with the same set.
    leading = {claim.place: claim for claim in reversed(claims) if claim.literal is not None}
    last_line = {claim[:2]: place.number for place, claim in reversed(leading.items())}
    # A chain gives one value to several sets, which can be mended only if they all need the same.
    needed: dict[tuple[Line, Members], set[Members]] = {}
    for claim, right in pairs:
        needed.setdefault((claim.place, claim.members), set()).add(right)
    fixer = None
    for claim, right in pairs:
        is_working = (
            claim.members < right and claim.place.number < last_line.get(claim[:2], 0) and claim.literal is not None
        )
        if claim.members != right and not is_working:
            fixer = fixer or SetFixer(g, claims)
            finding = _finding(job, claim, right, fixer)
            yield finding if len(needed[claim.place, claim.members]) == 1 else finding._replace(patches=())


def _wrong_rounds(job: Job, found: Sequence[Sets], wanted: set[str]) -> Iterator[Finding]:
    """Rounds may come in any order, but none can add what the set will not hold in the end."""
    g = augmented(job.g)
    claims, faults = read_claims(job, [Sets(s.place, statements=s.rounds) for s in found if s.rounds], wanted)
    yield from faults
    for claim in claims:
        if extra := sorted(claim.members - value(g, claim.kind, claim.subject)):
            message = f"{claim.name} {difference('', listing(t or 'ε' for t in extra))} in any round"
            yield mismatch(claim.place, message, *(_why_extra(job.g, claim, t) for t in extra[:_MOST_REASONS]))


def _missing_rows(g: Grammar, claims: list[Claim], kind: str) -> list[str]:
    given = {claim.subject for claim in claims if claim.kind == kind}
    subjects: list[Subject] = [*g.productions] if kind == "select" else [(a,) for a in g.nonterminals]
    return [title(s) for s in subjects if s not in given and not (g.is_augmented and s[0] == g.start)]


def judge(job: Job, found: Sequence[Sets], wanted: set[str]) -> list[Finding]:
    place, kinds = found[0].place, [kind for kind in KINDS[::-1] if kind in wanted]
    claims, faults = read_claims(job, found, wanted | {"nullable"} if "first" in wanted else wanted)
    if job.tokens is not None and all(claim.subject != job.tokens for claim in claims):
        raise unreadable(place, f"the sets here do not give FIRST({title(job.tokens)})")
    absent = [kind for kind in kinds if all(claim.kind != kind for claim in claims)]
    if absent and not faults and (absent == kinds or not job.partial):
        raise unreadable(place, f"there is no {absent[0].upper()} set here to compare")
    findings = [*_wrong_rounds(job, found, wanted), *faults, *_mismatches(job, claims, _conventions(found))]
    if not (faults or job.partial or job.tokens is not None):
        gaps = {kind: _missing_rows(job.g, claims, kind) for kind in kinds}
        findings += [incomplete(place, f"{k.upper()} is not given for {listing(gaps[k])}") for k in kinds if gaps[k]]
    return findings


class Found(NamedTuple):
    place: Line
    parts: list[Sets]


def _find(kinds: set[str], chunks: Sequence[Chunk], g: Grammar) -> Iterator[Found]:
    """Each artefact with the wanted sets. FIRST and FOLLOW may stand in two, and prose may come between lines."""
    welcome = kinds | {"nullable"} if "first" in kinds else kinds
    parts: list[Sets] = []
    rounds: list[Sets] = []
    for sets in find_sets(chunks):
        have = {kind for part in parts for kind in part.kinds}
        named = {name for part in parts for name in part.names}
        own = {name for name in sets.names if name[0] in welcome}
        if sets.rounds:
            rounds.append(sets)
        elif parts and own and not sets.strays and (own - named if sets.in_prose else own.isdisjoint(named)) and named:
            parts.append(sets)
        elif not sets.in_prose and (sets.kinds & welcome or sets.strays):
            if kinds <= have or any(part.strays for part in parts):
                yield Found(parts[0].place, parts)
                parts, have = [], set()
            if (sets.kinds & welcome) - have or sets.strays:
                parts, rounds = [*parts, sets, *rounds], []
    if any(part.kinds & kinds or part.strays for part in parts):
        yield Found(parts[0].place, parts)


def _judge(job: Job, found: Found) -> list[Finding]:
    return judge(job, found.parts, set(job.name.split("-")))


for _name in (*KINDS, "first-follow"):
    _finder: Finder[Found] = partial(_find, set(_name.split("-")))
    _what = f"table or list of {_name.upper().replace('-', ' and ')} sets"
    check(_name, _finder, _what, takes_input=_name == "first")(_judge)
