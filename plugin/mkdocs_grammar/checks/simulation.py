"""Judging a trace by running a parser beside it. Any legal run passes, and the first illegal row is reported."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..analysis import parse
from ..analysis.grammar import Symbols, augmented, spell
from ..analysis.limits import Budget
from ..notation.actions import Said, read_action, read_stack_moves
from ..notation.source import Finding, ReadError, quoted, unreadable
from ..notation.symbols import vocabulary
from ..notation.traces import Trace
from ..views.parsing import outside
from .registry import IF_MEANT, Job, mismatch

S = TypeVar("S")
#: The author's name for each LR state that has been seen so far.
Names = dict[int, str]
_LONGEST_GAP = 2000
_MOST_RUNS = 50


class Move(NamedTuple, Generic[S]):
    #: reduce (or expand), shift, match, goto, accept or error.
    kind: str
    #: None if the parser stops.
    after: S | None
    description: str
    detail: object = None
    #: Whether an author may leave it without a row of its own.
    silent: bool = False


class Machine(Protocol[S]):
    """A parser. `read_stack` and `agrees` give None for no, and otherwise `names` with any new ones."""

    def starts(self) -> list[S]: ...
    def position(self, state: S) -> int: ...
    def key(self, state: S) -> Hashable: ...
    def moves(self, state: S) -> list[Move[S]]: ...
    def read_stack(self, state: S, column: int, text: str, names: Names) -> Names | None: ...
    def show_stack(self, state: S, column: int, names: Names) -> str: ...
    def agrees(self, move: Move[S], said: Said, names: Names) -> Names | None: ...


class Wrong(NamedTuple):
    """A cell of the row in hand, with its right value."""

    column: int
    right: str


class Outcome(NamedTuple):
    #: How far it got: two for each row, and one more if only the action was wrong.
    progress: int
    finding: Finding | None = None


def _tokens_in(job: Job, text: str) -> Symbols | None:
    v = vocabulary(augmented(job.g))
    tokens = () if text in ("-", "—", "∅") and text not in v.symbols else v.attempt(text)
    return tokens[:-1] if tokens and tokens[-1] == job.g.end else tokens


def tokens_of(job: Job, trace: Trace) -> Symbols:
    """The input: the directive's, or else that of the first row."""
    g, rejected = job.g, "rejected" in job.options
    if job.tokens is not None:
        accepted = parse.accepts(g, job.tokens)
        if accepted and rejected and not parse.ruled_out(g, job.tokens):
            raise ReadError(job.place, "the input is marked rejected, but the grammar derives it", code="mismatch")
        if not (accepted or rejected or "recover" in job.options):
            raise outside(g, job.tokens, "add the flag rejected if the trace is meant to end in an error")
        return job.tokens
    if trace.input is None:
        advice = f"give it in the directive: check {job.name}: INPUT"
        raise unreadable(trace.place, "no column of the trace reads as its input", advice)
    text = trace.texts[0][trace.input]
    tokens = _tokens_in(job, text)
    if tokens is None or any(t in g.rules for t in tokens):
        raise unreadable(trace.rows[0][trace.input], f"cannot read the input {quoted(text)} as the grammar's terminals")
    return tokens


def read_actions(job: Job, trace: Trace, bottom_up: bool) -> list[list[tuple[int, Said]]]:
    """For each row, what its cells say that the parser does, with their columns."""
    g = augmented(job.g)
    rows: list[list[tuple[int, Said]]] = []
    for cells, texts in zip(trace.rows, trace.texts, strict=True):
        rows.append([])
        for c in trace.actions:
            if (found := read_action(g, vocabulary(g), texts[c], bottom_up)) is None:
                raise unreadable(cells[c], f"cannot read the production in {quoted(texts[c])}")
            found += [] if bottom_up else read_stack_moves(vocabulary(g), texts[c])
            rows[-1] += [(c, said) for said in found]
        if trace.goto is not None and texts[trace.goto].isdecimal():
            rows[-1].append((trace.goto, Said("goto", texts[trace.goto])))
    return rows


