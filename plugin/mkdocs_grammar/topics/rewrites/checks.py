"""An author's own rewrite, judged by its form and its language and never by its text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...analysis import parse
from ...analysis.errors import GrammarError
from ...analysis.grammar import Grammar, Production, spell
from ...analysis.graphs import reach
from ...analysis.language import Search, shortest_sentences
from ...analysis.rewrites import REWRITES, rewrite
from ...analysis.trees import Tree
from ...display.registry import number_in
from ...document.caches import page_cache
from ...document.passages import Passage
from ...grammars.alternatives import lone_words
from ...grammars.lexicon import Lexicon, lexicon_of
from ...grammars.listings import Listing, find_listings, left_sides
from ...grammars.rules import Rules, Style, rules_of
from ...reading.leftovers import holds_symbols
from ...reading.registry import Artefact, Job, check
from ...report.faults import Fault, Kind, Ledger, Words
from ...report.findings import unreadable
from ...report.phrases import quoted
from ..ambiguity import ambiguity_search
from ..sets.equations import read_equations
from .languages import bounded, compare, sentence
from .repair import find_repair
from .shapes import unmet

#: How many short sentences are looked at for their grouping, and how short.
_GROUPED_SENTENCES, _GROUPED_LENGTH = 400, 7
#: A repair is tried on sentences so much longer than the one that showed the fault.
_REPAIR_MARGIN = 4
_MOST_RULES_APART = 40
_SHORT_SENTENCES = 6
_GROUP = re.compile(r"(?<!^)(?<![=:] )\{[^{}→>]+\}|(?<=\w )\[[^][]+\]|\([^()]*\|[^()]*\)|\([^()]+\)\*")


@dataclass(eq=False)
class Rewritten(Artefact):
    listing: Listing


class Shortfall(NamedTuple):
    """What is wrong with a rewrite. The audit decides by this, and not by its words."""

    #: The production that does not have the promised form.
    production: Production | None
    changes_language: bool


@page_cache(16)
def read_listing(lexicon: Lexicon, listing: Listing) -> Rules:
    """In the symbols and spellings of the grammar that it rewrites. Brackets that are none of those may be EBNF."""
    g = lexicon.g
    dashes = [(dash, name) for dash in "-–—" if (name := lexicon.one(dash)) and name != dash]
    style = Style(list(g.terminals), nonterminals=g.nonterminals, aliases=(*lexicon.given.aliases, *dashes))
    groups = (group for run in listing.rules for group in _GROUP.findall(run.text))
    if any(group[0] not in g.bit for group in groups):
        with suppress(GrammarError):
            return rules_of(
                listing.runs, replace(style, ebnf=True, plain_signs="".join(t for t in g.terminals if len(t) == 1))
            )
    return rules_of(listing.runs, style)


def with_its_epsilon(lexicon: Lexicon, listing: Listing) -> Lexicon:
    """A word that the original lacks, and that is a whole right side wherever it stands, is how a rewrite spells ε."""
    words = [
        word
        for word in lone_words(read_listing(lexicon, listing).productions, any_word=True)
        if word not in lexicon.symbols
    ]
    return lexicon_of(lexicon.g, lexicon.given.with_aliases((word, "") for word in words)) if words else lexicon


def _restates(lexicon: Lexicon, listing: Listing) -> bool:
    try:
        return {p[:2] for p in read_listing(lexicon, listing).productions} <= {p[:2] for p in lexicon.g.productions}
    except GrammarError:
        return False


def as_artefact(listing: Listing) -> Rewritten:
    return Rewritten(listing.place, listing.passages, listing.rules, listing)


def apart(listing: Listing) -> list[Listing]:
    """A grammar and its rewrite may stand in one run of lines. The second starts the same nonterminal afresh, and
    has the same language."""
    first = left_sides(replace(listing, rules=listing.rules[:1]))
    starts = (k for k, run in enumerate(listing.rules) if k and left_sides(replace(listing, rules=[run])) == first)
    k = next(starts, None) if first and "|" in listing.rules[0].text else None
    if k is None or len(listing.rules) > _MOST_RULES_APART:
        return [listing]
    halves = [replace(listing, rules=listing.rules[:k], strays=[]), replace(listing, rules=listing.rules[k:])]
    try:
        old, new = (rules_of(half.runs).productions for half in halves)
        is_rewritten = (
            old and new and compare(Grammar(old), completed(Grammar(old), new), _SHORT_SENTENCES).witness is None
        )
    except GrammarError:
        return [listing]
    return halves if is_rewritten else [listing]


def find_rewrites(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Rewritten]:
    """Rules in a sentence count only if no others follow, and the original beside its rewrite does not count."""
    found = [half for listing in find_listings(passages) for half in apart(listing)]
    found = [listing for listing in found if not listing.is_mention] or found
    for listing, following in zip(found, [*found[1:], None], strict=False):
        if not (following and following.passages[0] is listing.passages[-1] and _restates(lexicon, listing)):
            yield as_artefact(listing)


def completed(old: Grammar, written: Sequence[Production]) -> Grammar:
    """Notes often show only the rules that change, so those that are used but left out carry over."""
    own = dict.fromkeys(p.lhs for p in written)

    def uses(a: str) -> list[str]:
        return [s for p in (written if a in own else old.rules.get(a, ())) if p.lhs == a for s in p.rhs]

    first = written[0].lhs
    start = old.start if first in old.rules or (old.start in own and first in reach([old.start], uses)) else first
    kept = [a for a in reach([start, *own], uses) if a in old.rules and a not in own]
    rules = [*written, *(p for a in kept for p in old.rules[a])]
    return Grammar([p._replace(number=-1) for p in rules] if kept else rules, start, old.end, old.levels, old.limits)


def _groups(tree: Tree) -> set[tuple[int, int]]:
    """The spans that a tree groups."""
    spans: dict[Tree, tuple[int, int]] = {}
    position = 0
    for node in tree.postorder():
        start = spans[node.children[0]][0] if node.children else position
        position += node.production is None
        spans[node] = (start, position)
    return {span for span in spans.values() if span[1] - span[0] > 1}


def _badly_stratified(old: Grammar, new: Grammar, limit: int | None) -> str | None:
    plain = Grammar(new.productions, new.start, new.end, limits=new.limits)
    if (search := ambiguity_search(plain, limit)) and search.witness is not None:
        return f"it is still ambiguous: {spell(search.witness)} has two trees"
    for tokens in shortest_sentences(plain, _GROUPED_SENTENCES, _GROUPED_LENGTH)[0] if old.levels else ():
        wanted, got = (_groups(next(parse.trees(g, tokens))) for g in (old, plain))
        if any(a < c < b < d or c < a < d < b for a, b in wanted for c, d in got):
            return f"it groups {spell(tokens)} against the declared precedence"
    return None


def _languages(job: Job, new: Grammar, limit: int | None, screens: bool) -> Search:
    old, name = job.g, job.name
    reference = rewrite(old, name).grammar() if name == "stratify" and old.levels else old
    may_drop_epsilon = name in ("cnf", "gnf", "remove-epsilon") and not parse.accepts(new, ())
    return compare(reference, new, limit, may_drop_epsilon, name != "left-factor", screens)


def _is_shortest(search: Search) -> bool:
    return search.witness is None or len(search.witness) <= search.reached + 1


def judge_rules(job: Job, rules: Rules, found: Rewritten, repairs: bool = True) -> Ledger:
    """Looking for the rule at fault takes long, and is worth it only for a verdict that is reported."""
    old, name, limit = job.g, job.name, number_in(job.options, "max-length")
    new = completed(old, rules.productions)
    ledger = Ledger(name, result=new.without(old.end) if old.writes_end and old.end in new.terminals else new)
    places = {p[:2]: place for p, place in zip(rules.productions, rules.places, strict=True)}
    form, search = unmet(name, new), _languages(job, new, limit, job.is_audit)
    if repairs and not _is_shortest(search):
        search = _languages(job, new, limit, screens=False)
    clauses, reasons, culprit = [form[0]] if form else [], [], form[1] if form else None
    if search.witness is not None:
        clauses.append(f"it {'loses' if search.in_first else 'gains'} the sentence {sentence(search)}")
        deriver = "original" if search.in_first else "new"
        which = "a shortest sentence" if _is_shortest(search) else "a sentence"
        reasons = [f"{sentence(search)} is {which} that only the {deriver} grammar derives"]
        length = max(len(search.witness) + _REPAIR_MARGIN, 2 * _REPAIR_MARGIN)
        if repairs and (
            repair := find_repair(
                old,
                new,
                places,
                search,
                lambda g: not unmet(name, g) and _languages(job, g, length, job.is_audit).witness is None,
            )
        ):
            culprit, reasons = repair.production, [*reasons, repair.advice]
    elif name == "stratify" and not form:
        clauses += filter(None, [_badly_stratified(old, new, limit)])
    place = places.get(culprit[:2], found.place) if culprit else found.place
    for rule, own in places.items():
        if not clauses or own is not place:
            ledger.agree(rule, own)
    if clauses:
        what = "the grammar is not equivalent to the one before" if name == "equivalent" else "the rewrite is wrong"
        words, shortfall = (
            Words(f"{what}: {', and '.join(clauses)}", reasons),
            Shortfall(form and form[1], search.witness is not None),
        )
        slips = frozenset([("rewrite", search.witness, form and form[1][:2])])
        ledger.faults.append(Fault(Kind.WRONG, place, words, name, shortfall, slips=slips))
    else:
        ledger.notes.append(
            bounded(found.place, f"the language agrees with the original up to length {search.reached}")
        )
    return ledger


@check(" ".join([*REWRITES, "equivalent"]), find_rewrites, "grammar", "max-length=N", gives_grammar=True)
def judge(job: Job, found: Rewritten) -> Ledger:
    """Words between the rules of a fence are a remark, unless they have symbols: then a rule may be lost in them."""
    lexicon = job.lexicon
    for stray in found.listing.strays:
        if holds_symbols(lexicon, stray.text) and not read_equations(lexicon, stray):
            raise unreadable(stray.place, f"this line among the rules is no rule: {quoted(stray.text)}")
    own = with_its_epsilon(lexicon, found.listing)
    rules = read_listing(own, found.listing)
    if not rules.productions:
        raise unreadable(found.place, "these rules are not context-free")
    ledger = judge_rules(job, rules, found)
    for word, _ in own.given.aliases[len(lexicon.given.aliases) :]:
        ledger.infer(f"{word} stands for ε")
    return ledger
