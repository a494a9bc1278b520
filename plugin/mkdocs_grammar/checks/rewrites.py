"""An author's own rewrite, judged by its property and its language and never by its text."""

from __future__ import annotations

from ..analysis import parse
from ..analysis.grammar import Grammar, spell
from ..analysis.graphs import reach
from ..analysis.language import shortest_sentences
from ..analysis.rewrites import REWRITES, rewrite
from ..analysis.trees import Tree
from ..notation.grammars import Listing, find_listings
from ..notation.rules import Rules, Style, read_rules
from ..notation.source import Finding, quoted, unreadable
from ..views.design import ambiguity_search
from ..views.registry import number_in
from .forms import unmet
from .languages import bounded, compare, sentence
from .registry import Job, check, mismatch


def completed(old: Grammar, rules: Rules) -> Grammar:
    """Notes often show only the rules that change, so those that are used but left out carry over."""
    written = rules.productions
    own = dict.fromkeys(p.lhs for p in written)

    def uses(a: str) -> list[str]:
        return [s for p in (written if a in own else old.rules.get(a, ())) if p.lhs == a for s in p.rhs]

    first = written[0].lhs
    start = old.start if first in old.rules or (old.start in own and first in reach([old.start], uses)) else first
    kept = [a for a in reach([start, *own], uses) if a in old.rules and a not in own]
    numbered = written if not kept else [p._replace(number=-1) for p in written]
    return Grammar(
        [*numbered, *(p._replace(number=-1) for a in kept for p in old.rules[a])],
        start,
        old.end,
        old.levels,
        old.limits,
    )


def read_listing(old: Grammar, found: Listing) -> Rules:
    if found.strays:
        raise unreadable(found.strays[0], f"this line among the rules is no rule: {quoted(found.strays[0].text)}")
    rules = read_rules(found.lines, Style(list(old.terminals), nonterminals=old.nonterminals))
    if not rules.productions:
        raise unreadable(found.place, "these rules are not context-free")
    return rules


def _operators(tree: Tree) -> list[tuple[int, int]]:
    """The spans that a tree groups."""
    spans: dict[Tree, tuple[int, int]] = {}
    position = 0
    for node in tree.postorder():
        start = spans[node.children[0]][0] if node.children else position
        position += node.production is None
        spans[node] = (start, position)
    return sorted({span for span in spans.values() if span[1] - span[0] > 1})


def _misgrouped(old: Grammar, new: Grammar) -> str | None:
    """A sentence that the new grammar groups against the declared precedence."""
    for tokens in shortest_sentences(new, 400, 7)[0]:
        wanted, got = (set(_operators(next(parse.trees(g, tokens)))) for g in (old, new))
        if any(a < c < b < d or c < a < d < b for a, b in wanted for c, d in got):
            return spell(tokens)
    return None


def judge_grammar(job: Job, rules: Rules, found: Listing) -> list[Finding]:
    old, name = job.g, job.name
    new = completed(old, rules)
    job.result = new.without(old.end) if old.writes_end and old.end in new.terminals else new
    places = {p[:2]: place for p, place in zip(rules.productions, rules.places, strict=True)}
    faults, place = [], found.place
    if shortfall := unmet(name, new):
        faults.append(shortfall[0])
        place = places.get(shortfall[1][:2], place)
    reference = old
    if name == "stratify" and old.levels:
        reference = rewrite(old, name).grammar()
    limit = number_in(job.options, "max-length")
    outcome = compare(
        reference,
        new,
        limit,
        name in ("cnf", "gnf", "remove-epsilon") and not parse.accepts(new, ()),
        name != "left-factor",
    )
    if outcome.witness is not None:
        faults.append(f"it {'loses' if outcome.in_first else 'gains'} the sentence {sentence(outcome)}")
    elif name == "stratify" and not faults:
        plain = Grammar(new.productions, new.start, new.end, limits=new.limits)
        if (search := ambiguity_search(plain, limit)) and search.witness is not None:
            faults.append(f"it is still ambiguous: {spell(search.witness)} has two trees")
        elif old.levels and (tokens := _misgrouped(old, plain)):
            faults.append(f"it groups {tokens} against the declared precedence")
    if faults:
        why = (
            f"{sentence(outcome)} is a shortest sentence that only the "
            f"{'original' if outcome.in_first else 'new'} grammar derives"
            if outcome.witness is not None
            else ""
        )
        what = "the grammar is not equivalent to the one before" if name == "equivalent" else "the rewrite is wrong"
        return [mismatch(place, f"{what}: {', and '.join(faults)}", why)]
    return [bounded(found.place, f"the language agrees with the original up to length {outcome.reached}")]


@check(" ".join([*REWRITES, "equivalent"]), find_listings, "grammar", "max-length=N", gives_grammar=True)
def judge(job: Job, found: Listing) -> list[Finding]:
    return judge_grammar(job, read_listing(job.g, found), found)
