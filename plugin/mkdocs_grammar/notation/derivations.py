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
from .words import find_word, meaning_in

_SIDE = r"(?:\s?_\(?(?:lm|rm|[lrLR]|G)\)?|ₗₘ|ᵣₘ|(?:lm|rm)(?=\s))?"
_DOUBLE = re.compile(
    rf"(?P<before>(?<!\S)\*)?(?:⇒|={{1,2}}>|⇐|<=(?=\s)|⊢){_SIDE}(?P<many>\^?\(?[*+⁺]\)?|\^\d+)?{_SIDE}"
)
_SINGLE = re.compile(r"(?P<before>\0)?(?:-{1,2}>|→|←)(?P<many>\^[*+]|\*(?=\s))?")
_REMARK = re.compile(
    r"\s{2,}\S|\t|\s*(?://|#\s|--|—|←|;\s*\w\w|[,.:]\s*$|[,:]\s*\w\w|[✓✔✅])|\s*[(\[{].*[)\]}]\W*$|\s+[^\W\d]{2,}\s+\S"
)
_LABEL = re.compile(r"\s*(?:[-*•]\s+)?(?:\(?\d{1,3}[.):]\s+|\d{1,3}\s{2,}|[^\W\d][\w -]{1,60}:\s+)")


class Form(NamedTuple):
    place: Line
    #: None if it cannot be read.
    symbols: Symbols | None
    text: str
    #: Whether the arrow before it stands for several steps.
    many: bool = False
    remark: str = ""
    handle: str = ""


class Derivation(NamedTuple):
    place: Line
    forms: list[Form]


def _symbols(v: Vocabulary, text: str) -> Symbols | None:
    found = v.attempt(text)
    # The textbook tells occurrences apart as id₁ and id₂.
    return found if found is not None else v.attempt(re.sub(r"(?<=[A-Za-z])(?:_\d|[₀-₉]|(?<=id)\d)", " ", text))


def read_form(v: Vocabulary, place: Line, text: str, many: bool = False) -> Form:
    """The longest start of `text` that is symbols, if the rest reads as a remark."""
    text = text.strip()
    cuts = (
        [len(text), *(m.start() for m in reversed(list(re.finditer(r"(?<!\s)(?:\s|[(\[,.:;])", text))))]
        if len(text) < 2000
        else [len(text)]
    )
    for cut in cuts:
        if cut and (cut == len(text) or _REMARK.match(text, cut)) and (found := _symbols(v, text[:cut])) is not None:
            return Form(place, found, text[:cut], many, text[cut:].strip())
    return Form(place, None, text, many)


def _on_line(v: Vocabulary, line: Line, arrow: re.Pattern[str]) -> tuple[Form | None, list[Form]]:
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
    return read_form(v, line, head) if head.strip() else None, forms


def _from_grid(g: Grammar, v: Vocabulary, grid: Grid) -> Derivation | None:
    texts = [[_DOUBLE.sub("", v.plain(cell.text), 1).strip() for cell in row] for row in grid.rows]
    header, body = texts[0], range(1, len(texts))
    scores = [
        sum(len(_symbols(v, texts[k][c]) or ()) for k in body) * any(texts[k][c] == g.start for k in body)
        for c in range(len(header))
    ]
    best = scores.index(max(scores))
    column = [_symbols(v, texts[k][best]) for k in body]
    if (
        not scores[best]
        or is_trace(grid)
        or (all(len(s or ()) < 2 for s in column)
        and len(column) > 1
        and column[-1] != column[0]
        and all(s and s[0] in g.rules for s in column))
    ):
        return None
    if any(find_word(text, "first", "follow", "nullable") for text in header) or all(
        len(text) < 4 for text in header[1:]
    ):
        return None
    handle = next((c for c, text in enumerate(header) if meaning_in(text, "handle") and c != best), None)
    return Derivation(
        grid.place,
        [
            Form(
                grid.rows[k][best],
                symbols,
                texts[k][best],
                False,
                " ; ".join(t for t in texts[k] if re.search(ARROW, t)),
                "" if handle is None else texts[k][handle],
            )
            for k, symbols in zip(body, column, strict=True)
            if texts[k][best]
        ],
    )


def _arrow_of(g: Grammar, v: Vocabulary, lines: Sequence[Line], under_way: bool) -> re.Pattern[str] | None:
    if any(_DOUBLE.search(line.text) for line in lines if "<=" not in v.symbols or "<=" not in line.text):
        return _DOUBLE
    arrowed = [line.text for line in lines if _SINGLE.search(line.text)]
    if not arrowed or any(re.search("[•·]", text) or ("|" in text and "|" not in v.symbols) for text in arrowed):
        return None
    rules = [read_rule(v, text) for text in arrowed]
    heads = {rule[0] for rule in rules if rule}
    if all(rule and production_of(g, *rule) for rule in rules) and (
        len(heads) > 1 or (len(rules) > 1 and not under_way)
    ):
        return None  # the grammar, written out again
    return _SINGLE


def find_derivations(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Derivation]:
    v = vocabulary(augmented(g))
    run: list[Form] = []
    arrows: set[re.Pattern[str] | None] = set()

    def finish() -> Iterator[Derivation]:
        readable = sum(form.symbols is not None for form in run)
        # A lone A → α is a rule that the prose quotes, and A ⇒ β among words is no derivation either.
        lone = (
            len(run) == 2
            and _DOUBLE not in arrows
            and (run[0].symbols != (g.start,) or any(s in g.rules for s in run[1].symbols or ()) or readable < 2)
        )
        if (
            len(run) > 1
            and not lone
            and (run[0].symbols is not None or 2 * readable > len(run) or (len(run) > 2 and len(run[0].text) < 12))
        ):
            yield Derivation(run[0].place, list(run))
        run.clear()
        arrows.clear()

    for chunk in chunks:
        tables = [d for grid in chunk.grids if not chunk.printed and (d := _from_grid(g, v, grid))]
        arrow = _arrow_of(g, v, chunk.printed, bool(run))
        bare_forms = (
            arrow is None
            and chunk.kind != "heading"
            and all(read_form(v, x, x.text).symbols is not None for x in chunk.printed[:2])
        )
        if tables or not chunk.printed or not (arrow or bare_forms) or (chunk.kind == "fence" and run):
            yield from finish()
            yield from tables
        for line in chunk.printed if arrow or bare_forms else ():
            head, forms = _on_line(v, line, arrow or _DOUBLE)
            unfinished = bool(run) and any(s in g.rules for s in run[-1].symbols or g.nonterminals)
            if (
                head
                and forms
                and run
                and (
                    head.symbols == run[-1].symbols
                    or (
                        head.symbols == run[0].symbols
                        and unfinished
                        and forms[0].symbols != run[min(1, len(run) - 1)].symbols
                    )
                )
            ):
                head = None  # the line repeats the form that it goes on from, or the start symbol
            if head and (
                forms
                or (
                    arrow
                    and not line.text.rstrip().endswith(("⇒", "=>", "→"))
                    and not run[-1:] == []
                    and not _dangles(run)
                )
                or not run
            ):
                if forms and run and _dangles(run):
                    run.append(head)
                else:
                    yield from finish()
                    run += [head] if forms or head.symbols is not None else []
            elif head:
                run.append(head)
            if forms and not run:
                run.append(Form(line, (g.start,), g.start))
            run += forms
            arrows.add(arrow)
    yield from finish()


def _dangles(run: list[Form]) -> bool:
    """Whether the last line ended in an arrow."""
    return run[-1].place.text.rstrip().endswith(("⇒", "=>", "→", "->"))
