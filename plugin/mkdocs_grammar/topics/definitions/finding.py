"""Finding the tuple (N, T, P, S), written as one or part by part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...document.caches import page_cache
from ...document.forms import Form
from ...document.passages import Passage
from ...document.runs import Run, joined
from ...document.words import find_word, meaning_in
from ...grammars.layout import looks_like_rule
from ...grammars.lexicon import Lexicon
from ...reading.registry import Artefact

_LETTERS = {"nonterminals": "N V VN NT", "terminals": "T Σ VT", "start": "S Z", "productions": "P R"}
_PART_OF = {letter: part for part, letters in _LETTERS.items() for letter in letters.split()}
#: A definition goes on over so many passages that add nothing to it.
_LONGEST_PAUSE = 1
_TUPLE = Form(
    "the tuple with its two sets",
    r"(?<!\S)\S{1,8}\s*=\s*[(<]\s*(\{.*?\})\s*,\s*(\{.*?\})\s*,\s*(.*?)\s*[)>]\W*(?:$|\s[^\W\d]{2}|[^\x00-\u2fff])",
    yes=["G = ({S}, {a, b}, P, S)", "Let G = <{S}, {a}, S, P>, where"],
    no=["G = (N, T, P, S)"],
)
_PART = Form(
    "the label of a part, before its value",
    r"^([^=:{}→>]{1,60}?)\s*(?:=|:(?![:=])|\bis\b|\bare\b|$)\s*(?:(?:V_?[NT]|[NVTΣSP])\s*=\s*)?",
    yes=["N = {S, A}", "Start symbol: S", "The terminals are a, b", "Terminals: Σ = {a}"],
    no=["{S, A}", "S → a"],
)
_NEXT_PART = r"(?:(?<=\})[,;]?\s+|(?<=\S)[,;]\s+)(?=(?:V_?[NT]|[NVTΣSPR])\s*=)"
_REMARK = Form(
    "a remark after a set", r"\s{2,}\(.*\)$|(?<=\})\s+(?:\(.*\)|[⇒→—–].*)$", yes=["{S} (one)"], no=["{ ( , ) }"]
)


@dataclass(eq=False)
class Definition(Artefact):
    #: nonterminals, terminals, start, or unordered for the two sets of a tuple.
    parts: list[tuple[str, Run]] = field(default_factory=list)
    rules: list[Run] = field(default_factory=list)


@page_cache(1024)
def _part_called(label: str) -> str | None:
    letter = re.sub(r"[\s_]", "", re.sub(r"\(.*\)", "", label)).lstrip("-*•")
    return meaning_in(label, *_LETTERS) or _PART_OF.get(letter[:1] + letter[1:].upper())


def _lines(lexicon: Lexicon, passage: Passage) -> list[Run]:
    """A row of a table reads like a line, unless its label is one of the grammar's own names, such as T."""
    if passage.lines or not passage.grids:
        return [piece for line in passage.lines for piece in line.split(_NEXT_PART)]
    rows = passage.grids[0].rows
    if all(lexicon.nonterminal(row[0].text) for row in rows[1:]):
        return []
    labelled = (row for row in rows if row[-1].text and _part_called(" ".join(cell.text for cell in row[:-1])))
    return [line for row in labelled for line in joined([joined(row[:-1]), row[-1]], ": ").lines]


def _is_value(part: str, value: Run) -> bool:
    is_a_sentence = re.search(r"\w{3,} \w{3,} \w{3,}", value.text) and not value.text.startswith("{")
    names_the_part = find_word(re.split(r"[({]", value.text)[0], part)  # S is the start symbol
    return bool(value.text) and not names_the_part and (part == "start" or not is_a_sentence)


class _Gatherer:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.found: Definition | None = None
        #: The part whose label stood in a line of its own.
        self.awaited: str | None = None

    def note(self, passage: Passage, line: Run) -> Definition:
        self.found = self.found or Definition(line.source, [], [])
        self.found.passages += [passage] * (self.found.passages[-1:] != [passage])
        self.found.runs.append(line)
        return self.found

    def tuple(self, passage: Passage, line: Run, whole: re.Match[str]) -> None:
        found, rest = self.note(passage, line), line.cut(*whole.span(3))
        found.parts += [("unordered", line.cut(*whole.span(k))) for k in (1, 2)]
        rules = re.search(r"\{.*\}", rest.text)
        found.rules += [rest.cut(rules.start() + 1, rules.end() - 1)] if rules else []
        names = [
            n
            for side in ([rest.cut(0, rules.start()), rest.cut(rules.end())] if rules else [rest])
            for n in side.split(",")
        ]
        found.parts += [
            ("start", name) for name in names if name.text not in ("P", "R") or name.text == self.lexicon.g.start
        ][-1:]
        self.awaited = "productions"

    def line(self, passage: Passage, line: Run) -> None:
        if "{" in line.text and (whole := _TUPLE.find(line.text)):
            return self.tuple(passage, line, whole)
        label = None if looks_like_rule(line.text) and not re.match(r"[^→>]*[:=]", line.text) else _PART.at(line.text)
        is_title = label and label.end(1) == len(line.text)
        part = _part_called(label[1]) if label and not (is_title and not 3 < len(line.text) < 30) else None
        value = line.cut(label.end()) if part and label else line
        part = part or self.awaited
        is_rule = looks_like_rule(value.text.lstrip("{ ")) or value.text[:1] == "|"
        if part == "productions" and self.found and is_rule:
            self.note(passage, line).rules.append(line if value.text.startswith("{") else value)
        elif part and part != "productions" and _is_value(part, value):
            remark = _REMARK.find(value.text)
            self.note(passage, line).parts.append((part, value.cut(0, remark.start()) if remark else value))
            part = None
        elif value.text.strip("{} "):
            part = None
        self.awaited = part
        return None

    def finish(self) -> Iterator[Definition]:
        if self.found and any(part != "start" for part, _ in self.found.parts):
            yield self.found
        self.found = self.awaited = None


def find_definitions(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Definition]:
    gatherer, pause = _Gatherer(lexicon), 0
    for passage in passages:
        awaited = gatherer.awaited
        for line in _lines(lexicon, passage):
            gatherer.line(passage, line)
        has_added = gatherer.found and (
            gatherer.found.passages[-1] is passage or gatherer.awaited not in (None, awaited)
        )
        pause = 0 if has_added or not gatherer.found else pause + 1
        if pause > _LONGEST_PAUSE:
            yield from gatherer.finish()
    yield from gatherer.finish()
