"""The Cocke–Younger–Kasami table."""

from .errors import GrammarError
from .grammar import Grammar, Symbols
from .limits import Budget
from .problems import outside_cnf


def cyk(g: Grammar, tokens: Symbols) -> dict[tuple[int, int], list[str]]:
    """For each span (start, end), the nonterminals that derive it."""
    if outside := outside_cnf(g):
        raise GrammarError(f"CYK needs Chomsky normal form, and {outside[0]} is not in it", "%apply cnf first")
    pairs = [p for p in g.productions if len(p.rhs) == 2]
    n = len(tokens)
    Budget(g.limits, "the CYK table", "use a shorter input").spend(n * n * (len(pairs) + 1))
    # ends[A][i] has bit j if A derives i..j, and starts[A][j] has bit i: one AND then tries every cut.
    ends = {a: [0] * (n + 1) for a in g.nonterminals}
    starts = {a: [0] * (n + 1) for a in g.nonterminals}
    cells = {}
    for size in range(1, n + 1):
        for i, j in zip(range(n), range(size, n + 1), strict=False):
            if size == 1:
                found = {p.lhs for p in g.productions if p.rhs == (tokens[i],)}
            else:
                found = {p.lhs for p in pairs if ends[p.rhs[0]][i] & starts[p.rhs[1]][j]}
            cells[i, j] = [a for a in g.nonterminals if a in found]
            for a in found:
                ends[a][i] |= 1 << j
                starts[a][j] |= 1 << i
    return cells
