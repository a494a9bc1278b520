"""Bounds on work. They count steps and never read a clock, so every machine gives one answer."""

from functools import partial
from typing import NamedTuple

from .errors import LimitError


class Limits(NamedTuple):
    max_rules: int = 10_000
    max_input: int = 20_000
    max_states: int = 20_000
    max_trees: int = 8
    max_picture: int = 600
    max_output: int = 300_000
    max_growth: int = 5_000
    max_work: int = 3_000_000

    def require(self, setting: str, amount: int, what: str, way_round: str = "") -> None:
        """Refuse `amount` if it is past the limit called `setting`."""
        limit = getattr(self, setting)
        if amount > limit:
            advice = f"{way_round}, or raise" if way_round else "raise"
            raise LimitError(
                f"{what} is past the limit {setting} = {limit}",
                f"{advice} {setting} in mkdocs.yml or in the page's front matter",
            )


class Budget:
    """A running count against one limit."""

    def __init__(self, limits: Limits, what: str, way_round: str = "", setting: str = "max_work") -> None:
        self.spent = 0
        self._limit: int = getattr(limits, setting)
        self._refuse = partial(limits.require, setting, what=what, way_round=way_round)

    def spend(self, amount: int = 1) -> None:
        self.spent += amount
        if self.spent > self._limit:
            self._refuse(self.spent)
