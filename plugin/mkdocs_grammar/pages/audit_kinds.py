"""For an audit: how each kind of artefact is tried against a grammar, and when a failure is not to be trusted."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..analysis.errors import GrammarError
from ..analysis.grammar import Grammar, Production, augmented
from ..analysis.lr import table as lr
from ..checks import lr_table, sets
from ..checks.derivations import derives
from ..checks.lr_rows import Rows
from ..checks.registry import CHECKS, Job
from ..checks.set_claims import read_claims
from ..notation.chunks import Chunk
from ..notation.definitions import Definition
from ..notation.derivations import Derivation
from ..notation.equations import KINDS as SET_KINDS
from ..notation.grids import Grid
from ..notation.items import Collection
from ..notation.parse_tables import Labelled
from ..notation.sets import Sets, find_sets
from ..notation.source import Finding
from ..notation.symbols import ARROW, vocabulary
from ..notation.traces import read_trace
from ..notation.trees import Drawing, symbol_of
from ..notation.words import find_word


class Context(NamedTuple):
    #: The words just before an artefact.
    lead: str
    heading: str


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


def _run(g: Grammar, name: str, artefact: Any, *flags: str) -> Attempt:
    return _sorted(name, CHECKS[name].judge(Job(g, name, artefact.place, dict.fromkeys(flags, "")), artefact))


def _sorted(name: str, findings: list[Finding]) -> Attempt:
    if unread := [f for f in findings if f.code == "unreadable"]:
        return Attempt(name, fits=False, doubt=unread[0].message)
    return Attempt(name, [f for f in findings if f.severity == "error"])


def _weighed(attempt: Attempt, size: int) -> Attempt:
    """Mostly wrong means, more likely, that it belongs to another grammar or follows another convention."""
    if attempt.doubt or not attempt.errors:
        return attempt
    if 2 * len(attempt.errors) > size:
        return attempt._replace(doubt=f"most of it disagrees with the grammar, first: {attempt.errors[0].message}")
    return attempt._replace(distinctive=size >= 2)


def _complete_or_partial(g: Grammar, name: str, artefact: Any, size: int) -> Attempt:
    """Notes often show an excerpt, or a table that is being filled in."""
    whole = _run(g, name, artefact)
    errors = [f for f in whole.errors if not any("flag partial" in reason for reason in f.reasons)]
    if len(errors) > max(2, size // 5) and not _run(g, name, artefact, "partial").errors:
        return Attempt(name, doubt="what it has is right, but many entries are missing")
    return _weighed(whole._replace(errors=errors), size)


def _sets(g: Grammar, found: Sets, context: Context) -> Attempt:
    kinds = found.kinds
    name = (
        "first-follow"
        if kinds >= {"first", "follow"}
        else next((kind for kind in SET_KINDS[::-1] if kind in kinds), "first")
    )
    job = Job(g, name, found.place)
    claims, faults = read_claims(job, [found], kinds)
    if faults or not claims:
        general = (
            not claims
            and all(re.search(r"\(\W*[A-Zα-ω]\w?\W*\)", s.text) for s in found.statements)
            and not found.columns
            and not re.search(r"=\s*\{\s*\w+\s*,", " ".join(s.text for s in found.statements))
        )
        return Attempt(
            name, fits=False, doubt=faults[0].message if faults else "it has no set that can be read", unrelated=general
        )
    if not all(t in g.bit or not t for claim in claims for t in claim.members):
        return Attempt(name, fits=False, doubt="it has members that are no terminals of the grammar")
    attempt = _sorted(name, sets.judge(job, [found], kinds))
    last = {(claim.kind, claim.subject): claim for claim in claims}
    superseded = {claim.name for claim in claims if last[claim.kind, claim.subject] is not claim}
    errors = [
        f
        for f in attempt.errors
        if not any(
            f.message.startswith(f"{n} lacks")
            and all(f.place.number != c.place.number for c in last.values() if c.name == n)
            for n in superseded
        )
    ]
    subjects = {c.subject for c in claims if not isinstance(c.subject, Production)}
    whole = 2 * sum((a,) in subjects for a in g.rules) > len(g.rules) or "select" in kinds
    if errors and all("should not" not in f.message for f in errors):
        if (
            all(f.message.endswith("lacks ε") for f in errors)
            and not any("" in c.members for c in claims)
            and len(errors) > 1
        ):
            return Attempt(name, doubt="its FIRST sets leave out ε throughout, which may be a convention")
        if (found.statements and not whole) or find_word(context.lead, "unfinished"):
            return Attempt(name, doubt=f"{errors[0].message}, but it may be unfinished working")
    return _weighed(attempt._replace(errors=errors), len(claims))


def _filled(table: Labelled) -> int:
    return sum(bool(cell.text) for row in table.rows for cell in row[1:])


def _ll_table(g: Grammar, table: Labelled, context: Context) -> Attempt:
    return _complete_or_partial(g, "ll1-table", table, _filled(table))


def _method_named(context: Context) -> str | None:
    names = {"lalr": r"\bLALR\b", "slr": r"\bSLR\b", "lr0": r"\bLR ?\(0\)", "lr1": r"\bLR ?\(1\)|\bCLR\b"}
    said = ([m for m, pattern in names.items() if re.search(pattern, text, re.I)] for text in context)
    return next((found[0] if len(found) == 1 else None for found in said if found), None)


def _lr_table(g: Grammar, table: Labelled, context: Context) -> Attempt:
    job = Job(g, "slr-table", table.place)
    costs = lr_table.costs(job, Rows(job, table))
    method = min(costs, key=lambda m: (costs[m], m != _method_named(context), m != "slr"), default="slr")
    attempt = _complete_or_partial(g, f"{method}-table", table, _filled(table))
    conflicts = {t for _, t in lr.table(g, method).conflicts}
    if attempt.errors and conflicts and all("/" in f.label for f in attempt.errors):
        return attempt._replace(doubt="it resolves conflicts, by a precedence that would need %left or %right")
    if len(attempt.errors) > 2 and all(re.fullmatch(r"should be r\d+", f.label) for f in attempt.errors):
        return attempt._replace(doubt="its reductions disagree, perhaps because it numbers the rules in its own way")
    return attempt


def _items(g: Grammar, found: Collection, context: Context) -> Attempt:
    size = sum(len(own.texts) for own in found.sets)
    tried = [
        _complete_or_partial(g, f"{method}-items", found, max(size, 2 * len(found.sets)))
        for method in ("lr0", "lr1", "lalr")
    ]
    best = min(
        tried,
        key=lambda a: (not a.fits, any("item sets, not" in f.message for f in a.errors), bool(a.doubt), len(a.errors)),
    )
    if (
        best.errors
        and not (kernels := _run(g, best.name, found, "kernel", "partial")).errors
        and all(" lacks " in f.message for f in best.errors)
        and (len(found.sets) < 3 or ("I0 lacks" in best.errors[0].message and len(best.errors) > 1))
    ):
        return kernels._replace(doubt="it may show only kernels, or an unfinished closure")
    return (
        best._replace(fits=False)
        if any("no production" in f.message for f in best.errors) and len(best.errors) > 1
        else best
    )


def _trace(g: Grammar, grid: Grid, context: Context) -> Attempt:
    trace = read_trace(g, grid)
    top_down = trace.texts[0][trace.stacks[0]].strip("$# ").startswith(g.start) or (
        g.start in (vocabulary(g).attempt(trace.texts[min(1, len(trace.texts) - 1)][trace.stacks[0]]) or ())
        and not trace.texts[0][trace.stacks[0]].strip("$# ")
        and len(trace.stacks) == 1
        and not any(find_word(t, "shift") for t in trace.texts[0])
    )
    names = ["ll1-trace"] if top_down else [f"{method}-trace" for method in ("lalr", "slr", "lr1", "lr0")]
    tried = []
    for name in names:
        attempt = _run(g, name, grid, "rejected")
        tried.append(
            attempt._replace(
                errors=[f for f in attempt.errors if not any("flag partial" in reason for reason in f.reasons)]
            )
        )
        if not tried[-1].errors:
            return tried[-1]
    best = max(tried, key=lambda attempt: attempt.errors[0].place.number)
    rows = [row[0].number for row in trace.rows]
    if (
        best.errors[0].place.number <= rows[min(1, len(rows) - 1)]
        or not _run(g, best.name, grid, "partial", "rejected").errors
    ):
        return best._replace(doubt=f"it leaves out steps, or is not of this grammar: {best.errors[0].message}")
    return best._replace(distinctive=len(rows) > 4 and best.errors[0].place.number > rows[3])


def _derivation(g: Grammar, found: Derivation, context: Context) -> Attempt:
    forms = [form.symbols for form in found.forms]
    schematic = (
        any(re.search("[αβγδω…]|\\.\\.\\.", form.text) for form in found.forms)
        or (len(forms) == 2 and None in forms)
        or (forms[0] is None and not re.search("⇒|=>", found.forms[1].place.text))
    )
    if None in forms:
        return _run(g, "derivation", found, "partial")._replace(
            fits=False,
            errors=(),
            doubt="it has symbols that the grammar lacks",
            unrelated=schematic or (sum(f is not None for f in forms) < 2 and len(forms) < 4),
        )
    backwards = forms[-1] == (g.start,) != forms[0]
    pairs = [pair[::-1] if backwards else pair for pair in pairwise(form or () for form in forms)]
    legal = [derives(augmented(g), old, new) for old, new in pairs]
    orders = next((o for text in context if (o := [w for w in ("leftmost", "rightmost") if find_word(text, w)])), [])
    ordered = len(orders) == 1 and not re.search(r"\b(?:not|nor|neither|another|other)\b", context.lead)
    # Unmarked notes often let one arrow stand for several steps, unless they name the rule that it uses.
    loose = found._replace(
        forms=[form._replace(many=form.many or not re.search(ARROW, form.remark)) for form in found.forms]
    )
    attempt = _run(g, "reductions" if backwards else orders[0] if ordered else "derivation", loose, "partial")
    if attempt.errors and (2 * sum(legal) < len(legal) or (g.start,) not in (forms[0], forms[-1])):
        return attempt._replace(doubt="it may not be a derivation in this grammar")
    if (
        attempt.errors
        and all(legal)
        and "most" in attempt.errors[0].message
        and not find_word(context.lead, "leftmost", "rightmost")
        and len(context.lead.split()) > 3
    ):
        return attempt._replace(doubt="it is a derivation, but not in the order that its heading names")
    return attempt


def _tree(g: Grammar, drawing: Drawing, context: Context) -> Attempt:
    try:
        nodes = drawing.read()
    except GrammarError as error:
        return Attempt("tree", fits=False, doubt=error.message, unrelated=not re.search(r"(?i)tree", " ".join(context)))
    names = {node: symbol_of(vocabulary(augmented(g)), node.label) for node in nodes}
    inner = [names[node] for node in nodes if node.children]
    if None in names.values() or not inner or not all(name in g.rules for name in inner):
        related = 2 * sum(name is not None for name in names.values()) > len(nodes) > 2
        return Attempt(
            "tree", fits=False, doubt="it is not a parse tree in this grammar's symbols", unrelated=not related
        )
    attempt = _run(g, "tree", drawing, "partial")
    wrong = sum(
        not any(p.rhs == tuple(filter(None, (names[c] for c in node.children))) for p in g.rules[names[node] or ""])
        for node in nodes
        if node.children
    )
    if attempt.errors and ("no tree" in attempt.errors[0].message or 2 * wrong > len(inner)):
        return attempt._replace(doubt=attempt.errors[0].message)
    return attempt._replace(distinctive=len(inner) > 4)


def _cyk(g: Grammar, found: Any, context: Context) -> Attempt:
    if found.tokens is None or "cyk" not in " ".join(context).lower().replace("cky", "cyk"):
        return Attempt(
            "cyk",
            fits=False,
            doubt="it does not show its input",
            unrelated=not re.search("(?i)cyk|cky", " ".join(context)),
        )
    return _weighed(_run(g, "cyk", found, "partial"), len(found.tokens) * (len(found.tokens) + 1) // 2)


def _definition(g: Grammar, found: Definition, context: Context) -> Attempt:
    v = vocabulary(g)
    listed = [line for part, line in found.parts if part != "start"]
    if not all(line.text.startswith("{") for line in listed) or any(
        re.search(r"…|\.\.\.", line.text) for line in listed
    ):
        return Attempt("definition", fits=False, unrelated=True)
    attempt = _run(g, "definition", found)
    known = all(v.attempt(re.sub(r"[{},]", " ", line.text)) is not None for line in listed)
    return (
        attempt._replace(fits=known, doubt="" if known and len(attempt.errors) < 2 else "it may define another grammar")
        if attempt.errors
        else attempt
    )


class Kind(NamedTuple):
    what: str
    marker: str
    find: Callable[[Sequence[Chunk], Grammar], Iterator[Any]]
    attempt: Callable[[Grammar, Any, Context], Attempt]
    #: Whether it may share its fence or paragraph with the rules of a grammar.
    in_listings: bool = True
    #: Whether finding it needs no grammar.
    grammar_free: bool = False


KINDS = [
    Kind("list of sets", "first-follow", lambda chunks, _: find_sets(chunks), _sets, grammar_free=True),
    Kind("LL(1) table", "ll1-table", CHECKS["ll1-table"].find, _ll_table, False),
    Kind("LR table", "slr-table", CHECKS["slr-table"].find, _lr_table, False),
    Kind("collection of items", "lr0-items", CHECKS["lr0-items"].find, _items, False),
    Kind("trace", "ll1-trace", CHECKS["ll1-trace"].find, _trace, False),
    Kind("derivation", "derivation", CHECKS["derivation"].find, _derivation, False),
    Kind("tree", "tree", CHECKS["tree"].find, _tree),
    Kind("CYK table", "cyk", CHECKS["cyk"].find, _cyk, False),
    Kind("definition", "definition", CHECKS["definition"].find, _definition),
]
