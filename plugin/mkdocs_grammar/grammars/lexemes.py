"""The pattern of a `%lexeme`, matched by Glushkov's position automaton, so that no pattern can backtrack."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..analysis.errors import GrammarError, LimitError

_MOST_POSITIONS = 500
_DEEPEST = 40
_LONGEST_LEXEME = 200
_STEPS_KEPT = 1024
_CHARACTER = re.compile(r"\[\^?\]?(?:\\.|[^\]\\])*\]|\\[dDwWsS\W]|[^\\()\[|*+?^$]", re.S)
_REPEAT = re.compile(r"[*+?]|\{(\d{1,3})(,?)(\d{0,3})\}")


class _Part(NamedTuple):
    nullable: bool = True
    first: frozenset[int] = frozenset()
    last: frozenset[int] = frozenset()


class Lexeme:
    def __init__(self, pattern: str) -> None:
        self._pattern, self._at = pattern.removeprefix("^"), 0
        if not pattern.endswith("\\$"):
            self._pattern = self._pattern.removesuffix("$")
        #: For each position, the character that it takes and the positions that can come next.
        self._takes: list[re.Pattern[str]] = []
        self._follow: list[set[int]] = []
        self._steps = lru_cache(maxsize=_STEPS_KEPT)(self._step)
        self._whole = self._choice(0)
        if self._at < len(self._pattern):
            raise self._error()
        if self._whole.nullable:
            raise GrammarError(f"the pattern /{pattern}/ matches the empty string, which is no lexeme")

    def _error(self) -> GrammarError:
        return GrammarError(
            f"cannot read the pattern /{self._pattern}/ at {self._pattern[self._at :] or 'its end'}",
            "a pattern has characters, classes such as [0-9] and \\d, groups, |, *, +, ? and {m,n}",
        )

    def _choice(self, depth: int) -> _Part:
        if depth > _DEEPEST:
            raise LimitError(f"the pattern is nested more than {_DEEPEST} deep")
        parts = [_Part()]
        while self._at < len(self._pattern) and self._pattern[self._at] != ")":
            if self._pattern[self._at] == "|":
                self._at += 1
                parts.append(_Part())
            else:
                parts[-1] = self._then(parts[-1], self._repeated(depth))
        firsts, lasts = (frozenset().union(*sets) for sets in ([p.first for p in parts], [p.last for p in parts]))
        return _Part(any(part.nullable for part in parts), firsts, lasts)

    def _then(self, left: _Part, right: _Part) -> _Part:
        for position in left.last:
            self._follow[position] |= right.first
        first = left.first | right.first if left.nullable else left.first
        return _Part(left.nullable and right.nullable, first, left.last | right.last if right.nullable else right.last)

    def _repeated(self, depth: int) -> _Part:
        start, part = self._at, self._atom(depth)
        if not (repeat := _REPEAT.match(self._pattern, self._at)):
            return part
        least = int(repeat[1]) if repeat[1] else int(repeat[0] == "+")
        is_endless = repeat[0] in "*+" or bool(repeat[2] and not repeat[3])
        copies = max(1, least, int(repeat[3] or 0))
        whole = _Part()
        for k in range(copies):
            if k:
                self._at = start
                part = self._atom(depth)
            if is_endless and k == copies - 1:
                self._then(part, part)
            whole = self._then(whole, part._replace(nullable=part.nullable or k >= least))
        self._at = repeat.end()
        return whole

    def _atom(self, depth: int) -> _Part:
        if len(self._takes) > _MOST_POSITIONS:
            raise LimitError(f"the pattern has more than {_MOST_POSITIONS} characters, once its counts are written out")
        if opener := re.compile(r"\((?:\?:)?(?!\))").match(self._pattern, self._at):
            self._at = opener.end()
            part = self._choice(depth + 1)
            if self._pattern[self._at : self._at + 1] != ")" or not part.first:
                raise self._error()
            self._at += 1
            return part
        if not (character := _CHARACTER.match(self._pattern, self._at)):
            raise self._error()
        try:
            self._takes.append(re.compile(re.sub(r"(?<=.)(?<!\\)[\[&~|]", r"\\\g<0>", character[0])))
        except re.error:
            raise self._error() from None
        self._follow.append(set())
        self._at = character.end()
        position = frozenset([len(self._takes) - 1])
        return _Part(False, position, position)

    def _step(self, ready: frozenset[int], c: str) -> tuple[bool, frozenset[int]]:
        """The subset construction, on demand: whether a lexeme can end with `c`, and which positions come next."""
        taken = [position for position in ready if self._takes[position].match(c)]
        return not self._whole.last.isdisjoint(taken), frozenset().union(
            *(self._follow[position] for position in taken)
        )

    def ends(self, text: str, start: int) -> list[int]:
        """Where a lexeme that starts at `start` can end."""
        found, ready = [], self._whole.first
        for at in range(start, min(len(text), start + _LONGEST_LEXEME)):
            may_end, ready = self._steps(ready, text[at])
            if may_end:
                found.append(at + 1)
            if not ready:
                break
        return found


@lru_cache(maxsize=256)
def lexeme(pattern: str) -> Lexeme:
    return Lexeme(pattern)
