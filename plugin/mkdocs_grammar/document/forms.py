"""A form is one way of typing something: a small named pattern over printed text, with examples beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Protocol

from .words import bare, pattern

#: Every form that has been defined. The tests run their examples.
FORMS: list[Form] = []
_WORDS = re.compile(r"<<([\w -]+)>>")


class Matcher(Protocol):
    def __call__(self, text: str, start: int = 0, /) -> re.Match[str] | None: ...


def _in_any_case(matcher: Matcher) -> Matcher:
    return lambda text, start=0: matcher(bare(text), start)


class Form:
    """In `source`, <<shift goto>> stands for any word with one of those meanings, and then case and accents are
    ignored, as they are with `any_case`. It is compiled when it is first used, so that it costs nothing at start-up."""

    def __init__(
        self,
        name: str,
        source: str,
        *,
        yes: Sequence[str],
        no: Sequence[str],
        anchored: bool = False,
        any_case: bool = False,
    ) -> None:
        self.name, self.source, self.yes, self.no = name, source, yes, no
        #: Whether it is only ever tried at a given position, so that its examples are too.
        self.anchored = anchored
        self._any_case = any_case or ("<<" in source and _WORDS.search(source) is not None)
        FORMS.append(self)

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(_WORDS.sub(lambda m: pattern(*m[1].split()), self.source))

    # Forms are tried on every line, so where no letter has to change, these are the pattern's own methods.
    @cached_property
    def find(self) -> Matcher:
        return _in_any_case(self._compiled.search) if self._any_case else self._compiled.search

    @cached_property
    def at(self) -> Matcher:
        return _in_any_case(self._compiled.match) if self._any_case else self._compiled.match

    def all(self, text: str) -> Iterator[re.Match[str]]:
        return self._compiled.finditer(bare(text) if self._any_case else text)

    def find_in_each(self, texts: Iterable[str]) -> Iterator[re.Match[str] | None]:
        return map(self._compiled.search, map(bare, texts) if self._any_case else texts)
