"""Caches of what has been read on one page."""

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")
_CLEARERS: list[Callable[[], None]] = []


def page_cache(size: int) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """As `lru_cache`, for keys that are of no use on the next page and would keep this one in memory. The result is
    shared, so callers must not change it."""

    def cached(compute: Callable[P, R]) -> Callable[P, R]:
        lookup = lru_cache(size)(compute)
        _CLEARERS.append(lookup.cache_clear)
        return cast(Callable[P, R], lookup)

    return cached


def clear_page_caches() -> None:
    for clear in _CLEARERS:
        clear()


if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property as cached_property
else:

    class cached_property:
        """Before Python 3.12, that of functools takes a lock, which costs more than most blocks take to read."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self._name = compute, compute.__name__

        def __get__(self, instance: object, owner: type) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self._name] = self._compute(instance)
            return value
