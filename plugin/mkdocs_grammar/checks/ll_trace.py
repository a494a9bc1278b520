"""Hand-written traces of the predictive parser."""

from collections.abc import Hashable

from ..analysis import ll
from ..analysis.grammar import Production, Symbols, spell
from ..analysis.limits import Budget
from ..notation.actions import Said
from ..notation.grids import Grid
from ..notation.source import Finding
from ..notation.symbols import vocabulary
from ..notation.traces import find_traces, read_trace
from .registry import Job, check
from .simulation import Move, Names, Simulation, best_of, read_actions, tokens_of

#: The stack, top last, and the position in the input. A stack of None is the one before the start symbol is pushed.
State = tuple[Symbols | None, int]


class Predictive:
    def __init__(self, job: Job, tokens: Symbols, top_left: bool, folded: bool, offset: int, recovers: bool) -> None:
        self.g, self.tokens, self.top_left = job.g, tokens, top_left
        self.folded, self.offset, self.recovers = folded, offset, recovers

    def starts(self) -> list[State]:
        return [
            ((self.g.start,), 0),
            (None, 0),
            *[(ll.pushed(self.g, self.g.rules[self.g.start][0]), 0)] * self.g.is_augmented,
        ]

    def position(self, state: State) -> int:
        return state[1]

    def key(self, state: State) -> Hashable:
        return state

    def moves(self, state: State) -> list[Move[State]]:
        g, (stack, position) = self.g, state
        if stack is None:
            return [Move("start", ((g.start,), 0), f"pushing {g.start}")]
        ahead = self.tokens[position] if position < len(self.tokens) else g.end
        top = stack[-1] if stack else g.end
        if top == ahead:
            return [
                Move("match", (stack[:-1], position + 1), f"match {top}", top, self.folded)
                if stack
                else Move("accept", None, "accept")
            ]
        if choices := ll.table(g).get(top, {}).get(ahead):
            return [Move("reduce", (stack[:-1] + ll.pushed(g, p), position), str(p), p) for p in choices]
        reason = f"M[{top}, {ahead}] is blank" if top in g.rules else f"{top} does not match {ahead}"
        found: list[Move[State]] = [Move("error", None, f"error, since {reason}")]
        if self.recovers:
            found += [Move("error", (stack[:-1], position), f"error: pop {top}")] * bool(stack)
            found += [Move("error", (stack, position + 1), f"error: skip {ahead}")] * (ahead != g.end)
        return found

    def read_stack(self, state: State, column: int, text: str, names: Names) -> Names | None:
        v = vocabulary(self.g)
        found = () if text in ("-", "—", "∅", "[]") and text not in v.symbols else v.attempt(text)
        if found is None:
            found = v.attempt(text.strip("[]").replace(",", " "))
        if found is None:
            return None
        found = found[::-1] if self.top_left else found
        while found[:1] == (self.g.end,):
            found = found[1:]
        return names if found == (state[0] or ()) else None

    def show_stack(self, state: State, column: int, names: Names) -> str:
        stack = (self.g.end, *(state[0] or ()))
        return spell(stack[::-1] if self.top_left else stack)

    def agrees(self, move: Move[State], said: Said, names: Names) -> Names | None:
        if said.kind == "reduce" and isinstance(p := move.detail, Production):
            same = said.rule in (None, p[:2]) and (said.number is None or int(said.number) == p.number + self.offset)
        elif said.kind == "side" and said.rule:
            same = not isinstance(p := move.detail, Production) or said.rule[1] in (p.rhs, p.rhs[::-1])
        elif said.kind in ("pop", "push") and said.rule:
            p = move.detail
            popped, pushed = ((p.lhs,), p.rhs) if isinstance(p, Production) else ((p,), ())
            right = [popped] if said.kind == "pop" else [pushed, pushed[::-1]]
            same = move.kind not in ("reduce", "match") or said.rule[1] in right
        elif said.kind == "match":
            same = (move.kind == "match" and said.symbol in (None, move.detail)) or (
                move.kind == "accept" and said.symbol in (None, self.g.end)
            )
        else:
            same = said.kind == move.kind or (said.kind == "error" and move.kind == "accept" and self.recovers)
        return names if same else None


@check(
    "ll1-trace",
    find_traces,
    "trace with a stack and an input",
    "top=left|right recover rejected prefer=first",
    takes_input=True,
)
def judge(job: Job, grid: Grid) -> list[Finding]:
    g = job.g
    trace = read_trace(g, grid)
    trace = trace._replace(stacks=trace.stacks[:1])
    tokens, said = tokens_of(job, trace), read_actions(job, trace, bottom_up=False)
    stacks = [stack for texts in trace.texts if (stack := vocabulary(g).attempt(texts[trace.stacks[0]]))]
    marked = sum((stack[-1] == g.end) - (stack[0] == g.end) for stack in stacks)
    sides = [job.options["top"] == "left"] if "top" in job.options else [marked > 0] if marked else [True, False]
    recovers = "recover" in job.options or any(one.kind == "error" for row in said[:-1] for _, one in row)
    budget = Budget(g.limits, "checking the trace")
    machines = []
    for top_left in sides:
        # Matches may go without rows of their own, but only if none of them has one.
        folded = all(stack[0 if top_left else -1] not in g.terminals for stack in stacks)
        machines += [Predictive(job, tokens, top_left, folded, offset, recovers) for offset in job.offsets]
    return best_of(Simulation(job, trace, tokens, machine, said, budget) for machine in machines)
