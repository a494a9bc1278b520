"""Extended BNF as the plain rules that it stands for."""

from collections.abc import Iterable

from ..analysis.grammar import Symbols
from ..analysis.rewrites.draft import variants
from .source import Line, ReadError

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
SIGNS = frozenset("()[]{}*+?|")


class Expander:
    """Repetition recurses to the right, so that an LL(1) grammar in EBNF stays LL(1)."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)
        self.added: list[tuple[str, Symbols]] = []
        self._made: dict[tuple[str, tuple[Symbols, ...]], str] = {}

    def expand(self, lhs: str, tokens: list[str], place: Line) -> list[Symbols]:
        groups: list[tuple[str, list[list[str]]]] = [("", [[]])]
        operand: list[Symbols] | None = None  # kept back until it is clear whether a sign follows

        def settle() -> None:
            if operand is not None:
                groups[-1][1][-1] += operand[0] if len(operand) == 1 else [self._helper(lhs, "(", operand)]

        for token in tokens:
            if token in ("*", "+", "?"):
                if operand is None:
                    raise ReadError(
                        place, f"{token} follows nothing that it could repeat", f"write '{token}' for a terminal"
                    )
                once = operand[0] if len(operand) == 1 else (self._helper(lhs, "(", operand),) if token == "+" else ()
                helper = self._helper(lhs, "[" if token == "?" else "{", operand)
                operand = [(*once, helper) if token == "+" else (helper,)]
                continue
            settle()
            operand = None
            if token in _CLOSERS:
                groups.append((token, [[]]))
            elif token == "|":
                groups[-1][1].append([])
            elif token in SIGNS:
                opener, sides = groups.pop()
                if _CLOSERS.get(opener) != token:
                    raise ReadError(place, f"{token} closes no bracket", f"write '{token}' for a terminal")
                operand = [tuple(side) for side in sides]
                if opener != "(":
                    operand = [(self._helper(lhs, opener, operand),)]
            else:
                operand = [(token,)]
        settle()
        if opener := groups[-1][0]:
            raise ReadError(place, f"{opener} is never closed", f"write '{opener}' for a terminal")
        return [tuple(side) for side in groups[0][1]]

    def _helper(self, parent: str, kind: str, sides: list[Symbols]) -> str:
        key = kind, tuple(sides)
        if key not in self._made:
            name = self._made[key] = next(n for n in variants(parent.rstrip("'"), 1) if n not in self.taken)
            self.taken.add(name)
            own = [(*side, name) for side in sides if side] if kind == "{" else sides
            self.added += [(name, side) for side in dict.fromkeys(own if kind == "(" else [*own, ()])]
        return self._made[key]
