"""Judging a trace by running a parser beside it. Any legal run passes, and the first illegal row is reported."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..analysis import parse
from ..analysis.grammar import Symbols, augmented, spell
from ..analysis.limits import Budget
from ..notation.actions import Said, read_action
from ..notation.source import Finding, ReadError, quoted, unreadable
from ..notation.symbols import vocabulary
from ..notation.traces import Trace
from ..views.parsing import outside
from .registry import Job, mismatch

S = TypeVar("S")
#: The author's name for each state that has been seen so far.
Names = dict[int, str]


class Move(NamedTuple, Generic[S]):
    #: reduce (or expand), shift, match, goto, accept or error.
    kind: str
    after: S | None
    description: str
    detail: object = None
    #: Whether an author may leave it without a row of its own.
    silent: bool = False


class Machine(Protocol[S]):
    def starts(self) -> list[S]: ...
    def position(self, state: S) -> int: ...
    def key(self, state: S) -> Hashable: ...
    def moves(self, state: S) -> list[Move[S]]: ...
    def read_stack(self, state: S, column: int, text: str, names: Names) -> Names | None: ...
    def show_stack(self, state: S, column: int, names: Names) -> str: ...
    def agrees(self, move: Move[S], said: Said, names: Names) -> Names | None: ...


class Outcome(NamedTuple):
    #: How far it got: two for each row, and one more if only the action was wrong.
    progress: int
    finding: Finding | None


def tokens_of(job: Job, trace: Trace) -> Symbols:
    g = job.g
    if job.tokens is not None:
        free = "recover" in job.options or ("rejected" in job.options and parse.ruled_out(g, job.tokens))
        if parse.accepts(g, job.tokens) == ("rejected" in job.options) and not free:
            if "rejected" in job.options:
                raise ReadError(job.place, "the input is marked rejected, but the grammar derives it", code="mismatch")
            raise outside(g, job.tokens, "add the flag rejected if the trace is meant to end in an error")
        return job.tokens
    if trace.input is None:
        raise unreadable(
            trace.place,
            "no column of the trace reads as its input",
            f"give it in the directive: check {job.name}: INPUT",
        )
    tokens = remaining(job, trace, 0)
    if tokens is None or any(t in g.rules for t in tokens):
        raise unreadable(
            trace.rows[0][trace.input],
            f"cannot read the input {quoted(trace.texts[0][trace.input])} as terminals of the grammar",
        )
    return tokens


def remaining(job: Job, trace: Trace, row: int, column: int | None = None) -> Symbols | None:
    text = trace.texts[row][trace.input or 0 if column is None else column]
    v = vocabulary(augmented(job.g))
    tokens = () if text in ("-", "—", "∅") and text not in v.symbols else v.attempt(text)
    return tokens[:-1] if tokens and tokens[-1] == job.g.end else tokens


class Simulation(Generic[S]):
    def __init__(
        self, job: Job, trace: Trace, tokens: Symbols, machine: Machine[S], bottom_up: bool, budget: Budget
    ) -> None:
        self.job, self.trace, self.tokens, self.machine, self.budget = job, trace, tokens, machine, budget
        g = augmented(job.g)
        self.said: list[list[tuple[int, Said]]] = []
        for cells, texts in zip(trace.rows, trace.texts, strict=True):
            self.said.append([])
            for c in trace.actions:
                found = read_action(g, vocabulary(g), texts[c], bottom_up)
                if found is None:
                    raise unreadable(cells[c], f"cannot read the production in {quoted(texts[c])}")
                self.said[-1] += [(c, said) for said in found]
            if trace.goto is not None and texts[trace.goto].isdecimal():
                self.said[-1].append((trace.goto, Said("goto", texts[trace.goto])))
        #: Rows that show the parser's state. Others hold only dots, or a last word such as "accept".
        self.shown = [
            k
            for k, texts in enumerate(trace.texts)
            if any(texts[c].strip("….⋮ ") for c in (*trace.stacks, trace.input or trace.stacks[0]))
            or (k == len(trace.texts) - 1 and not self.said[k] and not any(texts[c] for c in trace.stacks))
        ]

    def fault(self, state: S, k: int, names: Names) -> tuple[int, str] | Names:
        """The first column of row `k` that does not show `state`, with its right value."""
        trace, position = self.trace, self.machine.position(state)
        for c in trace.stacks:
            self.budget.spend(1 + len(trace.texts[k][c]) // 4)
            if self.job.partial and not trace.texts[k][c]:
                continue
            if (named := self.machine.read_stack(state, c, trace.texts[k][c], names)) is None:
                return c, self.machine.show_stack(state, c, names)
            names = named
        for column, part, end in (
            (trace.input, self.tokens[position:], (self.job.g.end,)),
            (trace.matched, self.tokens[:position], ()),
        ):
            if column is None or (not trace.texts[k][column] and (self.job.partial or column != trace.input)):
                continue
            if remaining(self.job, trace, k, column) != part:
                return column, spell(part + end)
        return names

    def onward(self, state: S, gap: bool) -> Iterator[tuple[Move[S], S]]:
        """Each first move with a state that the next row may show."""
        for move in self.machine.moves(state):
            work = [move.after] if move.after is not None else []
            seen: set[Hashable] = set()
            for after in work:
                if len(seen) < 2000 and (key := self.machine.key(after)) not in seen:
                    seen.add(key)
                    self.budget.spend(10)
                    yield move, after
                    work += [m.after for m in self.machine.moves(after) if m.after is not None and (gap or m.silent)]

    def obeys(self, move: Move[S], k: int, names: Names) -> Names | int:
        """The column whose claim in row `k` is not true of `move`, if any."""
        for c, said in self.said[k] if k < len(self.said) else ():
            if (named := self.machine.agrees(move, said, names)) is None:
                return c
            names = named
        return names

    def wrong_action(self, k: int, column: int, moves: Sequence[Move[S]]) -> Finding:
        possible = " or ".join(dict.fromkeys(move.description for move in moves))
        if column == self.trace.goto:
            message = f"the goto after {possible} does not lead to state {self.trace.texts[k][column]}"
            return mismatch(self.trace.rows[k][column], message, "it must be the state on top of the next stack")
        return mismatch(
            self.trace.rows[k][column],
            f"the action here is not {quoted(self.trace.texts[k][column])}, but {possible}",
            "a state that it names must be the one on top of the next stack"
            * any(s.number is not None and s.kind != "reduce" for _, s in self.said[k]),
            label=f"should be {possible}",
        )

    def wrong_row(self, k: int, options: Sequence[tuple[str, tuple[int, str]]]) -> Finding:
        how, (column, right) = max(options, key=lambda option: option[1][0] not in self.trace.stacks)
        what = "stack" if column in self.trace.stacks else "input" if column == self.trace.input else "matched input"
        others = [f"after {other} it would be {value}" for other, (c, value) in options if other != how and c == column]
        cell, text = self.trace.rows[k][column], self.trace.texts[k][column]
        return mismatch(
            cell,
            f"the {what} is {right}, not {quoted(text)}",
            f"the step before is {how}" if how else "the parser starts so",
            *others[:3],
            label=f"should be {right}",
        )

    def only_action_differs(self, state: S, k: int, names: Names) -> bool:
        """An action and a stack may give a new state two names. The later rows tell which is the slip."""
        return isinstance(self.fault(state, k, names), dict) and self.run(None).progress > 2 * k + 2

    def run(self, late: bool | None) -> Outcome:
        """With `late`, an action stands in the row that it leads to. With None, actions are not looked at."""
        if not self.shown:
            raise unreadable(self.trace.place, "the trace has no row to compare")
        machine, first = self.machine, self.shown[0]
        starts = machine.starts()
        starts += [after for start in starts for _, after in self.onward(start, True)] if self.job.partial else []
        tried = [(state, self.fault(state, first, {})) for state in starts]
        live = [(state, names) for state, names in tried if isinstance(names, dict)]
        if not live:
            return Outcome(0, self.wrong_row(first, [("", f) for _, f in tried[:1] if isinstance(f, tuple)]))
        for before, k in zip(self.shown, self.shown[1:], strict=False):
            told = k if late else before
            following: dict[Hashable, tuple[S, Names]] = {}
            fitting: list[tuple[Move[S], int]] = []
            faults: list[tuple[bool, str, tuple[int, str]]] = []
            for state, names in live:
                for move, after in self.onward(state, self.job.partial):
                    obeyed = names if late is None or (late and self.job.partial) else self.obeys(move, told, names)
                    shown = self.fault(after, k, obeyed if isinstance(obeyed, dict) else names)
                    if isinstance(shown, tuple) and late is not None and self.only_action_differs(after, k, names):
                        fitting.append((move, obeyed if isinstance(obeyed, int) else self.said[told][0][0]))
                    elif isinstance(shown, tuple):
                        faults += [(isinstance(obeyed, dict), move.description, shown)] * (
                            after is move.after or move.kind == "reduce"
                        )
                    elif isinstance(obeyed, int):
                        fitting.append((move, obeyed))
                    else:
                        following.setdefault(machine.key(after), (after, shown))
                if late and any(said.kind in ("accept", "error") for _, said in self.said[k]) and k == self.shown[-1]:
                    following.setdefault(machine.key(state), (state, names)) if isinstance(
                        self.fault(state, k, names), dict
                    ) else None
            if not following:
                if fitting:
                    return Outcome(2 * k + 1, self.wrong_action(told, fitting[0][1], [move for move, _ in fitting]))
                if not faults:
                    return Outcome(
                        2 * k,
                        mismatch(
                            self.trace.rows[k][self.trace.stacks[0]],
                            f"the trace goes on after its end: {machine.moves(live[0][0])[0].description}",
                        ),
                    )
                best = [(how, fault) for obeyed, how, fault in faults if obeyed] or [
                    (how, fault) for _, how, fault in faults
                ]
                return Outcome(2 * k, self.wrong_row(k, list({how: (how, fault) for how, fault in best}.values())))
            live = list(following.values())[:50]
        return self.finish(live, late)

    def finish(self, live: list[tuple[S, Names]], late: bool | None) -> Outcome:
        last, done = self.shown[-1], 2 * len(self.trace.rows)
        told = last + 1 if late else last
        final = [said for _, said in self.said[last] if said.kind in ("accept", "error")]
        told = last if final else told
        moves = [(move, names) for state, names in live for move in self.machine.moves(state)]
        allowed = [move for move, names in moves if late is None or isinstance(self.obeys(move, told, names), dict)]
        if not allowed:
            column = self.obeys(moves[0][0], told, moves[0][1])
            return Outcome(
                done - 1, self.wrong_action(told, column if isinstance(column, int) else 0, [move for move, _ in moves])
            )
        ends = [move for move in allowed if move.after is None]
        if not ends and late is not True:  # the last row may leave the bare "accept" unwritten
            ends = [
                end
                for move in allowed
                if move.after is not None
                for end in self.machine.moves(move.after)
                if end.kind == "accept" and (self.said[last] or late is None)
            ]
        cell = self.trace.rows[last][self.trace.stacks[0]]
        if not ends and not self.job.partial:
            return Outcome(
                done - 1,
                mismatch(
                    cell,
                    f"the trace stops before the parser does: next is {allowed[0].description}",
                    "add the flag partial if it is meant to be incomplete",
                ),
            )
        if (
            ends
            and all(end.kind == "error" for end in ends)
            and not (
                final or {"rejected", "recover"} & self.job.options.keys() or late is None or not self.trace.actions
            )
        ):
            return Outcome(
                done - 1,
                mismatch(cell, f"the trace ends in an {ends[0].description}", "add the flag rejected if that is meant"),
            )
        return Outcome(done, None)

    def judge(self) -> Outcome:
        """An action may stand in its own row or in the next. A first row without one suggests the next."""
        own, late = self.run(False), self.run(True)
        if own.finding is None or not self.trace.actions:
            return own
        first = self.shown[0]
        return (
            late
            if not self.said[first]
            and (
                late.finding is None
                or late.progress >= own.progress
                or not self.trace.texts[first][self.trace.actions[0]]
            )
            else own
        )


def best_of(simulations: Sequence[Simulation[S]]) -> list[Finding]:
    """The verdict under the reading of the columns that gets furthest."""
    outcomes = []
    for simulation in simulations:
        outcomes.append(simulation.judge())
        if outcomes[-1].finding is None:
            return []
    finding = max(outcomes, key=lambda outcome: outcome.progress).finding
    return [finding] if finding else []
