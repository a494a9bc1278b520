"""The shared forest that an Earley chart implies: count its trees and list them, cycles included."""

from collections import deque
from collections.abc import Iterator

from .earley import Chart
from .grammar import bits
from .graphs import components, reach
from .limits import Budget
from .problems import recursive_groups
from .trees import Tree

#: A symbol, or the part of a production before an item's dot, over a span of the input.
Node = tuple[str | int, int, int]
Option = tuple[Node, ...]


class Forest:
    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.root: Node = (chart.start, 0, len(chart.tokens))
        self._options: dict[Node, list[Option]] = {}
        self._budget = Budget(chart.g.limits, "exploring the parse trees", "use a shorter input")
        if recursive_groups(chart.g, True):
            self._put_finite_options_first()

    def options(self, node: Node) -> list[Option]:
        """The ways to build `node`: earlier productions first, and then longer left parts first."""
        if node not in self._options:
            self._options[node] = self._find_options(*node)
            self._budget.spend(3 * len(self._options[node]))
        return self._options[node]

    def _find_options(self, label: str | int, i: int, j: int) -> list[Option]:
        chart, items = self.chart, self.chart.items
        if isinstance(label, str):
            found: list[Option] = [()] if j == i + 1 and chart.tokens[i] == label else []
            for item in items.initial.get(label, ()):
                last = item + len(items.production[item].rhs)
                if chart.sets[j].get(last, 0) >> i & 1:
                    found.append(((last, i, j),))
            return found
        if items.dot[label] == 0:
            return [()]
        symbol = items.next[label - 1]
        starts = chart.completed[j].get(symbol, 0)
        if j and chart.tokens[j - 1] == symbol:
            starts |= 1 << (j - 1)
        self._budget.spend(starts.bit_count() // 8)
        cuts = [k for k in bits(starts >> i << i) if chart.sets[k].get(label - 1, 0) >> i & 1]
        return [((label - 1, i, k), (symbol, k, j)) for k in reversed(cuts)]

    def _children(self, node: Node) -> list[Node]:
        return [child for option in self.options(node) for child in option]

    def _put_finite_options_first(self) -> None:
        """Order the options so that always taking the first one never loops."""
        users: dict[Node, list[tuple[Node, Option]]] = {}
        queue: deque[tuple[Node, Option]] = deque()
        for node in reach([self.root], self._children):
            for option in self.options(node):
                for child in option:
                    users.setdefault(child, []).append((node, option))
                if not option:
                    queue.append((node, option))
        settled: set[Node] = set()
        while queue:
            node, option = queue.popleft()
            if node not in settled and all(child in settled for child in option):
                settled.add(node)
                self._options[node].remove(option)
                self._options[node].insert(0, option)
                queue += users.get(node, ())

    def count(self) -> int | None:
        """The number of trees, or None for infinitely many."""
        edges = {node: self._children(node) for node in reach([self.root], self._children)}
        total: dict[Node, int] = {}
        for node, *others in components(edges):
            if others:
                return None
            total[node] = 0
            for option in self.options(node):
                ways = 1
                for child in option:
                    ways *= total[child]
                total[node] += ways
        return total[self.root]

    def trees(self) -> Iterator[Tree]:
        """Every tree once: the first choice everywhere, then those that depart from it least often."""
        queue: deque[dict[int, int]] = deque([{}])
        while queue:
            departures = queue.popleft()
            tree, widths = self._build(departures)
            yield tree
            for place in range(max(departures, default=-1) + 1, len(widths)):
                self._budget.spend(widths[place])
                queue += ({**departures, place: k} for k in range(1, widths[place]))

    def _build(self, departures: dict[int, int]) -> tuple[Tree, list[int]]:
        """The tree that takes option departures[n] at its nth choice, and how many options each had."""
        widths: list[int] = []

        def choose(node: Node) -> Option:
            options = self.options(node)
            widths.append(len(options))
            self._budget.spend()
            return options[departures.get(len(widths) - 1, 0)]

        root = Tree(self.chart.start)
        work = [(root, self.root)]
        while work:
            tree, node = work.pop()
            if option := choose(node):
                tree.production = self.chart.items.production[int(option[0][0])]
                children = []
                while option := choose(option[0]):
                    children.append(Tree(str(option[1][0])))
                    work.append((children[-1], option[1]))
                tree.children = children[::-1]
        return root, widths
