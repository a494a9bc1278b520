"""A naive top-down parser that tries the alternatives in order and backs up."""

from typing import NamedTuple

from .errors import GrammarError
from .grammar import Grammar, Production, Symbols, spell
from .limits import Budget
from .problems import left_recursive, recursion_witness


class Attempt(NamedTuple):
    """With `position` tokens matched and `goals` left, the parser does `kind`."""

    position: int
    goals: Symbols
    kind: str  # try, retry, match, fail or accept
    production: Production | None = None


def backtrack(g: Grammar, tokens: Symbols) -> list[Attempt]:
    budget = Budget(g.limits, "the backtracking search", "use a shorter input", "max_output")
    looping = set(left_recursive(g))
    attempts: list[Attempt] = []
    untried: list[tuple[int, Symbols, int]] = []
    position, choice = 0, 0
    goals: Symbols = (g.start,)
    while True:
        budget.spend(len(goals) + len(tokens) + 1)
        if goals and goals[0] in looping:
            loop = " ⇒ ".join(map(spell, recursion_witness(g, goals[0])))
            raise GrammarError(
                f"a backtracking parser can loop on {goals[0]}, which is left-recursive: {loop}",
                "%apply remove-left-recursion first",
                code="conflict",
            )
        if goals and goals[0] in g.rules:
            p = g.rules[goals[0]][choice]
            attempts.append(Attempt(position, goals, "retry" if choice else "try", p))
            if choice + 1 < len(g.rules[p.lhs]):
                untried.append((position, goals, choice + 1))
            goals, choice = p.rhs + goals[1:], 0
        elif goals[:1] != tokens[position : position + 1]:
            attempts.append(Attempt(position, goals, "fail"))
            if not untried:
                return attempts
            position, goals, choice = untried.pop()
        elif goals:
            attempts.append(Attempt(position, goals, "match"))
            position, goals = position + 1, goals[1:]
        else:
            return [*attempts, Attempt(position, goals, "accept")]
