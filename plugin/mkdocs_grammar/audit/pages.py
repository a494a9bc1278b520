"""Auditing a page: finding its grammars, and then the artefacts between one grammar and the next."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from ..analysis.grammar import Grammar, Production
from ..analysis.limits import Budget
from ..document.chunks import Chunk
from ..document.inline import printed_rules
from ..grammars.lexicon import lexicon_of
from ..grammars.schemas import is_schematic
from ..pages.outcome import Outcome
from ..pages.runner import Runner
from ..pages.site import Page, Site
from ..report.causes import in_order, trace_causes
from ..report.findings import Finding, finding_of
from ..report.places import Line
from ..report.verdicts import Entry
from .grammars import Known, Reading, find_grammars, rival_readings
from .results import Result, excuse_working
from .rewrites import Rewrites
from .sections import Search, Section, Survey

#: An artefact may belong to one of so many grammars before it, or to the one after.
_LOOK_BACK = 10
_MOST_RIVAL_READINGS = 6
#: What reading one grammar costs at the least, against max_work.
_COST_OF_A_GRAMMAR = 2500


@dataclass
class Audit:
    findings: list[Finding] = field(default_factory=list)
    artefacts: list[Entry] = field(default_factory=list)
    checked: int = 0
    wrong: int = 0
    #: Of the artefacts that have no markup.
    results: list[Result] = field(default_factory=list)


def _is_marked(result: Result, marked: Container[tuple[str, int]]) -> bool:
    """What a check has taken is audited too, since it explains its neighbours, but only the check's verdict counts."""
    artefact, ledger = result.judged.artefact, result.judged.ledger
    places = [*(own.place for own in ledger.agreed), *(fault.place for fault in ledger.faults)] or [artefact.place]
    return (
        2 * sum((place.file, place.number) in marked for place in places) >= len(places)
        or (artefact.place.file, artefact.lines[0]) in marked
    )


class _Auditor:
    def __init__(self, page: Page, outcome: Outcome) -> None:
        self.page = page
        self.budget = Budget(page.settings.limits, "auditing this page", "split the page")
        self.budget.spend(sum(len(line.text) + 1 for line in page.lines))
        blocks = {block.place for block in page.blocks}
        self.taken = {
            c for c in page.chunks if c.kind == "comment" or (c.info == "grammar" and c.place in blocks) or c.is_program
        }
        self.rewrites = Rewrites()
        self.grammars: list[Known] = []
        for known, earlier in find_grammars(page.chunks, self.taken, outcome.grammars, page.settings):
            self.budget.spend(_COST_OF_A_GRAMMAR)
            self.rewrites.add(known, earlier)
            self.grammars += [known] * (not known.is_excerpt)
        self.survey = Survey([chunk for chunk in page.chunks if chunk not in self.taken], self.grammars)
        #: Lets the finders list the artefacts of a page that has no grammar.
        self.nobody = Known(
            Line("", 0), Chunk("text", [], Line("")), Reading(lexicon_of(Grammar([Production("\0", ())])))
        )

    def sections(self) -> Iterator[Section]:
        chunks = self.page.chunks
        order = {chunk: k for k, chunk in enumerate(chunks)}
        starts = [k for k, known in enumerate(self.grammars) if not known.is_weak]
        for n, (k, after) in enumerate(pairwise([-1, *starts, len(self.grammars)])):
            own, following = self.grammars[k] if k >= 0 else None, self.grammars[after : after + 1]
            first, stop = order[own.chunk] if own else 0, order[following[0].chunk] + 1 if following else len(chunks)
            shares_first, shares_last = own and own.listing, following and following[0].listing
            lines = range(
                own.place.number if own and shares_first else 0, following[0].place.number if shares_last else 2**62
            )
            earlier = [self.grammars[j] for j in starts[max(0, n - _LOOK_BACK) : n]]
            around = [*earlier, *self.grammars[k + 1 : after][-_LOOK_BACK:], *following]
            yield Section([chunk for chunk in chunks[first:stop] if chunk not in self.taken], lines, around, own)

    def search(self, section: Section) -> Search:
        return Search(self.page, section, self.nobody, self.survey, self.budget)

    def mends_some(self, section: Section, own: Known, results: Sequence[Result]) -> bool:
        """Whether the reading in hand does better on the artefacts that did not fit. Most do not, and trying those
        alone, with this grammar alone, is much quicker than the whole section."""
        misfits = [result for result in results if any(_misfit([result]))]
        artefacts = [result.judged.artefact for result in misfits]
        again = self.search(replace(section, grammars=[own])).retry(misfits)
        return _misfit([new for new in again if any(map(new.judged.artefact.overlaps, artefacts))]) < _misfit(misfits)

    def under_best_reading(self, section: Section) -> list[Result]:
        """The artefacts of a section choose among the readings of its grammar."""
        results, own = self.search(section).run(), section.own
        if own is None or not any(_misfit(results)):
            return results
        for reading in list(islice(rival_readings(own, self.page.settings), _MOST_RIVAL_READINGS)):
            before = own.reading, own.doubt, own.guessed
            own.reading, own.doubt, own.guessed = reading, "", ()
            rival = self.search(section).run() if self.mends_some(section, own, results) else results
            is_better = _agreed(rival) > _agreed(results) and _misfit(rival) < _misfit(results)
            if is_better and not _has_two_epsilons(reading, rival):
                results = rival
            else:
                own.reading, own.doubt, own.guessed = before
        return results

    def run(self) -> list[Result]:
        results = self.rewrites.results() + [
            result for section in self.sections() for result in self.under_best_reading(section)
        ]
        results.sort(key=lambda result: result.judged.artefact.lines[0])
        excuse_working(results)
        by_grammar: dict[Known | None, list[Result]] = {}
        for result in (result for result in results if not result.doubt):
            by_grammar.setdefault(result.owner, []).append(result)
        for own in by_grammar.values():
            trace_causes([fault for result in own for fault in result.judged.ledger.disagreements])
        return results


