"""Reading LR items, such as `[A → α • β, a/b]`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.grammar import Grammar, Symbols
from .members import Habit, read_members
from .source import Line, quoted, unreadable
from .symbols import ARROW, UnknownSymbol, Vocabulary

_DOTTED = re.compile(rf"{ARROW}([^→•]{{0,200}}?)(?:•|(?<!\.)\.(?!\.))")
_LEFT_SIDE = re.compile(r"(?:<[^<>]+>|[^\W\d][\w-]*)['\"]*\s*$")
_REMARK = re.compile(
    r"\s+(?://|#\s|←|--\s).*|\s{2,}\(?[^\W\d]{4,}[^→•>]*$|\s\((?=[^()]*[^\W\d]{4})\S[^→•()]*(?<!\s)\)$"
)


class Item(NamedTuple):
    place: Line
    lhs: str
    before: Symbols
    after: Symbols
    lookaheads: frozenset[str]


def _left_side(text: str, arrow: int) -> re.Match[str] | None:
    return _LEFT_SIDE.search(text, max(0, arrow - 80), arrow)


def first_item(v: Vocabulary, text: str) -> int | None:
    """Where the first item of a line starts. A full stop is a dot only after symbols, and not in a sentence."""
    for dotted in _DOTTED.finditer(text):
        if name := _left_side(text, dotted.start()):
            in_sentence = re.search(r"[^\W\d]{2} ($|[^\W\d]{2})", text[: name.start()])
            if dotted[0].endswith("•") or (not in_sentence and v.attempt(dotted[1]) is not None):
                return name.start()
    return None


def read_items(g: Grammar, v: Vocabulary, line: Line) -> list[Item]:
    """The items of one line."""
    text = _REMARK.sub("", line.text)
    heads: list[tuple[re.Match[str], int]] = []
    for arrow in re.finditer(ARROW, text):
        name = _left_side(text, arrow.start())
        if name and (not heads or arrow[0] not in v.symbols or re.search(r"[,;\[]\s*$", text[: name.start()])):
            heads.append((name, arrow.end()))
    if not heads:
        raise unreadable(line, f"cannot read {quoted(line.text)} as an item")
    found = []
    for (name, start), stop in zip(heads, [*(name.start() for name, _ in heads[1:]), len(text)], strict=True):
        lhs, body = name[0].strip(), text[start:stop].strip()
        if text[: name.start()].rstrip().endswith("[") and "]" in body:
            body = body[: body.rfind("]")]
        elif stop < len(text) and body[-1:] in ",;":
            body = body[:-1]
        dot = "•" if "•" in body else "."
        sides = body.split("|") if "|" not in v.symbols and body.count(dot) > 1 else [body]
        found += [_item(g, v, line, v.one(lhs) or lhs, side, dot) for side in sides]
    return found


def _item(g: Grammar, v: Vocabulary, line: Line, lhs: str, body: str, dot: str) -> Item:
    """Commas and brackets may be terminals too, so a reading that gives a production comes first."""
    left, dotted, right = body.partition(dot)
    before = v.attempt(left) if dotted else None
    readings = [] if before is None else [Item(line, lhs, before, *tail) for tail in _tails(v, right.strip())]
    if not readings:
        advice = "an item reads A → α • β, or with lookaheads A → α • β, a/b"
        raise unreadable(line, f"cannot read {quoted(f'{lhs} → {body}')} as an item", advice)
    sides = {side for p in g.rules.get(lhs, g.productions[:1]) for side in (p.rhs, (*p.rhs, g.end))}
    return next((item for item in readings if item.before + item.after in sides), readings[0])


def _tails(v: Vocabulary, text: str) -> Iterator[tuple[Symbols, frozenset[str]]]:
    """The ways to read what follows the dot as symbols and then lookaheads, the most symbols first."""
    trimmed = (re.sub(rf"\s*{closer}\s*[,;]?$", "", text) for closer in (r"[})]+", r"\}"))
    for tail in dict.fromkeys([text, text.rstrip(",;"), *trimmed]):
        if (whole := v.attempt(tail)) is not None:
            yield whole, frozenset()
        for cut in reversed(list(re.finditer(r"[,;]|\s(?=[{\[].*[}\]]$)", tail))):
            after, ahead = v.attempt(tail[: cut.start()]), tail[cut.end() :].strip()
            if after is not None and ahead and (lookaheads := _lookaheads(v, ahead)) is not None:
                yield after, lookaheads


def _lookaheads(v: Vocabulary, text: str) -> frozenset[str] | None:
    """A set, or `a/b`. Where / is a terminal too, it is one wherever it separates nothing."""
    habit = Habit(wrapped=re.match(r"\{[^/]", text) is not None)
    if "/" in text:
        text = re.sub(r"(?:^|(?<=[/']))/(?=/|$|')", "\0", text) if "/" in v.symbols else text
        text = re.sub(r"(?<!\S),(?!\S)", "','", text.replace("/", " ")).replace("\0", "/")
    try:
        return frozenset(read_members(v, text, habit))
    except UnknownSymbol:
        return None
