"""The LR(0) and canonical LR(1) collections, numbered breadth first as in the Dragon Book."""

from __future__ import annotations

from typing import NamedTuple

from ..grammar import Grammar, Symbols, cached
from ..graphs import closure
from ..items import items_of
from ..limits import Budget
from ..sets import first, nullable

Kernel = tuple[int, ...]


class Automaton:
    """States of an augmented grammar. A written end marker is accepted on, never shifted."""

    def __init__(self, g: Grammar) -> None:
        self.g = g
        self.items = items_of(g)
        #: The item on which the parser accepts.
        self.final = len(g.productions[0].rhs) - g.writes_end
        self.next = list(self.items.next)
        self.next[self.final] = ""
        self.kernels: list[Kernel] = []
        #: For each state, the nonterminals whose productions its closure adds, in order.
        self.predicted: list[Symbols] = []
        self.goto: list[dict[str, int]] = []
        #: For each state, the terminals that it shifts.
        self.shifts: list[int] = []
        #: Canonical LR(1) only: for each state, the lookaheads of its kernel items, then of `predicted`.
        self.slots: list[list[int]] = []

    def items_in(self, state: int) -> list[int]:
        return [*self.kernels[state], *(i for a in self.predicted[state] for i in self.items.initial[a])]

    def slot_lookaheads(self, state: int) -> dict[int, int]:
        kernel, slots = self.kernels[state], self.slots[state]
        found = dict(zip(kernel, slots, strict=False))
        for a, mask in zip(self.predicted[state], slots[len(kernel) :], strict=True):
            found |= dict.fromkeys(self.items.initial[a], mask)
        return found

    def require_room(self) -> None:
        self.g.limits.require("max_states", len(self.kernels), "the number of states", "use a smaller grammar")


class _Closure:
    """What a list of nonterminals adds to a state. Many states share one."""

    def __init__(self, automaton: Automaton, roots: Symbols, budget: Budget) -> None:
        initial, after = automaton.items.initial, automaton.next
        predicted = list(roots)
        seen = set(roots)
        self.moves: dict[str, list[int]] = {}
        for a in predicted:
            budget.spend(len(initial[a]))
            for item in initial[a]:
                symbol = after[item]
                if symbol in self.moves:
                    self.moves[symbol].append(item + 1)
                elif symbol:
                    self.moves[symbol] = [item + 1]
                    if symbol in initial and symbol not in seen:
                        seen.add(symbol)
                        predicted.append(symbol)
        self.predicted = tuple(predicted)
        self.shifts = automaton.g.mask(self.moves.keys() - initial.keys())
        self.targets: dict[str, int] = {}
        #: Symbols that have so far always followed a kernel's dot too, so their own target is not yet a state.
        self.pending = list(self.moves)


