"""The forms and arrows in one run of text."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ...analysis.grammar import Symbols
from ...document.forms import Form as Pattern
from ...document.runs import CODE, END_OVER, MATH, OVER, Run
from ...grammars.arrows import CJK, LABEL
from ...grammars.lexicon import Lexicon

_LONGEST_FORM = 2000
_LONGEST_WORD = 60
_END_OF_A_CLAUSE = re.compile(rf"(?:[;,]\s*|\s[^\W\d]{{2,}}\s+|{CJK}\s*)$")
_SIDE = r"(?:\s?_\(?(?:lm|rm|[lrLR]|G)\)?|ₗₘ|ᵣₘ|(?:lm|rm)(?=\s))?"
_MARKS = rf"{_SIDE}(?P<many>\^?\(?[*+⁺]\)?|\^\d+)?{_SIDE}{LABEL}*"
_INSIDE = r"(?:lm|rm|[LR]|\(\d{1,2}\))"
DOUBLE = Pattern(
    "the arrow of a step",
    rf"(?=[*⇒=⇐<⊢])(?P<before>(?<!\S)\*)?(?:⇒|={{1,2}}>|⇐|<=(?=\s)|⊢|=[*+]=?>|==?{_INSIDE}==?>){_MARKS}",
    yes=["⇒", "=>*", "=lm=>", "==(2)==>", "⇒_lm", f"⇒{OVER}2{END_OVER}", "⇐"],
    no=["→", "="],
)
SINGLE = Pattern(
    "the rule arrow as a step",
    rf"(?:->|-->|→|←)(?P<before>\0)?(?P<many>\^[*+]|\*(?=\s))?{LABEL}*",
    yes=["→", "->* "],
    no=["⇒"],
)
MIXED = Pattern(
    "either arrow as a step",
    rf"(?P<before>(?<!\S)\*)?(?:⇒|={{1,2}}>|-{{1,2}}>|→)(?P<many>\^?[*+])?{LABEL}*",
    yes=["→", "⇒*"],
    no=["="],
)
EQUALS = Pattern(
    "an equals sign as a step", r"(?P<before>\0)?(?<![:<>=])=(?![=>])(?P<many>\0)?", yes=["P = xPy"], no=["::=", "=>"]
)
_REMARK = Pattern(
    "the start of a remark after a form",
    rf"\s{{2,}}\S|\t|\s*(?://|#\s|--|—|←|;\s*\w\w|[,.:;。]\s*$|[,:.]\s*\w\w|[✓✔✅①-⑳∈]|[,.。]?\s*{CJK})|\s*[(\[{{].*[)\]}}]\W*$"
    r"|\s+[^\W\d]{2,}\s+\S",
    yes=["   by S → a", " (rule 2)", ".", " is the sentence", ",所以"],
    no=[" a", "?b"],
)
_QUOTED_RULE = Pattern(
    "a production in brackets at the end of a line",
    r"\s[(\[]\s*(?:[^\W\d]+:?\s+)*[^\s()]+\s*(?:→|->)[^→]*[)\]]\s*$|\s//|\s\s+(?:[^\W\d]{2,}:?\s+)+\S+\s*(?:→|->)[^→]*$",
    yes=["S → aSb (by S → aSb)", "→ ab  // done", "→ ab   using A → b"],
    no=["B → (B) → ((B))", "B → () (B) → ()()"],
)
_LABEL = Pattern(
    "a label before the first form",
    r"^(?=[-*•(\d]|[^:]+:)(?:[-*•]\s+)?(?:\(?\d{1,3}[.):]\s*|\d{1,3}\s{2,})?(?:[^\W\d][^:→⇒]{1,60}:\s*)?",
    yes=["1. S", "RMD for 0101: S", "最左推导:E"],
    no=["a S b"],
)
_BEFORE_A_REMARK = re.compile(r"[(\[]\s*(?:[^\W\d]+:?\s+)*$|(?:⇒|=>|→|->)\s*$")
_LAST_WORD = re.compile(rf"(?:^|[\s(:,]|{CJK})([^\s(:,\u3000-\ud7a3]+)$")
_PLAIN_ARROWS = ("⇒", "→", "=>", "->")
_OVER_AN_ARROW = re.compile(f"{OVER}([^{END_OVER}]*)")
_IN_AN_ARROW = re.compile(r"lm|rm|ₗₘ|ᵣₘ|(?<=[_=])[lrLR]\b|(?<==\()\d+")
#: The textbook tells occurrences apart as id₁ and id₂.
_OCCURRENCE = re.compile(r"[_\d₀-₉](?:(?<=[A-Za-z]_)\d|(?<=[A-Za-z][₀-₉])|(?<=id\d))")


class Form(NamedTuple):
    run: Run
    #: None if it cannot be read.
    symbols: Symbols | None
    #: Whether the arrow before it stands for several steps.
    many: bool = False
    #: What is written over or under that arrow.
    label: str = ""
    remarks: tuple[Run, ...] = ()
    handle: Run | None = None


def symbols_of(lexicon: Lexicon, text: str) -> Symbols | None:
    found = lexicon.of_input.split(text) if text else None
    return lexicon.split(_OCCURRENCE.sub(" ", text)) if found is None and _OCCURRENCE.search(text) else found


def is_form_with_numbers(lexicon: Lexicon, text: str) -> bool:
    """Numbers may turn out to be lexemes."""
    return bool(lexicon.split(re.sub(r"\d+", " ", text)))


def _is_more_symbols(lexicon: Lexicon, text: str) -> bool:
    """Brackets that are terminals hold no remark, unless it has words or is a rule's number."""
    return (
        not text.startswith("  ")
        and not re.fullmatch(r"\W*\d+\W*", text)
        and text.strip()[:1] in "([{"
        and is_form_with_numbers(lexicon, text)
    )


