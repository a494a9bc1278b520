"""Hand-written traces of the shift-reduce parser, in any numbering of states."""

from __future__ import annotations

import re
from collections.abc import Hashable
from itertools import product
from typing import NamedTuple

from ..analysis.grammar import Symbols, augmented
from ..analysis.limits import Budget
from ..analysis.lr import table as lr
from ..analysis.lr.run import Parser, Stack
from ..analysis.names import TO_DIGITS
from ..notation.actions import Said
from ..notation.grids import Grid
from ..notation.source import Finding
from ..notation.symbols import Vocabulary, vocabulary
from ..notation.traces import Trace, find_traces, read_trace
from ..notation.words import find_word
from .lr_rows import Convention, conventions, means
from .registry import Job, check
from .simulation import Move, Names, Simulation, best_of, read_actions, tokens_of

_GAP = re.compile(r"[\s,|\[\]()_]")


class State(NamedTuple):
    stack: Stack
    position: int
    #: Between a reduction and its goto, which some authors give a row each.
    pending: bool = False


class Layout(NamedTuple):
    states: bool
    symbols: bool
    top_left: bool = False


def _bind(names: Names, state: int, name: str) -> Names | None:
    name = name.replace("-", "")
    if state in names:
        return names if names[state] == name else None
    return None if name in names.values() else names | {state: name}


class ShiftReduce:
    def __init__(
        self, job: Job, tokens: Symbols, convention: Convention, layouts: dict[int, Layout], halts: bool
    ) -> None:
        self.table = lr.table(job.g, job.method, as_written=convention.as_written)
        self.parser = Parser(self.table, tokens)
        self.offset, self.layouts = convention.offset, layouts
        self.spellings: dict[str, list[str]] = {}
        for typed, name in vocabulary(augmented(job.g)).names.items():
            self.spellings.setdefault(name, []).append(typed.translate(TO_DIGITS))
        self.symbols = set(self.table.g.terminals)
        #: Whether a goto may have a row of its own.
        self.halts = halts

    def starts(self) -> list[State]:
        return [State(Stack(), 0)]

    def position(self, state: State) -> int:
        return state.position

    def key(self, state: State) -> Hashable:
        return state.stack.states(), state[1:]

    def moves(self, state: State) -> list[Move[State]]:
        stack, position, pending = state
        ahead = self.parser.ahead(position)
        if pending:
            return [Move("goto", State(stack, position), "the goto", None, True)]
        found: list[Move[State]] = []
        for action in self.parser.choices(stack, position):
            if action.kind == "accept":
                found.append(Move("accept", None, "accept", action))
                continue
            after = State(*self.parser.step(stack, position, action), action.kind == "reduce" and self.halts)
            how = f"shift {ahead}" if action.kind == "shift" else f"reduce by {self.table.production(action.target)}"
            found.append(Move(action.kind, after, how, action))
        return found or [Move("error", None, f"error, since the state has no action for {ahead}")]

    def _parts(self, state: State, layout: Layout) -> list[str | int]:
        stack = state.stack
        parts: list[str | int] = [0] * layout.states
        for symbol, number in zip(stack.symbols(), stack.states()[1:], strict=True):
            parts += [symbol] * layout.symbols + [number] * layout.states
        parts = parts[:-1] if state.pending and layout.states else parts
        return parts[::-1] if layout.top_left else parts

    def read_stack(self, state: State, column: int, text: str, names: Names) -> Names | None:
        """Guided by what should be there, since `0234` and `0a1` cannot be split on their own."""
        layout, text = self.layouts[column], text.translate(TO_DIGITS)
        parts: list[str | int | None] = [*self._parts(state, layout)]
        bottom: list[str | int | None] = [None, *parts[-1:], None] if layout.top_left else [None, *parts[:1], None]
        parts = [*parts[:-1], *bottom] if layout.top_left else [*bottom, *parts[1:]]
        ways = [(0, names)]
        for part in parts:
            ways = [way for at, known in ways for way in self._read_part(text, self._after_gap(text, at), part, known)]
            ways = list({(at, tuple(known.items())): (at, known) for at, known in ways}.values())[:16]
        return next((known for at, known in ways if self._after_gap(text, at) == len(text)), None)

    def _after_gap(self, text: str, at: int) -> int:
        """Brackets and commas only separate, unless they are terminals."""
        while at < len(text) and _GAP.match(text[at]) and text[at] not in self.symbols:
            at += 1
        return at

    def _read_part(self, text: str, at: int, part: str | int | None, names: Names) -> list[tuple[int, Names]]:
        if part is None:  # the optional end marker, or ε, at the bottom
            marks = [*self.spellings[self.table.g.end], "ε", *["-"] * ("-" not in self.symbols)]
            return [(at, names), *((at + len(mark), names) for mark in marks if text.startswith(mark, at))]
        if isinstance(part, str):
            return [(at + len(typed), names) for typed in self.spellings[part] if text.startswith(typed, at)]
        found = re.compile(r"(?:[IqSs]_?)?(\()?(\d+(?:-\d+)*)").match(text, at)
        if not found:
            return []
        ways = [
            (found.start(2) + size, _bind(names, part, found[2][:size]))
            for size in range(min(len(found[2]), 12), 0, -1)
        ]
        return [
            (stop + (bool(found[1]) and text[stop : stop + 1] == ")"), known)
            for stop, known in ways
            if known is not None
        ]

    def show_stack(self, state: State, column: int, names: Names) -> str:
        parts = self._parts(state._replace(pending=False), self.layouts[column])
        return (
            " ".join(part if isinstance(part, str) else names.get(part, "(a new state)") for part in parts) or "empty"
        )

    def agrees(self, move: Move[State], said: Said, names: Names) -> Names | None:
        top = move.after.stack if move.after else None
        if said.kind == "goto":
            return _bind(names, top.state, said.number or "") if top else None
        if not isinstance(move.detail, lr.Action):
            return names if said.kind == move.kind else None
        if not means(self.table, self.offset, said, move.detail):
            return None
        if said.kind != "shift" or not top:
            return names
        if said.symbol and top.tree and said.symbol != top.tree.symbol:
            return None
        return _bind(names, top.state, said.number) if said.number else names


