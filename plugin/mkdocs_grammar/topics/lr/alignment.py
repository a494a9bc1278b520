"""Which computed state each of an author's states is, even when some cells are wrong."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import islice
from math import inf

from ...analysis.limits import Budget

Pairing = dict[str, int]


_MOSTLY = 0.75


class Aligner:
    """`agreement` scores a row against a state from 0 to 1 without looking at targets; `errors` counts a row's."""

    def __init__(
        self,
        moves: Mapping[str, Mapping[str, str]],
        goto: Sequence[Mapping[str, int]],
        agreement: Callable[[str, int], float],
        errors: Callable[[str, Pairing], int],
        budget: Budget,
    ) -> None:
        self.moves, self.goto, self.errors, self.budget = moves, goto, errors, budget
        self.agreement = cache(agreement)
        self.likeness = cache(self._likeness)
        self.rank = cache(lambda pair: round(self.likeness(*pair), 6))
        self._size = sum(3 + len(row) for row in moves.values())
        self._propagated: dict[str | None, Pairing] = {}

    def _likeness(self, name: str, state: int, depth: int = 3) -> float:
        """Twins, such as LR(1) states with one core, differ only in where they lead."""
        if name not in self.moves:
            return 0.5
        self.budget.spend(1 + len(self.moves[name]))
        own = self.agreement(name, state)
        onward = (
            [
                self.likeness(t, self.goto[state][s], depth - 1)
                for s, t in self.moves[name].items()
                if s in self.goto[state]
            ]
            if depth
            else []
        )
        return own if not onward else 0.6 * own + 0.4 * sum(onward) / len(onward)

    def cost(self, pairing: Pairing, enough: float = inf) -> int:
        """It stops counting at `enough`."""
        self.budget.spend(self._size)
        total = 0
        for name in self.moves:
            if (total := total + self.errors(name, pairing)) >= enough:
                break
        return total

    def _propagate(self, seed: Pairing) -> Pairing:
        pairing: Pairing = {}
        votes: dict[tuple[str, int], int] = dict.fromkeys(seed.items(), 1)
        while True:
            taken = set(pairing.values())
            votes = {pair: n for pair, n in votes.items() if pair[0] not in pairing and pair[1] not in taken}
            if not votes or (pairing and max(self.likeness(*pair) for pair in votes) < 0.3):
                rest = [
                    (name, s)
                    for name in self.moves
                    if name not in pairing
                    for s in range(len(self.goto))
                    if s not in taken
                ]
                self.budget.spend(len(rest))
                votes |= {pair: 0 for pair in rest if pair not in votes and self.agreement(*pair) > 0.3}
            if not votes:
                return pairing
            self.budget.spend(len(votes))
            name, state = max(votes, key=lambda pair: (self.rank(pair), votes[pair], pair[0] == str(pair[1])))
            pairing[name] = state
            for symbol, target in self.moves.get(name, {}).items():
                if symbol in self.goto[state]:
                    pair = target, self.goto[state][symbol]
                    votes[pair] = votes.get(pair, 0) + 1

    def _improve(self, pairing: Pairing, cost: int) -> tuple[Pairing, int]:
        """Swap states while that leaves fewer wrong cells."""
        while cost:
            faulty = [name for name in self.moves if self.errors(name, pairing)]
            suspects = dict.fromkeys([*faulty, *(t for name in faulty for t in self.moves[name].values())])
            owner = {state: name for name, state in pairing.items()}
            trials = (
                {n: s for n, s in pairing.items() if n != owner.get(state)}
                | {name: state}
                | ({owner[state]: pairing[name]} if state in owner and name in pairing else {})
                for name in suspects
                for state in range(len(self.goto))
                if state != pairing.get(name)
                and (state not in owner or (name in self.moves and self.agreement(name, state) > 0.5))
            )
            better = next(((trial, c) for trial in trials if (c := self.cost(trial, cost)) < cost), None)
            if better is None:
                break
            pairing, cost = better
        return pairing, cost

    def _walk(self) -> Pairing:
        """The first row is the start state, and each shift leads where the automaton's does."""
        pairing = dict.fromkeys(islice(self.moves, 1), 0)
        reached = list(pairing)
        for name in reached:
            for symbol, target in self.moves.get(name, {}).items():
                state = self.goto[pairing[name]].get(symbol)
                if state is not None and target not in pairing and state not in pairing.values():
                    pairing[target] = state
                    reached.append(target)
        return pairing

    def align(self, thorough: bool) -> tuple[Pairing, int]:
        """Unless `thorough`, a search is made only for rows that no shifts lead to."""
        self.budget.spent = 0
        names = dict.fromkeys([*self.moves, *(t for row in self.moves.values() for t in row.values())])
        same = {
            name: int(name)
            for name in names
            if name.isdecimal() and str(int(name)) == name and int(name) < len(self.goto)
        }
        trials = [(same, self.cost(same))]
        if trials[0][1] and (walked := self._walk()) != same:
            trials.append((walked, self.cost(walked)))
        pairing, cost = min(trials, key=lambda trial: trial[1])
        is_connected = len(self._walk().keys() & self.moves.keys()) >= _MOSTLY * min(len(self.moves), len(self.goto))
        if cost > thorough and (thorough or not is_connected):
            roots = sorted(self.moves, key=lambda name: -self.likeness(name, 0))[:3]
            for root in (*roots, None):
                if root not in self._propagated:
                    self._propagated[root] = self._propagate({} if root is None else {root: 0})
                trials.append((pairing := self._propagated[root], self.cost(pairing)))
                if trials[-1][1] < 2:
                    break
        best = min(trials, key=lambda trial: trial[1])
        return self._improve(*best) if thorough else best
