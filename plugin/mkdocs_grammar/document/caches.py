"""Caches whose keys belong to one page. They are of no use for the next, and would keep this one in memory."""

from collections.abc import Callable
from functools import lru_cache
from typing import ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")
_CLEARERS: list[Callable[[], None]] = []


def page_cache(size: int) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """As `lru_cache`. The result is shared, so callers must not change it."""

    def cached(compute: Callable[P, R]) -> Callable[P, R]:
        lookup = lru_cache(size)(compute)
        _CLEARERS.append(lookup.cache_clear)
        return cast(Callable[P, R], lookup)

    return cached


def clear_page_caches() -> None:
    for clear in _CLEARERS:
        clear()
