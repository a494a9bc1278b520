"""For an audit: which runs of rules are grammars, and which grammars are offered as rewrites."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..analysis.errors import GrammarError
from ..analysis.grammar import END_MARKERS, Grammar, Production
from ..checks.derivations import derives
from ..checks.forms import unmet
from ..checks.registry import Job
from ..checks.rewrites import completed, judge_grammar
from ..notation.chunks import Chunk
from ..notation.grammars import Listing, find_listings
from ..notation.items import find_items
from ..notation.rules import Rules, Style, read_rules
from ..notation.source import Finding, Line
from ..notation.symbols import ARROW, vocabulary
from ..notation.words import find_word, meaning_in
from .audit_kinds import Attempt
from .blocks import Block
from .declarations import Current
from .site import Page
from .warnings import similar_names

_SCHEMATIC = re.compile(r"[αβγδω]|\\[a-z]{2}|[A-Z]_?[ijkn]\b(?<![A-Z][a-z])|[ᵢⱼₖₙₘ]")
_REWRITES = (
    "left-recursion",
    "left-factor",
    "remove-useless",
    "remove-epsilon",
    "remove-units",
    "cnf",
    "gnf",
    "equivalent",
)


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
        if written and set(written) < own and len({a for a, _ in written}) < max(2, len(g.rules)):
            return True
        readable = all(vocabulary(g).attempt(re.sub(ARROW, " ", text)) is not None for text in texts)
        forms = [rhs for _, rhs in written] if readable and {a for a, _ in written} == {g.start} else []
        steps = [derives(g, old, new) for old, new in pairwise([(g.start,), *forms[:40]])]
        if (chained or 3 * sum(steps) >= 2 * len(steps) > 0) and not any("|" in t or " / " in t for t in texts):
            return True
    return False


def _doubt(found: Listing, rules: Rules, g: Grammar) -> str:
    if any(re.search(rf"{ARROW}|\|", line.text) for line in found.strays):
        return "some of its lines cannot be read"
    if guesses := [w for w in rules.warnings if w.code == "guess"]:
        return f"its reading is a guess: {guesses[0].message}"
    if any(re.search(ARROW, t) or len(t) > 24 for t in g.terminals) or sum(
        t.isalpha() and len(t) > 1 for p in g.productions for t in p.rhs if t in g.bit
    ) > 12 * len(g.productions):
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
        return (
            Known(found.place, found.first, None, "that cannot be read as a context-free grammar", chunks)
            if len(found.lines) > 1
            else None
        )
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


def _lead(chunks: Sequence[Chunk], before: Known, known: Known) -> tuple[str, str]:
    """The words just before a grammar, and all the words since the grammar before it, with their heading."""
    between = [
        line.text
        for chunk in chunks[before.index : known.index + 1]
        for line in chunk.printed
        if before.place.number < line.number < known.place.number and not re.search(ARROW, line.text)
    ]
    heading = next(
        (c for c in reversed(chunks[max(0, before.index - 40) : known.index]) if c.kind == "heading" and c.printed),
        None,
    )
    earlier = chunks[before.index - 1].printed[-1:] if before.index else []
    return " ".join(between[-2:])[-300:], " ".join(
        [*(x.text for x in (*(heading.printed if heading else ()), *earlier)), *between[-8:]]
    )


def _rewrite_named(text: str) -> str | None:
    about = meaning_in(text, *_REWRITES)
    if about in ("left-factor", "cnf", "gnf", "equivalent", "remove-useless") or find_word(text, "removal"):
        return "remove-left-recursion" if about == "left-recursion" else about
    return None


def _offered_as(lead: str, topic: str) -> str | None:
    """The rewrite that the words before a grammar say it is the result of."""
    short = len(lead.split()) < 8 and lead.rstrip().endswith(":")
    if not (find_word(lead, "result") or (short and find_word(lead, "removal", *_REWRITES[1:]))):
        return None
    return _rewrite_named(lead) or _rewrite_named(f"{lead} {topic}")


def rewrite_verdict(chunks: Sequence[Chunk], grammars: Sequence[Known], k: int) -> tuple[Attempt, Known] | None:
    before, known = grammars[k - 1], grammars[k]
    lead, topic = _lead(chunks, before, known)
    offered = _offered_as(lead, topic)
    adjoins = len(lead.split()) < 12 and known.index - before.index <= len(before.chunks) + 1
    name = offered or (_rewrite_named(f"{lead} {topic}") if adjoins else None)
    if (
        not name
        or not before.g
        or not known.g
        or not known.listing
        or known.g.start.rstrip("'0₀") not in {a.rstrip("'") for a in before.g.rules}
    ):
        return None
    old = before.g
    try:
        rules = read_rules(known.listing.lines, Style(list(old.terminals), nonterminals=old.nonterminals))
        if not rules.productions:
            return None
        new = completed(old, rules)
        errors = [f for f in judge_grammar(Job(old, name, known.place), rules, known.listing) if f.severity == "error"]
    except GrammarError as error:
        return Attempt(name, doubt=error.message), before
    if set(new.terminals) <= set(old.terminals) and (
        offered or not errors
    ):  # what follows is about the whole rewritten grammar
        known.g, known.doubt = new, before.doubt
    after = grammars[k + 1] if k + 1 < len(grammars) else None
    goes_on = (
        after is not None
        and after.g is not None
        and after.g.start in new.rules
        and not any(c.kind == "heading" for c in chunks[known.index : after.index])
    )
    only_form = bool(errors) and "the sentence" not in errors[0].message
    if only_form and (left := unmet(name, new)) and all(p.lhs != left[1].lhs for p in rules.productions):
        errors = []  # what remains to be done is in rules that it does not show
    if not errors:
        doubt = ""
    elif not offered or (unmet(name, old) is None and name != "equivalent") or set(new.terminals) - set(old.terminals):
        doubt = (
            f"it may not be meant as a rewrite of the grammar at line {before.place.number}; if it is, "
            f"{errors[0].message}"
        )
    elif before.doubt and "has no rules" not in before.doubt:
        doubt = f"it disagrees with the grammar at line {before.place.number}, but {before.doubt}"
    elif only_form and (
        goes_on
        or find_word(lead, "unfinished")
        or len({p.lhs for p in rules.productions} & old.rules.keys()) < len(old.rules)
    ):
        doubt = "it keeps the language, and may be only one step of the rewrite"
    else:
        doubt = "the text suggests that it is wrong on purpose" if find_word(lead, "mistaken") else ""
    return Attempt(name, errors, doubt=doubt), before
