"""Finding derivations and sequences of reductions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.grammar import Grammar, Symbols, augmented
from .chunks import Chunk
from .grids import Grid
from .parse_tables import is_trace
from .source import Line
from .symbols import ARROW, Vocabulary, production_of, read_rule, vocabulary
from .words import bare, find_word, meaning_in, pattern

_SIDE = r"(?:\s?_\(?(?:lm|rm|[lrLR]|G)\)?|ₗₘ|ᵣₘ|(?:lm|rm)(?=\s))?"
_DOUBLE = re.compile(
    rf"(?P<before>(?<!\S)\*)?(?:⇒|={{1,2}}>|⇐|<=(?=\s)|⊢){_SIDE}(?P<many>\^?\(?[*+⁺]\)?|\^\d+)?{_SIDE}"
)
_SINGLE = re.compile(r"(?P<before>\0)?(?:-{1,2}>|→|←)(?P<many>\^[*+]|\*(?=\s))?")
_MIXED = re.compile(r"(?P<before>(?<!\S)\*)?(?:⇒|={1,2}>|-{1,2}>|→)(?P<many>\^?[*+])?")
_REMARK = re.compile(
    r"\s{2,}\S|\t|\s*(?://|#\s|--|—|←|;\s*\w\w|[,.:]\s*$|[,:]\s*\w\w|[✓✔✅])|\s*[(\[{].*[)\]}]\W*$|\s+[^\W\d]{2,}\s+\S"
)
_LABEL = re.compile(r"\s*(?:[-*•]\s+)?(?:\(?\d{1,3}[.):]\s+|\d{1,3}\s{2,}|[^\W\d][\w -]{1,60}:\s+)")

_BOUNDARY = re.compile(r"(?<!\s)(?:\s|[(\[,.:;](?!=))")
#: The textbook tells occurrences apart as id₁ and id₂.
_OCCURRENCE = re.compile(r"(?<=[A-Za-z])(?:_\d|[₀-₉]|(?<=id)\d)")


class Form(NamedTuple):
    place: Line
    #: None if it cannot be read.
    symbols: Symbols | None
    text: str
    #: Whether the arrow before it stands for several steps.
    many: bool = False
    remark: str = ""
    handle: str = ""
    #: The number of the rule that stands beside it.
    number: int | None = None


class Derivation(NamedTuple):
    place: Line
    forms: list[Form]


def _symbols(v: Vocabulary, text: str) -> Symbols | None:
    found = v.attempt(text)
    return v.attempt(_OCCURRENCE.sub(" ", text)) if found is None and _OCCURRENCE.search(text) else found


def read_form(v: Vocabulary, place: Line, text: str, many: bool = False) -> Form:
    """The longest start of `text` that is symbols, if the rest reads as a remark."""
    text = text.strip()
    cuts = [m.start() for m in _BOUNDARY.finditer(text)] if len(text) < 2000 else []
    if cuts and cuts[0] and _symbols(v, text[: cuts[0]]) is None and text[0] not in "<'\"":
        return Form(place, None, text, many)  # prose, told by its first word
    for cut in [len(text), *reversed(cuts)]:
        if cut and (cut == len(text) or _REMARK.match(text, cut)) and (found := _symbols(v, text[:cut])) is not None:
            number = re.search(rf"{pattern('action')}\s*\(?(\d{{1,5}})\b", bare(text[cut:]))
            return Form(place, found, text[:cut], many, text[cut:].strip(), number=int(number[1]) if number else None)
    return Form(place, None, text, many)


def _on_line(v: Vocabulary, start: str, line: Line, arrow: re.Pattern[str]) -> tuple[Form | None, list[Form]]:
    """The form before the first arrow, if any, and the form after each."""
    text = line.text
    remark = (
        re.search(r"\s[(\[]\s*(?:[^\W\d]+:?\s+)*\S+\s*(?:→|->)[^→]*[)\]]\s*$|\s//", text) if arrow is _SINGLE else None
    )
    arrows = list(arrow.finditer(text, 0, remark.start() if remark else len(text)))
    forms = []
    for found, stop in zip(arrows, [*(a.start() for a in arrows[1:]), len(text)], strict=False):
        many, rest = found["many"] or "", text[found.end() : stop]
        if many in v.symbols and not rest[:1].isspace():
            many, rest = "", many + rest  # as in R ⇒*R
        if rest.strip() or stop < len(text):
            forms.append(read_form(v, line, rest, bool(many or found["before"])))
    head = text[: arrows[0].start()] if arrows else text
    if v.attempt(head) is None and (label := _LABEL.match(head + " ")):
        head = head[label.end() :]
    if v.attempt(head) is None and len(forms) > 1 and v.one(last := head.split()[-1].strip("(")) == start:
        head = last  # a derivation inside a sentence
    return read_form(v, line, head) if head.strip() else None, forms


def _from_grid(g: Grammar, v: Vocabulary, grid: Grid) -> Derivation | None:
    """The forms are in the fullest column that has the start symbol alone in some row."""
    header, *body = [[_DOUBLE.sub("", v.plain(cell.text), 1).strip() for cell in row] for row in grid.rows]
    columns = {c: [_symbols(v, row[c]) for row in body] for c in range(len(header))}
    columns = {c: forms for c, forms in columns.items() if (g.start,) in forms}
    of_symbols = all(len(text) < 4 for text in header[1:]) or find_word(" ".join(header), "first", "follow", "nullable")
    if not columns or of_symbols or is_trace(grid):
        return None
    best = max(columns, key=lambda c: sum(len(form or ()) for form in columns[c]))
    one_step = len(body) == 2 and not all(form and form[0] in g.rules for form in columns[best])
    if all(len(form or ()) < 2 for form in columns[best]) and not one_step and not find_word(header[0], "step"):
        return None  # a list of the nonterminals
    named = {meaning_in(text, "handle", "action"): c for c, text in enumerate(header) if c != best}
    forms = []
    for cells, texts, symbols in zip(grid.rows[1:], body, columns[best], strict=True):
        handle, rule = (texts[named[role]] if role in named else "" for role in ("handle", "action"))
        number = int(found[1]) if (found := re.fullmatch(r"[(Rr]?(\d{1,5})\)?", rule)) else None
        remark = " ; ".join(text for text in texts if re.search(ARROW, text))
        forms.append(Form(cells[best], symbols, texts[best], False, remark, handle, number))
    return Derivation(grid.place, [form for form in forms if form.text])


def _arrow_of(g: Grammar, v: Vocabulary, lines: Sequence[Line], under_way: bool) -> re.Pattern[str] | None:
    if any(_DOUBLE.search(line.text) for line in lines if "<=" not in v.symbols or "<=" not in line.text):
        return _DOUBLE
    arrowed = [line.text for line in lines if _SINGLE.search(line.text)]
    if not arrowed or any("•" in line.text or ("|" in line.text and "|" not in v.symbols) for line in lines):
        return None
    if "." not in v.symbols and len(arrowed) > 1 and all("." in text for text in arrowed):
        return None  # items
    rules = [read_rule(v, text) for text in arrowed]
    heads = {rule[0] for rule in rules if rule}
    if all(rule and production_of(g, *rule) for rule in rules) and (
        len(heads) > 1 or (len(rules) > 1 and not under_way)
    ):
        return None  # the grammar, written out again
    return _SINGLE


class _Run:
    """Gathers the forms of one derivation, line by line."""

    def __init__(self, g: Grammar) -> None:
        self.g = g
        self.forms: list[Form] = []
        self.arrowed = self.double = False
        #: Whether the last line ended in an arrow.
        self.dangling = False
        #: Whether prose has come between. A line that starts with an arrow still goes on from before it.
        self.paused = False

    def finish(self) -> Iterator[Derivation]:
        g, forms, double, arrowed = self.g, self.forms, self.double, self.arrowed
        self.forms, self.double, self.arrowed, self.dangling = [], False, False, False
        if len(forms) < 2 or not (arrowed or (g.start,) in (forms[0].symbols, forms[-1].symbols)):
            return
        first, second = forms[0].symbols, forms[1].symbols
        if len(forms) == 2 and not double and (first != (g.start,) or any(s in g.rules for s in second or g.rules)):
            return  # a lone A → α is a rule that the prose quotes
        readable = sum(form.symbols is not None for form in forms)
        if first is not None or 2 * readable > len(forms) or (len(forms) > 2 and len(forms[0].text) < 12):
            yield Derivation(forms[0].place, forms)

    def _repeats(self, head: Form, following: Form) -> bool:
        """Whether a line opens with the form that it goes on from, or with the start symbol again."""
        first, last = self.forms[0].symbols, self.forms[-1].symbols
        unfinished = any(s in self.g.rules for s in last or self.g.rules)
        afresh = len(self.forms) > 1 and following.symbols == self.forms[1].symbols
        return head.symbols == last or (head.symbols == first and unfinished and not afresh)

    def take(self, line: Line, head: Form | None, forms: list[Form], has_arrows: bool) -> Iterator[Derivation]:
        if self.paused and self.forms and (head or all(s not in self.g.rules for s in self.forms[-1].symbols or ())):
            repeats = head and forms and head.symbols == self.forms[-1].symbols
            yield from () if repeats else self.finish()
        self.paused = False
        if head and self.forms and (self.dangling or not has_arrows):
            self.forms.append(head)
        elif head and not (forms and self.forms and self._repeats(head, forms[0])):
            yield from self.finish()
            self.forms += [head] if forms or head.symbols is not None else []
        if forms and not self.forms:
            self.forms.append(Form(line, (self.g.start,), self.g.start))
        self.forms += forms
        self.arrowed |= has_arrows
        self.double |= _DOUBLE.search(line.text) is not None
        self.dangling = line.text.rstrip().endswith(("⇒", "=>", "→", "->"))


def _has_forms(v: Vocabulary, lines: list[Line], arrow: re.Pattern[str] | None, run: _Run) -> bool:
    """Prose between the steps of a derivation may well quote a rule."""
    if arrow is None:
        return all(read_form(v, line, line.text).symbols is not None for line in lines[:2])
    head = _SINGLE.split(lines[0].text)[0].strip()
    return not (arrow is _SINGLE and run.double and head and read_form(v, lines[0], head).symbols is None)


def _read_line(v: Vocabulary, start: str, line: Line, arrow: re.Pattern[str] | None) -> tuple[Form | None, list[Form]]:
    """Beside ⇒, a → belongs to a remark, unless only taking it for a step makes the line readable."""
    readings = [_on_line(v, start, line, kind) for kind in ([_SINGLE] if arrow is _SINGLE else [_DOUBLE, _MIXED])]
    readable = (r for r in readings if all(form.symbols is not None for form in (r[0], *r[1]) if form))
    return next(readable, readings[0]) if arrow else readings[0]


def find_derivations(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Derivation]:
    v = vocabulary(augmented(g))
    run = _Run(g)
    for chunk in chunks:
        # A fence with a step number, a form and a remark looks like a table too.
        grids = [
            x for x in chunk.grids if not chunk.printed or (len(x.rows[0]) > 3 and not _DOUBLE.search(x.rows[1][0].raw))
        ]
        lines = [] if grids or chunk.kind == "heading" else chunk.printed
        arrow = _arrow_of(g, v, lines, bool(run.forms))
        lines = lines if _has_forms(v, lines, arrow, run) else []
        run.paused |= not lines or chunk.kind == "fence"
        if grids or chunk.kind == "heading":
            yield from run.finish()
            yield from filter(None, (_from_grid(g, v, grid) for grid in grids))
        for line in lines:
            yield from run.take(line, *_read_line(v, g.start, line, arrow), arrow is not None)
    yield from run.finish()
