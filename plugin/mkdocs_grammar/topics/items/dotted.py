"""LR items, such as `[A → α • β, a/b]`, wherever in a run they stand."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from ...analysis.grammar import Symbols
from ...document.caches import page_cache
from ...document.forms import Form
from ...document.runs import Run
from ...grammars.arrows import AN_ARROW
from ...grammars.lexicon import Lexicon
from ...reading.productions import cuts, left_side

_LONGEST_ITEM = 2000
_LONGEST_NAME = 80
_ANY_NAME = re.compile(r"(?:<[^<>]+>|[A-Za-z][\w-]*)['\"]*\s*$")
_DOT = re.compile("[•.]")
_BEFORE_A_DOT = re.compile(r"\|(?=[^|]*[•.])")
_A_STATE = re.compile(r"\s*(?:[IqS]_?)?\d+\s*(?:[,;]|$)|\s*I_?[\d₀-₉]")
_UP_TO_A_DOT = re.compile(r"[^→>]*[•.]")
_BEFORE_LOOKAHEADS = re.compile(r"\s*[,;]\s*([{\[](?![/,|]\s*[^\s,]|\s*$))?|\s+([{\[])")
_BETWEEN_LOOKAHEADS = re.compile(r"\s*[/,|]")
_CLOSER = re.compile(r"\s*\)")
_FULL_STOP = re.compile(r"\.(?<!\.\.)(?!\.)")
_BEFORE_THE_NEXT = re.compile(r"\s*[,;]\s*[\[{]?\s*$")
_AFTER_AN_ITEM = Form(
    "what may follow an item",
    r"(?:\s*[,;|}\]])*\s*(?:$|[{\[(]\s*$|(?<=[}\]])[\s)]*(?:=|$|[\[{,;])|\((?=[^()]*(?:[^\W\d]{3}|[^\x00-\u2fff]))"
    r"|//|(?<=\s)(?:#\s|←|--|=>|⇒|→|->)|[^\W\d]{3}|[^\x00-\u2fff]|(?<=\s\s)\(|(?<=[,;] )[IS]_?\d)",
    yes=["", " },", "]) = [", "  (reduce here)", " (-を待つ)", " // done"],
    no=[" a", ", z"],
    anchored=True,
)


class Item(NamedTuple):
    run: Run
    lhs: str
    #: None if it cannot be read.
    before: Symbols | None
    after: Symbols = ()
    lookaheads: frozenset[str] = frozenset()
    #: Whether its dot may as well be the full stop of a sentence.
    is_doubtful: bool = False
    has_dot: bool = True


class _Head(NamedTuple):
    name: str
    start: int
    #: Where its arrow ends.
    body: int


def _heads(lexicon: Lexicon, text: str) -> list[_Head]:
    """The added start symbol may have any name. An arrow that is a terminal starts an item only after a separator."""
    heads: list[_Head] = []
    for arrow in AN_ARROW.finditer(text):
        known = left_side(lexicon, text, arrow.start())
        earliest = max(heads[-1].body if heads else 0, arrow.start() - _LONGEST_NAME)
        other = None if known else _ANY_NAME.search(text, earliest, arrow.start())
        name, start = (known.symbol, known.start) if known else (other[0].strip(), other.start()) if other else ("", 0)
        is_terminal = heads and arrow[0] in lexicon.symbols and not re.search(r"[,;\[]\s*$", text[:start])
        is_move = _A_STATE.match(text, arrow.end()) and not _UP_TO_A_DOT.match(text, arrow.end())
        if name and not is_terminal and not is_move and not (heads and start < heads[-1].body):
            heads.append(_Head(name, start, arrow.end()))
    return heads


def _lookaheads(lexicon: Lexicon, text: str, at: int) -> Iterator[tuple[frozenset[str], int]]:
    """Each way to read lookaheads from a position, the longest first. Separators may be terminals too, so they take
    turns with the members."""
    opener = _BEFORE_LOOKAHEADS.match(text, at)
    if not opener:
        return
    closer = {"{": "}", "[": "]"}.get(opener[1] or opener[2] or "")
    readings, members, at = [], [], opener.end()
    if text[at : at + 1] == "?" and "?" not in lexicon.symbols:  # Appel's lookahead that does not matter
        yield frozenset([lexicon.g.end]), at + 1
    while found := lexicon.scan(text, at, 1)[:1]:
        members.append(found[0].symbol)
        at = found[0].stop
        close = re.compile(rf"\s*\{closer}").match(text, at) if closer else None
        readings += [(frozenset(members), close.end() if close else at)] if close or not closer else []
        at = gap.end() if (gap := _BETWEEN_LOOKAHEADS.match(text, at)) else at
    yield from reversed(readings)
    if closer and opener[1] and opener[1] in lexicon.symbols:
        yield frozenset([opener[1]]), opener.end()


def _tails(lexicon: Lexicon, text: str, at: int, in_brackets: bool) -> Iterator[tuple[Symbols, frozenset[str], int]]:
    """The ways to read what follows the dot as symbols and then lookaheads, the most symbols first."""
    for after, stop in cuts(lexicon.scan(text, at), at):
        for lookaheads, end in (*_lookaheads(lexicon, text, stop), (frozenset(), stop)):
            closes = (in_brackets or ")" not in lexicon.symbols) and _CLOSER.match(text, end)
            if closes or _AFTER_AN_ITEM.at(text, end):
                yield after, lookaheads, end


def _item(lexicon: Lexicon, run: Run, head: _Head, limit: int) -> Item:
    """Commas and brackets may be terminals too, so a reading that gives a production comes first."""
    text, lead = run.text[: min(limit, head.body + _LONGEST_ITEM)], run.text[: head.start].rstrip()
    if lead.endswith("[") and "]" in text[head.body :]:
        text = text[: text.rfind("]") if "]" in lexicon.symbols else text.index("]", head.body)]
    elif limit < len(run.text):
        separator = _BEFORE_THE_NEXT.search(text, head.body)
        text = text[: separator.start()] if separator else text
    stop = _FULL_STOP.search(text, head.body)
    dot = text.find("•", head.body) if "•" in run.text else stop.start() if stop else -1
    if dot < 0:
        is_empty = lexicon.split(text[head.body :].strip(" ,;}")) == () and lexicon.production(head.name, ())
        return Item(run.cut(head.start, len(text)), head.name, () if is_empty else None, has_dot=False)
    before = lexicon.split(text[head.body : dot])
    readings = _tails(lexicon, text, dot + 1, lead.count("(") > lead.count(")"))
    is_full_stop = text[dot] == "." and bool(text[head.body : dot].strip())
    if before is None or (longest := next(readings, None)) is None:
        return Item(run.cut(head.start, len(text)), head.name, None, is_doubtful=is_full_stop)
    own = lexicon.top.rules.get(head.name, lexicon.top.productions[:1])
    sides = {side for p in own for side in (p.rhs, (*p.rhs, lexicon.g.end))}
    after, lookaheads, end = next((one for one in chain([longest], readings) if before + one[0] in sides), longest)
    return Item(
        run.cut(head.start, end), head.name, before, after, lookaheads, is_full_stop and not (after or lookaheads)
    )


@page_cache(256)
def read_items(lexicon: Lexicon, run: Run) -> list[Item]:
    text = run.text
    if not ("→" in text or ">" in text or "::=" in text):
        return []
    heads, found = _heads(lexicon, text), []
    for head, limit in zip(heads, [*(head.start for head in heads[1:]), len(text)], strict=False):
        # C → •cC | •d is two items.
        has_several = "|" in text and "|" not in lexicon.symbols and len(_DOT.findall(text, head.body, limit)) > 1
        bars = [bar.start() for bar in _BEFORE_A_DOT.finditer(text, head.body, limit)] if has_several else []
        found.append(_item(lexicon, run, head, (*bars, limit)[0]))
        for bar, stop in pairwise([*bars, limit]):
            found.append(_item(lexicon, run, _Head(head.name, bar + 1, bar + 1), stop))
    return found
