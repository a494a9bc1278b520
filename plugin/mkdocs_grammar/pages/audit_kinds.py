"""For an audit: how each kind of artefact is tried against a grammar, and when a failure is not to be trusted."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..analysis.errors import GrammarError
from ..analysis.grammar import Grammar, augmented
from ..checks import lr_table, sets
from ..checks.cyk import Triangle
from ..checks.derivations import derives
from ..checks.lr_rows import Rows
from ..checks.registry import CHECKS, IF_MEANT, Job
from ..checks.set_claims import read_claims
from ..notation.chunks import Chunk
from ..notation.definitions import Definition
from ..notation.derivations import Derivation
from ..notation.equations import KINDS as SET_KINDS
from ..notation.grids import Grid
from ..notation.items import Collection
from ..notation.markup import unstruck
from ..notation.parse_tables import Labelled
from ..notation.sets import Sets, find_sets
from ..notation.source import Finding
from ..notation.symbols import ARROW, production_of, vocabulary
from ..notation.traces import Trace, read_trace
from ..notation.trees import Drawing, symbol_of
from ..notation.words import find_word

_METHOD_NAMES = {"lalr": r"\bLALR\b", "slr": r"\bSLR\b", "lr0": r"\bLR ?\(0\)", "lr1": r"\bLR ?\(1\)|\bCLR\b"}
_ORDERS = {"leftmost": "lm", "rightmost": "rm"}


class Context(NamedTuple):
    #: The words just before an artefact.
    lead: str
    heading: str

    def says(self, meaning: str) -> bool:
        return any(find_word(text, meaning) for text in self)

    def matches(self, pattern: str) -> bool:
        return any(re.search(pattern, text, re.I) for text in self)


class Attempt(NamedTuple):
    #: The check that it was tried as.
    name: str
    errors: Sequence[Finding] = ()
    #: Whether it uses this grammar's symbols.
    fits: bool = True
    doubt: str = ""
    #: Whether so much of it is right that the grammar must be its own, even if another stands nearer.
    distinctive: bool = False
    #: Whether it is no artefact after all.
    unrelated: bool = False

    def unless(self, condition: object, doubt: str) -> Attempt:
        """Its errors stand unless `condition` holds."""
        return self._replace(doubt=doubt) if self.errors and not self.doubt and condition else self

    def weighed(self, size: int) -> Attempt:
        """Much that is wrong means, more likely, another grammar or another convention."""
        count = len(self.errors)
        first = self.errors[0].message if self.errors else ""
        much = 2 * count > size or (count > 2 and 3 * count > size)
        return self._replace(distinctive=size >= 2).unless(
            much, f"much of it disagrees with the grammar, first: {first}"
        )


def _attempt(name: str, findings: list[Finding]) -> Attempt:
    """Notes often show an excerpt, so what is merely left out is no error."""
    if unread := [f for f in findings if f.code == "unreadable"]:
        return Attempt(name, fits=False, doubt=unread[0].message)
    return Attempt(name, [f for f in findings if f.severity == "error" and IF_MEANT not in f.reasons])


def _run(g: Grammar, name: str, artefact: Any, *flags: str) -> Attempt:
    return _attempt(name, CHECKS[name].judge(Job(g, name, artefact.place, dict.fromkeys(flags, "")), artefact))


def _sets(g: Grammar, found: Sets, context: Context) -> Attempt:
    if found.rounds:
        return Attempt("first-follow", fits=False, doubt="it shows rounds of working")
    kinds = found.kinds
    name = "first-follow" if kinds >= {"first", "follow"} else next((k for k in SET_KINDS[::-1] if k in kinds), "first")
    job = Job(g, name, found.place)
    claims, faults = read_claims(job, [found], kinds)
    if faults or not claims:
        general = not (claims or found.columns or any(re.search(r"=\s*\{\s*\S+\s*,", s.text) for s in found.statements))
        return Attempt(name, fits=False, doubt=faults[0].message if faults else "it cannot be read", unrelated=general)
    if not all(t in g.bit or not t for claim in claims for t in claim.members):
        return Attempt(name, fits=False, doubt="it has members that are no terminals of the grammar")
    attempt = _attempt(name, sets.judge(job, [found], kinds))
    only_lacks = all("should not" not in f.message and "marked yes" not in f.message for f in attempt.errors)
    no_epsilon = len(attempt.errors) > 1 and all(f.message.endswith("lacks ε") for f in attempt.errors)
    subjects = {claim.subject for claim in claims}
    excerpt = found.statements and "select" not in kinds and 2 * sum((a,) in subjects for a in g.rules) <= len(g.rules)
    has_empty = any(claim.kind == "first" and not claim.members for claim in claims) and len(attempt.errors) > 1
    unfinished = only_lacks and (excerpt or has_empty or context.says("unfinished"))
    attempt = attempt.unless(no_epsilon and not any("" in c.members for c in claims), "it leaves out ε throughout")
    return attempt.unless(unfinished, "it lacks members, but may be unfinished working").weighed(len(claims))


def _table(g: Grammar, name: str, table: Labelled) -> Attempt:
    filled = sum(bool(cell.text) for row in table.rows for cell in row[1:])
    attempt = _run(g, name, table)
    gappy = len(attempt.errors) > max(2, filled // 5) and not _run(g, name, table, "partial").errors
    return attempt.unless(gappy, "what it has is right, but many entries are missing").weighed(filled)


def _ll_table(g: Grammar, table: Labelled, context: Context) -> Attempt:
    return _table(g, "ll1-table", table)


def _lr_table(g: Grammar, table: Labelled, context: Context) -> Attempt:
    job = Job(g, "slr-table", table.place)
    costs = lr_table.costs(job, Rows(job, table))
    method = min(costs, key=lambda m: (costs[m], not context.matches(_METHOD_NAMES[m]), m != "slr"), default="slr")
    attempt = _table(g, f"{method}-table", table)
    resolves = all("/" in f.label and "/" not in unstruck(f.place.text).strip(" /") for f in attempt.errors)
    renumbers = len(attempt.errors) > 2 and all(re.fullmatch(r"should be r\d+", f.label) for f in attempt.errors)
    attempt = attempt.unless(resolves, "it resolves conflicts, by a precedence that would need %left or %right")
    return attempt.unless(renumbers, "its reductions disagree, perhaps because it numbers the rules in its own way")


def _items(g: Grammar, found: Collection, context: Context) -> Attempt:
    def misfit(attempt: Attempt) -> tuple[bool, bool, int]:
        other_method = any(re.search("item sets, not|items have none", f.message) for f in attempt.errors)
        return not attempt.fits, other_method, len(attempt.errors)

    best = min((_run(g, f"{method}-items", found) for method in ("lr0", "lr1", "lalr")), key=misfit)
    if sum("no production" in f.message for f in best.errors) > 1:
        return best._replace(fits=False)
    kernels = (len(found.sets) < 3 or len(best.errors) > 1) and not _run(g, best.name, found, "kernel").errors
    size = max(2 * len(found.sets), sum(len(own.texts) for own in found.sets))
    return best.unless(kernels, "it may show only kernels, or an unfinished closure").weighed(size)


def _is_top_down(g: Grammar, trace: Trace) -> bool:
    """A predictive parser has the start symbol on its stack before it has read anything."""
    rows = [row for row in trace.texts[:2] if trace.input is None or row[trace.input] == trace.texts[0][trace.input]]
    stacks = [vocabulary(g).attempt(row[trace.stacks[0]]) or () for row in rows]
    return any(g.start in stack or (g.is_augmented and g.productions[0].rhs[0] in stack) for stack in stacks)


def _trace(g: Grammar, grid: Grid, context: Context) -> Attempt:
    trace = read_trace(g, grid)
    tried = []
    for method in ["ll1"] if _is_top_down(g, trace) else ["lalr", "slr", "lr1", "lr0"]:
        tried.append(_run(g, f"{method}-trace", grid, "rejected"))
        if not tried[-1].errors:
            return tried[-1]
    best = max(tried, key=lambda attempt: attempt.errors[0].place.number)
    right_rows = sum(row[0].number < best.errors[0].place.number for row in trace.rows)
    skips = right_rows < 2 or not _run(g, best.name, grid, "partial", "rejected").errors
    best = best.unless(skips, f"it leaves out steps, or is not of this grammar: {best.errors[0].message}")
    astray = find_word(" ".join(trace.texts[-1]), "error")
    return best.unless(astray, "it may show a parser that goes astray")._replace(distinctive=right_rows > 3)


def _order(found: Derivation, context: Context) -> tuple[str, bool]:
    """The order that a derivation is said to have, and whether that is said of this very one."""
    raw = " ".join(dict.fromkeys(form.place.raw for form in found.forms))
    marked = [order for order, short in _ORDERS.items() if re.search(rf"[w⇒>]\s*_\W*(?:text|mathrm)?\W*{short}\b", raw)]
    lead, heading = ([order for order in _ORDERS if find_word(text, order)] for text in context)
    orders = marked or lead or heading
    if len(orders) > 1 or (not marked and re.search(r"\b(?:not|nor|neither|another|other)\b", context.lead)):
        orders = []
    return orders[0] if orders else "derivation", bool(marked or lead) or len(context.lead.split()) <= 3


def _derivation(g: Grammar, found: Derivation, context: Context) -> Attempt:
    forms = [form.symbols for form in found.forms]
    if None in forms:
        schematic = any(re.search(r"[αβγδω…]|\.\.\.", form.text) for form in found.forms)
        prose = len(forms) - forms.count(None) < 2 and len(forms) < 4
        single = forms[0] is None and not re.search("⇒|=>", found.forms[1].place.text)
        doubt = "it has symbols that the grammar lacks"
        return Attempt("derivation", fits=False, doubt=doubt, unrelated=schematic or prose or single)
    backwards = forms[-1] == (g.start,) != forms[0]
    pairs = [pair[::-1] if backwards else pair for pair in pairwise(form or () for form in forms)]
    legal = [old != new and derives(augmented(g), old, new) for old, new in pairs]
    order, is_certain = _order(found, context)
    name = "reductions" if backwards else order
    attempt = _run(g, name, found, "partial")
    if any("more than one step" in f.message for f in attempt.errors):
        # Unmarked notes often let one arrow stand for several steps, unless they name the rule that it uses.
        loose = [form._replace(many=form.many or not re.search(ARROW, form.remark)) for form in found.forms]
        lenient = _run(g, name, found._replace(forms=loose), "partial")
        attempt = (
            lenient if lenient.errors else attempt._replace(doubt=f"{attempt.errors[0].message}, which may be meant")
        )
    # One wrong form spoils two steps, so it also counts as this grammar's if its two ends agree.
    ends = pairs[-1 if backwards else 0][0], pairs[0 if backwards else -1][1]
    own = 2 * sum(legal) > len(legal) or (any(legal) and derives(augmented(g), *ends))
    foreign = not own or (g.start,) not in (forms[0], forms[-1])
    attempt = attempt.unless(foreign, "it may not be a derivation in this grammar")
    misordered = all(legal) and any("most" in f.message for f in attempt.errors)
    return attempt.unless(misordered and not is_certain, "it is a derivation, but not in the order of its heading")


def _tree(g: Grammar, drawing: Drawing, context: Context) -> Attempt:
    try:
        nodes = drawing.read()
    except GrammarError as error:
        return Attempt("tree", fits=False, doubt=error.message, unrelated=not context.matches("tree"))
    names = {node: symbol_of(vocabulary(augmented(g)), node.label) for node in nodes}
    inner = [node for node in nodes if node.children]
    if None in names.values() or not inner or any(names[node] not in g.rules for node in inner):
        related = 2 * sum(name is not None for name in names.values()) > len(nodes) > 2
        return Attempt("tree", fits=False, doubt="it is no parse tree in this grammar's symbols", unrelated=not related)
    sides = {node: tuple(filter(None, map(names.get, node.children))) for node in inner}
    wrong = sum(not production_of(g, names[node] or "", side) for node, side in sides.items())
    attempt = _run(g, "tree", drawing, "partial")._replace(distinctive=len(inner) > 4)
    message = attempt.errors[0].message if attempt.errors else ""
    return attempt.unless("no tree" in message or 2 * wrong > len(inner), message)


def _cyk(g: Grammar, found: Triangle, context: Context) -> Attempt:
    if found.tokens is None or not context.matches("cyk|cky"):
        return Attempt("cyk", fits=False, doubt="it does not show its input", unrelated=not context.matches("cyk|cky"))
    return _run(g, "cyk", found, "partial").weighed(len(found.tokens) * (len(found.tokens) + 1) // 2)


def _definition(g: Grammar, found: Definition, context: Context) -> Attempt:
    listed = [line.text for part, line in found.parts if part != "start"]
    if not all(text.startswith("{") and not re.search(r"…|\.\.\.", text) for text in listed):
        return Attempt("definition", fits=False, unrelated=True)
    attempt = _run(g, "definition", found)
    foreign = any(vocabulary(g).attempt(re.sub(r"[{},]", " ", text)) is None for text in listed)
    return attempt.unless(foreign or len(attempt.errors) > 1, "it may define another grammar")


class Kind(NamedTuple):
    what: str
    marker: str
    find: Callable[[Sequence[Chunk], Grammar], Iterator[Any]]
    attempt: Callable[[Grammar, Any, Context], Attempt]
    #: Whether it may share its fence or paragraph with the rules of a grammar.
    in_listings: bool = False
    #: Whether finding it needs no grammar.
    grammar_free: bool = False


def _find_sets(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Sets]:
    return (found for found in find_sets(chunks) if found.rounds or not found.in_prose)


def _kind(
    what: str, marker: str, attempt: Callable[[Grammar, Any, Context], Attempt], in_listings: bool = False
) -> Kind:
    return Kind(what, marker, CHECKS[marker].find, attempt, in_listings)


KINDS = [
    Kind("list of sets", "first-follow", _find_sets, _sets, in_listings=True, grammar_free=True),
    _kind("LL(1) table", "ll1-table", _ll_table),
    _kind("LR table", "slr-table", _lr_table),
    _kind("collection of items", "lr0-items", _items),
    _kind("trace", "ll1-trace", _trace),
    _kind("derivation", "derivation", _derivation),
    _kind("tree", "tree", _tree, in_listings=True),
    _kind("CYK table", "cyk", _cyk),
    _kind("definition", "definition", _definition, in_listings=True),
]
