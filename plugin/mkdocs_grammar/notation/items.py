"""Finding LR item sets: in a table, or under a heading or label for each state."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..analysis.grammar import Grammar, Symbols, augmented
from .actions import state_name
from .characters import level
from .chunks import Chunk
from .grids import Grid
from .members import Habit, read_members
from .source import Line, quoted, unreadable
from .symbols import ARROW, UnknownSymbol, Vocabulary, vocabulary
from .words import bare, find_word, pattern

_STATE = r"(?:[IqS]|CC)\s?_?\(?\d+(?:[-_,]\d+)*\)?"
_GOTO = re.compile(rf"(?:goto|go|δ)\s*[(\[]\s*({_STATE}|\d+)\s*,\s*(\S.*?)\s*[)\]](?=\s*(?:$|[=:→),]|->))", re.I)
_DOTTED = re.compile(rf"{ARROW}([^→•]{{0,200}}?)(?:•|(?<!\.)\.(?!\.))")
_LEFT_SIDE = re.compile(r"(?:<[^<>]+>|[^\W\d][\w-]*)['\"]*\s*$")
_MOVE = re.compile(rf"(?:on\s+)?(\S+?)\s*(?:{ARROW}|:)\s*({_STATE}|\d+)(?!\S*[•.])[,;]?")


class Item(NamedTuple):
    place: Line
    lhs: str
    before: Symbols
    after: Symbols
    lookaheads: frozenset[str] | None


@dataclass
class ItemSet:
    name: str
    place: Line
    texts: list[Line] = field(default_factory=list)


class Transition(NamedTuple):
    place: Line
    source: str
    symbol: str
    target: str


@dataclass
class Collection:
    place: Line
    sets: list[ItemSet] = field(default_factory=list)
    transitions: list[Transition] = field(default_factory=list)

    def take(self, line: Line, v: Vocabulary) -> bool:
        """Add a line. False if it has nothing to do with item sets."""
        text = line.text.strip()
        first = _first_item(v, text)
        head = text[:first] if first is not None else text
        moves = first is None and not _MOVE.sub("", level(text)).strip(" ,;") and not _GOTO.search(level(text))
        named = None if moves else _name_in(head)
        goto = _GOTO.search(level(head))
        if goto and named and (source := state_name(goto[1])):
            self.transitions.append(Transition(line, source, goto[2], named))
        if named and not (goto and first is None and any(s.name == named for s in self.sets)):
            self.sets.append(ItemSet(named, line))
        if first is not None:
            if not self.sets:
                self.sets.append(ItemSet("", line))
            self.sets[-1].texts.append(
                line.saying(text[max(0, first - 1) if text[first - 1 : first] == "[" else first :])
            )
        elif moves and self.sets:
            self.transitions += [
                Transition(line, self.sets[-1].name, m[1], state_name(m[2]) or "") for m in _MOVE.finditer(level(text))
            ]
        elif (
            not named
            and self.sets
            and re.match(rf"\[?\S{{1,20}}\s*{ARROW}", text)
            and v.one(re.split(ARROW, text)[0].strip("[ "))
        ):
            self.sets[-1].texts.append(line.saying(text))  # an item that has lost its dot
        elif not named:
            return not re.search(r"\w", text)
        return True


def _name_in(head: str) -> str | None:
    text = _GOTO.sub(" ", level(head))
    text = re.sub(r"(?i)closure\s*\(?.*", "", text).strip(" \t-*•=:({[→>")
    if name := state_name(text):
        return name
    word = re.match(rf"(?:{pattern('state')}\s*)?((?:[iqs]|cc)?\s?_?\d+(?:-\d+)*)\s*(?:$|[:=(—–-])", bare(text))
    return state_name(word[1]) if word and not text[0].isdigit() else None


def _first_item(v: Vocabulary, text: str) -> int | None:
    """Where the first item of a line starts. A full stop is a dot only with nothing but symbols before it."""
    for dotted in _DOTTED.finditer(text):
        if dotted[0].endswith("•") or v.attempt(dotted[1]) is not None:
            name = _LEFT_SIDE.search(text, max(0, dotted.start() - 80), dotted.start())
            if name and (dotted[0].endswith("•") or not re.search(r"[^\W\d]{2} ($|[^\W\d]{2})", text[: name.start()])):
                return name.start()
    return None


def _from_grid(v: Vocabulary, grid: Grid) -> Collection | None:
    texts = [[v.plain(cell.text) for cell in row] for row in grid.rows]
    dotted = [c for c in range(len(texts[0])) if any(_first_item(v, row[c]) is not None for row in texts)]
    if not dotted:
        return None
    found = Collection(grid.place)
    labelled = next((c for c in range(dotted[0]) if any(_name_in(row[c]) for row in texts)), None)
    if labelled is None:  # a state in each cell, or in each column
        for c in range(len(texts[0])):
            for cells, row in zip(grid.rows, texts, strict=True):
                for text in row[c].split("\n"):
                    found.take(cells[c].saying(text), v)
        return found
    ahead = next((c for c, text in enumerate(texts[0]) if re.search(r"(?i)look-?ahead|向前|展望", text)), None)
    for cells, row in list(zip(grid.rows, texts, strict=True))[not _name_in(texts[0][labelled]) :]:
        for c in range(labelled, len(row)):
            extra = row[ahead].split("\n") if ahead is not None and c in dotted else []
            for k, text in enumerate(row[c].split("\n") if c != ahead else ()):
                source = _GOTO.search(level(text)) if c != labelled and not _name_in(text) and found.sets else None
                text = (
                    f"{text} = I{found.sets[-1].name}"
                    if source
                    else f"{text}, {extra[k]}"
                    if k < len(extra) and extra[k]
                    else text
                )
                if c == labelled or c in dotted or source or not state_name(text):
                    found.take(cells[c].saying(text), v)
    return found


def find_items(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Collection]:
    v = vocabulary(augmented(g))
    run: Collection | None = None

    def finish() -> Iterator[Collection]:
        if run and any(s.texts for s in run.sets):
            run.sets = [s for s in run.sets if s.texts or not any(o.name == s.name and o.texts for o in run.sets)]
            named = [s for s in run.sets if s.name]
            if named or len(run.sets[0].texts) > 1:  # a lone item is only quoted
                run.place = (named or run.sets)[0].place
                run.sets = named or run.sets
                yield run

    strangers = 0
    for chunk in chunks:
        tables = [found for grid in chunk.grids if not chunk.printed and (found := _from_grid(v, grid))]
        run = run or Collection(chunk.place)
        if run.sets and (
            tables
            or chunk.kind == "table"
            or strangers > 1
            or any(
                _name_in(x.text[: _first_item(v, x.text)]) == run.sets[0].name
                and run.sets[0].texts
                and not _GOTO.search(level(x.text))
                for x in chunk.printed[:1]
            )
        ):
            yield from finish()
            run = Collection(chunk.place)
        yield from tables
        prose = chunk.kind != "fence" and any(
            len(re.findall(r"[^\W\d]{3,}\s", x.text)) > 5
            and not find_word(x.text[:12], "state")
            and v.attempt(re.sub(rf"{ARROW}|[•.,]", " ", x.text)) is None
            for x in chunk.printed
        )
        taken = [run.take(line, v) for line in chunk.printed if not prose]
        strangers = 0 if any(taken) else strangers + 1
    yield from finish()


def read_items(g: Grammar, v: Vocabulary, line: Line) -> list[Item]:
    """The items of one line."""
    text = re.sub(
        r"\s+(?://|#\s|←|--\s).*|\s{2,}\(?[^\W\d]{4,}[^→•>]*$|\s\((?=[^()]*[^\W\d]{4})\S[^→•()]*(?<!\s)\)$",
        "",
        line.text,
    )
    starts: list[tuple[int, str, int]] = []
    for arrow in re.finditer(ARROW, text):
        name = _LEFT_SIDE.search(text, max(0, arrow.start() - 80), arrow.start())
        if name and (not starts or arrow[0] not in v.symbols or re.search(r"[,;\[]\s*$", text[: name.start()])):
            starts.append((name.start(), name[0].strip(), arrow.end()))
    if not starts:
        raise unreadable(line, f"cannot read {quoted(line.text)} as an item")
    found = []
    for (start, lhs, at), stop in zip(starts, [*(s[0] for s in starts[1:]), len(text)], strict=True):
        body = text[at:stop].strip()
        if text[:start].rstrip().endswith("["):
            body = body[: body.rfind("]")] if "]" in body else body
        elif stop < len(text) and body[-1:] in ",;":
            body = body[:-1]
        dot = "•" if "•" in body else "."
        sides = body.split("|") if "|" not in v.symbols and body.count(dot) > 1 else [body]
        found += [_item(g, v, line, v.one(lhs) or lhs, side, dot) for side in sides]
    return found


def _item(g: Grammar, v: Vocabulary, line: Line, lhs: str, body: str, dot: str) -> Item:
    left, dotted, right = body.partition(dot)
    before = v.attempt(left)
    readings = []
    right = right.strip()
    for tail in (
        dict.fromkeys(
            [right, right.rstrip(",;"), re.sub(r"\s*[})]+\s*[,;]?$", "", right), re.sub(r"\s*\}\s*[,;]?$", "", right)]
        )
        if dotted and before is not None
        else ()
    ):
        for cut in [len(tail), *(m.start() for m in reversed(list(re.finditer(r"[,;]|\s[{\[](?=.*[}\]]$)", tail))))]:
            after = v.attempt(tail[:cut])
            ahead = tail[cut + (tail[cut : cut + 1] != " ") :].strip()
            try:
                lookaheads = (
                    frozenset(read_members(v, _slashes(v, ahead), Habit(re.match(r"\{[^/]", ahead) is not None)))
                    if ahead
                    else None
                )
            except UnknownSymbol:
                continue
            if after is not None and before is not None and (ahead or cut == len(tail)):
                readings.append(Item(line, lhs, before, after, lookaheads))
    if not readings:
        raise unreadable(
            line,
            f"cannot read {quoted(f'{lhs} → {body}')} as an item",
            "an item reads A → α • β, or with lookaheads A → α • β, a/b",
        )
    sides = [p.rhs for p in g.rules.get(lhs, g.productions[:1])]
    return next(
        (
            r
            for r in readings
            if r.before + r.after in sides or (r.before + r.after[:-1] in sides and r.after[-1:] == (g.end,))
        ),
        readings[0],
    )


def _slashes(v: Vocabulary, text: str) -> str:
    """`a/b` as `a b`. Where / is a terminal too, it is one wherever it separates nothing."""
    if "/" in v.symbols:
        text = re.sub(r"(?:^|(?<=[/']))/(?=/|$|')", "\0", text)
    return (
        re.sub(r"(?<!\S),(?!\S)", "','", text.replace("/", " ")).replace("\0", "/")
        if "/" in text or "\0" in text
        else text
    )
