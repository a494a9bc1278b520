"""Finding a parser's trace: a table, a record for each step, or a list of the actions alone."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...document.forms import Form
from ...document.grids import Grid, absent
from ...document.passages import Passage
from ...document.runs import Run, joined, said
from ...document.words import find_word, is_word
from ...grammars.arrows import ARROW, EMPTY_WORDS
from ...grammars.lexicon import Lexicon
from ...reading.productions import productions_in
from ...reading.registry import Artefact
from ...reading.tables import is_lr_table, is_trace, kind_of_header, shrinks

#: Records go on over so many passages that have no field, such as the title of a step.
_LONGEST_PAUSE = 2
_FEWEST_STEPS = 3
_MARKERS = "|•►▶▸↑⊳."
_MAY_HAVE_A_FIELD = re.compile(r"[:=\]&]")
_FIELD = Form(
    "the label of a field",
    r"(?<![^\s.,;|(])([^\W\d]{2,20}(?: [a-z]{2,12})?)\s*[:=](?![=>])\s*",
    yes=["Stack: $ S", "Start. Input: y", "スタック: [0]", "Remaining input = a"],
    no=["S ::= a", "a := b"],
)
_LABEL_ALONE = Form(
    "the label of a field, alone",
    r"^(?:\[(\w{2,20})\]:?|([^\W\d]{2,20}):)$",
    yes=["[stack]:", "Input:"],
    no=["Input: a"],
)
_RULER = Form("the title of a step between dashes", r"^[-=*]{3}.*[-=*]{3}$", yes=["---step: 2---"], no=["- stack: a"])
_TUPLE = Form(
    "a configuration at the end of a line",
    r"(?:^|(?<=\s))[<(]((?:[^,<>\n]{0,200},){1,2}[^,<>\n]{0,200})[>)]\.?$",
    yes=["Match: <L b, a b>", "(ab$, S$, ε)"],
    no=["goto(I0, a)", "(a)"],
)
_MOVE = Form(
    "a match or a shift in a line of its own",
    r"^\W*\d*\W*(?:<<match shift>>(?<=\w\w)\W*\S{0,12}|\S{1,12}\s*<<match shift>>(?<=\w\w)|<<accept>>(?<=\w\w))\W*$",
    yes=["match id", "匹配:m", "3. shift +", "accept"],
    no=["s", "we match the rest later"],
)


@dataclass(eq=False)
class Steps(Artefact):
    """A trace in any layout, as a table."""

    grid: Grid
    #: Whether each row is just one action.
    only_actions: bool = False


def _is_trace(grid: Grid) -> bool:
    header = [cell.text for cell in grid.header]
    named = {meaning for meaning in ("stack", "action", "goto") if any(is_word(text, meaning) for text in header)}
    lacks_only_the_input = named == {"stack", "action"} and len(header) < 5 and all(header) and not is_lr_table(grid)
    is_headless = not any(map(kind_of_header, header)) and any(map(shrinks, grid.transposed.rows))
    return (is_trace(grid) and not is_lr_table(grid)) or lacks_only_the_input or (is_headless and not is_lr_table(grid))


def _fields(lexicon: Lexicon, run: Run) -> list[tuple[Run, Run]]:
    """Each label with its value. What stands before the first has a blank label."""
    labels = (
        [m for m in _FIELD.all(run.text) if lexicon.split(m[1]) is None] if ":" in run.text or "=" in run.text else []
    )
    if not labels:
        return []
    found = [(run.cut(0, 0), run.cut(0, labels[0].start()))] if labels[0].start() else []
    for label, stop in zip(labels, [*(m.start() for m in labels[1:]), len(run.text)], strict=False):
        value = run.cut(label.end(), stop)
        mark = value.text[-1:]
        is_punctuated = mark and mark in ".,;|" and (stop < len(run.text) or mark not in lexicon.symbols)
        found.append((run.cut(*label.span(1)), value.cut(0, -1) if is_punctuated else value))
    return found


def _with_values(lines: Sequence[Run]) -> Iterator[Run]:
    """A label in a line of its own, as programs print it, has its value in the next."""
    label = None
    for line in lines:
        if line.text.endswith((":", "]")) and (alone := _LABEL_ALONE.at(line.text)):
            label = line.cut(*alone.span(alone.lastindex or 0))
        elif not _RULER.at(line.text):
            yield joined([label, line], ": ") if label else line
            label = None


def _of_records(passages: list[Passage], fields: list[tuple[Run, Run]]) -> Steps | None:
    """A label that comes again starts the next row."""
    counts = Counter(label.text.lower() for label, _ in fields)
    header = {label.text.lower(): label for label, _ in reversed(fields) if counts[label.text.lower()] > 1}
    records: list[dict[str, Run]] = [{}]
    for name, value in ((label.text.lower(), value) for label, value in fields if label.text.lower() in header):
        records += [{}] * (name in records[-1])
        records[-1][name] = value
    if len(header) < 2 or len(records) < 2:
        return None
    names = list(dict.fromkeys(name for record in records for name in record))
    titles = [header[name] if name else said("action", header[name].source) for name in names]
    rows = [[record.get(name) or absent(next(iter(record.values()))) for name in names] for record in records]
    grid = Grid([titles, *rows])
    values = [value for record in records for value in record.values()]
    return Steps(values[0].source, passages, values, grid) if _is_trace(grid) else None


def _records(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    own: list[Passage] = []
    fields: list[tuple[Run, Run]] = []
    pause = 0
    for passage in (*passages, None):
        lines = passage.lines if passage and _MAY_HAVE_A_FIELD.search(passage.chunk.text) else []
        found = [field for run in _with_values(lines) for field in _fields(lexicon, run)]
        pause = 0 if found else pause + 1
        if fields and (pause > _LONGEST_PAUSE or passage is None):
            yield from filter(None, [_of_records(own, fields)])
            own, fields = [], []
        if found and passage:
            own.append(passage)
            fields += found


def _is_action(lexicon: Lexicon, run: Run) -> bool:
    rules = productions_in(lexicon, run.text)
    return (len(rules) == 1 and "|" not in run.text and "•" not in run.text) or _MOVE.at(run.text) is not None


def _actions(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    """Productions alone are a grammar, so a run shows itself by its matches or shifts."""
    groups: list[list[Passage]] = []
    for passage in passages:
        goes_on = passage.kind == "item" and groups and groups[-1][-1].kind == "item"
        groups += [] if goes_on else [[]]
        groups[-1].append(passage)
    for group in groups:
        lines = [run for passage in group for run in passage.lines]
        is_listed = len(lines) >= _FEWEST_STEPS and any(
            find_word(run.text, "match", "shift") and _MOVE.at(run.text) for run in lines[:12]
        )
        if is_listed and all(_is_action(lexicon, run) for run in lines):
            yield Steps(lines[0].source, group, lines, Grid([[run] for run in lines]), only_actions=True)


def _configurations(passage: Passage, lexicon: Lexicon) -> Steps | None:
    """Lines with a marker between the stack and the input, as in `E + | id $   shift`."""
    lines = [line for line in passage.lines if not line.text.isdecimal()]
    if len(lines) < _FEWEST_STEPS:
        return None
    markers = (m for m in _MARKERS if m in lines[0].text and m not in lexicon.symbols)
    marker = next((m for m in markers if all(run.text.count(m) == 1 for run in lines)), None)
    if not marker or any(re.search(ARROW, line.text.partition(marker)[0]) for line in lines):
        return None
    rows = []
    for line in lines:
        at = line.text.index(marker)
        gap = re.compile(r"(?<=\S)(?:\s{2,}|\t)(?=\S)|$").search(line.text, at + 2 if line.text[at + 1 :] else at + 1)
        stop = gap.start() if gap else len(line.text)
        rows.append([line.cut(0, at), line.cut(at + 1, stop), line.cut(stop)])
    header = [said(name, lines[0].source) for name in ("stack", "input", "action")]
    is_a_run = not rows[0][0].text.strip("$# ") and shrinks([row[1] for row in rows])
    return Steps(lines[0].source, [passage], lines, Grid([header, *rows])) if is_a_run else None


def _tuples(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    """Configurations such as <a S b, a b>, one to a line after its action or in a chain with ⊢."""
    rows: list[list[Run]] = []
    own: list[Passage] = []
    for passage in (*passages, None) if "," not in lexicon.symbols else ():
        lines = [line for line in passage.lines if "," in line.text] if passage else []
        found = [row for line in lines for piece in line.split(r"⊢\S*|\|-+") if (row := _tuple(piece))]
        starts_again = (
            found
            and rows
            and (len(found[0]) != len(rows[0]) or (passage and passage.kind != "item" and own[-1].kind == "item"))
        )
        if rows and (not found or starts_again):
            if len(rows) >= _FEWEST_STEPS and any(
                shrinks([row[c] for row in rows if row[c].text not in EMPTY_WORDS] or rows[0])
                for c in range(len(rows[0]) - 1)
            ):
                header = [said(name, rows[0][0].source) for name in (*[""] * (len(rows[0]) - 1), "action")]
                yield Steps(rows[0][0].source, own, [cell for row in rows for cell in row], Grid([header, *rows]))
            rows, own = [], []
        rows, own = rows + found, [*own, passage] if found and passage else own


def _tuple(piece: Run) -> list[Run] | None:
    """Its parts, and last the words before it."""
    found = _TUPLE.find(piece.text)
    if not found:
        return None
    commas = [m.start() for m in re.compile(",").finditer(piece.text, *found.span(1))]
    parts = [piece.cut(start + 1, stop) for start, stop in pairwise([found.start(1) - 1, *commas, found.end(1)])]
    return [*parts, piece.cut(0, found.start() if piece.text[: found.start()].rstrip().endswith(":") else 0)]


def _with_wrapped_rows(grid: Grid) -> Grid:
    """In columns that are only lined up, a long action may run over into a line of its own."""
    rows = [list(grid.header)]
    for row in grid.rows[1:]:
        if (
            len(rows) > 1
            and len(row) > 2
            and row[-1].text
            and not any(cell.text for cell in row[:-1])
            and not is_word(row[-1].text, "accept", "error")
        ):
            rows[-1][-1] = joined([rows[-1][-1], row[-1]])
        else:
            rows.append(list(row))
    return Grid(rows)


def find_traces(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    records = [
        *_records(passages, lexicon),
        *filter(None, (_configurations(own, lexicon) for own in passages)),
        *_tuples(passages, lexicon),
    ]
    taken = {passage for steps in records for passage in steps.passages}
    tables = [
        Steps(grid.place, [passage], grid.cells, _with_wrapped_rows(grid) if passage.lines else grid)
        for passage in passages
        for grid in passage.grids
        if passage not in taken and _is_trace(grid)
    ]
    taken |= {steps.passages[0] for steps in tables}
    lists = _actions([passage for passage in passages if passage not in taken], lexicon)
    order = {passage: k for k, passage in enumerate(passages)}
    yield from sorted([*tables, *records, *lists], key=lambda steps: order[steps.passages[0]])


def find_marked(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    """Steps in words on the way to a table only explain it."""
    found = list(find_traces(passages, lexicon))
    yield from [steps for steps in found if any(steps.grid.place is g.place for g in steps.passages[0].grids)] or found
