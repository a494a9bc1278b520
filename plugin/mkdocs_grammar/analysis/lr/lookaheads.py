"""LALR(1) lookaheads from the LR(0) automaton, by DeRemer and Pennello's method."""

from ..grammar import Grammar, cached
from ..graphs import closure
from ..limits import Budget
from ..sets import nullable
from .automaton import lr0, tails


@cached
def transition_follow(g: Grammar) -> list[dict[str, int]]:
    """Follow(p, A): for each state p, the terminals that can come after each nonterminal A begun there."""
    automaton, empty, tail = lr0(g), nullable(g), tails(g)
    goto, initial, after = automaton.goto, automaton.items.initial, automaton.next
    index: list[dict[str, int]] = []
    own: dict[int, int] = {}
    # Read(p, A) depends only on the state that the transition enters.
    direct = dict(enumerate(automaton.shifts))
    reads = {q: [goto[q][a] for a in names if a in empty] for q, names in enumerate(automaton.predicted)}
    read = closure(direct, reads) if empty else direct
    for p, names in enumerate(automaton.predicted):
        index.append({a: len(own) + k for k, a in enumerate(names)})
        own |= {index[p][a]: read[goto[p][a]] for a in names}

    state = 0
    for item in range(automaton.final):
        if after[item] in g.rules and all(s in empty for s in after[item + 1 : automaton.final]):
            own[index[state][after[item]]] |= g.bit[g.end]
        state = goto[state][after[item]]

    # Only a production that ends in a nonterminal makes an `includes` edge.
    open_ended = {
        a: [
            [(after[i], after[i] in g.rules and tail[i][1]) for i in range(item, item + len(p.rhs))]
            for item, p in zip(initial[a], ps, strict=True)
            if p.rhs and p.rhs[-1] in g.rules
        ]
        for a, ps in g.rules.items()
    }
    includes: dict[int, list[int]] = {k: [] for k in own}
    Budget(g.limits, "computing LALR(1) lookaheads", "use a smaller grammar").spend(5 * len(own))
    for p, transitions in enumerate(index):
        for a, transition in transitions.items():
            for path in open_ended[a]:
                state = p
                for symbol, is_last in path:
                    if is_last:
                        includes[index[state][symbol]].append(transition)
                    state = goto[state][symbol]
    follow = closure(own, includes)
    return [{a: follow[k] for a, k in transitions.items()} for transitions in index]


@cached
def reduce_lookaheads(g: Grammar) -> list[dict[int, int]]:
    """For each state, the lookaheads of its complete items: the union of Follow over `lookback`."""
    automaton = lr0(g)
    goto, initial = automaton.goto, automaton.items.initial
    sources: dict[str, list[tuple[int, int]]] = {a: [] for a in g.nonterminals}
    for p, follows in enumerate(transition_follow(g)):
        for a, mask in follows.items():
            sources[a].append((p, mask))
    entries: dict[int, list[int]] = {}  # item with its dot after the first symbol → the states that hold it
    for state, kernel in enumerate(automaton.kernels):
        for item in kernel:
            entries.setdefault(item, []).append(state)

    found: list[dict[int, int]] = [{} for _ in goto]
    for a, starts in sources.items():
        everywhere = 0
        for _, mask in starts:
            everywhere |= mask
        for item, production in zip(initial[a], g.rules[a], strict=True):
            last = item + len(production.rhs)
            holders = entries.get(last, ())
            if len(holders) == 1:  # every path ends there, so none needs walking
                found[holders[0]][last] = everywhere
                continue
            front = dict(starts)
            for symbol in production.rhs:  # walk all paths together: they soon join
                joined: dict[int, int] = {}
                for state, mask in front.items():
                    target = goto[state][symbol]
                    joined[target] = joined[target] | mask if target in joined else mask
                front = joined
            for state, mask in front.items():
                found[state][last] = mask
    return found


@cached
def item_lookaheads(g: Grammar) -> list[dict[int, int]]:
    """For each state, the lookaheads of all its items. Tables need only `reduce_lookaheads`."""
    automaton = lr0(g)
    found: list[dict[int, int]] = [{} for _ in automaton.goto]
    for p, follows in enumerate(transition_follow(g)):
        for a, mask in (follows if p else {g.start: g.bit[g.end], **follows}).items():
            for item in automaton.items.initial[a]:
                state = p
                found[state][item] = found[state].get(item, 0) | mask
                while symbol := automaton.next[item]:
                    state, item = automaton.goto[state][symbol], item + 1
                    found[state][item] = found[state].get(item, 0) | mask
    return found
