"""Finding and judging hand-written precedence functions. Any values are right that keep the relations."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run
from ...grammars.lexicon import Lexicon
from ...reading.registry import Artefact, Job, audited, check
from ...report.faults import Kind, Ledger
from ...report.phrases import IF_MEANT, quoted
from . import algorithms as op
from .checks import terminal
from .views import cycle_of

_FUNCTION = Form(
    "the name of a precedence function",
    r"(?i)^(?:[^\x00-\u2fff]*|.*\W)?([fg])(?:\s*\(\w\)|[^\x00-\u2fff]*|\s*\(.*)$",
    yes=["f", "g(a)", "函数f"],
    no=["if", "flag"],
)
_EQUATION = Form(
    "a value of a precedence function",
    r"(?<!\w)([fg])\s*\(\s*(\S+?)\s*\)\s*=\s*(\d+)\b",
    yes=["f(+) = 2", "g())=1"],
    no=["f(a) = g(b)"],
)
_WHAT = "table of precedence functions"
_LARGEST_SEARCHED = 200


@dataclass(eq=False)
class Values(Artefact):
    #: f or g, the terminal, and the value.
    entries: list[tuple[str, Run, Run]]


def _in_grid(grid: Grid) -> list[tuple[str, Run, Run]]:
    named = [(name[1].lower(), row) for row in grid.rows[1:] if (name := _FUNCTION.at(row[0].text))]
    if sorted(name for name, _ in named) != ["f", "g"] or not any(cell.text.isdecimal() for cell in named[0][1]):
        return []
    return [
        (name, label, cell)
        for name, row in named
        for label, cell in zip(grid.header[1:], row[1:], strict=True)
        if label.text or cell.text
    ]


def find_values(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Values]:
    listed = Values(passages[0].place, [], [], []) if passages else None
    for passage in passages:
        for grid in passage.grids:
            if entries := _in_grid(grid) or _in_grid(grid.transposed):
                yield Values(grid.place, [passage], grid.cells, entries)
        own = [
            (found[1], run.cut(*found.span(2)), run.cut(*found.span(3)))
            for run in passage.lines
            for found in _EQUATION.all(run.text)
        ]
        if listed and own:
            listed.place = listed.place if listed.entries else own[0][1].source
            listed.passages.append(passage)
            listed.runs += [run for entry in own for run in entry[1:]]
            listed.entries += own
    if listed and {name for name, _, _ in listed.entries} == {"f", "g"}:
        yield listed


def _broken(job: Job, said: dict[op.Value, int]) -> list[tuple[op.Value, op.Value, str]]:
    """Each demand that is not met, with its words."""
    found = []
    for (a, b), own in op.relations(job.g).items():
        if (f := said.get(("f", a))) is not None and (g := said.get(("g", b))) is not None:
            held = op.YIELDS if f < g else op.TAKES if f > g else op.EQUALS
            is_met = held in own or not own
            sign = {op.YIELDS: "<", op.TAKES: ">", op.EQUALS: "="}[own[0]] if own else ""
            found += (
                []
                if is_met
                else [(("f", a), ("g", b), f"{a} {own[0]} {b} needs f({a}) {sign} g({b}), but they are {f} and {g}")]
            )
    return found


@check("precedence-functions", find_values, _WHAT, "resolved")
def judge(job: Job, found: Values) -> Ledger:
    g, ledger, said, cells = job.g, Ledger(job.name), dict[op.Value, int](), dict[op.Value, Run]()
    for name, label, cell in found.entries:
        if (t := terminal(job.lexicon, label.text)) is None:
            ledger.strange_symbols += label.text.split()
            ledger.unread(label.source, f"{quoted(label.text)} is no terminal of the grammar")
        elif re.fullmatch(r"-?[0-9]{1,9}", cell.text):
            said[name, t], cells[name, t] = int(cell.text), cell
            ledger.symbols.add(t)
        elif cell.text:
            ledger.unread(cell.source, f"cannot read {quoted(cell.text)} as a number")
    if (clashes := op.conflicts(g)) and not (job.is_audit or "resolved" in job.options):
        ledger.add(
            Kind.WRONG,
            found.place,
            f"there are no precedence functions, since {' and '.join(clashes[0])} have two relations",
            "declare their precedence, or add the flag resolved",
        )
    ledger.flags |= {"resolved"} if clashes else set()
    broken = _broken(job, said)
    none_exist = (
        [f"no functions exist, since the relations ask for {words(cycle_of(g))}"]
        if not clashes and op.functions(g).cycle
        else []
    )
    while broken:  # the value that breaks most is the likeliest slip
        value = Counter(own for pair in broken for own in pair[:2]).most_common(1)[0][0]
        fitting = (
            n
            for n in range(max(said.values()) + 2)
            if all(value not in own[:2] for own in _broken(job, said | {value: n}))
        )
        advice = (
            next((f"could be {n}" for n in islice(fitting, 1)), "") if max(said.values()) < _LARGEST_SEARCHED else ""
        )
        why = [own[2] for own in broken if value in own[:2]][:3]
        ledger.add(
            Kind.WRONG,
            cells.pop(value).place,
            f"{value[0]}({value[1]}) cannot be {said[value]}",
            *why,
            *none_exist,
            label=advice,
        )
        broken = [own for own in broken if value not in own[:2]]
    for value, cell in cells.items():
        ledger.agree(value, cell.place)
    marker = op.frame(g).marker
    for name, t in () if job.partial else ((name, t) for name in "fg" for t in op.terminals(g)):
        if (name, t) not in said and (t != marker or marker in ledger.symbols):
            ledger.add(Kind.OMITS, found.place, f"there is no value for {name}({t})", IF_MEANT)
    return ledger


@audited(
    "precedence-functions",
    find_values,
    _WHAT,
    Cue(Form("f of a terminal", r"f(?<!\wf)\s*\(\W", yes=["f(+)"], no=["f(x)"]), in_tables=True),
    is_unmistakable=True,
)
def audit(job: Job, found: Values) -> Ledger | None:
    if 2 * sum(bool(terminal(job.lexicon, label.text)) for _, label, _ in found.entries) <= len(found.entries):
        return None
    ledger = judge(job, found)
    ledger.excuse_omissions(len(found.entries))
    return ledger
