"""Finding the tuple (N, T, P, S), written as one or part by part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..analysis.grammar import Grammar
from .characters import level
from .chunks import Chunk
from .layout import looks_like_rule
from .source import Line
from .symbols import vocabulary
from .words import meaning_in

_LETTERS = {"nonterminals": "N V VN NT", "terminals": "T Σ VT", "start": "S Z", "productions": "P R"}
_PART_OF = {letter: part for part, letters in _LETTERS.items() for letter in letters.split()}
_NAMED = re.compile(r"(?:^|(?<=\})[,;]?\s+|(?<=\S)[,;]\s+)(?=(?:V_?[NT]|[NVTΣSPR])\s*=)")
_TUPLE = re.compile(r"\s*\S{1,8}\s*=\s*[(<]\s*(\{.*?\})\s*,\s*(\{.*?\})\s*,\s*(.*?)\s*[)>]\W*$")


@dataclass
class Definition:
    place: Line
    #: nonterminals, terminals, start, or unordered for the two sets of a tuple.
    parts: list[tuple[str, Line]] = field(default_factory=list)
    rules: list[Line] = field(default_factory=list)


def _part(label: str) -> str | None:
    if len(label) > 60:
        return None
    letter = re.sub(r"[\s_]", "", level(re.sub(r"\(.*\)", "", label))).lstrip("-*•")
    return meaning_in(label, *_LETTERS) or _PART_OF.get(letter[:1] + letter[1:].upper())


def _lines(chunk: Chunk, g: Grammar) -> list[Line]:
    if chunk.printed or not chunk.grids:
        return [line.saying(piece) for line in chunk.printed for piece in _NAMED.split(line.text.strip()) if piece]
    plain = vocabulary(g).plain
    rows = [
        (row[-1], " ".join(plain(cell.text) for cell in row[:-1]), plain(row[-1].text)) for row in chunk.grids[0].rows
    ]
    return [
        cell.saying(f"{label}: {text}" if k == 0 else text)
        for cell, label, value in rows
        if _part(label)
        for k, text in enumerate(value.split("\n"))
    ]


def find_definitions(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Definition]:
    found: Definition | None = None
    waiting: str | None = None
    misses = 0
    for chunk in chunks:
        before = (len(found.parts), len(found.rules), waiting) if found else None
        for line in _lines(chunk, g):
            text = line.text.strip()
            label, *rest = re.split(r"\s*(?:=|(?<!:):(?![:=])|\bis\b|\bare\b)\s*", text, maxsplit=1)
            part = (
                _part(label)
                if not looks_like_rule(label) and (rest or (len(label) > 3 and len(label.split()) < 4))
                else None
            )
            value = re.sub(r"^(?:V_?[NT]|[NVTΣSP])\s*=\s*", "", rest[0] if part and rest else "" if part else text)
            if whole := _TUPLE.match(text):
                found = found or Definition(line)
                found.parts += [("unordered", line.saying(whole[k])) for k in (1, 2)]
                rules = re.search(r"\{.*\}", whole[3])
                found.rules += [line.saying(rules[0][1:-1])] if rules else []
                names = [
                    n
                    for n in re.split(r"\s*,\s*", whole[3].replace(rules[0], "P") if rules else whole[3])
                    if n not in ("P", "R") or n == g.start
                ]
                found.parts += [("start", line.saying(name)) for name in names[-1:]]
                waiting = "productions"
                continue
            part = part or waiting
            if (
                part == "productions"
                and found
                and (looks_like_rule(value.lstrip("{ ")) or (found.rules and value[:1] == "|"))
            ):
                found.rules.append(line.saying(f"P = {value}" if value.startswith("{") else value))
            elif (
                part
                and part != "productions"
                and value
                and (part == "start" or value[0] == "{" or not re.search(r"\w{3,} \w{3,} \w{3,}", value))
            ):
                found = found or Definition(line)
                found.parts.append(
                    (part, line.saying(re.sub(r"\s{2,}\(.*\)$|(?<=\})\s+(?:\(.*\)|[⇒→—–].*)$", "", value)))
                )
                part = None
            elif value and value != "}":
                part = None
            waiting = part
        misses = misses + 1 if found and before == (len(found.parts), len(found.rules), waiting) else 0
        if found and misses > 1:
            yield from [found] if any(part != "start" for part, _ in found.parts) else []
            found, waiting = None, None
    if found and any(part != "start" for part, _ in found.parts):
        yield found
