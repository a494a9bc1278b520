"""The shift-reduce parser: a run to show, and a search that tries each way out of a conflict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import GrammarError
from ..grammar import Symbols
from ..limits import Budget
from ..sets import first
from ..trees import Tree
from .table import Action, Table


class Stack:
    """A persistent stack of states, each with the tree that led to it."""

    __slots__ = ("below", "height", "state", "tree")

    def __init__(self, state: int = 0, tree: Tree | None = None, below: Stack | None = None) -> None:
        self.state = state
        self.tree = tree
        self.below = below
        self.height: int = below.height + 1 if below else 0

    def _frames(self) -> list[Stack]:
        """From the bottom up."""
        frames = [self]
        while below := frames[-1].below:
            frames.append(below)
        return frames[::-1]

    def states(self) -> tuple[int, ...]:
        return tuple([frame.state for frame in self._frames()])

    def trees(self) -> list[Tree]:
        return [frame.tree for frame in self._frames() if frame.tree]

    def symbols(self) -> Symbols:
        return tuple(tree.symbol for tree in self.trees())

    def push(self, table: Table, tree: Tree) -> Stack:
        return Stack(table.goto[self.state][tree.symbol], tree, self)

    def reduce(self, table: Table, item: int) -> Stack:
        p = table.production(item)
        frame, children = self, []
        for _ in p.rhs:
            assert frame.below and frame.tree
            children.append(frame.tree)
            frame = frame.below
        return frame.push(table, Tree(p.lhs, p, children[::-1]))


def whole_tree(table: Table, trees: list[Tree]) -> Tree:
    """The tree in the author's grammar, from the stack on which the parser accepts."""
    g = table.g
    if g.start != table.source.start:
        return trees[0]
    return Tree(g.start, g.productions[0], [*trees, Tree(g.end)] if g.writes_end else trees)


class Move(NamedTuple):
    stack: Stack
    position: int
    action: Action | None  # None is an error


class Parser:
    def __init__(self, table: Table, tokens: Symbols) -> None:
        self.table = table
        self.tokens = tokens
        #: A token that `search` could not get past because of %nonassoc.
        self.forbidden: str | None = None

    def ahead(self, position: int) -> str:
        return self.tokens[position] if position < len(self.tokens) else self.table.g.end

    def choices(self, stack: Stack, position: int) -> list[Action]:
        table, symbol = self.table, self.ahead(position)
        if symbol in table.g.bit:
            return table.actions(stack.state, symbol)
        # A nonterminal of a sentential form behaves as the terminals that it can begin with.
        found = [a for t in table.g.members(first(table.g)[symbol]) for a in table.actions(stack.state, t)]
        return [
            Action("shift", table.goto[stack.state][symbol]) if a.kind == "shift" else a
            for a in dict.fromkeys(found)
            if a.kind != "shift" or symbol in table.goto[stack.state]
        ]

    def step(self, stack: Stack, position: int, action: Action) -> tuple[Stack, int]:
        if action.kind == "shift":
            return Stack(action.target, Tree(self.ahead(position)), stack), position + (position < len(self.tokens))
        return stack.reduce(self.table, action.target), position

    def run(self, prefer: str | None = None, names: Sequence[str] = ()) -> list[Move]:
        """`names` are the states' names in an error, if not their numbers."""
        names = names or [str(state) for state in range(len(self.table.goto))]
        budget = Budget(self.table.g.limits, "the trace", "use a shorter input", "max_output")
        stack, position = Stack(), 0
        moves: list[Move] = []
        chosen: dict[tuple[int, int], int] = {}
        while True:
            budget.spend(2 * stack.height + len(self.tokens) - position + 1)
            choices = self.choices(stack, position)
            if len(choices) > 1 and prefer is None:
                raise GrammarError(
                    f"the trace meets a conflict in ACTION[{names[stack.state]}, {self.ahead(position)}]: "
                    + " or ".join(self._describe(a, names) for a in choices),
                    "declare precedence, or add prefer=shift or prefer=reduce",
                    code="conflict",
                )
            action = next((a for a in choices if a.kind == prefer), choices[0] if choices else None)
            moves.append(Move(stack, position, action))
            if len(choices) > 1 and action and action.kind == "reduce":
                # The same choice again, with nothing read and nothing of what lay below it popped since.
                if chosen.get((stack.state, position), stack.height + 1) <= stack.height:
                    raise GrammarError(
                        f"the parser reduces for ever in state {names[stack.state]} without reading "
                        f"{self.ahead(position)}",
                        "the preferred choice leads round a cycle of the grammar",
                        code="conflict",
                    )
                chosen[stack.state, position] = stack.height
            chosen = {key: height for key, height in chosen.items() if key[1] == position and height <= stack.height}
            if action is None or action.kind == "accept":
                return moves
            stack, position = self.step(stack, position, action)

    def _describe(self, action: Action, names: Sequence[str]) -> str:
        if action.kind == "reduce":
            return f"reduce by {self.table.production(action.target)}"
        return f"shift {names[action.target]}" if action.kind == "shift" else "accept"

    def search(self) -> Tree | None:
        """A tree that the table allows, preferring what Yacc prefers. None if there is none."""
        table = self.table
        budget = Budget(table.g.limits, "parsing this input", "use a shorter input")
        work = [(Stack(), 0, 0)]
        seen: set[tuple[tuple[int, ...], int]] = set()
        while work:
            stack, position, growth = work.pop()
            budget.spend()
            choices = self.choices(stack, position)
            if len(choices) > 1:
                budget.spend(stack.height)
                if (key := (stack.states(), position)) in seen:
                    continue
                seen.add(key)
            elif not choices and (stack.state, self.ahead(position)) in table.removed:
                self.forbidden = self.ahead(position)
            for action in reversed(choices):
                if action.kind == "accept":
                    return whole_tree(table, stack.trees())
                after, moved = self.step(stack, position, action)
                grown = 0 if moved > position else growth + after.height - stack.height
                if grown <= len(table.goto):  # more ε-reductions than states: they have begun to repeat
                    work.append((after, moved, grown))
        return None
