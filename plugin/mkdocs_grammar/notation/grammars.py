"""Finding grammars that are typed in the text of a page, and not in a block."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.grammar import Grammar
from .chunks import Chunk
from .layout import looks_like_rule
from .source import Line

_WEAK_LINE = re.compile(r"\s*(?:\(?\d+[.)]\s*)?(?:(?:<[^<>]+>|[\w'-]+)\s*(?::|=|$)|[:|;])")


class Listing(NamedTuple):
    place: Line
    #: As printed, without markup.
    lines: list[Line]
    #: The indexes of its first and last chunk.
    first: int
    last: int
    #: Lines of the same fence or formula that are no rules.
    strays: list[Line]


def _is_rule(text: str) -> bool:
    return looks_like_rule(text) and not re.search("⇒|=>|•", text)


def _goes_on(text: str) -> bool:
    return re.match(r"\s*(?:(?:\(?\d+[.)]?\s+)?\||→|->|;\s*$|\}\s*$)", text) is not None


def _has_weak_arrows(texts: list[str]) -> bool:
    """`:`, `:=` and `=` mean so much else that they count only if a whole fence reads as rules."""
    if not texts or any(map(_is_rule, texts)) or not all(map(_WEAK_LINE.match, texts)):
        return False
    lettered = len(texts) > 1 and all(re.match(r"\W*\d*\W*[A-Z]'*\s*:?=[^{=]*$", text) for text in texts)
    return lettered or any(re.search(r"[|;]|>\s*:=", text) for text in texts)


def rule_lines(chunk: Chunk, under_way: bool) -> tuple[list[Line], list[Line]]:
    """The lines of a chunk that are rules, and the others."""
    rules: list[Line] = []
    others: list[Line] = []
    weak = chunk.kind == "fence" and _has_weak_arrows([line.text for line in chunk.printed])
    for k, line in enumerate(chunk.printed if chunk.kind != "heading" else ()):
        continues = _goes_on(line.text) and (rules or (under_way and not others))
        if weak or continues or _is_rule(line.text):
            numbered = chunk.kind == "item" and chunk.info and not k
            rules.append(line.saying(f"{chunk.info} {line.text}") if numbered else line)
        elif not re.match(r"\s*(?://|#\s|/\*)", line.text):
            others.append(line)
    return rules, others


def find_listings(chunks: Sequence[Chunk], g: Grammar | None = None) -> Iterator[Listing]:
    """A grammar goes on over paragraphs and list items that hold only rules. A fence holds a whole one."""
    run: Listing | None = None
    for k, chunk in enumerate(chunks):
        rules, others = rule_lines(chunk, run is not None)
        preamble = bool(rules and others) and others[0].number <= rules[0].number
        labelled = bool(rules) and re.match(r"\s*[^\W\d][^:→>]{0,30}:(?![:=])", rules[0].text) is not None
        apart = (
            run
            and rules
            and (chunk.kind == "fence" or (chunk.kind != chunks[run.last].kind and not _goes_on(rules[0].text)))
        )
        if run and (not rules or preamble or labelled or apart):
            yield run
            run = None
        if rules:
            inner = [
                x
                for x in others
                if x.number > rules[0].number and (x.number < rules[-1].number or chunk.kind == "fence")
            ]
            run = (
                Listing(run.place, run.lines + rules, run.first, k, run.strays + inner)
                if run
                else Listing(rules[0], rules, k, k, inner)
            )
    if run:
        yield run
