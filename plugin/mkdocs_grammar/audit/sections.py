"""The artefacts between one grammar and the next, each tried with the grammars round it until one settles it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, count, product

from ..analysis.errors import GrammarError
from ..analysis.limits import Budget
from ..document.chunks import Chunk
from ..document.passages import Passage
from ..grammars.lexicon import Lexicon
from ..pages.site import Page
from ..reading.registry import AUDITED, Artefact, Audited, Job
from ..reading.rivals import Judged, judged, passages_of
from ..report.faults import Ledger
from .grammars import Known
from .ownership import Trial, decide
from .results import Result

#: What judging one artefact costs at the least, against max_work.
_COST_OF_A_TRIAL = 300
#: Another grammar may see an artefact go on for so many blocks more.
_MARGIN = 1
#: In characters, of a list or a form that stands as a block without any sign.
_LONGEST_VALUE = 80
#: If so many of the nearest grammars see no artefact in some text, it is none.
_MOST_BLIND_GRAMMARS = 3


@dataclass
class Section:
    """From one grammar up to the next."""

    chunks: list[Chunk]
    lines: range
    #: The grammars that its artefacts may belong to, in the order of the page.
    grammars: list[Known]
    own: Known | None


class Survey:
    """Where on a page there are rules, and where each kind of artefact is worth looking for."""

    def __init__(self, chunks: Sequence[Chunk], grammars: Iterable[Known]) -> None:
        #: The lines of the file that are rules, in each chunk that has some.
        self.ruled: dict[Chunk, set[int]] = {}
        for listing in (known.listing for known in grammars if known.listing and not known.is_weak):
            for passage in listing.passages:
                self.ruled.setdefault(passage.chunk, set()).update(run.number for run in listing.rules)
        self.only_rules = {chunk for chunk, numbers in self.ruled.items() if len(numbers) >= len(chunk.lines)}
        others = [chunk for chunk in chunks if chunk not in self.only_rules]
        self.cued = {kind.cue: kind.cue.among(others) for kind in AUDITED.values()}


@lru_cache(maxsize=1024)
def _letter(name: str) -> re.Pattern[str]:
    """A capital that starts a word is none."""
    return re.compile(re.escape(name) + "(?![a-z]{3})")


@lru_cache(maxsize=256)
def _stems(names: frozenset[str]) -> set[str]:
    return {re.split(r"[_'₀-₉]", name.strip("<>"))[0] or name for name in names}


def _mentions(text: str, names: frozenset[str]) -> bool:
    """Whether it has any of the names as they are typed."""
    return any(len(stem) > 1 or _letter(stem).search(text) for stem in _stems(names) if stem in text)


def _is_a_paragraph(chunk: Chunk) -> bool:
    return chunk.is_prose and len(chunk.text) > _LONGEST_VALUE


def _may_go_on(last: Chunk, following: Chunk) -> bool:
    """Whether an artefact may go on in a block that has no sign of it."""
    return following.kind != "heading" and (last.text.endswith(":") or not _is_a_paragraph(following))


def _stretches(
    chunks: Sequence[Chunk], chosen: set[Chunk], reach: int, starts_in_prose: bool = True
) -> Iterator[Sequence[Chunk]]:
    """The chosen chunks with their neighbours, and with what stands between two that are within reach."""
    spans: list[list[int]] = []
    for k in compress(count(), map(chosen.__contains__, chunks)):
        if not spans or k > spans[-1][1] + reach + 1:
            spans.append([k, k])
        last = max(k, spans[-1][1])
        while last + 1 < len(chunks) and chunks[last + 1].is_short:
            last += 1
        spans[-1][1] = last
    for first, last in spans:
        goes_on = last + 1 < len(chunks) and _may_go_on(chunks[last], chunks[last + 1])
        starts_earlier = first > 0 and (starts_in_prose or not _is_a_paragraph(chunks[first - 1]))
        yield chunks[first - _MARGIN * starts_earlier : last + 1 + _MARGIN * goes_on]


def _distance(known: Known, artefact: Artefact) -> tuple[bool, bool, int]:
    is_around = known.place.number in artefact.lines
    comes_after = known.place.number > artefact.lines[-1]
    return comes_after, known.is_weak and not is_around, abs(artefact.lines[0] - known.place.number)


class Search:
    """Finding needs a grammar too. The likeliest one reads the whole section, and the others what it leaves open."""

    def __init__(self, page: Page, section: Section, nobody: Known, survey: Survey, budget: Budget) -> None:
        self.page, self.section, self.ruled, self.budget = page, section, survey.ruled, budget
        likeliest_first = sorted(section.grammars, key=lambda k: (k is not section.own, k.is_weak, -k.place.number))
        self.lexicons = {known: known.reading.lexicon for known in likeliest_first if known.reading}
        if not self.lexicons and nobody.reading:
            self.lexicons = {nobody: nobody.reading.lexicon}
        self.position = {chunk: k for k, chunk in enumerate(section.chunks)}
        self.only_rules, self.cued = survey.only_rules, survey.cued
        self.results: list[Result] = []
        self.at_line: dict[int, list[Result]] = {}
        self._without_rules: dict[Passage, Passage] = {}

    def passages(self, chunks: Sequence[Chunk], lexicon: Lexicon) -> list[Passage]:
        self.budget.spend(sum([len(chunk.lines) for chunk in chunks]))
        return [self.without_rules(own) if own.chunk in self.ruled else own for own in passages_of(chunks, lexicon)]

    def without_rules(self, passage: Passage) -> Passage:
        if passage not in self._without_rules:
            self._without_rules[passage] = passage.without(self.ruled[passage.chunk] | self.beyond(passage.chunk))
        return self._without_rules[passage]

    def beyond(self, chunk: Chunk) -> set[int]:
        """One fence may hold several grammars, each with its own artefacts."""
        return {
            line.number for line in chunk.lines if line.number not in self.section.lines and line.file == self.page.name
        }

    def find(self, kind: Audited, known: Known, chunks: Sequence[Chunk]) -> Iterator[Artefact]:
        lexicon = self.lexicons[known]
        for stretch in _stretches(chunks, self.cued[kind.cue], kind.cue.reach, kind.cue.starts_in_prose):
            found = kind.find(self.passages(stretch, lexicon), lexicon)
            yield from (own for own in found if own.lines[-1] in self.section.lines or own.place.file != self.page.name)

    def trial(self, kind: Audited, known: Known, artefact: Artefact, is_nearest: bool) -> Trial | None:
        self.budget.spend(_COST_OF_A_TRIAL)
        first_epsilon = self.page.settings.first_epsilon
        job = Job(self.lexicons[known], kind.name, artefact.place, first_epsilon=first_epsilon, is_audit=True)
        try:
            result = judged(kind.find, kind.judge, job, artefact, is_likely=is_nearest)
        except GrammarError as error:
            result = Judged(artefact, job, Ledger(kind.name, doubt=error.message))
        return result and Trial(known, result)

    def around(self, artefact: Artefact) -> Sequence[Chunk]:
        first, last = (self.position[artefact.passages[k].chunk] for k in (0, -1))
        return self.section.chunks[max(0, first - _MARGIN) : last + _MARGIN + 1]

    def trials(self, kind: Audited, finder: Known, seen: Artefact) -> Iterator[Trial]:
        """The nearest grammar first. A copy of one that has been tried adds nothing."""
        chunks, text = self.around(seen), " ".join(run.text for run in seen.runs)
        tried: set[object] = set()
        is_seen = False
        for known in sorted(self.lexicons, key=lambda known: _distance(known, seen)):
            if not is_seen and len(tried) >= _MOST_BLIND_GRAMMARS and known is not finder:
                continue
            lexicon = self.lexicons[known]
            rules = lexicon.g.productions, lexicon.given, known.is_weak
            if known is not finder and (rules in tried or not _mentions(text, frozenset(lexicon.g.rules))):
                continue
            artefact: Artefact | None = seen
            if known is not finder:
                is_worth_reading = not tried or seen.may_belong_to(lexicon)
                others = self.find(kind, known, chunks) if is_worth_reading else ()
                artefact = next((own for own in others if own.overlaps(seen)), None)
            if artefact and (trial := self.trial(kind, known, artefact, not tried)):
                is_seen = True
                yield trial
            tried.add(rules)

    def settle(self, kind: Audited, known: Known, chunks: Sequence[Chunk], is_second_look: bool = False) -> None:
        """Decides what this grammar finds, unless an artefact of its kind has that place already."""
        for seen in self.find(kind, known, chunks):
            others = (other for number in seen.lines for other in self.at_line.get(number, ()))
            if any(other.what == kind.what and other.judged.artefact.overlaps(seen) for other in others):
                continue
            if result := decide(kind.what, self.trials(kind, known, seen), self.section.grammars):
                self.results.append(result)
                for number in result.judged.artefact.lines:
                    self.at_line.setdefault(number, []).append(result)
                if result.owner and result.owner is not known and not is_second_look:  # it may see several here
                    self.settle(kind, result.owner, self.around(seen), is_second_look=True)

    def is_open(self, chunk: Chunk, names: frozenset[str]) -> bool:
        """Whether some line has one of these nonterminals, and is neither a rule nor part of an artefact."""
        if chunk in self.only_rules or chunk.is_prose or not _mentions(chunk.text, names):
            return False
        owned = (any(result.owner for result in self.at_line.get(line.number, ())) for line in chunk.lines)
        left = (line for line, is_owned in zip(chunk.lines, owned, strict=True) if not is_owned)
        return any(_mentions(line.text, names) for line in left if line.number not in self.ruled.get(chunk, ()))

    def retry(self, earlier: Sequence[Result]) -> list[Result]:
        """Only where these artefacts stand, and only for their kinds."""
        for result, known in product(earlier, self.lexicons):
            for kind in (kind for kind in AUDITED.values() if kind.what == result.what):
                self.settle(kind, known, self.around(result.judged.artefact))
        return self.results

    def run(self) -> list[Result]:
        chunks = self.section.chunks
        kinds = list(AUDITED.values())
        known_names: set[str] = set()
        for known, lexicon in self.lexicons.items():
            stands_here = known.place.number in self.section.lines and not known.original
            names = frozenset(lexicon.g.rules.keys() - (set() if stands_here else known_names))
            if known_names and not (names and len(lexicon.g.productions) > 1):
                continue
            still_open = {chunk for chunk in chunks if known_names and self.is_open(chunk, names)}
            for stretch in _stretches(chunks, still_open, _MARGIN) if known_names else [chunks]:
                for kind in (kind for kind in kinds if not self.cued[kind.cue].isdisjoint(stretch)):
                    self.settle(kind, known, stretch)
            known_names |= names
        return _without_rivals(self.results)


def _is_within(artefact: Artefact, other: Artefact) -> bool:
    return {own.chunk for own in artefact.passages} <= {own.chunk for own in other.passages} and artefact.overlaps(
        other
    )


def _without_rivals(results: list[Result]) -> list[Result]:
    """Where two kinds of artefact claim the same text, the one that makes sense of it has it."""

    def sense(result: Result) -> int:
        ledger = result.judged.ledger
        return len(ledger.agreed) - len(ledger.faults) if result.verdict != "unchecked" else -(2**31)

    signed = {kind.what for kind in AUDITED.values() if kind.is_unmistakable}
    sure = [result.judged.artefact for result in results if result.what in signed]
    results = [
        own
        for own in results
        if own.what in signed or not any(_is_within(own.judged.artefact, other) for other in sure)
    ]
    kept: dict[int, list[Result]] = {}
    for result in sorted(results, key=sense, reverse=True):
        artefact = result.judged.artefact
        rivals = (other for number in artefact.lines for other in kept.get(number, ()) if other.what != result.what)
        if sense(result) > 0 or not any(other.judged.artefact.overlaps(artefact) for other in rivals):
            for number in artefact.lines:
                kept.setdefault(number, []).append(result)
    return list(dict.fromkeys(result for own in kept.values() for result in own))
