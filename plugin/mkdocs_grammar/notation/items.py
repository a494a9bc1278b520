"""Finding LR item sets: in a table, or under a heading or label for each state."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from .actions import state_name
from .characters import level
from .chunks import Chunk
from .dotted import first_item
from .grids import Grid
from .source import Line
from .symbols import ARROW, Vocabulary, vocabulary
from .words import bare, find_word, is_word, pattern

_STATE = r"(?:[IqS]|CC)\s?_?\(?\d+(?:[-_,]\d+)*\)?"
_GOTO = re.compile(rf"(?:goto|go|δ)\s*[(\[]\s*({_STATE}|\d+)\s*,\s*(\S.*?)\s*[)\]](?=\s*(?:$|[=:→),]|->))", re.I)
_MOVE = re.compile(rf"(?:on\s+)?(\S+?)\s*(?:{ARROW}|:)\s*({_STATE}|\d+)(?!\S*[•.])[,;]?")


class ItemSet(NamedTuple):
    #: "" if the author gave it none.
    name: str
    place: Line
    texts: list[Line]


class Transition(NamedTuple):
    place: Line
    source: str
    symbol: str
    target: str


def _name_in(head: str) -> str | None:
    """The state that a label names, as in `I1 = goto(I0, E) = {` or `State 4 (conflict)`."""
    text = re.sub(r"(?i)closure\s*\(?.*", "", _GOTO.sub(" ", level(head))).strip(" \t-*•=:({[→>")
    if name := state_name(text):
        return name
    word = re.match(rf"(?:{pattern('state')}\s*)?((?:[iqs]|cc)?\s?_?\d+(?:-\d+)*)\s*(?:$|[:=(—–-])", bare(text))
    return state_name(word[1]) if word and not text[0].isdigit() else None


@dataclass
class Collection:
    place: Line
    sets: list[ItemSet] = field(default_factory=list)
    transitions: list[Transition] = field(default_factory=list)
    #: Whether its header says that it leaves the closures out.
    only_kernels: bool = False

    def take(self, line: Line, v: Vocabulary) -> bool:
        """Add a line. False if it has nothing to do with item sets."""
        text = line.text.strip()
        first = first_item(v, text)
        head = level(text[:first])
        goto = _GOTO.search(head)
        if first is None and not goto and not _MOVE.sub("", head).strip(" ,;"):
            for move in _MOVE.finditer(head) if self.sets else ():
                self.transitions.append(Transition(line, self.sets[-1].name, move[1], state_name(move[2]) or ""))
            return True
        name = _name_in(head)
        if name and goto and (source := state_name(goto[1])):
            self.transitions.append(Transition(line, source, goto[2], name))
        if name and not (goto and first is None and any(own.name == name for own in self.sets)):
            self.sets.append(ItemSet(name, line, []))
        if first is not None:
            self.sets = self.sets or [ItemSet("", line, [])]
            self.sets[-1].texts.append(line.saying(text[first - text[:first].endswith("[") :]))
        elif not name and self.sets and (rule := re.match(rf"\[?\s*(\S{{1,20}}?)\s*{ARROW}", text)) and v.one(rule[1]):
            self.sets[-1].texts.append(line.saying(text))  # an item that has lost its dot
        elif not name:
            return not re.search(r"\w", text)
        return True

    def starts_again(self, line: Line, v: Vocabulary) -> bool:
        if not (self.sets and self.sets[0].texts) or _GOTO.search(level(line.text)):
            return False
        return _name_in(line.text[: first_item(v, line.text)]) == self.sets[0].name

    def finished(self) -> Iterator[Collection]:
        """Without the labels that only refer to a state, and not at all if the prose merely quotes an item."""
        filled = {own.name for own in self.sets if own.texts}
        named = [own for own in self.sets if own.name and (own.texts or own.name not in filled)]
        if filled and (named or len(self.sets[0].texts) > 1):
            yield Collection((named or self.sets)[0].place, named or self.sets, self.transitions)


def _from_grid(v: Vocabulary, grid: Grid) -> Collection | None:
    rows = [[[cell.saying(text) for text in v.plain(cell.text).split("\n")] for cell in row] for row in grid.rows]
    columns = [[line for cell in column for line in cell] for column in zip(*rows, strict=True)]
    dotted = [c for c, column in enumerate(columns) if any(first_item(v, line.text) is not None for line in column)]
    if not dotted:
        return None
    found = Collection(grid.place, only_kernels=all(is_word(columns[c][0].text, "kernel") for c in dotted))
    labelled = next((c for c in range(dotted[0]) if any(_name_in(line.text) for line in columns[c])), None)
    if labelled is None:  # a state in each cell, or in each column
        for line in (line for column in columns for line in column):
            found.take(line, v)
        return found
    ahead = next((c for c, column in enumerate(columns) if find_word(column[0].text, "lookahead")), None)
    for row in rows if _name_in(columns[labelled][0].text) else rows[1:]:
        lookaheads = [] if ahead is None else [line.text for line in row[ahead]]
        for c in (c for c in range(labelled, len(row)) if c != ahead):
            for k, line in enumerate(row[c]):
                if c in dotted and any(lookaheads[k : k + 1]):
                    found.take(line.saying(f"{line.text}, {lookaheads[k]}"), v)
                elif c != labelled and found.sets and _GOTO.search(level(line.text)) and not _name_in(line.text):
                    found.take(line.saying(f"{line.text} = I{found.sets[-1].name}"), v)  # how the row is reached
                elif c == labelled or not state_name(line.text):
                    found.take(line, v)
                elif found.sets and (symbol := _symbol_for(v, columns[c][0], row[c - 1], k)):
                    found.transitions.append(Transition(line, found.sets[-1].name, symbol, state_name(line.text) or ""))
    return found


def _symbol_for(v: Vocabulary, header: Line, beside: list[Line], k: int) -> str | None:
    """The symbol on which the `k`th state of a cell is reached: its column's, or the one to its left."""
    return v.one(header.text) or (v.one(beside[k].text) if k < len(beside) else None)


def _is_prose(v: Vocabulary, text: str) -> bool:
    wordy = len(re.findall(r"[^\W\d]{3,}\s", text)) > 5 and not find_word(text[:12], "state")
    return wordy and v.attempt(re.sub(rf"{ARROW}|[•.,]", " ", text)) is None


def find_items(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Collection]:
    """A collection goes on over one paragraph of something else, but not over two."""
    v = vocabulary(augmented(g))
    run = Collection(Line(""))
    strangers = 0
    for chunk in chunks:
        lines = chunk.printed
        if strangers > 1 or (chunk.grids and not lines) or any(run.starts_again(line, v) for line in lines[:1]):
            yield from run.finished()
            run = Collection(chunk.place)
        yield from filter(None, (_from_grid(v, grid) for grid in chunk.grids if not lines))
        prose = chunk.kind != "fence" and any(_is_prose(v, line.text) for line in lines)
        taken = [run.take(line, v) for line in lines if not prose]
        strangers = 0 if any(taken) else strangers + 1
    yield from run.finished()
