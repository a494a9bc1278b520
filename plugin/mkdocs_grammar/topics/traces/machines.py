"""The predictive and the shift-reduce parser, as something to run beside a trace."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

from ...analysis import ll
from ...analysis.grammar import Production, Symbols, spell
from ...analysis.lr import table as lr
from ...analysis.lr.run import Parser, Stack
from ...analysis.names import TO_DIGITS
from ...document.words import is_word
from ...reading.registry import Job
from ..lr.actions import Convention, Said, means
from .columns import symbols_in

S = TypeVar("S")
#: The author's name for each LR state that has been seen so far.
Names = dict[int, str]
_MOST_WAYS_TO_READ_A_STACK = 16
_LONGEST_STATE_NAME = 12
_LAST_STATE = -1


class Move(NamedTuple, Generic[S]):
    #: reduce (or expand), shift, match, goto, start, accept or error.
    kind: str
    #: None if the parser stops.
    after: S | None
    description: str
    detail: object = None
    #: Whether an author may leave it without a row of its own.
    silent: bool = False


class Machine(Protocol[S]):
    """`read_stack` and `agrees` give None for no, and otherwise `names` with any new ones."""

    def starts(self) -> list[S]: ...
    def position(self, state: S) -> int: ...
    def key(self, state: S) -> Hashable: ...
    def moves(self, state: S) -> list[Move[S]]: ...
    def read_stack(self, state: S, column: int, text: str, names: Names) -> Names | None: ...
    def show_stack(self, state: S, column: int, names: Names) -> str: ...
    def agrees(self, move: Move[S], said: Said, names: Names) -> Names | None: ...
    def departures(self) -> Iterator[str]: ...


class TopDown(NamedTuple):
    #: Top last.
    stack: Symbols
    position: int
    #: A pushdown automaton has rows before the start symbol is pushed (1 and 2), and one after the marker is popped.
    stage: int = 0


_NOTHING_PUSHED, _MARKER_PUSHED, _MARKER_POPPED = 1, 2, 3


class Predictive:
    def __init__(self, job: Job, tokens: Symbols, top_left: bool, folded: bool, offset: int, recovers: bool) -> None:
        self.g, self.lexicon, self.tokens, self.top_left = job.g, job.lexicon.of_input, tokens, top_left
        #: Whether matches go without rows of their own.
        self.folded, self.offset, self.recovers = folded, offset, recovers

    def departures(self) -> Iterator[str]:
        yield f"the top of the stack is on the {'left' if self.top_left else 'right'}"

    def starts(self) -> list[TopDown]:
        g = self.g
        expanded = [TopDown(ll.pushed(g, g.rules[g.start][0]), 0)] * g.is_augmented
        return [TopDown((g.start,), 0), TopDown((), 0, _MARKER_PUSHED), TopDown((), 0, _NOTHING_PUSHED), *expanded]

    def position(self, state: TopDown) -> int:
        return state.position

    def key(self, state: TopDown) -> Hashable:
        return state

    def moves(self, state: TopDown) -> list[Move[TopDown]]:
        g, (stack, position, stage) = self.g, state
        if stage == _NOTHING_PUSHED:
            return [Move("start", TopDown((), 0, _MARKER_PUSHED), "pushing the end marker")]
        if stage == _MARKER_PUSHED:
            return [Move("start", TopDown((g.start,), 0), f"pushing {g.start}")]
        ahead = self.tokens[position] if position < len(self.tokens) else g.end
        top = stack[-1] if stack else g.end
        if top == ahead and not stack:
            last = [Move("match", TopDown((), position, _MARKER_POPPED), "match the end marker", g.end)]
            return [Move("accept", None, "accept"), *last * (not stage)]
        if top == ahead:
            return [Move("match", TopDown(stack[:-1], position + 1), f"match {top}", top, self.folded)]
        if choices := ll.table(g).get(top, {}).get(ahead):
            return [Move("reduce", TopDown(stack[:-1] + ll.pushed(g, p), position), str(p), p) for p in choices]
        reason = f"M[{top}, {ahead}] is blank" if top in g.rules else f"{top} does not match {ahead}"
        found: list[Move[TopDown]] = [Move("error", None, f"error, since {reason}")]
        if self.recovers:
            found += [Move("error", TopDown(stack[:-1], position), f"error: pop {top}")] * bool(stack)
            found += [Move("error", TopDown(stack, position + 1), f"error: skip {ahead}")] * (ahead != g.end)
        return found

    def read_stack(self, state: TopDown, column: int, text: str, names: Names) -> Names | None:
        found = () if is_word(text, "none") and text not in self.lexicon.symbols else symbols_in(self.lexicon, text)
        if found is None or (found and state.stage in (_NOTHING_PUSHED, _MARKER_POPPED)):
            return None
        found = found[::-1] if self.top_left else found
        while found[:1] == (self.g.end,):
            found = found[1:]
        return names if found == state.stack else None

    def show_stack(self, state: TopDown, column: int, names: Names) -> str:
        stack = (self.g.end, *state.stack) if state.stage not in (_NOTHING_PUSHED, _MARKER_POPPED) else ()
        return spell(stack[::-1] if self.top_left else stack)

    def agrees(self, move: Move[TopDown], said: Said, names: Names) -> Names | None:
        p = move.detail if isinstance(move.detail, Production) else None
        side = said.rule[1] if said.rule else ()
        if said.kind == "reduce" and p:
            same = said.rule in (None, p[:2]) and (
                said.number is None or int(said.number[:9]) == p.number + self.offset
            )
        elif said.kind == "side":
            same = side in (p.rhs, p.rhs[::-1]) if p else move.kind != "match" or side in ((), (move.detail,))
        elif said.kind == "pop":
            same = move.kind not in ("reduce", "match") or side == (p.lhs if p else move.detail,)
        elif said.kind == "push":
            same = side in (p.rhs, p.rhs[::-1]) if p else move.kind != "match"
        elif said.kind == "match":
            same = move.kind in ("match", "accept") and said.symbol in (None, move.detail or self.g.end)
        else:
            same = said.kind == move.kind or (said.kind == "error" and move.kind == "accept" and self.recovers)
        return names if same else None


class BottomUp(NamedTuple):
    stack: Stack
    position: int
    #: Between a reduction and its goto, which some authors give a row each.
    pending: bool = False
    #: After the end marker is shifted, which some authors do before they accept.
    past_the_end: bool = False


class Layout(NamedTuple):
    """What a column shows of the stack."""

    states: bool
    symbols: bool
    top_left: bool = False
    only_top: bool = False


#: A symbol, a state, or None for the optional marker at the bottom.
_Part = str | int | None
_STATE = re.compile(r"(?:[IqSs]_?)?(\()?(\d+(?:-\d+)*)")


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
        self.parser, self.lexicon = Parser(self.table, tokens), job.lexicon.of_input
        self.convention, self.layouts = convention, layouts
        #: Whether a goto may have a row of its own.
        self.halts = halts

    def departures(self) -> Iterator[str]:
        return self.convention.departures()

    def starts(self) -> list[BottomUp]:
        return [BottomUp(Stack(), 0)]

    def position(self, state: BottomUp) -> int:
        return state.position

    def key(self, state: BottomUp) -> Hashable:
        return state.stack.states(), state[1:]

    def moves(self, state: BottomUp) -> list[Move[BottomUp]]:
        stack, position, pending, past_the_end = state
        ahead = self.parser.ahead(position)
        if past_the_end:
            return [Move("accept", None, "accept")]
        if pending:
            return [Move("goto", BottomUp(stack, position), "the goto", None, True)]
        found: list[Move[BottomUp]] = []
        for action in self.parser.choices(stack, position):
            if action.kind == "accept":
                found.append(Move("accept", None, "accept", action))
                last = Move("shift", BottomUp(stack, position, past_the_end=True), "shift the end marker")
                found += [last] * self.table.g.writes_end
                continue
            after = BottomUp(*self.parser.step(stack, position, action), action.kind == "reduce" and self.halts)
            how = f"shift {ahead}" if action.kind == "shift" else f"reduce by {self.table.production(action.target)}"
            found.append(Move(action.kind, after, how, action))
        return found or [Move("error", None, f"error, since the state has no action for {ahead}")]

    def _parts(self, state: BottomUp, layout: Layout) -> list[_Part]:
        parts: list[_Part] = [0] * layout.states
        for symbol, number in zip(state.stack.symbols(), state.stack.states()[1:], strict=True):
            parts += [symbol] * layout.symbols + [number] * layout.states
        if state.past_the_end:
            parts += [self.lexicon.g.end] * layout.symbols + [_LAST_STATE] * layout.states
        parts = parts[:-1] if state.pending and layout.states else parts
        return parts[-1:] if layout.only_top else parts

    def read_stack(self, state: BottomUp, column: int, text: str, names: Names) -> Names | None:
        """Guided by what should be there, since `0234` and `0a1` cannot be split on their own."""
        layout = self.layouts[column]
        parts = self._parts(state, layout)
        if not parts and is_word(text.strip("()"), "none"):
            return names
        parts = [None, *parts[:1], None, *parts[1:]]
        ways = [(0, names)]
        for part in parts[::-1] if layout.top_left else parts:
            ways = [way for at, known in ways for way in self._read_part(text, self._after_gap(text, at), part, known)]
            if not ways:
                return None
            if len(ways) > 1:
                distinct = {(at, tuple(known.items())): (at, known) for at, known in ways}
                ways = list(distinct.values())[:_MOST_WAYS_TO_READ_A_STACK]
        return next((known for at, known in ways if self._after_gap(text, at) == len(text)), None)

    def _after_gap(self, text: str, at: int) -> int:
        """Brackets and commas only separate, unless they are terminals."""
        while at < len(text) and (text[at].isspace() or text[at] in ",|[]()_") and text[at] not in self.lexicon.symbols:
            at += 1
        return at

    def _read_part(self, text: str, at: int, part: _Part, names: Names) -> list[tuple[int, Names]]:
        if part is None:
            marks = [
                found.stop for found in self.lexicon.starting_at(text, at) if found.symbol in ("", self.lexicon.end)
            ]
            dash = [at + 1] * (text[at : at + 1] == "-" and "-" not in self.lexicon.symbols)
            return [(stop, names) for stop in (at, *marks, *dash)]
        if isinstance(part, str):
            return [(found.stop, names) for found in self.lexicon.starting_at(text, at) if found.symbol == part]
        if not (found := _STATE.match(text if text.isascii() else text.translate(TO_DIGITS), at)):
            return []
        ways = []
        for size in range(min(len(found[2]), _LONGEST_STATE_NAME), 0, -1):
            if (known := _bind(names, part, found[2][:size])) is not None:
                stop = found.start(2) + size
                ways.append((stop + (bool(found[1]) and text[stop : stop + 1] == ")"), known))
        return ways

    def show_stack(self, state: BottomUp, column: int, names: Names) -> str:
        layout = self.layouts[column]
        parts = self._parts(state._replace(pending=False), layout)
        shown = [part if isinstance(part, str) else names.get(part or 0, "(a new state)") for part in parts]
        return " ".join(shown[::-1] if layout.top_left else shown) or "empty"

    def agrees(self, move: Move[BottomUp], said: Said, names: Names) -> Names | None:
        top = move.after.stack if move.after else None
        if said.kind == "goto":
            return _bind(names, top.state, said.number or "") if top else None
        if not isinstance(move.detail, lr.Action):
            return names if said.kind == move.kind else None
        if not means(self.table, self.convention.offset, said, move.detail):
            return None
        if said.kind != "shift" or not top:
            return names
        if said.symbol and top.tree and said.symbol != top.tree.symbol:
            return None
        return _bind(names, top.state, said.number) if said.number else names
