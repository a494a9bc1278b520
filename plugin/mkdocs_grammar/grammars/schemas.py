"""Schemas, such as A → A α₁ | … | βₙ. They stand for many rules, so they are displayed and never analysed."""

import re
from collections.abc import Iterable
from functools import lru_cache

#: Letters and dots that stand for any string, and so make a line a schema or a definition.
_SCHEMATIC = re.compile(r"[αβγδωσ]|\\[a-z]{2}|(?<![A-Za-z])[A-Z]_[ijknm]\b|[ᵢⱼₖₙₘ]|\b[XY]_?[ikn1]\b.{0,12}(?:…|\.\.\.)")
#: Dots in the place of alternatives, unless they stand in a range such as a | … | z.
OPEN_ENDED = re.compile(r"\|\s*(?:…|\.{2,4})\s*(?:$|\|(?!\s*[^\W_αβγδω]\s*(?:$|\|)))|^\W*(?:…|\.{2,4})\W*$")
_SLASH_AS_BAR = re.compile(r"(?<=\s)/(?=\s)|/(?=\s*(?:…|\.\.))|(?:(?<=…)|(?<=\.\.))\s*/")


def with_bars(text: str) -> str:
    """A schema has no terminals of its own, so where it has no bar, slashes part its alternatives."""
    if "|" in text or not _SLASH_AS_BAR.search(text) or "•" in text:
        return text
    return text.replace("/", "|")


@lru_cache(maxsize=4096)
def _marks(text: str) -> list[str]:
    return _SCHEMATIC.findall(text)


def is_schematic(text: str, symbols: Iterable[str] = ()) -> bool:
    """Unless the `symbols` of a grammar have those letters."""
    marks = _marks(text)
    return bool(marks) and any(not any(mark in symbol for symbol in symbols) for mark in marks)
