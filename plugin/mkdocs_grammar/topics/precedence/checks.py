"""Finding and judging hand-written LEADING and TRAILING sets, and tables of precedence relations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ...analysis.grammar import Grammar, Symbols
from ...display.text import words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import is_word
from ...grammars.lexicon import Lexicon
from ...reading.families import Family, Finder, Judge
from ...reading.members import Habit, habit_of, read_set
from ...reading.registry import Artefact, Job, allow_resolved, audited, check
from ...report.faults import Fault, Kind, Ledger, Statement, Words
from ...report.phrases import IF_MEANT, quoted
from . import algorithms as op
from . import reasons

_NAME = Form(
    "LEADING or TRAILING",
    r"(?i)(?<![a-z])(?:(leading|first[ _]?vt|firstop|firstterm)|trailing|last[ _]?vt|lastop|lastterm)(?![a-z])集?合?",
    yes=["LEADING(E)", "FirstVT集", "LAST_VT"],
    no=["misleading", "FIRST(E)"],
)
_RELATION = r"(?:[•.]\s?)?[<=>](?:\s?[•.]|\u0307)?|[⋖≺≐≖≑⋗≻]"
_RELATIONS = Form(
    "a cell of precedence relations",
    rf"^(?:(?:{_RELATION})[\s,/|]*){{1,3}}$",
    yes=["<", "•>", "⋖/⋗", "<."],
    no=["<E>", "->", ""],
)
_MEANT = {**dict.fromkeys("<⋖≺", op.YIELDS), **dict.fromkeys("=≐≖≑", op.EQUALS), **dict.fromkeys(">⋗≻", op.TAKES)}
_SIGN_ALONE = re.compile(rf"[{''.join(_MEANT)}](?<![\w-].)(?!\w)")
_NO_RELATION = ("?", "x", "X", "/", "\\", "ε", "e", "E", "0", "''")
_FEWEST_RELATIONS, _CELLS_FOR_EACH_RELATION = 2, 3


def relations_in(text: str) -> list[str]:
    text = text.strip("'\"")
    return [_MEANT[c] for c in text if c in _MEANT] if len(text) < 12 and _RELATIONS.at(text) else []


def terminal(lexicon: Lexicon, text: str) -> str | None:
    """Any end marker is the one that frames a sentence of this grammar."""
    name = lexicon.one(text) or lexicon.one(text.strip("[]'\" "))
    return op.frame(lexicon.g).marker if name == lexicon.g.end else name if name in lexicon.g.bit else None


def _kind(name: str) -> str:
    return "leading" if name in ("LEADING", "FIRSTVT") else "trailing"


def _title(name: re.Match[str]) -> str:
    return (("TRAILING", "LEADING"), ("LASTVT", "FIRSTVT"))["vt" in name[0].lower()][bool(name[1])]


_SETS = Finder(_NAME, _title)


@check("leading-trailing", _SETS, "list of LEADING and TRAILING sets")
def judge_sets(job: Job, found: Family) -> Ledger:
    g, habit = job.g, habit_of(said.sides[-1].text for said in found.statements)
    marker, body, _ = op.frame(g)

    def value(name: str, of: Symbols) -> list[str] | None:
        is_added_start = of == (job.lexicon.top.start,) and of[0] not in g.rules
        return [marker] if is_added_start else op.edge_terminals(g, _kind(name)).get(of[0]) if len(of) == 1 else None

    def read(name: str, run: Run) -> tuple[set[str], list[str]]:
        written = read_set(job.lexicon, run, Habit(habit.wrapped or run.text[:1] == "{", habit.spaced))
        return {own.name for own in written.members if not own.is_strange}, written.strangers

    def explain(name: str, of: Symbols, member: str) -> tuple[str, str]:
        why = (
            words(reasons.member(g, _kind(name), of[0], member))
            if of[0] in g.rules
            else f"{of[0]} → {marker} {body} {marker}"
        )
        return member or "ε", why.replace(_kind(name).upper(), name)

    uses_vt = any("VT" in said.kind for said in found.statements)
    return Judge(job, _SETS, value, read, explain).ledger(
        found, ("FIRSTVT", "LASTVT") if uses_vt else ("LEADING", "TRAILING")
    )


@audited(
    "leading-trailing",
    _SETS,
    "list of LEADING and TRAILING sets",
    Cue(
        Form(
            "a word of LEADING or TRAILING",
            r"leading|trailing|first\W{0,3}(?:vt|op|term)|last\W{0,3}(?:vt|op|term)",
            yes=["FIRSTVT"],
            no=["FIRST"],
            any_case=True,
        )
    ),
    is_unmistakable=True,
)
def audit_sets(job: Job, found: Family) -> Ledger | None:
    is_a_definition = all(re.search(r"⇒|=>|→|->|∈|\.\.\.|…|\w \| ", said.sides[-1].text) for said in found.statements)
    return None if is_a_definition else judge_sets(job, found)


@dataclass(eq=False)
class Relations(Artefact):
    header: list[Run]
    rows: list[list[Run]]


def _as_table(lexicon: Lexicon, passage: Passage, grid: Grid) -> Relations | None:
    """The header of a table that is only lined up may lack its corner."""
    filled = [cell.text for row in grid.rows[1:] for cell in row[1:] if cell.text]
    count = sum(bool(relations_in(text)) for text in filled)
    if count < _FEWEST_RELATIONS or _CELLS_FOR_EACH_RELATION * count < len(filled):
        return None
    depth = next(
        (k for k, row in enumerate(grid.rows[:2]) if sum(bool(terminal(lexicon, cell.text)) for cell in row) > 1), 0
    )
    header, rows = grid.rows[depth], grid.rows[depth + 1 :]
    lacks_corner = not header[-1].text and terminal(lexicon, header[0].text)
    return Relations(grid.place, [passage], grid.cells, header[:-1] if lacks_corner else header[1:], rows)


def _spaced(passage: Passage) -> list[Grid]:
    """Lines whose cells are parted by single spaces. Only rows without a blank cell can be read so."""
    if sum(len(_SIGN_ALONE.findall(line.text)) > 1 for line in passage.lines) < _FEWEST_RELATIONS:
        return []
    rows = [line.split(r"[\s\[\]]+") for line in passage.lines]
    body = [k for k, row in enumerate(rows) if k and sum(bool(relations_in(cell.text)) for cell in row[1:]) > 1]
    if len(body) < 2 or body[-1] - body[0] >= len(body) or len({len(rows[k]) for k in body}) > 1:
        return []
    header, width = rows[body[0] - 1], len(rows[body[0]])
    return (
        [Grid([[*header[: width - len(header)], *header], *(rows[k] for k in body)])]
        if width - len(header) in (0, 1)
        else []
    )


def find_relations(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Relations]:
    for passage in passages:
        found = [own for grid in passage.grids if (own := _as_table(lexicon, passage, grid))]
        yield from found or (own for grid in _spaced(passage) if (own := _as_table(lexicon, passage, grid)))


def _wrong_cell(g: Grammar, pair: op.Pair, said: list[str]) -> Words:
    right = op.relations(g).get(pair, [])
    label = f"should be {' and '.join(right) or 'blank'}"
    why = [
        f"{own}: {words(reasons.relation(g, pair, own))}"
        for own in (op.YIELDS, op.EQUALS, op.TAKES)
        if (own in right) != (own in said)
    ]
    return Words(f"the relation of {pair[0]} to {pair[1]} {label}", why, label)


def _enter_cell(job: Job, ledger: Ledger, pair: op.Pair, cell: Run) -> None:
    g, said = job.g, relations_in(cell.text)
    right, is_the_corner = op.relations(g).get(pair, []), pair == (op.frame(g).marker,) * 2
    is_blank = (
        not cell.text
        or cell.text in _NO_RELATION
        or is_word(cell.text, "blank", "error", "none")
        or re.fullmatch(r"e\d", cell.text)
    )
    if is_the_corner and (is_blank or said == [op.EQUALS] or is_word(cell.text, "accept") or cell.text in ("A", "a")):
        return
    if not (said or is_blank):
        ledger.unread(cell.source, f"cannot read {quoted(cell.text)} as a relation", "a cell reads <, = or >")
    elif set(said) == set(right):
        ledger.agreed += [Statement(pair, cell.source)] * bool(right)
    elif cell.text or not job.partial:
        kind = Kind.WRONG if not set(said) < set(right) else Kind.RESOLVES if said else Kind.LACKS
        ledger.faults.append(Fault(kind, cell.source, partial(_wrong_cell, g, pair, said), pair))


@check("precedence-table", find_relations, "table of precedence relations", "resolved")
def judge_relations(job: Job, found: Relations) -> Ledger:
    g, ledger = job.g, Ledger(job.name)
    op.relations(g)  # refuses a grammar that is no operator grammar, even if no cell can be read
    columns, rows = (
        [terminal(job.lexicon, cell.text) for cell in own] for own in (found.header, [row[0] for row in found.rows])
    )
    for label, name in zip([*found.header, *(row[0] for row in found.rows)], [*columns, *rows], strict=True):
        ledger.symbols |= {name} if name else set()
        if name is None and label.text:
            ledger.strange_symbols.append(label.text)
            ledger.unread(label.source, f"{quoted(label.text)} is no terminal of the grammar")
    for a, (_, *cells) in zip(rows, found.rows, strict=True):
        for b, cell in zip(columns, cells, strict=True):
            if a and b:
                _enter_cell(job, ledger, (a, b), cell)
            elif relations_in(cell.text) and not ledger.of(Kind.UNREAD):
                ledger.unread(cell.source, "this relation stands under or beside no terminal")
    marker = op.frame(g).marker
    if marker not in (*rows, *columns):
        ledger.infer("the end marker is left out")
    for what, given in () if job.partial else (("row", rows), ("column", columns)):
        for lost in (t for t in op.terminals(g) if t not in given and (t != marker or marker in (*rows, *columns))):
            ledger.add(Kind.OMITS, found.place, f"the table lacks the {what} of {lost}", IF_MEANT)
    allow_resolved(job, ledger)
    return ledger


@audited(
    "precedence-table",
    find_relations,
    "table of precedence relations",
    Cue(in_tables=True, in_fences=True),
    is_unmistakable=True,
)
def audit_relations(job: Job, found: Relations) -> Ledger | None:
    if any(job.lexicon.nonterminal(cell.text) for cell in found.header):
        return None  # of simple precedence, which relates nonterminals too
    ledger = judge_relations(job, found)
    ledger.excuse_omissions(len(found.rows))
    return ledger