def read_form(lexicon: Lexicon, run: Run) -> Form:
    """The longest start of a run that is symbols, if the rest reads as a remark."""
    text = run.text
    if (whole := symbols_of(lexicon, text)) is not None or len(text) > _LONGEST_FORM:
        return Form(run, whole)
    left, equals, _ = text.partition("=")
    if (
        equals
        and (same := symbols_of(lexicon, left)) is not None
        and read_form(lexicon, run.cut(len(left) + 1)).symbols == same
    ):
        return Form(run, same)  # a ε b = a b
    plain = _OCCURRENCE.sub(lambda mark: " " * len(mark[0]), text)
    stops = {found.stop for own in {text, plain} for found in lexicon.of_input.scan(own)}
    stops |= {mark.end() for mark in _OCCURRENCE.finditer(text)} if plain != text else set()
    set_apart = [len(span.text) for span in run.styled(CODE | MATH)[:1] if not span.position_in(run)] if stops else []
    for stop in sorted(stops, reverse=True):
        is_remark = (_REMARK.at(text, stop) and not _is_more_symbols(lexicon, text[stop:])) or (
            stop in set_apart and re.search(r"[^\W\d]{2}|^[)\].,;: ]+$", text[stop:])
        )
        if is_remark and (found := symbols_of(lexicon, text[:stop])) is not None:
            return Form(run.cut(0, stop), found, remarks=(run.cut(stop),))
    return Form(run, None)


def without_label(lexicon: Lexicon, run: Run) -> Run:
    label = _LABEL.at(run.text) if symbols_of(lexicon, run.text) is None else None
    return run.cut(label.end()) if label else run


def _first_form(lexicon: Lexicon, run: Run) -> Form | None:
    """What stands before the first arrow: a form, perhaps after a label or the start of a sentence."""
    run = without_label(lexicon, run)
    if not run.text or symbols_of(lexicon, run.text) is not None:
        return Form(run, symbols_of(lexicon, run.text)) if run.text else None
    last = _LAST_WORD.search(run.text, max(0, len(run.text) - _LONGEST_WORD))
    starts_here = last and lexicon.one(last[1]) in (lexicon.g.start, lexicon.top.start)
    return read_form(lexicon, run.cut(last.start(1)) if last and starts_here else run)


class Chain(NamedTuple):
    """The form before the first arrow of a run, if any, and the form after each."""

    head: Form | None
    forms: list[Form]
    #: Whether it ends in an arrow, so that the next line goes on.
    dangles: bool = False

    @property
    def is_readable(self) -> bool:
        return all(form.symbols is not None for form in (self.head, *self.forms) if form)


def _with_marks(form: Form, arrow: re.Match[str], is_starred: bool) -> Form:
    """What the arrow before a form says of its step."""
    labels = _OVER_AN_ARROW.findall(arrow[0]) + _IN_AN_ARROW.findall(arrow[0].partition(OVER)[0])
    is_starred |= bool(arrow["before"]) or arrow[0].startswith(("=*", "=+"))
    return form._replace(many=is_starred or any(own in ("*", "+", "n", "k") for own in labels), label=" ".join(labels))


def read_chain(lexicon: Lexicon, run: Run, arrow: Pattern) -> Chain:
    text = run.text
    remark = _QUOTED_RULE.find(text) if arrow is SINGLE else None
    arrows = list(arrow.all(text[: remark.start()] if remark else text))
    forms = []
    for found, stop in zip(arrows, [*(a.start() for a in arrows[1:]), len(text)], strict=False):
        many, start = found["many"] or "", found.end()
        if many in lexicon.symbols and not text[start : start + 1].isspace() and found.end("many") == start:
            many, start = "", found.start("many")  # as in R ⇒*R
        if (piece := run.cut(start, stop)).text or stop < len(text):
            form = read_form(lexicon, piece)
            forms.append(form if found[0] in _PLAIN_ARROWS else _with_marks(form, found, bool(many)))
    head = (
        _first_form(lexicon, run.cut(0, arrows[0].start()))
        if arrows
        else read_form(lexicon, without_label(lexicon, run))
    )
    return Chain(head, forms, bool(arrows) and not text[arrows[-1].end() :].strip())


@lru_cache(maxsize=64)
def _start_before_a_step(start: str) -> re.Pattern[str]:
    return re.compile(rf"{re.escape(start)}(?=\s*(?:⇒|=>))")


def sentences(lexicon: Lexicon, run: Run, arrow: Pattern) -> list[Run]:
    """A line cut wherever another derivation starts in it: at a formula of its own, or at the start symbol."""
    if not arrow.find(run.text):
        return [run]
    spans = [span for span in run.styled(CODE | MATH) if (found := arrow.find(span.text)) and found.start()]
    starts = [span.position_in(run) for span in spans]
    for start in _start_before_a_step(lexicon.g.start).finditer(run.text, 1):
        before = _END_OF_A_CLAUSE.search(run.text, max(0, start.start() - _LONGEST_WORD), start.start())
        starts += [start.start()] * bool(before and lexicon.split(before[0]) is None)
    starts = sorted({at for at in starts if at and not _BEFORE_A_REMARK.search(run.text, 0, at)})
    return [run.cut(start, stop) for start, stop in zip([0, *starts], [*starts, None], strict=True)]