class Simulation(Generic[S]):
    """`lag` is 0 if an action stands in the row that it acts on, 1 if in the next, and None to ignore actions."""

    def __init__(
        self,
        job: Job,
        trace: Trace,
        tokens: Symbols,
        machine: Machine[S],
        said: list[list[tuple[int, Said]]],
        budget: Budget,
    ) -> None:
        self.job, self.trace, self.tokens = job, trace, tokens
        self.machine, self.said, self.budget = machine, said, budget
        columns = trace.stacks if trace.input is None else [*trace.stacks, trace.input]
        #: Rows that show the parser's state. Others hold only dots, or a last word such as "accept".
        self.shown = [k for k, texts in enumerate(trace.texts) if any(texts[c].strip("….⋮ ") for c in columns)]
        if not self.shown:
            raise unreadable(trace.place, "the trace has no row to compare")

    def shows(self, k: int, state: S, names: Names) -> Names | Wrong:
        trace, texts, position = self.trace, self.trace.texts[k], self.machine.position(state)
        for c in (c for c in trace.stacks if texts[c] or not self.job.partial):
            self.budget.spend(10 + len(texts[c]) + 5 * position)
            if (named := self.machine.read_stack(state, c, texts[c], names)) is None:
                return Wrong(c, self.machine.show_stack(state, c, names))
            names = named
        read, rest = self.tokens[:position], self.tokens[position:]
        if (
            trace.input is not None
            and (texts[trace.input] or not self.job.partial)
            and _tokens_in(self.job, texts[trace.input]) != rest
        ):
            return Wrong(trace.input, spell((*rest, self.job.g.end)))
        if trace.matched is not None and texts[trace.matched] and _tokens_in(self.job, texts[trace.matched]) != read:
            return Wrong(trace.matched, spell(read))
        return names

    def tells(self, k: int | None, move: Move[S], names: Names) -> Names | Wrong:
        for c, said in self.said[k] if k is not None and k < len(self.said) else ():
            if (named := self.machine.agrees(move, said, names)) is None:
                return Wrong(c, move.description)
            names = named
        return names

    def onward(self, state: S) -> Iterator[tuple[Move[S], S]]:
        """Each first move, with each state that the next row may then show."""
        for move in self.machine.moves(state):
            work = [] if move.after is None else [move.after]
            seen: set[Hashable] = set()
            for after in work:
                if len(seen) < _LONGEST_GAP and (key := self.machine.key(after)) not in seen:
                    seen.add(key)
                    self.budget.spend(10 + self.machine.position(after))
                    yield move, after
                    unwritten = (m for m in self.machine.moves(after) if m.silent or self.job.partial)
                    work += [m.after for m in unwritten if m.after is not None]

    def wrong_action(self, k: int, faults: Sequence[Wrong]) -> Finding:
        column, possible = faults[0].column, " or ".join(dict.fromkeys(fault.right for fault in faults))
        cell, text = self.trace.rows[k][column], self.trace.texts[k][column]
        names_state = any(said.number and said.kind != "reduce" for _, said in self.said[k])
        why = "a state that it names must be the one on top of the next stack" if names_state else ""
        if column == self.trace.goto:
            return mismatch(cell, f"the goto after {possible} does not lead to state {text}", why)
        return mismatch(
            cell, f"the action here is not {quoted(text)}, but {possible}", why, label=f"should be {possible}"
        )

    def wrong_row(self, k: int, options: dict[str, Wrong]) -> Finding:
        """`options` has what the row should show after each move that was possible."""
        trace = self.trace
        how, (column, right) = max(options.items(), key=lambda option: option[1].column not in trace.stacks)
        what = "stack" if column in trace.stacks else "input" if column == trace.input else "matched input"
        others = [
            f"after {move} it would be {w.right}" for move, w in options.items() if move != how and w.column == column
        ]
        message = f"the {what} is {right}, not {quoted(trace.texts[k][column])}"
        before = f"the step before is {how}" if how else "the parser starts so"
        return mismatch(trace.rows[k][column], message, before, *others[:3], label=f"should be {right}")

    @cached_property
    def stacks_hold_until(self) -> int:
        return self.run(None).progress

    def advance(self, live: list[tuple[S, Names]], k: int, told: int | None) -> list[tuple[S, Names]] | Outcome:
        """The runs that reach row `k` by the action of row `told`, or what is wrong if none does."""
        following: dict[Hashable, tuple[S, Names]] = {}
        actions: list[Wrong] = []
        rows: dict[bool, dict[str, Wrong]] = {True: {}, False: {}}  # by whether the action agrees
        for state, names in live:
            for move, after in self.onward(state):
                obeyed = self.tells(told, move, names)
                shown = self.shows(k, after, names if isinstance(obeyed, Wrong) else obeyed)
                if not isinstance(shown, Wrong):
                    if isinstance(obeyed, Wrong):
                        actions.append(obeyed)
                    else:
                        following.setdefault(self.machine.key(after), (after, shown))
                # An action and a stack may give a new state two names. The later rows tell which is the slip.
                elif (
                    told is not None
                    and not isinstance(self.shows(k, after, names), Wrong)
                    and self.stacks_hold_until > 2 * k + 2
                ):
                    actions.append(Wrong(self.said[told][0][0], move.description))
                elif after is move.after or move.kind == "reduce":
                    rows[not isinstance(obeyed, Wrong)][move.description] = shown
        if following:
            return list(following.values())[:_MOST_RUNS]
        if actions and told is not None:
            return Outcome(2 * k + 1, self.wrong_action(told, actions))
        if rows[True] or rows[False]:
            return Outcome(2 * k, self.wrong_row(k, rows[True] or rows[False]))
        message = f"the trace goes on after its end: {self.machine.moves(live[0][0])[0].description}"
        return Outcome(2 * k, mismatch(self.trace.rows[k][self.trace.stacks[0]], message))

    def says_stop(self, k: int) -> bool:
        return any(said.kind in ("accept", "error") for _, said in self.said[k])

    def run(self, lag: int | None) -> Outcome:
        starts = self.machine.starts()
        if self.job.partial:
            starts += [after for start in starts for _, after in self.onward(start)]
        tried = [(state, self.shows(self.shown[0], state, {})) for state in starts]
        live = [(state, names) for state, names in tried if not isinstance(names, Wrong)]
        if not live and isinstance(fault := tried[0][1], Wrong):
            return Outcome(0, self.wrong_row(self.shown[0], {"": fault}))
        for before, k in pairwise(self.shown):
            repeats = any(not isinstance(self.shows(k, *run), Wrong) for run in live) if lag else False
            if repeats and k == self.shown[-1] and self.says_stop(k):
                break  # the last state again, beside "accept"
            result = self.advance(live, k, None if lag is None or (lag and self.job.partial) else (before, k)[lag])
            if isinstance(result, Outcome):
                return result
            live = result
        return self.finish(live, lag)

    def finish(self, live: list[tuple[S, Names]], lag: int | None) -> Outcome:
        last, done = self.shown[-1], 2 * len(self.trace.rows)
        told = None if lag is None else last if self.says_stop(last) else last + lag
        verdicts = [
            (move, self.tells(told, move, names)) for state, names in live for move in self.machine.moves(state)
        ]
        allowed = [move for move, verdict in verdicts if not isinstance(verdict, Wrong)]
        if not allowed and told is not None:
            return Outcome(done - 1, self.wrong_action(told, [v for _, v in verdicts if isinstance(v, Wrong)]))
        ends = [move for move in allowed if move.after is None]
        cell = self.trace.rows[last][self.trace.stacks[0]]
        if not ends and not self.job.partial:
            message = f"the trace stops before the parser does: next is {allowed[0].description}"
            return Outcome(done - 1, mismatch(cell, message, IF_MEANT))
        meant = self.says_stop(last) or not {"rejected", "recover"}.isdisjoint(self.job.options)
        if ends and all(end.kind == "error" for end in ends) and not meant and lag is not None and self.trace.actions:
            advice = "add the flag rejected if that is meant"
            return Outcome(done - 1, mismatch(cell, f"the trace ends in an {ends[0].description}", advice))
        return Outcome(done)

    def judge(self) -> Outcome:
        """A first row without an action suggests that each stands in the next."""
        own, first = self.run(0), self.shown[0]
        if own.finding is None or not self.trace.actions or self.said[first]:
            return own
        late = self.run(1)
        return late if late.progress >= own.progress or not self.trace.texts[first][self.trace.actions[0]] else own


def best_of(simulations: Iterable[Simulation[S]]) -> list[Finding]:
    """The verdict under the reading of the columns that gets furthest."""
    furthest = Outcome(-1)
    for simulation in simulations:
        outcome = simulation.judge()
        if outcome.finding is None:
            return []
        furthest = max(furthest, outcome, key=lambda o: o.progress)
    return [furthest.finding] if furthest.finding else []
