"""Judging a trace by running a parser beside it. Any legal run passes, and each row has its own verdict."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, islice, pairwise
from typing import Generic, NamedTuple

from ...analysis.grammar import Symbols, spell
from ...analysis.limits import Budget
from ...document.caches import page_cache
from ...grammars.lexicon import Lexicon
from ...reading.registry import Job
from ...report.faults import Fault, Kind, Ledger, Words
from ...report.findings import unreadable
from ...report.phrases import IF_MEANT, quoted
from ..lr.actions import Said
from .actions import Action
from .columns import Trace, symbols_in
from .machines import Machine, Move, Names, S

#: How many states are searched between two rows. An audit only guesses that rows are left out, so it looks less far.
_LONGEST_GAP, _LONGEST_GUESSED_GAP = 2000, 60
_MOST_RUNS = 50
_MOST_READINGS = 8
#: After so many wrong rows in a row, the trace has gone its own way, and the rest only follows from the first.
_LONGEST_SLIP = 2
_STATE_OR_GAP = re.compile(r"[IqSs]\(\d+\)|[IqSs]?_?[\d₀-₉]+|[\[\](),|]")
#: For each row, its action cells with their columns.
Actions = list[list[tuple[int, Action]]]


class Wrong(NamedTuple):
    """A cell of the row in hand, with its right value."""

    column: int
    right: str


class Outcome(NamedTuple):
    #: How far it got: two for each row, and one more if only the action was wrong.
    progress: int
    fault: Fault | None = None
    #: Whether no run is left to judge the other rows by.
    is_lost: bool = False


def tokens_in(job: Job, text: str) -> Symbols | None:
    tokens = symbols_in(job.lexicon.of_input, text)
    return tokens[:-1] if tokens and tokens[-1] == job.g.end else tokens


@page_cache(4096)
def _without_states(lexicon: Lexicon, text: str) -> str:
    return _STATE_OR_GAP.sub(lambda found: found[0] if found[0] in lexicon.symbols else " ", text)


class Simulation(Generic[S]):
    """`lag` is 0 if an action stands in the row that it acts on, 1 if in the next, and None to ignore actions."""

    def __init__(
        self, job: Job, trace: Trace, tokens: Symbols, machine: Machine[S], actions: Actions, budget: Budget
    ) -> None:
        self.job, self.trace, self.tokens = job, trace, tokens
        self.machine, self.actions, self.budget = machine, actions, budget
        self.longest_gap = _LONGEST_GUESSED_GAP if job.is_audit else _LONGEST_GAP
        self._inputs: dict[int, list[Symbols | None]] = {}
        self._runs: dict[int | None, tuple[list[Outcome], Iterator[Outcome]]] = {}
        columns = [*trace.stacks, *([] if trace.input is None else [trace.input])]
        #: Rows that show the parser's state. Others hold only dots, or a last word such as "accept".
        self.shown = [k for k, row in enumerate(trace.rows) if any(row[c].text.strip("….⋮ ") for c in columns or [0])]
        if not self.shown:
            raise unreadable(trace.place, "the trace has no row to compare")

    def input_of(self, k: int) -> list[Symbols | None]:
        """What the input cell of a row may mean. A blank one is empty, or else the same as above."""
        assert self.trace.input is not None
        if k not in self._inputs:
            cells = (self.trace.rows[j][self.trace.input].text for j in range(k, -1, -1))
            own = next(cells)
            self._inputs[k] = [()] * (not own) + [tokens_in(self.job, own or next(filter(None, cells), ""))]
        return self._inputs[k]

    def has_its_input(self, k: int, state: S) -> bool:
        """That is far quicker to tell than whether the row has its stack."""
        column = self.trace.input
        is_left_out = column is None or (self.job.partial and not self.trace.rows[k][column].text)
        return is_left_out or self.tokens[self.machine.position(state) :] in self.input_of(k)

    def shows(self, k: int, state: S, names: Names) -> Names | Wrong:
        trace, row, position = self.trace, self.trace.rows[k], self.machine.position(state)
        for c in (c for c in trace.stacks if row[c].text or not self.job.partial):
            self.budget.spend(10 + len(row[c].text) + 5 * position)
            if (named := self.machine.read_stack(state, c, row[c].text, names)) is None:
                return Wrong(c, self.machine.show_stack(state, c, names))
            names = named
        read, rest = self.tokens[:position], self.tokens[position:]
        if trace.input is not None and not self.has_its_input(k, state):
            return Wrong(trace.input, spell((*rest, self.job.g.end)))
        if (
            trace.matched is not None
            and row[trace.matched].text
            and tokens_in(self.job, row[trace.matched].text) != read
        ):
            return Wrong(trace.matched, spell(read))
        return names

    def obeys(self, move: Move[S], choice: Sequence[Said], names: Names | None) -> Names | None:
        for said in choice:
            names = None if names is None else self.machine.agrees(move, said, names)
        return names

    def tells(self, k: int | None, state: S, move: Move[S], names: Names) -> Names | Wrong:
        """A cell that names both sides of a conflict must name the one that is taken, and only possible ones."""
        for c, action in self.actions[k] if k is not None and k < len(self.actions) else ():
            taken = next((n for choice in action.choices if (n := self.obeys(move, choice, names)) is not None), None)
            rivals = action.choices if len(action.choices) > 1 else []
            are_possible = all(
                any(self.obeys(m, own, names) is not None for m in self.machine.moves(state)) for own in rivals
            )
            if action.choices and (taken is None or not are_possible):
                return Wrong(c, move.description)
            names = names if taken is None else taken
        return names

    def onward(self, state: S) -> Iterator[tuple[Move[S], S]]:
        """Each first move, with each state that the next row may then show."""
        for move in self.machine.moves(state):
            work = [] if move.after is None else [move.after]
            seen: set[Hashable] = set()
            for after in work:
                if len(seen) < self.longest_gap and (key := self.machine.key(after)) not in seen:
                    seen.add(key)
                    self.budget.spend(10 + self.machine.position(after))
                    yield move, after
                    unwritten = (m for m in self.machine.moves(after) if m.silent or self.job.partial)
                    work += [m.after for m in unwritten if m.after is not None]

    def wrong_action(self, k: int, faults: Sequence[Wrong]) -> Fault:
        column, possible = faults[0].column, " or ".join(dict.fromkeys(fault.right for fault in faults))
        cell = self.trace.rows[k][column]
        names_state = any(
            said.number and said.kind != "reduce" for _, action in self.actions[k] for said in action.said
        )
        why = ["a state that it names must be the one on top of the next stack"] * names_state
        words = Words(f"the action here is not {quoted(cell.text)}, but {possible}", why, f"should be {possible}")
        if column == self.trace.goto:
            words = Words(f"the goto after {possible} does not lead to state {cell.text}", why)
        return Fault(Kind.WRONG, cell.place, words, ("row", k), cell.text, possible)

    def wrong_row(self, k: int, options: dict[str, Wrong]) -> Fault:
        """`options` has what the row should show after each move that was possible."""
        trace = self.trace
        how, (column, right) = max(options.items(), key=lambda option: option[1].column not in trace.stacks)
        cell = trace.rows[k][column]
        what = "stack" if column in trace.stacks else "input" if column == trace.input else "matched input"
        others = [
            f"after {move} it would be {w.right}" for move, w in options.items() if move != how and w.column == column
        ]
        before = f"the step before is {how}" if how else "the parser starts so"
        words = Words(f"the {what} is {right}, not {quoted(cell.text)}", [before, *others[:3]], f"should be {right}")
        return Fault(Kind.WRONG, cell.place, words, ("row", k), cell.text, right)

    @cached_property
    def stacks_hold_until(self) -> int:
        return next(self.run(None)).progress

    def advance(
        self, live: list[tuple[S, Names]], k: int, told: int | None
    ) -> tuple[list[tuple[S, Names]], Outcome | None]:
        """The runs that reach row `k` by the action of row `told`. If none does, what is wrong, and the runs that
        would have reached it without that."""
        following: dict[Hashable, tuple[S, Names]] = {}
        despite_action: list[tuple[Wrong, S, Names]] = []
        despite_row: dict[bool, list[tuple[str, Wrong, S, Names]]] = {
            True: [],
            False: [],
        }  # by whether the action agrees
        for state, names in live:
            for move, after in self.onward(state):
                is_next = after is move.after or move.kind == "reduce"
                if (following or not is_next) and not self.has_its_input(k, after):
                    continue
                obeyed = self.tells(told, state, move, names)
                known = names if isinstance(obeyed, Wrong) else obeyed
                shown = self.shows(k, after, known)
                if not isinstance(shown, Wrong) and isinstance(obeyed, Wrong):
                    despite_action.append((obeyed, after, shown))
                elif not isinstance(shown, Wrong):
                    following.setdefault(self.machine.key(after), (after, shown))
                # An action and a stack may give a new state two names. The later rows tell which is the slip.
                elif (
                    told is not None
                    and known is not names
                    and not isinstance(own := self.shows(k, after, names), Wrong)
                    and self.stacks_hold_until > 2 * k + 2
                ):
                    despite_action.append((Wrong(self.actions[told][-1][0], move.description), after, own))
                elif is_next:
                    despite_row[not isinstance(obeyed, Wrong)].append((move.description, shown, after, known))
        if following:
            return list(following.values())[:_MOST_RUNS], None
        if despite_action and told is not None:
            fault = self.wrong_action(told, [wrong for wrong, _, _ in despite_action])
            return [(after, names) for _, after, names in despite_action[:_MOST_RUNS]], Outcome(2 * k + 1, fault)
        if rows := despite_row[True] or despite_row[False]:
            fault = self.wrong_row(k, {how: wrong for how, wrong, _, _ in rows})
            return [(after, names) for _, _, after, names in rows[:_MOST_RUNS]], Outcome(2 * k, fault)
        words = Words(f"the trace goes on after its end: {self.machine.moves(live[0][0])[0].description}")
        return [], Outcome(
            2 * k, Fault(Kind.WRONG, self.trace.rows[k][(*self.trace.stacks, 0)[0]].place, words, ("row", k))
        )

    def says_stop(self, k: int) -> bool:
        return any(said.kind in ("accept", "error") for _, action in self.actions[k] for said in action.said)

    def run(self, lag: int | None) -> Iterator[Outcome]:
        """Each fault in turn, and then how far the run got. No row is run twice, however often this is asked."""
        known, rest = self._runs.setdefault(lag, ([], self._run(lag)))
        for k in count():
            known += islice(rest, int(k == len(known)))
            if k == len(known):
                return
            yield known[k]

    def _run(self, lag: int | None) -> Iterator[Outcome]:
        starts = self.machine.starts()[: None if self.trace.stacks else 1]
        starts += [after for start in starts for _, after in self.onward(start)] if self.job.partial else []
        tried = [(state, self.shows(self.shown[0], state, {})) for state in starts]
        live = [(state, names) for state, names in tried if not isinstance(names, Wrong)]
        if not live and isinstance(wrong := tried[0][1], Wrong):
            live = [(starts[0], {})]
            yield Outcome(2 * self.shown[0], self.wrong_row(self.shown[0], {"": wrong}))
        for before, k in pairwise(self.shown):
            repeats = lag and any(not isinstance(self.shows(k, *run), Wrong) for run in live)
            if not live or (repeats and k == self.shown[-1] and self.says_stop(k)):
                break  # the last state again, beside "accept"
            live, outcome = self.advance(
                live, k, None if lag is None or (lag and self.job.partial) else (before, k)[lag]
            )
            yield from [outcome] if outcome else []
        yield self.finish(live, lag) if live else Outcome(2 * len(self.trace.rows), is_lost=True)

    def finish(self, live: list[tuple[S, Names]], lag: int | None) -> Outcome:
        last, done = self.shown[-1], 2 * len(self.trace.rows)
        told = None if lag is None else last if self.says_stop(last) else last + lag
        verdicts = [
            (move, self.tells(told, state, move, names)) for state, names in live for move in self.machine.moves(state)
        ]
        allowed = [move for move, verdict in verdicts if not isinstance(verdict, Wrong)]
        if not allowed and told is not None:
            return Outcome(done - 1, self.wrong_action(told, [v for _, v in verdicts if isinstance(v, Wrong)]))
        ends_in_a_word = lag == 0 and any(map(self.says_stop, range(last + 1, len(self.actions))))
        if ends_in_a_word or not self.trace.stacks:  # the last state goes without saying
            allowed += [
                after
                for move in allowed
                if move.after
                for after in self.machine.moves(move.after)
                if after.kind == "accept"
            ]
        ends = [move for move in allowed if move.after is None]
        place = self.trace.rows[last][(*self.trace.stacks, 0)[0]].place
        if not ends and not self.job.partial:
            words = Words(f"the trace stops before the parser does: next is {allowed[0].description}", [IF_MEANT])
            return Outcome(done - 1, Fault(Kind.OMITS, place, words))
        is_meant = self.says_stop(last) or not {"rejected", "recover"}.isdisjoint(self.job.options)
        if (
            ends
            and all(end.kind == "error" for end in ends)
            and not is_meant
            and lag is not None
            and self.trace.actions
        ):
            words = Words(f"the trace ends in an {ends[0].description}", ["add the flag rejected if that is meant"])
            return Outcome(done - 1, Fault(Kind.WRONG, place, words, ("row", last)))
        return Outcome(done)

    def lags(self) -> list[int]:
        """A first row that claims no action suggests that each stands in the next."""
        first = self.shown[0]
        if not (self.trace.actions and self.trace.stacks) or any(action.said for _, action in self.actions[first]):
            return [0]
        return [1, 0] if not self.trace.rows[first][self.trace.actions[0]].text else [0, 1]

    def faults(self, lag: int) -> list[Fault]:
        """A wrong row is reported if the trace is right again soon after. Otherwise only its first is."""
        found: list[Fault] = []
        streak: list[Outcome] = []
        for outcome in self.run(lag):
            if streak and (outcome.progress // 2 > streak[-1].progress // 2 + 1 or streak[-1].progress % 2):
                found, streak = found + [own.fault for own in streak if own.fault], []
            streak += [outcome] * (outcome.fault is not None)
            if len(streak) > _LONGEST_SLIP:
                break
        return list(
            {f.place.number: f for f in reversed([*found, *(own.fault for own in streak[:1] if own.fault)])}.values()
        )[::-1]

    def ledger(self, lag: int) -> Ledger:
        ledger, lexicon = Ledger(self.job.name, faults=self.faults(lag)), self.job.lexicon.of_input
        wrong = {fault.subject for fault in ledger.faults}
        last_wrong = max((fault.place.number for fault in ledger.faults), default=0)
        after = next(islice(self.run(lag), len(wrong), None), Outcome(0)) if wrong else Outcome(0)
        goes_astray = after.is_lost or after.fault is not None
        for k in self.shown:
            row = self.trace.rows[k]
            if ("row", k) not in wrong and not (goes_astray and row[0].number > last_wrong):
                ledger.agree(("row", k), row[0].source)
            for text in (row[c].text for c in (*self.trace.stacks, self.trace.input) if c is not None):
                text = _without_states(lexicon, text)
                ledger.symbols.update(lexicon.split(text) or ())
                ledger.strange_symbols += lexicon.strangers(text) if ledger.faults and text.strip(" -—∅….") else []
        for clause in (*self.machine.departures(), *["each action stands in the row that it leads to"] * lag):
            ledger.infer(clause)
        return ledger


def best_of(simulations: Iterable[Simulation[S]], only_if_right: bool) -> Ledger:
    """The verdict under the reading of the columns with the fewest wrong rows, or else the one that gets furthest.
    With `only_if_right`, the first fault will do."""
    tried = []
    for simulation in simulations:
        for lag in simulation.lags():
            first = next(simulation.run(lag))
            if first.fault is None:
                return simulation.ledger(lag)
            tried.append((first.progress, simulation, lag))
    ranked = [(simulation, lag) for _, simulation, lag in sorted(tried, key=lambda one: -one[0])]
    if only_if_right:
        simulation, lag = ranked[0]
        if (fault := next(simulation.run(lag)).fault) and fault.kind == Kind.WRONG:
            return Ledger(simulation.job.name, faults=[fault])
    counted = []
    for simulation, lag in ranked[:_MOST_READINGS]:
        outcomes = sum(1 for _ in islice(simulation.run(lag), _LONGEST_SLIP + 2))
        counted.append((outcomes, simulation, lag))
        if outcomes <= 2:  # one slip and the end, which no reading betters
            break
    _, simulation, lag = min(counted, key=lambda one: one[0])
    return simulation.ledger(lag)
