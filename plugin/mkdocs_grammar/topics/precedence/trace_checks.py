"""Finding and judging hand-written traces of an operator-precedence parser."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ...analysis.grammar import Symbols, spell
from ...display.text import words
from ...document.caches import page_cache
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import find_word, meaning_in
from ...grammars.lexicon import Lexicon
from ...reading.productions import productions_in, written
from ...reading.registry import Artefact, Job, audited, check
from ...reading.tables import shrinks
from ...report.faults import Kind, Ledger, best_of
from ...report.phrases import IF_MEANT, quoted
from . import algorithms as op
from . import reasons
from .checks import relations_in, terminal

_CALLED = Form(
    "operator precedence",
    r"(?i)operator.precedence|算符优先|precedencia de operador|précédence",
    yes=["Operator-precedence"],
    no=["operator"],
)
_ANY_NONTERMINAL = re.compile(r"[A-Z][\d₀-₉]*'?")
_COMPARISON = Form(
    "two terminals with their relation",
    r"(?:^|[\s(])[^\s<=>-]{0,7}[^\s<=>] ?(?<![-=])([<>⋖≐⋗]) ?[^\s<=>]{1,8}(?:$|[),]\s|\)$)|(?:^|[\s(])- ([<>]) ",
    yes=["shift ($ < id)", "+⋗$", "shift (- < n)"],
    no=["reduce E -> n", "E->n", "<E>"],
)
_BETWEEN_SYMBOLS = " ,[]<=>⋖≐⋗•."
_ROWS_FOR_EACH_RELATION = 3
_WHAT = "operator-precedence trace"


class Row(NamedTuple):
    stack: Run
    #: Its text may be spread over two cells, of which the first has the lookahead.
    input: list[Run]
    others: list[Run]


@dataclass(eq=False)
class Steps(Artefact):
    rows: list[Row]
    has_relations: bool


def _symbols(lexicon: Lexicon, text: str) -> Symbols | None:
    """Without the markers, and with "" for any nonterminal. Relations may stand between the symbols."""
    found: list[str] = []
    at = 0
    while at < len(text):
        known = next(iter(lexicon.of_input.starting_at(text, at)), None)
        name = _ANY_NONTERMINAL.match(text, at)
        is_nonterminal = known is not None and known.symbol in lexicon.top.rules
        if name and (known is None or (is_nonterminal and name.end() > known.stop)):  # such as N, or E₁
            found.append("")
            at = name.end()
        elif known:
            if known.symbol:
                found.append("" if is_nonterminal else known.symbol)
            at = known.stop
        elif text[at] in _BETWEEN_SYMBOLS:
            at += 1
        else:
            return None
    return tuple(s for s in found if s not in (lexicon.g.end, op.frame(lexicon.g).marker))


def _relations_of(cell: Run) -> list[str]:
    """A relation may stand alone, or between the two terminals as the reason for an action."""
    reason = _COMPARISON.find(cell.text)
    return relations_in(cell.text) or relations_in(reason[1] or reason[2] if reason else "")


@page_cache(64)
def _input_column(grid: Grid) -> int | None:
    """The first whose cells get shorter, or else the last that is headed as the input."""
    columns = list(enumerate(grid.transposed.rows))
    shrinking = (k for k, (_, *cells) in columns if len(cells) > 2 and shrinks(cells))
    headed = (k for k, (header, *_) in reversed(columns) if find_word(header.text, "input"))
    return next(chain(shrinking, headed), None)


def _holds_lookaheads(lexicon: Lexicon, cells: Sequence[Run]) -> bool:
    """A column of <, = and > may read as terminals too."""
    names = [(terminal(lexicon.of_input, cell.text), cell.text) for cell in cells if cell.text]
    are_terminals = all(name for name, _ in names)
    return are_terminals and any(name in lexicon.g.terminals and not relations_in(text) for name, text in names)


def _as_trace(lexicon: Lexicon, passage: Passage, grid: Grid) -> Steps | None:
    columns = [column[1:] for column in grid.transposed.rows]
    if (at := _input_column(grid)) is None:
        return None
    is_lookahead = at > 1 and _holds_lookaheads(lexicon, columns[at - 1])
    inputs = range(at - is_lookahead, at + 1)
    readable = [
        sum(bool(_symbols(lexicon, cell.text)) for cell in column)
        * (k not in inputs and not all(cell.text.isdecimal() for cell in column))
        for k, column in enumerate(columns)
    ]
    stack = max(
        range(len(columns)), key=lambda k: (bool(readable[k] and find_word(grid.header[k].text, "stack")), readable[k])
    )
    if not readable[stack]:
        return None
    rows = [
        Row(
            row[stack], [row[k] for k in inputs], [cell for k, cell in enumerate(row) if k != stack and k not in inputs]
        )
        for row in grid.rows[1:]
    ]
    related = sum(any(_relations_of(cell) for cell in row.others) for row in rows)
    has_relations = _ROWS_FOR_EACH_RELATION * related >= len(rows)
    return Steps(grid.place, [passage], grid.cells, rows, has_relations)


def find_traces(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    return filter(None, (_as_trace(lexicon, passage, grid) for passage in passages for grid in passage.grids))


class _Replay:
    """The parser runs beside the rows. A row may repeat the last, as after a reduction by a unit rule."""

    def __init__(self, job: Job, tokens: Symbols, is_late: bool, shows_nonterminals: bool) -> None:
        """If `is_late`, a row's action says how the row was reached."""
        self.job, self.g, self.tokens = job, job.g, tokens
        self.is_late, self.shows_nonterminals = is_late, shows_nonterminals
        self.ledger = Ledger(job.name, symbols=set(tokens))

    def _looks(self, stack: Symbols, position: int) -> tuple[Symbols, Symbols]:
        return tuple(s for s in op.skeleton(self.g, stack) if s or self.shows_nonterminals), self.tokens[position:]

    def _why(self, move: op.Move) -> str:
        pair = op.compared(self.g, self.tokens, *move[:2])
        if move.kind == "reduce":
            doing = f"reduce {spell(move.stack[-move.size :])}"
        else:
            doing = "stop with an error" if move.kind == "error" else move.kind
        cause = (
            f"{pair[0]} {move.relation} {pair[1]}: {words(reasons.relation(self.g, pair, move.relation))}"
            if move.relation
            else f"it compares {pair[0]} with {pair[1]}"
        )
        return f"the parser must {doing} ({cause})"

    def _fault_in(self, cell: Run, move: op.Move, with_relation: bool) -> str:
        """What is wrong with a relation or an action."""
        right = move.relation or op.EQUALS * (move.kind == "accept")
        if with_relation and _relations_of(cell) not in ([], [right]):
            return f"the relation should be {right or 'blank'}"
        kind = meaning_in(cell.text, "accept", "error", "reduce", "shift") if len(cell.text) > 1 else None
        kind = "shift" if kind is None and find_word(cell.text, "push") and not find_word(cell.text, "pop") else kind
        names_the_reduction = move.size and find_word(cell.text, "reduce")
        if kind and kind != move.kind and not names_the_reduction:
            return f"the action should be {move.kind}"
        for rule in productions_in(self.job.lexicon, cell.text)[:1]:
            if not rule.stranger and not any(
                op.skeleton(self.g, rule.rhs) == op.skeleton(self.g, p.rhs) for p in move.productions
            ):
                return f"{written(rule.rule)} does not fit here"
        return ""

    def _enter(self, k: int, row: Row, move: op.Move | None) -> None:
        faults = [
            (cell, fault) for cell in row.others if move and (fault := self._fault_in(cell, move, not self.is_late))
        ]
        for cell, fault in faults[:1]:
            self.ledger.add(Kind.WRONG, cell.source, fault, self._why(move) if move else "")
        if not faults:
            self.ledger.agree(("row", k), row.stack.source)

    def _wrong_row(self, row: Row, move: op.Move | None) -> None:
        marker = op.frame(self.g).marker
        if move and move.kind not in ("shift", "reduce"):
            self.ledger.add(Kind.WRONG, row.stack.source, "the parse has ended before this row", self._why(move))
            return
        stack, position = move.after(self.tokens) if move else ((), 0)
        should = f"the stack {spell((marker, *stack))} and the input {spell((*self.tokens[position:], marker))}"
        self.ledger.add(
            Kind.WRONG,
            row.stack.source,
            f"this row should have {should}",
            self._why(move) if move else "the parser starts so",
        )

    def run(self, rows: Sequence[Row], shown: Sequence[tuple[Symbols, Symbols]]) -> Ledger:
        at: tuple[Symbols, int] = (), 0
        taken: list[op.Move | None] = []  # the move that leads to each row
        for row, looks in zip(rows, shown, strict=True):
            options = op.moves(self.g, self.tokens, *at)
            move = next(
                (
                    own
                    for own in options
                    if own.kind in ("shift", "reduce") and self._looks(*own.after(self.tokens)) == looks
                ),
                None,
            )
            if move is None and self._looks(*at) != looks:
                self._wrong_row(row, options[0] if taken else None)
                break
            at, taken = move.after(self.tokens) if move else at, [*taken, move]
        last, is_whole = op.moves(self.g, self.tokens, *at), len(taken) == len(rows)
        ending = next((own for own in last if own.kind in ("accept", "error")), None) if is_whole else None
        for k, (row, move) in enumerate(zip(rows, taken if self.is_late else [*taken[1:], ending], strict=False)):
            self._enter(k, row, move or (ending if k and k == len(rows) - 1 else None))
        if is_whole and ending is None and not self.job.partial:
            self.ledger.add(
                Kind.OMITS, rows[-1].stack.source, "the trace stops before the parse does", self._why(last[0]), IF_MEANT
            )
        elif ending and (ending.kind == "error") != ("rejected" in self.job.options) and not self.job.is_audit:
            fault = (
                "ends in an error; add the flag rejected if that is meant"
                if ending.kind == "error"
                else "is marked rejected, but accepts"
            )
            self.ledger.add(Kind.WRONG, rows[-1].stack.source, f"this parse {fault}", self._why(ending))
        return self.ledger


