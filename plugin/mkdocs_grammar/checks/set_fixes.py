"""The right set, in the notation of the wrong one."""

import re
from collections.abc import Sequence

from ..analysis.grammar import Grammar
from ..notation.members import put_together, take_apart
from ..notation.source import Line, Patch
from ..notation.symbols import vocabulary

_OPENING = re.compile(r"\\\{|\\lbrace|[{｛\[]")
_CLOSING = re.compile(r"\\\}|\\rbrace|[}｝\]]")
_OPPOSITES = {
    "yes": "no",
    "true": "false",
    "✓": "✗",
    "✔": "✘",
    "y": "n",
    "t": "f",
    "1": "0",
    "是": "否",
    "sí": "no",
    "sim": "não",
    "oui": "non",
    "ja": "nein",
}


class SetFixer:
    def __init__(
        self, g: Grammar, sets: Sequence[tuple[Line, str | None]], truths: Sequence[tuple[Line, frozenset[str]]]
    ) -> None:
        self.g, self.v = g, vocabulary(g)
        spots = [spot for place, literal in sets for spot in self._spots(place, literal)]
        written = [take_apart(self.v, spot.text) for spot in spots]
        self.model = max(
            written, key=lambda w: sum(name is not None for name, _ in w.members), default=take_apart(self.v, "{}")
        )
        self.known = {(w.in_math, name): raw for w in written for name, raw in w.members if name is not None}
        marker = self.known.get((False, g.end)) or self.known.get((True, g.end))
        #: The end marker as this author writes it.
        self.end = self.v.plain(marker) if marker else g.end
        self.truths = [(cell, bool(members)) for cell, members in truths]

    def _spots(self, place: Line, literal: str | None) -> list[Line]:
        """Where in the saved line a set stands."""
        if literal is None:
            return [place]
        whole = place._replace(text=place.raw, column=0)
        wanted = "".join(literal.split())
        found = []
        if wanted[:1] in ("{", "["):
            for start in _OPENING.finditer(place.raw[:2000]):
                for stop in list(_CLOSING.finditer(place.raw, start.end()))[:12]:
                    raw = place.raw[start.start() : stop.end()]
                    if wanted in ("".join(self.v.plain(text).split()) for text in (raw, rf"\({raw}\)")):
                        found.append(whole.cut(start.start(), stop.end()))
                        break
        elif wanted and (at := place.raw.rfind(literal.strip())) > 0:
            found.append(whole.cut(at, at + len(literal.strip())))
        return found

    def mend(self, place: Line, literal: str | None, right: frozenset[str], truth: bool) -> tuple[Line, list[Patch]]:
        spots = self._spots(place, literal)
        if len(spots) > 1:  # the same set twice in a line: in working, the last is the result
            spots = spots[-1:] if len(re.findall(r"\)[$*`\s]*=", place.raw)) < len(spots) or "∪" in place.text else []
        if not spots:
            return place._replace(text=place.raw.strip(), column=len(place.raw) - len(place.raw.lstrip())), []
        spot = spots[0]
        if truth:
            return spot, [Patch(spot, self._truth(spot, bool(right)))]
        written = take_apart(self.v, spot.text)
        math = written.in_math or (not written.opening and self.model.in_math)
        known = {name: raw for (in_math, name), raw in self.known.items() if in_math == math}
        wanted = [t for t in (*self.g.lookaheads, "") if t in right]
        return spot, [Patch(spot, put_together(written, self.model, wanted, known, spot.raw.count("|") > 1))]

    def _truth(self, spot: Line, right: bool) -> str:
        used = next(
            (
                cell.text
                for cell, said in self.truths
                if said == right and cell.text != spot.text and len(cell.text) < 16 and "=" not in cell.text
            ),
            None,
        )
        pairs = {no: yes for yes, no in reversed(_OPPOSITES.items())} if right else _OPPOSITES
        word = pairs.get(spot.text.lower(), "yes" if right else "no")
        return used if used is not None else word.capitalize() if spot.text[:1].isupper() else word
