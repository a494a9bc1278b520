"""What is wrong with a grammar's shape: useless symbols, cycles, left recursion and common prefixes."""

from collections.abc import Iterator
from itertools import takewhile

from .grammar import Grammar, Production, Symbols, cached
from .graphs import cheapest_path, cycles, reach
from .sets import leading, nullable
from .shortest import lengths


def unproductive(g: Grammar) -> list[str]:
    length = lengths(g)
    return [a for a in g.nonterminals if a not in length]


def unreachable(g: Grammar) -> list[str]:
    seen = set(reach([g.start], lambda a: (s for p in g.rules.get(a, ()) for s in p.rhs)))
    return [a for a in g.nonterminals if a not in seen]


def corners(g: Grammar, p: Production, alone: bool) -> list[int]:
    """Where `p` has a nonterminal with only nullable symbols before it, and if `alone`, after it too."""
    empty = nullable(g)
    solid = [i for i, s in enumerate(p.rhs) if s not in empty] if alone else []
    return [i for i, s in enumerate(leading(g, p.rhs)) if s in g.rules and solid in ([], [i])]


@cached
def recursive_groups(g: Grammar, alone: bool) -> list[list[str]]:
    """Groups of nonterminals with A ⇒⁺ A α, or with A ⇒⁺ A if `alone`, in the grammar's order."""
    edges = {a: [p.rhs[i] for p in ps for i in corners(g, p, alone)] for a, ps in g.rules.items()}
    place = {a: i for i, a in enumerate(g.nonterminals)}
    groups = [sorted(group, key=place.__getitem__) for group in cycles(edges)]
    return sorted(groups, key=lambda group: place[group[0]])


def left_recursive(g: Grammar) -> list[str]:
    return [a for group in recursive_groups(g, False) for a in group]


def recursion_witness(g: Grammar, symbol: str, alone: bool = False) -> list[Symbols]:
    """The forms of a shortest derivation from `symbol` back to itself. A form may erase a nullable prefix."""

    def moves(node: str | None) -> Iterator[tuple[int, tuple[Production, int], str | None]]:
        for p in g.rules[node or symbol]:
            for i in corners(g, p, alone):
                yield 1, (p, i), p.rhs[i]

    found = cheapest_path([None], moves, lambda node: node == symbol)
    forms: list[Symbols] = [(symbol,)]
    for p, i in found[0] if found else ():
        g.limits.require("max_output", len(forms) * len(forms[-1]), "the witness")
        forms.append(p.rhs + forms[-1][1:])
        kept = forms[-1][i : i + 1] if alone else forms[-1][i:]
        if kept != forms[-1]:
            forms.append(kept)
    return forms


def common_prefix(sides: list[Symbols]) -> Symbols:
    return tuple(column[0] for column in takewhile(lambda c: len(set(c)) == 1, zip(*sides, strict=False)))


def common_prefixes(g: Grammar) -> list[tuple[Symbols, list[Production]]]:
    """Alternatives of one nonterminal that begin alike, with what they share."""
    groups: dict[tuple[str, str], list[Production]] = {}
    for p in g.productions:
        if p.rhs:
            groups.setdefault((p.lhs, p.rhs[0]), []).append(p)
    return [(common_prefix([p.rhs for p in ps]), ps) for ps in groups.values() if len(ps) > 1]


def _start_may_vanish(g: Grammar, p: Production) -> bool:
    return not p.rhs and p.lhs == g.start and all(g.start not in q.rhs for q in g.productions)


def epsilon_rules(g: Grammar) -> list[Production]:
    """The ε-rules, but for that of a start symbol which is on no right side."""
    return [p for p in g.productions if not p.rhs and not _start_may_vanish(g, p)]


def unit_rules(g: Grammar) -> list[Production]:
    return [p for p in g.productions if len(p.rhs) == 1 and p.rhs[0] in g.rules]


def _shape(g: Grammar, p: Production) -> str:
    return "".join("N" if s in g.rules else "t" for s in p.rhs)


def outside_cnf(g: Grammar) -> list[Production]:
    return [p for p in g.productions if _shape(g, p) not in ("NN", "t") and not _start_may_vanish(g, p)]


def outside_gnf(g: Grammar) -> list[Production]:
    return [p for p in g.productions if _shape(g, p).rstrip("N") != "t" and not _start_may_vanish(g, p)]


def fixity(p: Production) -> str:
    """infix, prefix, postfix or atom, by where `p` recurses."""
    left, right = p.rhs[:1] == (p.lhs,), p.rhs[-1:] == (p.lhs,)
    if len(p.rhs) < 2 or not (left or right):
        return "atom"
    return "infix" if left and right else "postfix" if left else "prefix"


def operator_rules(g: Grammar) -> list[Production]:
    """The rules that leave their grouping open: each E → E op E, and prefix rules beside postfix ones."""
    found = []
    for ps in g.rules.values():
        shapes = {fixity(p) for p in ps}
        if "infix" in shapes or shapes >= {"prefix", "postfix"}:
            found += [p for p in ps if fixity(p) != "atom"]
    return found
