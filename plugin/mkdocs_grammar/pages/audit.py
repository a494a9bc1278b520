"""Checks notes that have no markup. Where a verdict would rest on a guess, it says so and gives none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..analysis.errors import GrammarError
from ..analysis.limits import Budget
from ..notation.chunks import Chunk
from ..notation.source import Finding, Line, finding_of
from ..notation.words import find_word
from .audit_grammars import Known, find_grammars, rewrite_verdict
from .audit_kinds import KINDS, Attempt, Context, Kind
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
    heading = next((c for c in reversed(chunks[max(0, k - 60) : k]) if c.kind == "heading" and c.printed), None)
    return Context(" ".join(before + own)[-400:], heading.printed[0].text if heading else "")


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
    elif find_word(context.lead, "mistaken") or find_word(context.heading, "mistaken"):
        doubt = "the text suggests that it is wrong on purpose"
    else:
        doubt = ""
    return attempt._replace(doubt=doubt), known


def _sections(chunks: Sequence[Chunk], grammars: list[Known]) -> Iterator[tuple[Sequence[Chunk], int]]:
    """The chunks from each grammar up to the next, with how many grammars have come so far."""
    starts = [0, *(known.index for known in grammars), len(chunks)]
    for count in range(len(grammars) + 1):
        yield chunks[starts[count] : starts[count + 1]], count


def _audit(result: Audit, page: Page, marked: Runner) -> None:
    chunks, limits = page.chunks, page.settings.limits
    budget = Budget(limits, "auditing this page", "split the page")
    budget.spend(sum(len(line.text) + 1 for line in page.lines))
    covered = {chunk for block in page.blocks if block.having("check") for chunk in block.region}
    index = {(line.file, line.number): k for k, chunk in enumerate(chunks) for line in (chunk.place, *chunk.lines)}
    grammars = find_grammars(page, marked.outcome.grammars, covered)
    slips = {w.message: w for known in reversed(grammars) if not known.doubt for w in known.warnings}
    result.findings += slips.values()
    for k, known in enumerate(grammars):
        if k and (verdict := rewrite_verdict(chunks, grammars, k)):
            result.record(known.place, "rewrite", *verdict)
    for section, count in _sections(chunks, grammars):
        nearer = grammars[max(0, count - _LOOK_BACK) : count][::-1]
        candidates = [known for known in (*nearer, *grammars[count : count + 1]) if known.g] or [
            Known.placeholder(page)
        ]
        section = [
            chunk for chunk in section if chunk not in covered and chunk.kind != "comment" and chunk.info != "grammar"
        ]
        for kind in KINDS:
            found: dict[Line, list[tuple[Known, Any]]] = {}
            for known in candidates:
                assert known.g
                if kind.grammar_free and known is not candidates[0]:
                    for pairs in found.values():
                        pairs.append((known, pairs[0][1]))
                    continue
                budget.spend(sum(len(chunk.lines) for chunk in section))
                for artefact in kind.find(
                    [c for c in section if kind.in_listings or c not in grammars[count - 1].chunks]
                    if count
                    else section,
                    known.g,
                ):
                    found.setdefault(artefact.place._replace(text="", column=0), []).append((known, artefact))
            for pairs in found.values():
                place = pairs[0][1].place
                budget.spend(1000 * len(pairs))
                attempt, known = _verdict(kind, pairs, nearer, _context(chunks, index, place))
                if not attempt.unrelated:
                    result.record(place, kind.what, attempt, known)


def audit(site: Site, page: Page) -> Audit:
    marked = Runner(site, page)
    outcome = marked.run()
    result = Audit(outcome.findings, outcome.checked, len({f.place for f in outcome.findings if f.code == "mismatch"}))
    try:
        _audit(result, page, marked)
    except Exception as error:
        result.findings.append(finding_of(error, Line("", 1, page.name)))
    result.findings.sort(key=lambda f: (f.place.file != page.name, f.place.number))
    return result