@cached
def lr0(g: Grammar) -> Automaton:
    automaton = Automaton(g)
    after, kernels = automaton.next, automaton.kernels
    budget = Budget(g.limits, "building the automaton", "use a smaller grammar")
    numbers: dict[int | frozenset[int], int] = {}
    closures: dict[Symbols, _Closure] = {}

    def number(kernel: list[int]) -> int:
        state = numbers.setdefault(kernel[0] if len(kernel) == 1 else frozenset(kernel), len(kernels))
        if state == len(kernels):
            kernels.append(tuple(kernel))
        return state

    number([0])
    for kernel in kernels:
        automaton.require_room()
        moves: dict[str, list[int]] = {}
        for item in kernel:
            if after[item]:
                moves.setdefault(after[item], []).append(item + 1)
        roots = tuple(s for s in moves if s in g.rules)
        added = closures.get(roots) or closures.setdefault(roots, _Closure(automaton, roots, budget))
        goto = {s: number(moved + added.moves.get(s, [])) for s, moved in moves.items()}
        if added.pending:
            added.targets |= {s: number(added.moves[s]) for s in added.pending if s not in goto}
            added.pending = [s for s in added.pending if s in goto]
        budget.spend(len(kernel) + len(added.targets) // 4)
        automaton.goto.append({**goto, **added.targets, **goto})
        automaton.predicted.append(added.predicted)
        automaton.shifts.append(added.shifts | g.mask(s for s in moves if s not in g.rules))
    return automaton


@cached
def tails(g: Grammar) -> list[tuple[int, bool]]:
    """For each item A → α • X β: FIRST(β) without ε, and whether β is nullable."""
    after, firsts, empty = items_of(g).next, first(g), nullable(g)
    found = [(0, True)] * len(after)
    for item in range(len(after) - 2, -1, -1):
        if after[item] and (symbol := after[item + 1]):
            mask, vanishes = found[item + 1] if symbol in empty else (0, False)
            found[item] = (firsts[symbol] | mask, vanishes)
    return found


class _Plan(NamedTuple):
    """How lookaheads flow through all the LR(1) states that have one list of kernel items."""

    predicted: Symbols
    #: For each predicted nonterminal: the lookaheads that it always has, and the kernel items that add theirs.
    sources: list[tuple[int, list[int]]]
    #: For each transition: symbol, target kernel, the slot of each of its items, and the same in item order.
    moves: list[tuple[str, Kernel, list[int], int, list[int]]]
    shifts: int


def _plan(automaton: Automaton, kernel: Kernel, cores: dict[Kernel, int]) -> _Plan:
    g, after, tail = automaton.g, automaton.next, tails(automaton.g)
    size, width = len(kernel), len(g.lookaheads)
    # Bit width + k stands for the lookaheads of kernel item k, whatever they turn out to be.
    own = {k: 1 << (width + k) for k in range(size)}
    edges: dict[int, list[int]] = {k: [] for k in range(size)}
    slot_of: dict[str, int] = {}
    moved: dict[str, list[tuple[int, int]]] = {}
    work = [(item, k) for k, item in enumerate(kernel)]
    for item, slot in work:
        if not (symbol := after[item]):
            continue
        moved.setdefault(symbol, []).append((item + 1, slot))
        mask, vanishes = tail[item]
        if symbol in g.rules and (mask or vanishes):
            if symbol not in slot_of:
                new = slot_of[symbol] = len(own)
                own[new], edges[new] = 0, []
                work += [(i, new) for i in automaton.items.initial[symbol]]
            own[slot_of[symbol]] |= mask
            if vanishes:
                edges[slot_of[symbol]].append(slot)
    flow = closure(own, edges) if slot_of else own
    sources = [
        (flow[slot] & ((1 << width) - 1), [k for k in range(size) if flow[slot] >> (width + k) & 1])
        for slot in slot_of.values()
    ]
    moves = []
    for symbol, pairs in moved.items():
        ordered = sorted(pairs)
        core = cores.setdefault(tuple([item for item, _ in ordered]), len(cores))
        target = tuple([item for item, _ in pairs])
        moves.append((symbol, target, [slot for _, slot in pairs], core, [slot for _, slot in ordered]))
    return _Plan(tuple(slot_of), sources, moves, g.mask(moved.keys() - g.rules.keys()))


@cached
def lr1(g: Grammar) -> Automaton:
    automaton = Automaton(g)
    kernels, all_slots = automaton.kernels, automaton.slots
    budget = Budget(g.limits, "building the LR(1) automaton", "use lalr")
    plans: dict[Kernel, _Plan] = {}
    cores: dict[Kernel, int] = {}
    numbers: dict[tuple[int, ...], int] = {}
    kernels.append((0,))
    all_slots.append([g.bit[g.end]])
    for kernel, slots in zip(kernels, all_slots, strict=True):
        automaton.require_room()
        if (plan := plans.get(kernel)) is None:
            plan = plans[kernel] = _plan(automaton, kernel, cores)
            budget.spend(5 * len(plan.moves))
        budget.spend(len(plan.moves) + len(slots))
        for mask, passed_on in plan.sources:
            for k in passed_on:
                mask |= slots[k]
            slots.append(mask)
        goto = {}
        for symbol, target, order, core, canonical in plan.moves:
            key = (core, slots[order[0]]) if len(order) == 1 else (core, *[slots[k] for k in canonical])
            if (state := numbers.get(key)) is None:
                state = numbers[key] = len(kernels)
                kernels.append(target)
                all_slots.append([slots[k] for k in order])
            goto[symbol] = state
        automaton.goto.append(goto)
        automaton.predicted.append(plan.predicted)
        automaton.shifts.append(plan.shifts)
    return automaton


@cached
def merged_states(g: Grammar) -> list[list[int]]:
    """For each LALR(1) state, the canonical LR(1) states that it merges."""
    small, large = lr0(g), lr1(g)
    core = {0: 0}
    groups: list[list[int]] = [[] for _ in small.kernels]
    for state, goto in enumerate(large.goto):
        groups[core[state]].append(state)
        core |= {target: small.goto[core[state]][symbol] for symbol, target in goto.items()}
    return groups