@check("precedence-trace", find_traces, _WHAT, "rejected", takes_input=True)
def judge(job: Job, found: Steps) -> Ledger:
    unread, shown = Ledger(job.name), []
    for row in found.rows:
        stack, rest = (
            _symbols(job.lexicon, text) for text in (row.stack.text, " ".join(cell.text for cell in row.input))
        )
        if stack is None or rest is None or "" in rest:
            cell = row.stack if stack is None else row.input[-1]
            unread.strange_symbols += [
                word for word in job.lexicon.strangers(cell.text) if not _ANY_NONTERMINAL.fullmatch(word)
            ]
            unread.unread(cell.source, f"cannot read {quoted(cell.text)} as {'a stack' if stack is None else 'input'}")
        shown.append((stack or (), rest or ()))
    if unread.faults:
        return unread
    tokens = (
        tuple(filter(None, shown[0][0])) + shown[0][1] if job.tokens is None else op.without_markers(job.g, job.tokens)
    )
    has_nonterminals = any("" in stack for stack, _ in shown)
    return best_of(_Replay(job, tokens, is_late, has_nonterminals).run(found.rows, shown) for is_late in (False, True))


def _find_unmarked(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Steps]:
    """A trace that neither shows relations nor is called by this method is taken for that of an LR parser."""
    for passage in passages:
        for grid in (grid for grid in passage.grids if _input_column(grid) is not None):
            is_called = _CALLED.find(f"{passage.heading} {passage.lead(grid.place.number)}")
            found = _as_trace(lexicon, passage, grid) if is_called or any(map(_relations_of, grid.cells)) else None
            if found and (is_called or found.has_relations):
                yield found


@audited("precedence-trace", _find_unmarked, _WHAT, Cue(in_tables=True), is_unmistakable=True)
def audit(job: Job, found: Steps) -> Ledger | None:
    if op.not_an_operator_rule(job.g):
        return None
    ledger = judge(job, found)
    ledger.excuse_omissions(len(found.rows))
    return ledger
