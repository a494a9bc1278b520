"""For an audit: which runs of rules are grammars, and how far their reading can be trusted."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..analysis.errors import GrammarError
from ..analysis.grammar import END_MARKERS, Grammar, Production
from ..checks.derivations import derives
from ..notation.chunks import Chunk
from ..notation.grammars import Listing, find_listings
from ..notation.items import find_items
from ..notation.rules import Rules, read_rules
from ..notation.source import Finding, Line
from ..notation.symbols import ARROW, vocabulary
from .blocks import Block
from .declarations import Current
from .site import Page
from .warnings import similar_names

_SCHEMATIC = re.compile(r"[αβγδω]|\\[a-z]{2}|[A-Z]_?[ijkn]\b(?<![A-Z][a-z])|[ᵢⱼₖₙₘ]")


@dataclass(eq=False)
class Known:
    place: Line
    #: The index of its first chunk.
    index: int
    #: None if it cannot be read.
    g: Grammar | None
    #: Why its reading may be wrong.
    doubt: str = ""
    chunks: Sequence[Chunk] = ()
    listing: Listing | None = None
    warnings: Sequence[Finding] = ()

    @staticmethod
    def placeholder(page: Page) -> Known:
        """Lets the finders list the artefacts of a page that has no grammar."""
        return Known(Line("", 1, page.name), 0, Grammar([Production("\0", ())]), "there is none")


def _quotes_or_derives(found: Listing, chunks: Sequence[Chunk], rules: Rules | None, earlier: Sequence[Known]) -> bool:
    """Whether the lines only repeat rules of a grammar, or are its items, or a derivation with the rule arrow."""
    texts = [line.text for line in found.lines]
    chained = any(len(re.findall(ARROW, text)) > 1 and not re.search(r"[,;]|\s\s", text.strip()) for text in texts)
    for g in (known.g for known in earlier[-4:] if known.g):
        if all("." in text for text in texts) and "." not in g.bit and next(find_items(chunks, g), None):
            return True
        written = [p[:2] for p in rules.productions] if rules else []
        own = {p[:2] for p in g.productions}
        defined = {a for a, _ in written}
        stands_alone = (
            len(defined) > 1
            and g.start in defined
            and all(s in defined or s in g.bit for _, rhs in written for s in rhs)
        )
        if written and set(written) < own and not stands_alone:
            return True
        readable = all(vocabulary(g).attempt(re.sub(ARROW, " ", text)) is not None for text in texts)
        forms = [rhs for _, rhs in written] if readable and defined == {g.start} else []
        steps = [derives(g, old, new) for old, new in pairwise([(g.start,), *forms[:40]])]
        if (chained or 3 * sum(steps) >= 2 * len(steps) > 0) and not any("|" in t or " / " in t for t in texts):
            return True
    return False


def _doubt(found: Listing, rules: Rules, g: Grammar) -> str:
    if any(re.search(rf"{ARROW}|\|", line.text) for line in found.strays):
        return "some of its lines cannot be read"
    if guesses := [w for w in rules.warnings if w.code == "guess"]:
        return f"its reading is a guess: {guesses[0].message}"
    words = sum(t.isalpha() and len(t) > 1 for p in g.productions for t in p.rhs if t in g.bit)
    if words > 12 * len(g.productions) or any(re.search(ARROW, t) or len(t) > 24 for t in g.terminals):
        return "it seems to have prose in it"
    if undefined := [t for t in g.terminals if re.fullmatch(r"[A-Z]'*", t)]:
        return f"{undefined[0]} has no rules there"
    return ""


def _read(page: Page, found: Listing, earlier: Sequence[Known]) -> Known | None:
    if any(_SCHEMATIC.search(line.text) for line in found.lines):
        return None
    chunks = page.chunks[found.first : found.last + 1]
    try:
        page.settings.limits.require("max_rules", len(found.lines), "the number of rules")
        rules = read_rules(found.lines)
    except GrammarError:
        rules = None
    if _quotes_or_derives(found, chunks, rules, earlier):
        return None
    if rules is None or not rules.productions:
        doubt = "that cannot be read as a context-free grammar"
        return Known(found.place, found.first, None, doubt, chunks) if len(found.lines) > 1 else None
    if len(rules.productions) == 1 and found.lines[0].text.count(" ") > 8:
        return None  # an arrow in a sentence
    last = rules.productions[0].rhs[-1:]
    end = last[0] if last and last[0] in END_MARKERS and last[0] != "#" else page.settings.end_marker
    g = Grammar(rules.productions, None, end, (), page.settings.limits)
    slips = [w._replace(reasons=()) for w in similar_names(g, rules)]
    return Known(found.place, found.first, g, _doubt(found, rules, g), chunks, found, slips)


def find_grammars(page: Page, declared: Mapping[Block, Current], marked: Container[Chunk]) -> list[Known]:
    at = {chunk.place: k for k, chunk in enumerate(page.chunks)}
    blocks = [
        Known(b.place, at[b.place], c.g)
        for b, c in declared.items()
        if b.place in at and not c.unrestricted and (b.sets_grammar or b.having("apply"))
    ]
    found: list[Known] = []
    for listing in find_listings([Chunk("heading", [], c.place) if c in marked else c for c in page.chunks]):
        while blocks and blocks[0].index < listing.first:
            found.append(blocks.pop(0))
        if known := _read(page, listing, found):
            found.append(known)
    return found + blocks


def heading_before(chunks: Sequence[Chunk], index: int) -> str:
    headings = (chunk for chunk in reversed(chunks[max(0, index - 60) : index]) if chunk.kind == "heading")
    return next((line.text for chunk in headings for line in chunk.printed), "")
