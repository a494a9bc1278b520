"""A later grammar that is plainly a rewrite of an earlier one: by its shape, or because the text says so."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from string import ascii_lowercase
from typing import NamedTuple

from ..analysis import problems
from ..analysis.errors import GrammarError
from ..analysis.grammar import Grammar
from ..analysis.problems import unreachable
from ..analysis.shortest import lengths
from ..document.caches import page_cache
from ..document.chunks import Chunk
from ..document.words import find_word
from ..grammars.arrows import ARROW
from ..grammars.lexicon import lexicon_of
from ..grammars.rules import Rules
from ..reading.registry import Job
from ..reading.rivals import Judged
from ..report.faults import Ledger
from ..topics.rewrites.checks import Shortfall, as_artefact, completed, judge_rules, read_listing, with_its_epsilon
from ..topics.rewrites.languages import compare
from ..topics.rewrites.shapes import unmet
from .grammars import RECENT, Known, Reading
from .results import Result

_NAMES = (
    "left-recursion",
    "left-factor",
    "remove-useless",
    "remove-epsilon",
    "remove-units",
    "cnf",
    "gnf",
    "stratify",
    "equivalent",
)
#: These name a rewrite only together with a word for removing.
_DEFECTS = ("left-recursion", "remove-epsilon", "remove-units")
#: The rewrites that can be told by what they mend, the most telling first.
_BY_SHAPE = ("remove-left-recursion", "left-factor", "cnf", "remove-epsilon", "remove-units", "remove-useless")
#: A rewrite stands within so many blocks of its original.
_FURTHEST = 40
_NEXT_TO = 4
_SEARCH_LENGTH = "9"
_MAY_PRINT_OTHERWISE, _EMPHASIS = re.compile(r"[\\<&]|\]\("), re.compile(r"[$`*_]")
_RULE = re.compile(rf"\S+\s*{ARROW}.*")


class _Between(NamedTuple):
    """The text between a grammar and a later one."""

    #: The words just before the later one, and then the others from the nearest on.
    texts: list[str]
    blocks: int
    headings: int


@page_cache(2 * _FURTHEST)
def _words_of(chunk: Chunk) -> list[tuple[int, str]]:
    """Its lines that are no rules, with their numbers, from the last to the first, if they may name a rewrite."""
    if not (_MAY_PRINT_OTHERWISE.search(chunk.text) or find_word(_EMPHASIS.sub("", chunk.text), *_NAMES)):
        return []
    return [(run.number, run.text) for run in chunk.read().lines[::-1] if not _RULE.fullmatch(run.text)]


def _between(before: Known, known: Known) -> _Between:
    assert known.listing
    passage = known.listing.passages[0]
    own = next((line.text for line in passage.lines if line.number == known.place.number), "")
    lead = re.split(rf"{ARROW}\S*", passage.lead(known.place.number))[
        -1
    ]  # what stands before other rules is about them
    texts, headings, blocks = [f"{lead} {re.split(ARROW, own)[0]}", passage.heading], 0, 0
    chunk: Chunk | None = known.chunk
    while chunk and blocks < _FURTHEST:
        texts += [text for number, text in _words_of(chunk) if number < known.place.number]
        if chunk is before.chunk or chunk.place.number < before.place.number:
            break
        headings, blocks, chunk = headings + (chunk.kind == "heading"), blocks + 1, chunk.previous
    if before.listing and not headings:
        texts.append(before.listing.passages[0].lead(before.place.number))
    return _Between(texts, blocks, headings)


@lru_cache(maxsize=4096)
def _named_in(text: str) -> list[str]:
    if not find_word(text, *_NAMES):
        return []
    names = [name for name in _NAMES if find_word(text, name) and (name not in _DEFECTS or find_word(text, "removal"))]
    return ["remove-left-recursion" if name == "left-recursion" else name for name in names]


def _is_needed(name: str, old: Grammar) -> bool:
    return name in ("equivalent", "stratify") or unmet(name, old) is not None


def _is_a_tail(t: str, new: Grammar) -> bool:
    """Each of its rules is t → α t, or ε, or the α of such a one."""
    sides = {p.rhs for p in new.rules[t]}
    return any(rhs[-1:] == (t,) for rhs in sides) and all(rhs[-1:] in ((), (t,)) or (*rhs, t) in sides for rhs in sides)


def _has_tail(old: Grammar, new: Grammar) -> bool:
    """A → A α | β has become A → β A', where A' is new, and is named after A or recurses to the right."""
    tails = {(a, p.rhs[-1]) for a in problems.left_recursive(old) for p in new.rules.get(a, ()) if p.rhs}
    return any(t.startswith(a) or _is_a_tail(t, new) for a, t in tails if t in new.rules and t not in old.rules)


def _is_factored(old: Grammar, new: Grammar) -> bool:
    """A → α β₁ | α β₂ has become A → α A', where A' is new."""
    shared = [(ps[0].lhs, prefix) for prefix, ps in problems.common_prefixes(old)]
    sides = ((p.rhs, prefix) for a, prefix in shared for p in new.rules.get(a, ()))
    return any(rhs[:-1] == prefix and rhs[-1] in new.rules and rhs[-1] not in old.rules for rhs, prefix in sides)


def _is_stratified(old: Grammar, new: Grammar) -> bool:
    """E → E + E has become E → E + T or E → T + E, where T is new."""
    operators = {(p.lhs, p.rhs[1]) for p in problems.operator_rules(old) if len(p.rhs) == 3}
    levels = new.rules.keys() - old.rules.keys()
    sides = ((a, sign, p.rhs) for a, sign in operators for p in new.rules.get(a, ()))
    return any(rhs in ((a, sign, t), (t, sign, a)) for a, sign, rhs in sides for t in levels)


def _wraps_terminals(old: Grammar, new: Grammar) -> bool:
    added = (ps for a, ps in new.rules.items() if a not in old.rules)
    return any(len(ps) == 1 and len(ps[0].rhs) == 1 and ps[0].rhs[0] in new.bit for ps in added)


def _has_begun(name: str, old: Grammar, new: Grammar) -> bool:
    if name == "cnf":
        longest_old, longest_new = (max(len(p.rhs) for p in g.productions) for g in (old, new))
        return longest_new == 2 < longest_old and (_wraps_terminals(old, new) or not problems.left_recursive(old))
    return {p[:2] for p in new.productions} < {p[:2] for p in old.productions}


def _is_of_a_part(old: Grammar, new: Grammar) -> bool:
    """Whether the new grammar is right for the original without some of its terminals, as a smaller example is."""
    lost = set(old.terminals) - set(new.terminals)
    kept = [p[:2] for p in old.productions if lost.isdisjoint(p.rhs)]
    if not lost or all(lhs != old.start for lhs, _ in kept):
        return False
    return compare(old.with_rules(kept), new, int(_SEARCH_LENGTH), screens=True).witness is None


class _Pair:
    """A listing, read as a rewrite of one earlier grammar."""

    def __init__(self, before: Known, known: Known, reading: Reading, rules: Rules) -> None:
        assert known.listing
        self.before, self.known, self.reading, self.rules = before, known, reading, rules
        self.old, self.new = reading.g, completed(reading.g, rules.productions)
        self.artefact = as_artefact(known.listing)
        self.shown = {p.lhs for p in rules.productions}

    @cached_property
    def between(self) -> _Between:
        return _between(self.before, self.known)

    @cached_property
    def named(self) -> str | None:
        """The rewrite that the text names, if the original needs it."""
        names = dict.fromkeys(name for text in self.between.texts for name in _named_in(text))
        return next((name for name in names if _is_needed(name, self.old)), None)

    @property
    def is_repeated(self) -> bool:
        """The same rules again, perhaps numbered or augmented."""
        old, new = (
            {p[:2] for p in g.productions if not (g.is_augmented and p.lhs == g.start)} for g in (self.old, self.new)
        )
        return old == new or {p[:2] for p in self.new.productions[1:]} == old

    @property
    def has_strange_terminals(self) -> bool:
        """In a rewrite that has the shape of one, a capital without rules is a slip."""
        strangers = set(self.new.terminals) - {*self.old.terminals, self.old.end}
        return any(not (self.by_shape and len(s) == 1 and s.isupper()) for s in strangers)

    @cached_property
    def by_shape(self) -> str | None:
        shapes = {"stratify": _is_stratified, "remove-left-recursion": _has_tail, "left-factor": _is_factored}
        return next((name for name, has_shape in shapes.items() if has_shape(self.old, self.new)), None)

    def judged(self, name: str, repairs: bool = False) -> Judged:
        job = Job(
            self.reading.lexicon,
            name,
            self.known.place,
            {"max-length": _SEARCH_LENGTH} if self.is_short else {},
            is_audit=True,
        )
        return Judged(self.artefact, job, judge_rules(job, self.rules, self.artefact, repairs))

    @property
    def is_short(self) -> bool:
        return len(self.old.terminals) > 5 and lengths(self.old).get(self.old.start, 0) <= int(_SEARCH_LENGTH) - 4

    def mended(self) -> str:
        return next((name for name in _BY_SHAPE if unmet(name, self.old) and not unmet(name, self.new)), "equivalent")

    def unfinished(self) -> Judged | None:
        """The check that it fails although it keeps the language: the named one, or one that it has begun."""
        begun = (name for name in ("remove-useless", "cnf") if _has_begun(name, self.old, self.new))
        named = self.named if self.named != "stratify" else None
        name = named or self.by_shape or next(begun, None)
        own = self.judged(name) if name else None
        shortfall = own.ledger.faults[0].written if own and own.ledger.faults else None
        is_in_view = isinstance(shortfall, Shortfall) and (
            not shortfall.production or shortfall.production.lhs in self.shown
        )
        return own if is_in_view and not find_word(self.between.texts[0], "unfinished") else None

    def is_offered_as_done(self) -> bool:
        is_attempted = self.shown != self.old.rules.keys() and self.new.rules.keys() <= self.shown
        quotes_the_original = {p[:2] for p in self.old.productions} <= {p[:2] for p in self.rules.productions}
        return (
            is_attempted
            and not (quotes_the_original and self.artefact.listing.is_mention)
            and self.between.blocks < _FURTHEST
            and any(self.named in _named_in(text) for text in self.between.texts[:2])
        )

    def doubt(self) -> str | None:
        """Of a grammar with another language: why it may be no rewrite at all, or None if nothing suggests one."""
        is_near = self.between.blocks < _FURTHEST and self.between.headings <= (2 if self.by_shape else 1)
        is_attempted = self.by_shape or (
            self.named and (self.named in ("equivalent", "stratify") or not self.is_still_unmet)
        )
        if self.is_called_the_result:
            return ""
        if not (is_near and (self.by_shape or self.named)):
            return None
        if find_word(self.between.texts[0], "unfinished") and not self.by_shape:
            return "it may be only a step"
        if self.artefact.listing.is_mention and not self.by_shape:
            return None
        if self.shown.isdisjoint(self.old.rules) and all(a.endswith("'") for a in self.shown):
            return None  # only the new nonterminal's rules
        if self.old.start in problems.unproductive(self.old) and not self.by_shape:
            return "the original derives nothing"
        if (
            self.by_shape == "stratify"
            and set(self.old.terminals) - set(self.new.terminals) - {"(", ")"}
            and not self.is_adjacent
        ):
            return "it may be a smaller example"
        if self.has_strange_terminals or not is_attempted:
            return "it may be another grammar, or only a step"
        if not (self.named and self.between.blocks < _NEXT_TO) and _is_of_a_part(self.old, self.new):
            return "it may be a smaller example"
        if not self.by_shape and not any(self.named in _named_in(text) for text in self.between.texts[:2]):
            return "the text does not say that it is the result"
        if self.before.doubt and self.before.reading and set(self.old.terminals) - set(self.new.terminals):
            return f"the original is in doubt: {self.before.doubt}"
        return "the text suggests that it is wrong on purpose" * bool(find_word(self.between.texts[0], "mistaken"))

    @property
    def is_called_the_result(self) -> bool:
        """What is called the final normal form is the end of the working, however long that was."""
        is_called = any(find_word(text, "final") and self.named in _named_in(text) for text in self.between.texts[:2])
        has_the_form = self.named in ("cnf", "gnf") and not unmet(self.named or "", self.new)
        has_the_symbols = set(self.old.terminals) == set(self.new.terminals) and self.old.start in self.shown
        return is_called and has_the_form and has_the_symbols

    @property
    def is_adjacent(self) -> bool:
        return self.between.blocks < _NEXT_TO and not self.between.headings

    @property
    def is_still_unmet(self) -> bool:
        """Whether it has hardly begun to take the named form, as the next exercise has not."""
        outside = {"cnf": problems.outside_cnf, "gnf": problems.outside_gnf}.get(self.named or "")
        if outside and 2 * len(outside(self.new)) > len(self.new.productions):
            return True
        return bool(self.named and unmet(self.named, self.new)) and not self.shown - self.old.rules.keys()


def _sure_letters(g: Grammar) -> set[str]:
    """The small letters of terminals that are so under any reading: not a word for ε, nor the end marker of an
    augmented rule."""
    beside_others = {s for p in g.productions[1:] if len(p.rhs) > 1 for s in p.rhs}
    return {c for t in g.terminals if t in beside_others for c in t if c in ascii_lowercase}


def _pairs(known: Known, earlier: Sequence[Known]) -> Iterator[_Pair]:
    """With each recent grammar that has its first nonterminal, the nearest first."""
    assert known.listing and known.reading
    first = known.reading.g.start.rstrip("'0₀")
    recent = [
        other
        for other in earlier[-10 * RECENT :]
        if other.reading and (not other.is_weak or len(other.reading.g.productions) > 1)
    ]
    excerpts = [other for other in recent[-2:] if other.is_excerpt]
    nearest = [other for other in recent if not other.is_excerpt][::-1][:RECENT]
    roots = [
        other.root
        for other in recent[::-1]
        if not other.is_weak and other.reading and other.reading.g.start == known.reading.g.start
    ][:1]
    letters, has_a_pair = _sure_letters(known.reading.g), False
    for before in dict.fromkeys([*nearest, *roots, *excerpts]):
        assert before.reading
        if (
            first not in {a.rstrip("'") for a in before.reading.g.rules}
            and before.reading.g.start not in known.reading.g.rules
        ):
            continue
        if has_a_pair and not letters <= before.reading.lexicon.characters_of_symbols:
            continue  # only the nearest is judged in spite of strange terminals
        lexicon = with_its_epsilon(before.reading.lexicon, known.listing)
        rules = read_listing(lexicon, known.listing)
        # A grammar that defines what the other leaves open, or has it as a part, is no rewrite of it.
        completes_it = not known.reading.g.rules.keys().isdisjoint(lexicon.g.terminals)
        is_larger = (
            first not in lexicon.g.rules
            and len(known.reading.g.rules[known.reading.g.start]) > 1
            and not unreachable(known.reading.g)
            and not first.startswith(lexicon.g.start)
        )
        if rules.productions and not (completes_it or (is_larger and len(lexicon.g.rules) == 1)):
            has_a_pair = True
            yield _Pair(before, known, before.reading._replace(lexicon=lexicon), rules)


def _adopt(pair: _Pair, ledger: Ledger | None = None) -> None:
    """The rewrite gains the rules that it uses but does not show."""
    known, spellings = pair.known, pair.reading.lexicon.given.with_aliases(pair.rules.aliases)
    known.reading = Reading(
        lexicon_of(ledger.result if ledger and ledger.result else pair.new, spellings),
        pair.reading.inferred,
        known.reading.declarations if known.reading else (),
    )
    known.original, known.doubt, known.guessed = pair.before, pair.before.doubt, pair.before.guessed
    known.is_weak &= len(pair.rules.productions) < 2 or ledger is None


def _changes_language(ledger: Ledger) -> bool:
    return any(isinstance(fault.written, Shortfall) and fault.written.changes_language for fault in ledger.faults)


class Rewrites:
    """The verdicts on the rewrites of a page, whose grammars are given one by one."""

    def __init__(self) -> None:
        self._results: dict[Known, Result] = {}
        #: Those that keep the language but lack the form, which is no fault if another grammar carries on from them.
        self._unfinished: dict[Known, Result] = {}

    def _is_wrong(self, known: Known) -> bool:
        return known in self._results and self._results[known].verdict == "wrong"

    def _keeps_the_language(self, pair: _Pair, own: Judged) -> None:
        known = pair.known
        weaker = map(pair.judged, ("equivalent", "remove-epsilon"))  # a step towards a normal form may drop ε
        if passed := next((judged for judged in chain([own], weaker) if not judged.ledger.faults), None):
            self._results[known] = Result("rewrite", passed, pair.before)
        self._unfinished.pop(pair.before, None)
        if unfinished := pair.unfinished():
            doubt = (
                "" if pair.is_offered_as_done() else "it keeps the language, and may be only one step of the rewrite"
            )
            self._unfinished[known] = Result("rewrite", unfinished, pair.before, doubt)
        _adopt(pair, own.ledger)

    def _restates(self, repeated: _Pair, pairs: list[_Pair]) -> None:
        """The result of a rewrite is often given again, in one piece or as the answer."""
        earlier = self._results.get(repeated.before)
        is_exact = repeated.new.rules.keys() == repeated.old.rules.keys() == repeated.shown
        original = next((pair for pair in pairs if earlier and pair.before is earlier.owner), None)
        if (
            earlier
            and original
            and is_exact
            and (own := original.judged(earlier.judged.ledger.name)).ledger.verdict == "right"
        ):
            self._results[repeated.known] = Result("rewrite", own, original.before)
        _adopt(repeated)

    def _changes_the_language(self, pair: _Pair, own: Judged) -> None:
        doubt = pair.doubt()
        if doubt == "":
            self._results[pair.known] = Result("rewrite", pair.judged(own.ledger.name, repairs=True), pair.before)
            self._unfinished.pop(pair.before, None)
            _adopt(pair, own.ledger)
        elif doubt and pair.named and not pair.known.is_weak:
            reason = (
                f"if it is meant to rewrite the grammar at line {pair.before.place.number}, it is wrong, but {doubt}"
            )
            self._results[pair.known] = Result("rewrite", own, pair.before, reason)

    def _judge(self, pairs: list[_Pair]) -> None:
        """It is right if it has the language of any recent grammar, and else is held against the nearest."""
        trials = []
        for pair in (pair for pair in pairs if not pair.has_strange_terminals or (pair is pairs[0] and pair.named)):
            trials.append((pair, own := pair.judged(pair.named or pair.by_shape or pair.mended())))
            if not _changes_language(own.ledger):
                return self._keeps_the_language(pair, own)
        whole = [trial for trial in trials if not trial[0].before.is_excerpt]
        whole.sort(key=lambda trial: not trial[0].is_called_the_result)
        return self._changes_the_language(*whole[0]) if whole else None

    def add(self, known: Known, earlier: Sequence[Known]) -> None:
        """A copy of a grammar is no rewrite, but a copy of a wrong rewrite is wrong again."""
        try:
            is_one_mention = (
                known.listing and known.listing.is_mention and known.reading and len(known.reading.g.productions) == 1
            )
            may_rewrite = known.listing and known.reading and not is_one_mention
            pairs = list(_pairs(known, earlier)) if may_rewrite else []
            pairs = [pair for pair in pairs[:1] if pair.is_adjacent and pair.by_shape] if known.is_excerpt else pairs
            repeated = next((pair for pair in pairs if pair.is_repeated and not pair.before.is_excerpt), None)
            repeated = None if repeated and repeated is not pairs[0] and pairs[0].by_shape else repeated
            if repeated and not self._is_wrong(repeated.before):
                self._restates(repeated, pairs)
            else:
                self._judge([pair for pair in pairs if not repeated or pair.before is repeated.before.original])
        except GrammarError:
            return

    def results(self) -> list[Result]:
        return list((self._results | self._unfinished).values())
