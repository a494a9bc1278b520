"""For an audit: a grammar that the text offers as a rewrite of the one before."""

import re
from collections.abc import Sequence

from ..analysis.errors import GrammarError
from ..checks.forms import unmet
from ..checks.registry import Job
from ..checks.rewrites import completed, judge_grammar
from ..notation.chunks import Chunk
from ..notation.rules import Style, read_rules
from ..notation.symbols import ARROW
from ..notation.words import find_word, meaning_in
from .audit_grammars import Known, heading_before
from .audit_kinds import Attempt

_TOPICS = (
    "left-recursion",
    "left-factor",
    "remove-useless",
    "remove-epsilon",
    "remove-units",
    "cnf",
    "gnf",
    "equivalent",
)
#: These are a rewrite only together with a word for removing.
_FAULTS = ("left-recursion", "remove-epsilon", "remove-units")


def _named(text: str) -> str | None:
    topic = meaning_in(text, *_TOPICS)
    if topic in _FAULTS and not find_word(text, "removal"):
        return None
    return "remove-left-recursion" if topic == "left-recursion" else topic


def _announcement(chunks: Sequence[Chunk], before: Known, known: Known) -> tuple[str | None, bool, str]:
    """The rewrite that the text is about, whether it says that `known` is its result, and the words just before."""
    lines = (line for chunk in chunks[before.index : known.index + 1] for line in chunk.printed)
    between = [
        x.text for x in lines if before.place.number < x.number < known.place.number and not re.search(ARROW, x.text)
    ]
    opening = [line.text for line in chunks[before.index - 1].printed[-1:]] if before.index else []
    lead = " ".join(between[-2:])[-300:]
    everything = " ".join([lead, heading_before(chunks, known.index), *opening, *between[-8:]])
    is_label = len(lead.split()) < 8 and lead.rstrip().endswith(":") and find_word(lead, "removal", *_TOPICS[1:])
    if is_label or find_word(lead, "result"):
        return _named(lead) or _named(everything), True, lead
    adjoins = len(lead.split()) < 12 and known.index - before.index <= len(before.chunks) + 1
    return _named(everything) if adjoins else None, False, lead


def _is_followed_up(chunks: Sequence[Chunk], known: Known, later: Sequence[Known]) -> bool:
    """Whether a further version of the grammar comes under the same heading."""
    if not (later and later[0].g and known.g and later[0].g.start in known.g.rules):
        return False
    return all(chunk.kind != "heading" for chunk in chunks[known.index : later[0].index])


def rewrite_verdict(chunks: Sequence[Chunk], grammars: Sequence[Known], k: int) -> Attempt | None:
    """If it is a rewrite, `grammars[k]` also gains the rules that it uses but does not show."""
    before, known, old = grammars[k - 1], grammars[k], grammars[k - 1].g
    if not (old and known.g and known.listing):
        return None
    name, announced, lead = _announcement(chunks, before, known)
    if not name or known.g.start.rstrip("'0₀") not in {a.rstrip("'") for a in old.rules}:
        return None
    try:
        rules = read_rules(known.listing.lines, Style(list(old.terminals), nonterminals=old.nonterminals))
        if not rules.productions:
            return None
        new = completed(old, rules)
        errors = [f for f in judge_grammar(Job(old, name, known.place), rules, known.listing) if f.severity == "error"]
    except GrammarError as error:
        return Attempt(name, doubt=error.message)
    foreign = not set(new.terminals) <= set(old.terminals)
    if not foreign and (announced or not errors):
        known.g, known.doubt = new, before.doubt
    shown, shortfall = {p.lhs for p in rules.productions}, unmet(name, new)
    only_form = bool(errors) and "the sentence" not in errors[0].message
    if not errors or (only_form and shortfall and shortfall[1].lhs not in shown):
        return Attempt(name)  # whatever remains to be done is in rules that it does not show
    needless = unmet(name, old) is None and name != "equivalent"
    partway = (
        find_word(lead, "unfinished")
        or not old.rules.keys() <= shown
        or _is_followed_up(chunks, known, grammars[k + 1 : k + 2])
    )
    original = f"the grammar at line {before.place.number}"
    return (
        Attempt(name, errors)
        .unless(not announced or needless or foreign, f"if it is meant to rewrite {original}, {errors[0].message}")
        .unless(
            before.doubt and "has no rules" not in before.doubt, f"it disagrees with {original}, but {before.doubt}"
        )
        .unless(only_form and partway, "it keeps the language, and may be only one step of the rewrite")
        .unless(find_word(lead, "mistaken"), "the text suggests that it is wrong on purpose")
    )