def _misfit(results: Sequence[Result]) -> tuple[int, int]:
    doubted = sum(result.verdict != "right" for result in results)
    return doubted, sum(len(result.judged.ledger.faults) for result in results)


def _has_two_epsilons(reading: Reading, results: Sequence[Result]) -> bool:
    """Whether one artefact writes both ε and the sign that this reading takes for it."""
    signs = [word for word, symbol in reading.lexicon.given.aliases if not symbol and not word.isalnum()]
    texts = ("".join(run.text for run in result.judged.artefact.runs) for result in results)
    return any("ε" in text and sign in text for text in texts for sign in signs)


def _agreed(results: Sequence[Result]) -> int:
    return sum(len(result.judged.ledger.agreed) for result in results if not result.doubt)


def _run_blocks(site: Site, page: Page) -> tuple[Page, Outcome]:
    """Notes that were not written for this plugin may use `grammar` only to colour a fence. Then a fence that holds a
    schema, or more than rules, is read like any other."""
    outcome = Runner(site, page).run()
    if page.mentions or any(block.directives for block in page.blocks):
        return page, outcome
    has_errors = {block for block, output in outcome.output.items() if any(isinstance(o, Finding) for o in output)}
    schemas = {b for b in page.blocks if any(is_schematic(run.text) for run in printed_rules(b.rules, ()))}
    plain = {block for block in has_errors | schemas if block.rules}
    page = replace(page, blocks=[block for block in page.blocks if block not in plain])
    return page, Runner(site, page).run() if plain else outcome


def audit(site: Site, page: Page) -> Audit:
    """What a page has marked up is checked as usual, and the rest is audited."""
    page, outcome = _run_blocks(site, page)
    wrong = len({finding.cause or finding.place for finding in outcome.findings if finding.code == "mismatch"})
    total = Audit(outcome.findings, outcome.artefacts, outcome.checked, wrong)
    try:
        auditor = _Auditor(page, outcome)
        trusted = (known for known in reversed(auditor.grammars) if not (known.doubt or known.is_weak))
        total.findings += {warning.message: warning for known in trusted for warning in known.warnings}.values()
        marked = {(artefact.place.file, number) for artefact in outcome.taken for number in artefact.lines}
        marked |= {(own.place.file, own.place.number) for own in page.mentions}
        total.results = [result for result in auditor.run() if not _is_marked(result, marked)]
        for result in total.results:
            total.findings += result.findings()
            total.artefacts.append(result.entry)
            total.checked += result.verdict != "unchecked"
            total.wrong += result.verdict == "wrong"
    except Exception as error:
        total.findings.append(finding_of(error, Line("", 1, page.name)))
    total.findings = in_order(total.findings, page.name)
    total.artefacts.sort(key=lambda entry: (entry.file != page.name, entry.line))
    return total
