"""Dotted productions as integers, for Earley and LR alike. Item i + 1 is item i with its dot moved on."""

from .grammar import Grammar, Production, cached


class Items:
    def __init__(self, g: Grammar) -> None:
        self.production: list[Production] = []
        self.dot: list[int] = []
        #: The symbol after the dot, or "" in a complete item.
        self.next: list[str] = []
        #: Each nonterminal's items with the dot at the left.
        self.initial: dict[str, list[int]] = {a: [] for a in g.nonterminals}
        for p in g.productions:
            self.initial[p.lhs].append(len(self.dot))
            self.production += [p] * (len(p.rhs) + 1)
            self.dot += range(len(p.rhs) + 1)
            self.next += (*p.rhs, "")


@cached
def items_of(g: Grammar) -> Items:
    return Items(g)
