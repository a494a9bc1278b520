"""Checks notes that have no markup. Where a verdict would rest on a guess, it says so and gives none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ..analysis.errors import GrammarError
from ..analysis.limits import Budget
from ..notation.chunks import Chunk
from ..notation.source import Finding, Line, finding_of
from .audit_grammars import Known, find_grammars, heading_before
from .audit_kinds import KINDS, Attempt, Context, Kind
from .audit_rewrites import rewrite_verdict
from .blocks import Block
from .declarations import Current
from .runner import Runner
from .site import Page, Site

_LOOK_BACK = 10


@dataclass
class Audit:
    findings: list[Finding] = field(default_factory=list)
    checked: int = 0
    wrong: int = 0

    def unsure(self, place: Line, what: str, reason: str, marker: str) -> None:
        advice = f"to settle it, put its grammar in a grammar block, and before it <!-- grammar: check {marker} -->"
        self.findings.append(Finding(place, "unchecked", f"this {what} is not checked: {reason}", (advice,), "note"))

    def record(self, place: Line, what: str, attempt: Attempt, known: Known) -> None:
        if attempt.doubt:
            return self.unsure(place, what, attempt.doubt, attempt.name)
        self.checked += 1
        self.wrong += bool(attempt.errors)
        against = f"checked as {attempt.name} against the grammar at line {known.place.number}"
        self.findings += [f._replace(reasons=(*f.reasons, against)) for f in attempt.errors]


def _context(chunks: Sequence[Chunk], index: dict[tuple[str, int], int], place: Line) -> Context:
    k = index.get((place.file, place.number), 0)
    own = [line.text for line in chunks[k].printed if line.number < place.number][-3:]
    before = [
        " ".join(line.text for line in chunk.printed[-3:])
        for chunk in chunks[max(0, k - 1) : k]
        if chunk.kind != "fence"
    ]
    return Context(" ".join(before + own)[-400:], heading_before(chunks, k))


def _try(kind: Kind, known: Known, artefact: Any, context: Context) -> Attempt:
    assert known.g
    try:
        return kind.attempt(known.g, artefact, context)
    except GrammarError as error:
        return Attempt(kind.marker, fits=False, doubt=error.message)


def _verdict(
    kind: Kind, found: list[tuple[Known, Any]], nearer: Sequence[Known], context: Context
) -> tuple[Attempt, Known]:
    """A grammar under which it is right settles it. Otherwise it is wrong only if its grammar is beyond doubt."""
    attempts = []
    for known, artefact in found:
        attempts.append((_try(kind, known, artefact, context), known))
        if attempts[-1][0].fits and not attempts[-1][0].errors and not attempts[-1][0].doubt:
            return attempts[-1]
    attempt, known = min(attempts, key=lambda pair: (not pair[0].fits, bool(pair[0].doubt), len(pair[0].errors)))
    rivals = nearer[: nearer.index(known)] if known in nearer else []
    if attempt.doubt or not attempt.fits:
        doubt = attempt.doubt or "no grammar near it has its symbols"
    elif known not in nearer:
        doubt = f"it disagrees with the grammar at line {known.place.number}, but that comes after it"
    elif known.doubt:
        doubt = f"it disagrees with the grammar at line {known.place.number}, but {known.doubt}"
    elif damaged := next((other for other in rivals if other.doubt), None):
        doubt = f"it may belong to the grammar at line {damaged.place.number}, but {damaged.doubt}"
    elif rivals and not attempt.distinctive:
        doubt = f"it disagrees with the grammar at line {known.place.number}, which may not be its own"
    elif context.says("mistaken"):
        doubt = "the text suggests that it is wrong on purpose"
    else:
        doubt = ""
    return attempt._replace(doubt=doubt), known


def _readings(
    kind: Kind, section: list[Chunk], candidates: list[Known], budget: Budget
) -> list[list[tuple[Known, Any]]]:
    """Each artefact of a section, as each grammar that can find it reads it."""
    found: dict[tuple[str, int], list[tuple[Known, Any]]] = {}
    artefacts: list[Any] = []
    for known in candidates:
        assert known.g
        if known is candidates[0] or not kind.grammar_free:
            budget.spend(sum(len(chunk.lines) for chunk in section))
            artefacts = list(kind.find(section, known.g))
        for artefact in artefacts:
            budget.spend(1000)
            found.setdefault((artefact.place.file, artefact.place.number), []).append((known, artefact))
    return list(found.values())


def _audit(result: Audit, page: Page, declared: Mapping[Block, Current]) -> None:
    chunks = page.chunks
    budget = Budget(page.settings.limits, "auditing this page", "split the page")
    budget.spend(sum(len(line.text) + 1 for line in page.lines))
    marked = {chunk for block in page.blocks if block.having("check") for chunk in block.region}
    marked |= {chunk for chunk in chunks if chunk.kind == "comment" or chunk.info == "grammar"}
    index = {(line.file, line.number): k for k, chunk in enumerate(chunks) for line in (chunk.place, *chunk.lines)}
    grammars = find_grammars(page, declared, marked)
    result.findings += {
        w.message: w for known in reversed(grammars) if not known.doubt for w in known.warnings
    }.values()
    for k, known in enumerate(grammars[1:], 1):
        if verdict := rewrite_verdict(chunks, grammars, k):
            result.record(known.place, "rewrite", verdict, grammars[k - 1])
    # A section runs from one grammar up to the next.
    for count, (start, stop) in enumerate(pairwise([0, *(known.index for known in grammars), len(chunks)])):
        nearer = grammars[max(0, count - _LOOK_BACK) : count][::-1]
        candidates = [known for known in (*nearer, *grammars[count : count + 1]) if known.g]
        section = [chunk for chunk in chunks[start:stop] if chunk not in marked]
        listing = set(nearer[0].chunks) if nearer else set()
        for kind in KINDS:
            own = section if kind.in_listings else [chunk for chunk in section if chunk not in listing]
            for readings in _readings(kind, own, candidates or [Known.placeholder(page)], budget):
                place = readings[0][1].place
                attempt, known = _verdict(kind, readings, nearer, _context(chunks, index, place))
                if not attempt.unrelated:
                    result.record(place, kind.what, attempt, known)


def audit(site: Site, page: Page) -> Audit:
    """What a page has marked up is checked as usual, and the rest is audited."""
    outcome = Runner(site, page).run()
    result = Audit(outcome.findings, outcome.checked, len({f.place for f in outcome.findings if f.code == "mismatch"}))
    try:
        _audit(result, page, outcome.grammars)
    except Exception as error:
        result.findings.append(finding_of(error, Line("", 1, page.name)))
    result.findings.sort(key=lambda f: (f.place.file != page.name, f.place.number))
    return result
