"""Grammars in an author's own typesetting: where each one starts and ends, for `read` and for the audit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..analysis.errors import GrammarError
from ..analysis.grammar import Grammar
from ..display.registry import number_in, require_options
from ..document.chunks import Chunk
from ..document.runs import Run
from ..grammars.arrows import ARROW
from ..grammars.lexicon import lexicon_of
from ..grammars.listings import LEFT_SIDE, Listing, find_listings, left_sides
from ..grammars.rules import rules_of
from ..grammars.schemas import is_schematic
from ..report.findings import ReadError, unreadable
from ..topics.rewrites.checks import apart
from .blocks import Directive


def _completes(first: Listing, second: Listing) -> bool:
    """Whether the second gives the rules of nonterminals that the first uses, with a few words between at most."""
    before = second.passages[0].chunk
    is_near = first.passages[-1].chunk in (before, before.previous, before.previous and before.previous.previous)
    defined, new = left_sides(first), left_sides(second)
    if not (is_near and new and new.isdisjoint(defined) and before.heading is first.passages[-1].chunk.heading):
        return False
    sides = " ".join(re.split(ARROW, run.text, maxsplit=1)[-1] for run in first.rules)
    head = LEFT_SIDE.search(second.rules[0].text)
    return bool(head and re.search(rf"{re.escape(head[1])}(?!')", sides)) and not is_schematic(sides)


def _without_derivations(listing: Listing) -> Listing:
    """A line of several arrows below the rules may be a derivation by them."""
    chains = [run for run in listing.rules if len(re.findall(ARROW, run.text)) > 1 and "|" not in run.text]
    rest = replace(listing, rules=[run for run in listing.rules if run not in chains])
    try:
        lexicon = lexicon_of(Grammar(rules_of(rest.runs).productions)) if chains and rest.rules else None
    except GrammarError:
        return listing
    are_forms = lexicon and all(lexicon.split(form) is not None for run in chains for form in re.split(ARROW, run.text))
    return rest if are_forms else listing


def whole_listings(chunks: Sequence[Chunk]) -> list[Listing]:
    found: list[Listing] = []
    for listing in (
        own for whole in find_listings([chunk.read() for chunk in chunks]) for own in apart(_without_derivations(whole))
    ):
        last = found[-1] if found else None
        if (
            last
            and not listing.is_mention
            and not (last.is_mention and last.rules[0].number != listing.place.number - 1)
            and _completes(last, listing)
        ):
            passages = list(dict.fromkeys(last.passages + listing.passages))
            found[-1] = replace(
                last, passages=passages, rules=last.rules + listing.rules, strays=listing.strays, is_mention=False
            )
        else:
            found.append(listing)
    return found


def lost_rules(listing: Listing) -> list[Run]:
    """Lines among the rules that have an arrow or a bar, and yet are neither a rule, a set nor a picture."""
    return [
        run for run in listing.strays if re.search(rf"{ARROW}|\|", run.text) and not re.search(r"[={⇒]|^\W*$", run.text)
    ]


def listing_for(d: Directive, region: Sequence[Chunk]) -> Listing:
    """The rules that a `read` takes. Those in a sentence count only if no others follow, or if nth= asks for them."""
    words, options, text = d.parts()
    require_options("read", dict.fromkeys(words, "") | options, ("nth=N",))
    if text is not None:
        raise ReadError(d.place, "read takes no input", "the rules stand below it, in the text of the page")
    found, nth = whole_listings(region), number_in(options, "nth")
    chosen = [own for own in found if not own.is_mention] or found if nth is None else found[nth - 1 : nth]
    if not chosen:
        advice = "they must come before the next grammar block or directive, and each reads A → α | β"
        raise unreadable(
            d.place, "no rules follow this directive" if not found else f"only {len(found)} grammars follow", advice
        )
    return chosen[0]
