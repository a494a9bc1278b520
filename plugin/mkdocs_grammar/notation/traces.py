"""Finding a parser's trace, and telling its columns apart."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..analysis.grammar import Grammar, augmented
from .chunks import Chunk
from .grids import Grid
from .parse_tables import is_trace, shrinks
from .source import Line, unreadable
from .symbols import ARROW, Vocabulary, vocabulary
from .words import find_word, is_word, meaning_in


class Trace(NamedTuple):
    place: Line
    rows: list[list[Line]]
    #: The same cells as plain text.
    texts: list[list[str]]
    input: int | None
    #: The columns that may hold a stack, of states or symbols or both.
    stacks: list[int]
    actions: list[int]
    matched: int | None
    goto: int | None


def find_traces(chunks: Sequence[Chunk], g: Grammar) -> Iterator[Grid]:
    v = vocabulary(g)
    for grid in (grid for chunk in chunks for grid in chunk.grids):
        heads = [v.plain(cell.text) for cell in grid.rows[0]]
        stack_and_action = (
            len(heads) < 5
            and any(is_word(h, "stack") for h in heads)
            and any(is_word(h, "action") for h in heads)
            and all(heads)
            and not any(is_word(h, "goto") for h in heads)
        )
        headless = len(grid.rows) > 1 and any(shrinks([column[0], *column]) for column in grid.transposed().rows)
        if is_trace(grid) or stack_and_action or (headless and not any(find_word(h, "first", "follow") for h in heads)):
            yield grid


def _share(texts: Sequence[str], test: Vocabulary) -> float:
    filled = [text for text in texts if text]
    return sum(test.attempt(text) is not None for text in filled) / len(filled) if filled else 0


def read_trace(g: Grammar, grid: Grid) -> Trace:
    v = vocabulary(augmented(g))
    terminals = Vocabulary(g.terminals, g.end)
    stackish = Vocabulary(
        [*v.symbols, *"0123456789", "I", "q", "s", "S", "_", ",", "[", "]", "(", ")", "|", "-", *"₀₁₂₃₄₅₆₇₈₉"], g.end
    )
    texts = [[v.plain(cell.text) for cell in row] for row in grid.rows]
    has_header = sum(bool(text) and stackish.attempt(text) is not None for text in texts[0]) < 2 or any(
        find_word(text, "stack", "input") for text in texts[0]
    )
    header = texts[0] if has_header else [""] * len(texts[0])
    body = [k for k in range(has_header, len(texts)) if any(texts[k])]
    if not body:
        raise unreadable(grid.place, "the trace has no rows")
    columns = [[texts[k][c] for k in body] for c in range(len(header))]
    named = [meaning_in(text, "matched", "input", "goto", "action", "stack", "step") for text in header]
    roles: dict[int, str] = {}
    for c, column in enumerate(columns):
        numbers = [int(m[1]) for text in column if (m := re.fullmatch(r"\(?(\d{1,6})[.)]?", text))]
        counts = (
            len(numbers) >= len(column) - 2
            and len(numbers) > 1
            and sum(b == a + 1 for a, b in pairwise(numbers)) >= 0.7 * (len(numbers) - 1)
        )
        if (
            not any(column)
            or (counts and named[c] != "stack")
            or (named[c] == "step" and len(numbers) >= len(column) - 2)
        ):
            roles[c] = "step"
        elif named[c] in ("matched", "goto", "action") and (named[c] == "action" or _share(column, stackish) > 0.6):
            roles[c] = named[c] or ""
    inputs = [
        c
        for c in range(len(header))
        if c not in roles and (named[c] == "input" or (named[c] != "stack" and _share(columns[c], terminals) > 0.6))
    ]
    chosen = max(
        inputs,
        key=lambda c: (len(columns[c][0]) > len(columns[c][-1]), named[c] == "input", len(columns[c][0])),
        default=None,
    )
    for c, column in enumerate(columns):
        if c not in roles and c != chosen:
            worded = sum(bool(re.search(rf"{ARROW}|^[sSrR]_?\d+$", text)) for text in column[1:]) > 0.3 * len(column)
            if c in inputs and not column[0].strip("ε-") and len(column[-1]) > len(column[0]):
                roles[c] = "matched"
            elif (
                c in inputs
                and all(len(terminals.attempt(text) or ()) <= 1 for text in column)
                and not column[0].isdecimal()
            ):
                roles[c] = "lookahead"
            else:
                roles[c] = (
                    "stack"
                    if (
                        named[c] == "stack"
                        or (_share(column, stackish) > 0.6 and not worded and column[0] + column[-1])
                    )
                    else "action"
                )

    def having(role: str) -> list[int]:
        return [c for c in sorted(roles) if roles[c] == role]

    if not having("stack"):
        raise unreadable(grid.place, "no column of the trace reads as a stack of this grammar's symbols or states")
    if ahead := having("lookahead"):  # the next token in a column of its own, and the rest beside it
        assert chosen is not None
        if not all(b.startswith(a) for a, b in zip(columns[ahead[0]], columns[chosen], strict=True) if b) and sum(
            b.startswith(a) for a, b in zip(columns[ahead[0]], columns[chosen], strict=True)
        ) < 0.7 * len(body):
            for k in body:
                texts[k][chosen] = f"{texts[k][ahead[0]]} {texts[k][chosen]}"
    return Trace(
        grid.place,
        [grid.rows[k] for k in body],
        [texts[k] for k in body],
        chosen,
        having("stack"),
        having("action"),
        next(iter(having("matched")), None),
        next(iter(having("goto")), None),
    )
