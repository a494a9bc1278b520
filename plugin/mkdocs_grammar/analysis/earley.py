"""Earley's recogniser, for any grammar. The input may hold nonterminals, which stand for themselves."""

from .grammar import Grammar, Symbols, bits
from .items import items_of
from .limits import Budget
from .sets import nullable
from .shortest import productive_rules


class Chart:
    """The item sets. All the origins of an item are one bit mask, so a completion moves them at once."""

    def __init__(self, g: Grammar, tokens: Symbols, start: str | None = None) -> None:
        self.g = g
        self.tokens = tokens
        self.start = start or g.start
        self.items = items_of(g)
        #: For each position: item → origins.
        self.sets: list[dict[int, int]] = []
        #: For each position: nonterminal → the origins of its completions there.
        self.completed: list[dict[str, int]] = []
        self._waiting: list[dict[str, list[int]]] = []
        self._budget = Budget(g.limits, "parsing this input", "use a shorter input")
        agenda = dict.fromkeys(self.items.initial[self.start], 1)
        for position in range(len(tokens) + 1):
            self._close(agenda, position)
            ready = self._waiting[-1].get(tokens[position], ()) if position < len(tokens) else ()
            agenda = {item + 1: self.sets[-1][item] for item in ready}
            if not agenda:
                break

    def _close(self, scanned: dict[int, int], position: int) -> None:
        after, production, initial = self.items.next, self.items.production, self.items.initial
        empty, here = nullable(self.g), 1 << position
        current: dict[int, int] = {}
        completed: dict[str, int] = {}
        waiting: dict[str, list[int]] = {}
        self.sets.append(current)
        self.completed.append(completed)
        self._waiting.append(waiting)
        agenda = list(scanned.items())
        for item, origins in agenda:
            known = current.get(item, 0)
            origins &= ~known
            if not origins:
                continue
            current[item] = known | origins
            symbol = after[item]
            if symbol:
                if symbol not in waiting:
                    waiting[symbol] = []
                    agenda += [(i, here) for i in initial.get(symbol, ())]
                if not known:
                    waiting[symbol].append(item)
                if symbol in empty:  # Aycock and Horspool: step over it now, as its completion may be past
                    agenda.append((item + 1, origins))
                continue
            lhs = production[item].lhs
            origins &= ~completed.get(lhs, 0)
            completed[lhs] = completed.get(lhs, 0) | origins
            moved: dict[int, int] = {}
            for origin in bits(origins & ~here):
                for parent in self._waiting[origin].get(lhs, ()):
                    moved[parent + 1] = moved.get(parent + 1, 0) | self.sets[origin][parent]
            self._budget.spend(origins.bit_count())
            agenda += moved.items()
        self._budget.spend(len(agenda) * (1 + position // 2000))  # long masks cost memory too

    @property
    def accepts(self) -> bool:
        return self._accepts_prefix(len(self.tokens)) or self.tokens == (self.start,)

    def _accepts_prefix(self, length: int) -> bool:
        return length < len(self.sets) and bool(self.completed[length].get(self.start, 0) & 1)

    def stop(self) -> tuple[int, list[str]]:
        """Where a rejected input fails, and the terminals that could have come there."""
        position = len(self.sets) - 1
        expected = {s for s in self._waiting[position] if s in self.g.bit}
        if self._accepts_prefix(position):
            expected.add(self.g.end)
        return position, [t for t in self.g.lookaheads if t in expected]


def failure(g: Grammar, tokens: Symbols) -> tuple[int, list[str]]:
    """`Chart.stop`, without the rules that can never finish, which would promise too much."""
    rules = [p[:2] for ps in productive_rules(g).values() for p in ps]
    if len(rules) < len(g.productions) and all(t in g.bit for t in tokens):
        if not productive_rules(g)[g.start]:
            return 0, []
        g = g.with_rules(rules)
    return Chart(g, tokens).stop()
