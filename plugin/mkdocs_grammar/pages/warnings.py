"""Warnings about a grammar that is legal, but probably not what its author meant."""

import re
from collections.abc import Container, Iterator

from ..analysis import problems
from ..analysis.grammar import Grammar
from ..grammars.rules import Rules
from ..grammars.schemas import is_schematic
from ..report.findings import Finding, note
from ..report.phrases import listing
from ..report.places import Line

#: All that `%allow` can silence.
WARNINGS = (
    "useless",
    "empty-language",
    "similar-name",
    "guess",
    "duplicate-rule",
    "unused-precedence",
    "missing-row",
    "undefined",
    "published",
)
_WITHOUT_SIGNS = str.maketrans("", "", "-_'")


def warning(place: Line, code: str, message: str, *reasons: str) -> Finding:
    return Finding(place, code, message, (*reasons, f"write %allow {code} if that is meant"), "warning")


def useless_symbols(g: Grammar, rules: Rules, spared: Container[str] = ()) -> Iterator[Finding]:
    places = {p.lhs: place for p, place in zip(rules.productions[::-1], rules.places[::-1], strict=True)}
    dead, lost = problems.unproductive(g), [a for a in problems.unreachable(g) if a not in spared]
    if g.start in dead:
        message = f"the language is empty: {g.start} derives no string of terminals"
        yield warning(places[g.start], "empty-language", message)
    elif dead:
        verb = "derives" if len(dead) == 1 else "derive"
        yield warning(places[dead[0]], "useless", f"{listing(dead)} {verb} no string of terminals")
    if lost:
        yield warning(places[lost[0]], "useless", f"{listing(lost)} cannot be reached from {g.start}")


def _nearly(terminal: str, name: str) -> bool:
    """Whether they differ only in case and signs, or by one slip of the finger."""
    if (terminal.isupper() and name.islower()) or name == terminal + "s":  # NUM beside num, and arg in args
        return False
    t, a = terminal.lower().translate(_WITHOUT_SIGNS), name.lower().translate(_WITHOUT_SIGNS)
    if abs(len(t) - len(a)) > 1:
        return False
    if t == a:
        return len(t) > 1 or terminal[0] == name[0]
    k = next((k for k, (x, y) in enumerate(zip(t, a, strict=False)) if x != y), min(len(t), len(a)))
    t, a, long_enough = t[k:], a[k:], min(len(t), len(a)) > 3
    return long_enough and (t[1:] == a or t == a[1:] or t[1::-1] + t[2:] == a)


def similar_names(g: Grammar, rules: Rules, tokens: Container[str] = ()) -> Iterator[Finding]:
    words = [t for t in g.terminals if t[0].isalpha() and len(t) > 1 and t not in tokens]
    for t in words if len(g.rules) * len(words) < 100_000 else ():
        if a := next((a for a in g.nonterminals if _nearly(t, a)), None):
            uses = [(p, place) for p, place in zip(rules.productions, rules.places, strict=True) if t in p.rhs]
            keyword = all(p.lhs == a and t not in p.rhs[1:] for p, _ in uses)  # as in While → while E do S
            if not keyword and not any(f"{mark}{t}{mark}" in uses[0][1].raw for mark in "'\""):
                message = f"{t} has no rules, so it is a terminal, but it looks like the nonterminal {a}"
                yield warning(uses[0][1], "similar-name", message, f"declare it with %token {t} if it is a terminal")


def undefined_symbols(g: Grammar, rules: Rules, tokens: Container[str]) -> dict[str, Line]:
    """Terminals that are spelt as this grammar spells its nonterminals. NUM beside Expr is a token."""
    shapes = {_shape(a) for a in g.nonterminals}
    shapes |= {"letter", "word"} if shapes & {"letter", "word"} else set()
    found: dict[str, Line] = {}
    for p, place in zip(rules.productions, rules.places, strict=True):
        for t in (t for t in p.rhs if t in g.bit and t[0].isupper() and t not in tokens and t != g.end):
            is_quoted = any(f"{mark}{t}{mark}" in place.raw for mark in "'\"")
            if (_shape(t) in shapes or _shape(t) == "word") and not is_quoted and not is_schematic(" ".join(p.rhs)):
                found.setdefault(t, place)
    return found


def _shape(name: str) -> str:
    stem = re.sub(r"(?:_.*|[\d₀-₉'])+$", "", name)
    return "" if not stem[:1].isupper() else "letter" if len(stem) == 1 else "capitals" if stem.isupper() else "word"


def undefined(name: str, place: Line) -> Finding:
    message = f"{name} is capitalised but has no rules, so it is a terminal"
    return note(place, "undefined", message, f"give it rules, or declare it with %token {name}")
