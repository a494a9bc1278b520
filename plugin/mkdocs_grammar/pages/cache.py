"""Results kept from one build to the next while `serve` runs."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

R = TypeVar("R")


class Cache:
    """A key must hold everything that its result depends on. Failures are never kept."""

    def __init__(self) -> None:
        self._now: dict[Hashable, Any] = {}
        self._before: dict[Hashable, Any] = {}

    def next_build(self) -> None:
        """Forget what the last build did not use."""
        self._before, self._now = self._now, {}

    def find(self, key: Hashable) -> Any:
        if key in self._before:
            self._now[key] = self._before.pop(key)
        return self._now.get(key)

    def keep(self, key: Hashable, value: R) -> R:
        self._now[key] = value
        return value

    def get(self, key: Hashable, compute: Callable[[], R]) -> R:
        found: R | None = self.find(key)
        return self.keep(key, compute()) if found is None else found
