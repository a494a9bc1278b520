"""Turn operator rules such as E → E + E into one nonterminal for each level of precedence."""

from collections.abc import Callable
from functools import partial

from ..errors import GrammarError
from ..grammar import Production, Symbols
from ..lr.table import precedence_symbol
from ..names import subscript
from ..problems import fixity, operator_rules
from .draft import Draft

#: Associativity and rules, loosest first.
Levels = list[tuple[str, list[Production]]]


def stratify(d: Draft) -> None:
    g = d.source
    rank = {s: k for k, level in enumerate(g.levels) for s in level.symbols}
    groups: dict[str, dict[int, list[Production]]] = {}
    for p in operator_rules(g):
        names = [precedence_symbol(g, p), *p.rhs]
        level = next((rank[s] for s in names if s in rank), None)
        if level is None:
            raise GrammarError(
                f"stratify needs the precedence of {p}",
                "declare its operator with %left, %right or %nonassoc, loosest first, or give the rule a %prec",
            )
        groups.setdefault(p.lhs, {}).setdefault(level, []).append(p)
    for a, by_level in groups.items():
        levels = [(g.levels[k].associativity, by_level[k]) for k in sorted(by_level)]
        for associativity, ps in levels:
            shapes = {fixity(p) for p in ps}
            chains = "infix" in shapes or len(shapes) > 1
            if chains and associativity == "precedence":
                raise GrammarError(f"stratify needs the associativity of {ps[0]}", "declare it %left or %right")
            if chains and associativity == "nonassoc":
                d.narrowed += [precedence_symbol(g, p) or str(p) for p in ps]
        atoms = [p.rhs for p in g.rules[a] if fixity(p) == "atom"]
        (_ladder if _is_ladder(levels) else _by_spines)(d, a, levels, atoms)
        d.drop_ruleless()
        d.stage("levels", a)


def _is_ladder(levels: Levels) -> bool:
    """Whether one nonterminal a level keeps every sentence. It loses `a * - b` if `-` is looser than `*`."""
    for k, (associativity, ps) in enumerate(levels):
        own = {fixity(p) for p in ps}
        tighter = {fixity(p) for _, qs in levels[k + 1 :] for p in qs}
        for shape, side in (("prefix", "right"), ("postfix", "left")):
            if shape in own and (tighter & {"infix", shape} or (len(own) > 1 and associativity != side)):
                return False
    return True


def _with_operands(p: Production, left: Callable[[], str], right: Callable[[], str]) -> Symbols:
    shape = fixity(p)
    return (p.rhs[0] if shape == "prefix" else left(), *p.rhs[1:-1], p.rhs[-1] if shape == "postfix" else right())


def _ladder(d: Draft, a: str, levels: Levels, atoms: list[Symbols]) -> None:
    names = [a, *(d.new(a, a + subscript(k)) for k in range(1, len(levels) + 1))]
    for k, (associativity, ps) in enumerate(levels):
        sides = []
        for p in ps:
            left = k + (fixity(p) == "infix" and associativity != "left")
            right = k + (fixity(p) == "infix" and associativity != "right")
            sides.append(_with_operands(p, partial(names.__getitem__, left), partial(names.__getitem__, right)))
        d.set(names[k], [*sides, (names[k + 1],)])
    d.set(names[-1], atoms)


def _by_spines(d: Draft, a: str, levels: Levels, atoms: list[Symbols]) -> None:
    """Aasa's construction: a nonterminal for each pair of loosest levels allowed down its two edges."""
    names = {(0, 0): a}
    work = [(0, 0)]

    def name(left: int, right: int) -> str:
        if (left, right) not in names:
            names[left, right] = d.new(a, a + subscript(len(names)))
            work.append((left, right))
        return names[left, right]

    for left, right in work:
        sides = [
            _with_operands(
                p,
                partial(name, left, k + (associativity != "left")),
                partial(name, k + (associativity != "right"), right),
            )
            for k, (associativity, ps) in enumerate(levels)
            for p in ps
            if (k >= left or fixity(p) == "prefix") and (k >= right or fixity(p) == "postfix")
        ]
        d.set(names[left, right], sides + atoms)
    _merge_alike(d, list(names.values()))


def _merge_alike(d: Draft, names: list[str]) -> None:
    """Keep one of each group of nonterminals whose rules are the same but for members of one group."""
    leader = dict.fromkeys(names, names[0])
    while True:
        d.budget.spend(sum(len(d.rules[a]) for a in names))
        sides = {a: tuple(tuple(leader.get(s, s) for s in rhs) for rhs in d.rules[a]) for a in names}
        first: dict[object, str] = {}
        refined = {a: first.setdefault((leader[a], sides[a]), a) for a in names}
        if refined == leader:
            break
        leader = refined
    for a in names:
        d.set(a, sides[a] if leader[a] == a else [])
