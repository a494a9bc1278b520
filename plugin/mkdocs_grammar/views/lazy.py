"""A table that fills itself by importing modules, and only as many as a lookup needs."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TypeVar

V = TypeVar("V")


class Registry(Mapping[str, V]):
    def __init__(self, package: str, modules: str) -> None:
        """`modules` add their entries as they are imported. Put the most used first."""
        self._modules = [f"{package}.{name}" for name in modules.split()]
        self.entries: dict[str, V] = {}

    def _load(self, until: str | None = None) -> dict[str, V]:
        for module in self._modules:
            if until in self.entries:
                break
            import_module(module)
        return self.entries

    def __getitem__(self, name: str) -> V:
        return self._load(name)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._load()))

    def __len__(self) -> int:
        return len(self._load())
