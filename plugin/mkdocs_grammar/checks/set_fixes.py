"""The right set, in the notation of the wrong one."""

import re
from collections.abc import Sequence

from ..analysis.grammar import Grammar
from ..notation.members import put_together, take_apart
from ..notation.source import Line, Patch
from ..notation.symbols import vocabulary
from .set_claims import Claim, Members

_OPENING = re.compile(r"\\\{|\\lbrace|[{｛\[]")
_CLOSING = re.compile(r"\\\}|\\rbrace|[}｝\]]")
_YES_NO = "yes/no true/false ✓/✗ ✔/✘ y/n t/f 1/0 是/否 sí/no sim/não oui/non ja/nein"


class SetFixer:
    def __init__(self, g: Grammar, claims: Sequence[Claim]) -> None:
        self.g, self.v = g, vocabulary(g)
        self.truths = [c for c in claims if c.kind == "nullable" and c.literal is None]
        written = [take_apart(self.v, spot.text) for c in claims if c.kind != "nullable" for spot in self._spots(c)]
        #: The fullest set, which shows the author's separator and brackets best.
        self.model = max(written, key=lambda w: len(w.members), default=take_apart(self.v, "{}"))
        self.typed = {(w.in_math, name): raw for w in written for name, raw in w.members if name is not None}
        marker = self.typed.get((False, g.end)) or self.typed.get((True, g.end))
        #: The end marker as this author writes it.
        self.end = self.v.plain(marker) if marker else g.end

    def _spots(self, claim: Claim) -> list[Line]:
        """Where in the saved line a set may stand."""
        if claim.literal is None:
            return [claim.place]
        raw, literal = claim.place.raw, claim.literal.strip()
        line = claim.place._replace(text=raw, column=0)
        if literal[:1] not in ("{", "["):
            at = raw.rfind(literal) if literal else 0
            return [line.cut(at, at + len(literal))] if at > 0 else []
        found = []
        for start in _OPENING.finditer(raw[:2000]):
            spans = (line.cut(start.start(), stop.end()) for stop in list(_CLOSING.finditer(raw, start.end()))[:12])
            found += [span for span in spans if self._prints_as(span.text, literal)][:1]
        return found

    def _prints_as(self, raw: str, literal: str) -> bool:
        return any("".join(self.v.plain(text).split()) == "".join(literal.split()) for text in (raw, rf"\({raw}\)"))

    def mend(self, claim: Claim, right: Members) -> tuple[Line, list[Patch]]:
        """The place to point at, and what to write there if that is certain."""
        place, spots = claim.place, self._spots(claim)
        statements = len(re.findall(r"\)[$*`\s]*=", place.raw))
        if len(spots) > 1:  # the same set twice in a line: in working, the last is the result
            spots = spots[-1:] if statements < len(spots) or "∪" in place.text else []
        if not spots:
            return place._replace(text=place.raw, column=0).cut(0), []
        spot = spots[0]
        if claim.kind == "nullable":
            return spot, [Patch(spot, self._truth(spot.text, right))]
        written = take_apart(self.v, spot.text)
        math = written.in_math or (not written.opening and self.model.in_math)
        typed = {name: raw for (in_math, name), raw in self.typed.items() if in_math == math}
        wanted = [t for t in (*self.g.lookaheads, "") if t in right]
        return spot, [Patch(spot, put_together(written, self.model, wanted, typed, spot.raw.count("|") > 1))]

    def _truth(self, old: str, right: Members) -> str:
        if example := next((claim for claim in self.truths if claim.members == right), None):
            return example.place.text
        pair = next((p.split("/") for p in _YES_NO.split() if old.lower() in p.split("/")), ["yes", "no"])
        return pair[not right].capitalize() if old[:1].isupper() else pair[not right]
