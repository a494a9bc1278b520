"""Examples for a conflict: an input that reaches it, a tree for each action, and if possible an ambiguity.

The searches follow Isradisaikul and Myers, "Finding counterexamples from parsing conflicts" (2015): walk
back from the conflict until something supplies the lookahead, then run two parsers forward until they agree.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ..grammar import Symbols
from ..graphs import cheapest_path
from ..limits import Budget
from ..sets import follow
from ..shortest import lengths, shortest_tree, tree_starting_with
from ..trees import Tree
from .automaton import tails
from .run import Stack, whole_tree
from .table import Action, Table


class Way(NamedTuple):
    """A sentence whose parse takes `action` after `position` tokens. No tree: no sentence takes it."""

    action: Action
    tree: Tree | None
    position: int


class Explanation(NamedTuple):
    stack: Symbols
    prefix: Symbols
    ways: list[Way]
    #: Whether the first two ways are different trees of one sentence.
    ambiguous: bool
    #: The weakest method without this conflict, if there is one.
    resolved_by: str | None


class Explainer:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.g = table.g
        self.automaton = table.automaton
        self.length = lengths(self.g)
        self.budget = Budget(self.g.limits, "explaining the conflicts", "choose some with states=")
        self.sources: list[list[int]] = [[] for _ in table.goto]
        self._parents: dict[int, dict[str, list[int]]] = {}
        #: For each state that some input reaches: that input's length, the state before and the symbol.
        self.route: dict[int, tuple[int, int, str]] = {}
        heap = [(0, 0, 0, "")]
        while heap:
            cost, state, source, symbol = heappop(heap)
            if state not in self.route:
                self.route[state] = (cost, source, symbol)
                for symbol, target in table.goto[state].items():
                    if symbol in self.length:
                        self.sources[target].append(state)
                        if target not in self.route:
                            heappush(heap, (cost + self.length[symbol], target, state, symbol))

    def explain(self, state: int, terminal: str) -> Explanation | None:
        """None if only useless rules lead to the state."""
        if state not in self.route:
            return None
        actions = self.table.actions(state, terminal)
        paths = {action: self._path(state, terminal, [action]) for action in actions}
        real = [action for action in actions if paths[action] is not None]
        pairs = [(a, b) for k, a in enumerate(real) for b in real[k + 1 :]]
        joint = next(((p, pair) for pair in pairs if (p := self._path(state, terminal, pair)) is not None), None)
        two_trees = None
        if joint:
            path, pair = joint
            paths |= dict.fromkeys(pair, path)
            actions = [*pair, *(a for a in actions if a not in pair)]
            two_trees = self._unify(self._stack(path), terminal, *pair)
        else:
            path = (paths[real[0]] if real else None) or self._shortest_path(state)
        ways = [self._way(paths[action], terminal, action) for action in actions]
        if two_trees:
            ways[:2] = [way._replace(tree=tree) for way, tree in zip(ways, two_trees, strict=False)]
        prefix = tuple(s for tree in self._stack(path).trees() for s in tree.leaves())
        stronger = None if joint else self._stronger_method(state, terminal, len(real))
        return Explanation(path, prefix, ways, two_trees is not None, stronger)

    def _stronger_method(self, state: int, terminal: str, real: int) -> str | None:
        """Asked only when no one stack allows two of the actions."""
        if len(self.length) < len(self.g.lookaheads) + len(self.g.nonterminals):
            return None  # unproductive rules add lookaheads that no sentence shows
        table = self.table
        in_slr = [
            a
            for a in table.actions(state, terminal)
            if a.kind != "reduce" or follow(self.g)[table.production(a.target).lhs] & self.g.bit[terminal]
        ]
        return "slr" if len(in_slr) < 2 else "lalr" if real < 2 else "lr1"

    def _shortest_path(self, state: int) -> Symbols:
        path = []
        while state:
            _, state, symbol = self.route[state]
            path.append(symbol)
        return tuple(path[::-1])

    def _stack(self, path: Symbols) -> Stack:
        stack = Stack()
        for symbol in path:
            stack = stack.push(self.table, shortest_tree(self.g, symbol))
        return stack

    def _rest(self, item: int) -> Symbols:
        items = self.automaton.items
        return items.production[item].rhs[items.dot[item] :]

    def _callers(self, state: int, item: int) -> list[int]:
        """The items of `state` whose closure adds `item`, and which some string can finish."""
        if state not in self._parents:
            table = self._parents[state] = {}
            for other in self.automaton.items_in(state):
                if all(s in self.length for s in self._rest(other)):
                    table.setdefault(self.automaton.next[other], []).append(other)
        return self._parents[state].get(self.automaton.items.production[item].lhs, [])

    def _path(self, state: int, terminal: str, actions: list[Action] | tuple[Action, ...]) -> Symbols | None:
        """A shortest stack on which each of `actions` can be right with `terminal` next."""
        dot, tail, bit = self.automaton.items.dot, tails(self.g), self.g.bit[terminal]
        Node = tuple[int, tuple[int, ...]]  # a state, and the items that still need the lookahead supplied

        def moves(node: Node) -> Iterator[tuple[int, str, Node]]:
            self.budget.spend(5)
            at, needy = node
            if opened := [item for item in needy if dot[item] == 0]:
                others = tuple(item for item in needy if item != opened[0])
                if opened[0] == 0 and terminal == self.g.end:
                    yield 0, "", (at, others)
                for caller in self._callers(at, opened[0]):
                    if tail[caller][0] & bit:
                        yield 0, "", (at, others)
                    elif tail[caller][1]:
                        yield 0, "", (at, tuple(sorted({*others, caller})))
                return
            symbol = self.automaton.next[needy[0] - 1]
            for source in self.sources[at]:  # A*: the cost is the detour from the shortest route
                detour = self.length[symbol] + self.route[source][0] - self.route[at][0]
                yield detour, symbol, (source, tuple(item - 1 for item in needy))

        root = (state, tuple(a.target for a in actions if a.kind != "shift"))
        found = cheapest_path([root], moves, lambda node: not node[1])
        if found is None:
            return None
        return self._shortest_path(found[1][0]) + tuple(s for s in reversed(found[0]) if s)

    def _way(self, path: Symbols | None, terminal: str, action: Action) -> Way:
        if path is None:
            return Way(action, None, 0)
        stack = self._stack(path)
        items = self.table.items_for(stack.state, terminal, action)
        tree = self._finish(stack, items, None if action.kind == "shift" else terminal)
        return Way(action, tree, sum(len(t.leaves()) for t in stack.trees()))

    def _finish(self, stack: Stack, items: list[int], terminal: str | None) -> Tree | None:
        """The smallest tree that goes on from `stack` by one of `items`, with `terminal` next if given."""
        g, states, dot, tail = self.g, stack.states(), self.automaton.items.dot, tails(self.g)
        Node = tuple[int, int, bool]  # height of the stack, item, whether the terminal is still needed
        Label = tuple[int, list[Tree] | None]  # an item, and its own trees for what is left, if not the shortest

        def moves(node: Node) -> Iterator[tuple[int, Label, Node]]:
            self.budget.spend(5)
            height, item, needed = node
            if item < 0:
                for own in items:
                    if all(s in self.length for s in self._rest(own)):
                        yield sum(self.length[s] for s in self._rest(own)), (own, None), (height, own, needed)
                return
            height -= dot[item]
            for caller in self._callers(states[height], item):
                rest = self._rest(caller + 1)
                if not needed or tail[caller][1]:
                    yield sum(self.length[s] for s in rest), (caller + 1, None), (height, caller, needed)
                supplies = needed and terminal and tail[caller][0] & g.bit[terminal]
                if supplies and terminal and (trees := tree_starting_with(g, rest, terminal)):
                    yield sum(len(t.leaves()) for t in trees), (caller + 1, trees), (height, caller, False)

        def is_goal(node: Node) -> bool:
            return 0 <= node[1] <= self.automaton.final and (not node[2] or terminal == g.end)

        found = cheapest_path([(stack.height, -1, terminal is not None)], moves, is_goal)
        if found is None:
            return None
        trees = stack.trees()
        for item, rest in found[0]:
            p, cut = self.table.production(item), len(trees) - dot[item]
            trees[cut:] = [Tree(p.lhs, p, trees[cut:] + (rest or [shortest_tree(g, s) for s in self._rest(item)]))]
        children = list(trees[0].children)
        return whole_tree(self.table, children[:-1] if g.writes_end else children)

    def _ready(self, stack: Stack, terminal: str | None, limit: int = 60) -> list[Stack]:
        """`stack` and what reductions alone make of it, whatever the lookahead if none is given."""
        found = {stack.states(): stack}
        work = [stack]
        for at in work:
            for item, mask in self.table.reductions[at.state].items():
                if item != self.automaton.final and (terminal is None or mask & self.g.bit[terminal]):
                    reduced = at.reduce(self.table, item)
                    if len(work) < limit and found.setdefault(reduced.states(), reduced) is reduced:
                        work.append(reduced)
        return work

    def _unify(self, stack: Stack, terminal: str, one: Action, other: Action) -> tuple[Tree, Tree] | None:
        """Two trees of one sentence that part at this conflict, if a short search finds them."""
        table, g = self.table, self.g

        def begin(action: Action) -> list[Stack]:
            ready = self._ready(stack.reduce(table, action.target), terminal) if action.kind == "reduce" else [stack]
            if terminal == g.end:
                return [s for s in ready if self.automaton.final in table.reductions[s.state]]
            return [s.push(table, Tree(terminal)) for s in ready if terminal in table.goto[s.state]]

        tick = count()
        heap = [(0, next(tick), a, b) for a in begin(one) for b in begin(other)]
        seen = set()
        effort = g.limits.max_work // 100
        while heap and effort > 0:
            cost, _, a, b = heappop(heap)
            if (key := (a.states(), b.states())) in seen:
                continue
            seen.add(key)
            lefts, rights = ([s] if terminal == g.end else self._ready(s, None) for s in (a, b))
            by_states = {s.states(): s for s in rights}
            for left in lefts:
                if right := by_states.get(left.states()):
                    items = [self.automaton.final] if terminal == g.end else self.automaton.items_in(left.state)
                    first, second = self._finish(left, items, None), self._finish(right, items, None)
                    if first and second and first.shape() != second.shape():
                        return first, second
            for left, right in ((x, y) for x in lefts for y in rights if effort > 0):
                shared = [s for s in table.goto[left.state] if s in table.goto[right.state] and s in self.length]
                effort -= 1 + 3 * len(shared)
                for symbol in shared:
                    tree = shortest_tree(g, symbol)
                    size = cost + 1 + self.length[symbol]
                    heappush(heap, (size, next(tick), left.push(table, tree), right.push(table, tree)))
        return None
