"""Finding and judging hand-written FIRSTₖ and FOLLOWₖ sets."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from ...analysis.grammar import Symbols, spell
from ...analysis.names import TO_DIGITS, subscript
from ...display.registry import number_in
from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word, meaning_in
from ...grammars.lexicon import Lexicon
from ...reading.families import Family, Finder, Judge
from ...reading.registry import Job, audited, check_with_k
from ...report.faults import Ledger
from . import reasons
from .algorithms import lookaheads

_WITH_K = r"(<<first follow>>)(?:[_^]?\{?([2-9])\}?|([₂-₉²³]))(?![\d₀-₉])"
_NAME = Form(
    "the name of a set with its k",
    _WITH_K,
    yes=["FIRST_2(A)", "Follow₃", "first2"],
    no=["FIRST(A)", "FIRST_1(A)", "FIRST_k"],
)
_ANY_NAME = Form(
    "the name of a set whose k a directive gives",
    rf"{_WITH_K}|(<<first follow>>)(?:_?\{{?k\}}?|ₖ)?|(?<![a-z])(first|follow)k",
    yes=["FIRST_2(A)", "FOLLOW", "FIRSTk(A)"],
    no=["LAST(A)"],
)
_CUE = Cue(
    Form(
        "FIRST or FOLLOW with a number",
        r"(?:first|follow)[}*$]*(?:[_^]?\{?[2-9]|<sub>[2-9]|[₂-₉²³])",
        yes=["First_{2}"],
        no=["first 2"],
        any_case=True,
    )
)


def _kind_of(name: re.Match[str]) -> str:
    word, *digits = filter(None, name.groups())
    return (meaning_in(word, "follow") or "first").upper() + subscript(
        "".join(digits).translate(TO_DIGITS).replace("²", "2").replace("³", "3")
    )


def _parts(kind: str, k: int) -> tuple[str, int]:
    word = kind.rstrip("₀₁₂₃₄₅₆₇₈₉")
    return word, int(kind[len(word) :].translate(TO_DIGITS) or k)


def as_lookahead(lexicon: Lexicon, k: int, string: Symbols) -> Symbols:
    """The end of the input may be written once, to fill up to k, or not at all."""
    while string[-1:] == (lexicon.g.end,):
        string = string[:-1]
    return (*string, lexicon.g.end) if len(string) < k else string


def _pieces(lexicon: Lexicon, run: Run) -> list[Run]:
    """Between the separators that are not in quotes."""
    signs = "," + "".join(sign for sign in ";|" if sign not in lexicon.symbols)
    cuts = [own.start() for own in re.finditer(rf"""'[^'\s]+'|"[^"\s]+"|([{signs}])""", run.text) if own[1]]
    pieces = (run.cut(start + 1, stop) for start, stop in pairwise([-1, *cuts, len(run.text)]))
    return [piece for piece in pieces if piece.text]


def _members(lexicon: Lexicon, usual_k: int, kind: str, run: Run) -> tuple[set[Symbols], list[str]]:
    word, k = _parts(kind, usual_k)
    ends = run.text[:1] + run.text[-1:]
    is_wrapped = ends == "{}" or (ends == "[]" and "[" not in lexicon.symbols)
    inner = run.cut(1, -1) if is_wrapped else run
    if is_word(inner.text, "none"):
        return set(), []
    pieces = _pieces(lexicon, inner)
    if len(pieces) == 1 and len(lexicon.split(inner.text) or ()) > k:
        pieces = inner.split(r"\s+")
    read = [(piece.text, lexicon.split(piece.text)) for piece in pieces]
    read = [
        (text, lexicon.split(text[1:-1]) if own is None and text[0] + text[-1] in ('""', "''", "<>") else own)
        for text, own in read
    ]
    found = {as_lookahead(lexicon, k, own) if word == "FOLLOW" else own for _, own in read if own is not None}
    return found, [word for text, own in read if own is None for word in lexicon.strangers(text, 1)]


def _judged(job: Job, finder: Finder, found: Family, usual_k: int, wanted: Sequence[str] = ()) -> Ledger:
    g = job.g
    keeps_epsilon = job.first_epsilon and "no-epsilon" not in job.options

    def value(kind: str, of: Symbols) -> list[Symbols] | None:
        word, k = _parts(kind, usual_k)
        own = lookaheads(g, k)
        if not all(s in own.first for s in of):
            return None
        if word == "FIRST":
            return [string for string in own.in_order(own.first_of(of)) if string or keeps_epsilon]
        return own.in_order(own.follow[of[0]]) if len(of) == 1 and of[0] in g.rules else None

    def explain(kind: str, of: Symbols, string: Symbols) -> tuple[str, str]:
        word, k = _parts(kind, usual_k)
        if not all(t in g.bit for t in string):
            return spell(string), "a lookahead has only terminals"
        return spell(string), words(
            reasons.in_first(g, k, of, string) if word == "FIRST" else reasons.in_follow(g, k, of[0], string)
        )

    def with_its_k(kind: str) -> str:
        word, k = _parts(kind, usual_k)
        return word + subscript(k)

    said = [own._replace(kind=with_its_k(own.kind)) for own in found.statements]
    named = Family(found.place, found.passages, found.runs, said)
    return Judge(job, finder, value, partial(_members, job.lexicon, usual_k), explain).ledger(named, wanted)


_MARKED, _UNMARKED = Finder(_ANY_NAME, _kind_of), Finder(_NAME, _kind_of)


def _find_marked(wanted: Sequence[str], passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Family]:
    return (
        own for own in _MARKED(passages, lexicon) if any(said.kind.startswith(tuple(wanted)) for said in own.statements)
    )


def _check(wanted: Sequence[str], job: Job, found: Family) -> Ledger:
    k = number_in(job.options, "k") or 0
    lookaheads(job.g, k)  # refuses k=0, whatever the sets name
    if job.tokens is None:
        return _judged(job, _MARKED, found, k, [word + subscript(k) for word in wanted])
    ledger = _judged(job, _MARKED, found, k)
    if all(job.lexicon.split(said.subject.text) != job.tokens for said in found.statements):
        ledger.unread(found.place, f"the sets here do not give FIRST{subscript(k)}({spell(job.tokens)})")
    return ledger


for _name in ("first", "follow", "first-follow"):
    _words = _name.upper().split("-")
    check_with_k(_name, partial(_find_marked, _words), partial(_check, _words))


@audited("first-follow k", _UNMARKED, "list of sets of strings", _CUE, is_unmistakable=True)
def audit(job: Job, found: Family) -> Ledger | None:
    """Without a string of several terminals it is a definition, or its number counts the rounds of working."""
    kinds = [_parts(said.kind, 0) for said in found.statements]
    name = "-".join(sorted({word.lower() for word, _ in kinds}))
    written = (
        _members(job.lexicon, 0, "FIRST" + subscript(k), said.sides[-1])
        for said, (_, k) in zip(found.statements, kinds, strict=True)
    )
    if not any(len(string) > 1 for members, _ in written for string in members):
        return None
    ledger = _judged(job.as_check(name), _UNMARKED, found, kinds[0][1])
    ledger.flags.add(f"k={kinds[0][1]}")
    return ledger