def _layouts(v: Vocabulary, trace: Trace, column: int) -> list[Layout]:
    """The ways to read a stack column, the likeliest first."""
    texts = [row[column] for row in trace.texts if row[column]]
    numeric = 2 * sum(bool(re.fullmatch(r"(?:[\s,\[\]()$#|-]|[IqSs]?_?[\d₀-₉])+", text)) for text in texts) > len(texts)
    symbolic = 2 * sum(
        v.attempt(text) is not None or v.attempt(text.strip("[]").replace(",", " ")) is not None for text in texts
    ) > len(texts)
    kinds = [(True, False)] * numeric + [(False, True)] * symbolic
    kinds += [(True, True)] if any(re.search(r"[\d₀-₉]", text) for text in texts) or not kinds else []
    return [Layout(*kind, top_left) for top_left in (False, True) for kind in kinds]


@check(
    "M-trace", find_traces, "trace with a stack and an input", "rejected merged prefer=shift|reduce", takes_input=True
)
def judge(job: Job, grid: Grid) -> list[Finding]:
    trace = read_trace(job.g, grid)
    tokens = tokens_of(job, trace)
    trace = trace._replace(stacks=trace.stacks[:2])
    budget = Budget(job.g.limits, "checking the trace")
    choices = [_layouts(vocabulary(job.g), trace, column) for column in trace.stacks]
    gotos = (find_word(row[c], "goto") for row in trace.texts for c in trace.actions)
    halts = not trace.actions or any(word and word.start() == 0 for word in gotos)
    said = read_actions(job, trace, bottom_up=True)
    machines = (
        ShiftReduce(job, tokens, convention, dict(zip(trace.stacks, layouts, strict=True)), halts)
        for layouts in product(*choices)
        if len({layout.top_left for layout in layouts}) == 1
        for convention in conventions(job.g)
    )
    return best_of(Simulation(job, trace, tokens, machine, said, budget) for machine in machines)
