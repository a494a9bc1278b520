"""A block's rules and declarations to the current grammar, with warnings about it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..analysis import problems
from ..analysis.chomsky import Unrestricted
from ..analysis.grammar import Grammar, Level, Production
from ..notation.rules import Rules, Style, read_rules
from ..notation.source import Finding, Line, ReadError, listing, suggest
from ..notation.symbols import vocabulary
from ..notation.yacc import Yacc
from .blocks import Block, Directive
from .settings import Settings

_LEVELS = ("left", "right", "nonassoc", "precedence")
WARNINGS = ("useless", "empty-language", "similar-name", "guess", "duplicate-rule", "unused-precedence", "missing-row")


@dataclass
class Current:
    g: Grammar
    unrestricted: Unrestricted | None = None
    #: The text of the rules, while the grammar is still as typed.
    source: Sequence[Line] = ()
    style: Style = field(default_factory=Style)
    warnings: list[Finding] = field(default_factory=list)
    allowed: set[str] = field(default_factory=set)
    #: Whether `%end` chose the end marker, which otherwise follows the page.
    own_end: bool = False

    def used_with(self, settings: Settings) -> Current:
        end = self.g.end if self.own_end else settings.end_marker
        same = (end, settings.limits) == (self.g.end, self.g.limits)
        g = self.g if same else self.g.ending_in(end, settings.limits)
        return replace(self, g=g, warnings=[], allowed=set(self.allowed))

    def rewritten(self, g: Grammar) -> Current:
        return Current(g, allowed=self.allowed, own_end=self.own_end)


def _arguments(d: Directive) -> list[str]:
    words = re.findall(r"""'[^']+'(?!\S)|"[^"]+"(?!\S)|<[^\W\d][^<>]*>|\S+""", d.rest)
    listed = len(words) > 1 and all(len(word) > 1 and word.endswith(",") for word in words[:-1])
    words = [word.removesuffix(",") for word in words[:-1]] + words[-1:] if listed else words
    if not words:
        raise ReadError(d.place, f"%{d.word} needs a name after it")
    return [
        word[1:-1] if len(word) > 2 and (word[0] + word[-1] in ("''", '""') or re.fullmatch(r"<\w.*>", word)) else word
        for word in words
    ]


def one_argument(d: Directive) -> str:
    if len(words := _arguments(d)) > 1:
        raise ReadError(d.place, f"%{d.word} takes one name, not {len(words)}")
    return words[0]


def _style(block: Block, base: Style, source: Sequence[Line]) -> Style:
    style = replace(base, tokens=list(base.tokens))
    for d in block.having("token", "symbols", "ebnf", "hide", "echo", *_LEVELS):
        if d.word in ("ebnf", "hide", "echo"):
            if d.rest:
                raise ReadError(d.place, f"%{d.word} takes nothing after it")
            style.ebnf |= d.word == "ebnf"
        elif d.word == "symbols":
            if d.rest not in ("letters", "words"):
                raise ReadError(d.place, "%symbols is followed by letters or words")
            style.symbols = d.rest
        else:
            style.tokens += [
                w for w in _arguments(d) if d.word == "token" or (len(w) > 1 and any(w in line.text for line in source))
            ]
    return style


def _levels(block: Block, g: Grammar, warnings: list[Finding]) -> tuple[Level, ...]:
    levels = list(g.levels)
    marks = {p.prec for p in g.productions}
    declared: set[str] = set()
    for d in block.having(*_LEVELS):
        names = [
            s
            for word in _arguments(d)
            for s in ([word] if word in marks else vocabulary(g).attempt(word) or [word])
            if s != "," or s in g.bit
        ]
        if wrong := [s for s in names if s in g.rules or s in declared]:
            raise ReadError(
                d.place,
                f"{wrong[0]} "
                + (
                    "is a nonterminal, and only terminals have precedence"
                    if wrong[0] in g.rules
                    else "has a precedence already"
                ),
            )
        if unused := [s for s in names if s not in g.bit and s not in marks]:
            warnings.append(
                Finding(
                    d.place, "unused-precedence", f"{listing(unused)} has a precedence but is in no rule", (), "warning"
                )
            )
        declared.update(names)
        levels = [Level(kind, kept) for kind, old in levels if (kept := tuple(s for s in old if s not in names))]
        levels.append(Level(d.word, tuple(names)))
    return tuple(levels)


def _declared(block: Block, productions: Sequence[Production], old: Grammar, warnings: list[Finding]) -> Grammar:
    start, end = old.start, old.end
    for d in block.having("start"):
        start = vocabulary(old).one(one_argument(d)) or ""
        if start not in old.rules:
            raise ReadError(d.place, f"the start symbol {d.rest} has no rules", suggest(d.rest, old.nonterminals))
    for d in block.having("end"):
        end = one_argument(d)
    g = Grammar(productions, start, end, _levels(block, old, warnings), old.limits)
    if g.end != end and (clash := block.having("end")):
        raise ReadError(
            clash[-1].place,
            f"the end marker {end} is a symbol of the grammar",
            "choose another, or write it only at the end of the start symbol's one rule",
        )
    return g


def shape_warnings(g: Grammar, rules: Rules, tokens: Sequence[str]) -> list[Finding]:
    places = dict(zip((p.lhs for p in reversed(rules.productions)), reversed(rules.places), strict=True))
    found = []

    def warn(place: Line, code: str, message: str, *reasons: str) -> None:
        found.append(Finding(place, code, message, (*reasons, f"write %allow {code} if that is meant"), "warning"))

    dead, lost = problems.unproductive(g), problems.unreachable(g)
    if g.start in dead:
        warn(places[g.start], "empty-language", f"the language is empty: {g.start} derives no string of terminals")
    elif dead:
        warn(
            places[dead[0]],
            "useless",
            f"{listing(dead)} {'derives' if len(dead) == 1 else 'derive'} no string of terminals",
        )
    if lost:
        warn(places[lost[0]], "useless", f"{listing(lost)} cannot be reached from {g.start}")
    for t in g.terminals if len(g.rules) * len(g.terminals) < 100_000 else ():
        if (
            t[0].isalpha()
            and len(t) > 1
            and t not in tokens
            and (a := next((a for a in g.nonterminals if _nearly(t, a)), None))
        ):
            uses = [(p, place) for p, place in zip(rules.productions, rules.places, strict=True) if t in p.rhs]
            # `While → while E do S` and `Num → num` are meant.
            if not all(p.lhs == a and t not in p.rhs[1:] for p, _ in uses) and not any(
                f"{q}{t}{q}" in uses[0][1].text for q in "'\""
            ):
                warn(
                    uses[0][1],
                    "similar-name",
                    f"{t} has no rules, so it is a terminal, but it looks like the nonterminal {a}",
                    f"declare it with %token {t} if it is a terminal",
                )
    return found


def _nearly(terminal: str, name: str) -> bool:
    if terminal.isupper() and name.islower():  # Yacc's way to name tokens
        return False
    t, a = (re.sub("[-_']", "", word.lower()) for word in (terminal, name))
    if t == a:
        return len(t) > 1 or terminal[0] == name[0]
    k = next((k for k, (x, y) in enumerate(zip(t, a, strict=False)) if x != y), min(len(t), len(a)))
    return (
        len(a) > 3
        and len(t) > 3
        and (
            t[k + 1 :] == a[k:]
            or t[k:] == a[k + 1 :]
            or (t[k : k + 2] == a[k : k + 2][::-1] and t[k + 2 :] == a[k + 2 :])
        )
    )


def declare(block: Block, current: Current | None, settings: Settings, yacc: Yacc | None) -> Current | None:
    """The grammar that `block` starts with: its own, or `current` under its declarations."""
    rereads = bool(block.having("token", "symbols", "ebnf")) and not block.rules and not yacc
    if rereads and not (current and current.source):
        raise ReadError(
            block.having("token", "symbols", "ebnf")[0].place,
            "this declaration says how to read rules, but there are none here to read",
        )
    source = current.source if rereads and current else block.rules
    style = _style(block, current.style if rereads and current else Style(), source)
    if source or yacc:
        settings.limits.require("max_rules", len(source), "the number of rules", "split the grammar")
        settings.limits.require(
            "max_work", 3 * sum(len(line.text) for line in source), "the length of the rules", "split the grammar"
        )
        rules = yacc.rules if yacc else read_rules(source, style)
        if rules.unrestricted:
            current = Current(Grammar([Production(rules.unrestricted.start, ())]), rules.unrestricted)
        elif not rules.productions:
            raise ReadError(block.place, "this block has text, but no rule")
        else:
            if rereads and current:
                current.warnings.clear()
            current = _from_rules(block, rules, settings, yacc, source, style)
    elif current and not current.unrestricted and block.having("start", "end", *_LEVELS):
        current = replace(current, g=_declared(block, current.g.as_numbered(), current.g, current.warnings))
    if current and block.having("end"):
        current.own_end = True
    for d in block.having("allow"):
        for code in _arguments(d):
            if code not in WARNINGS:
                raise ReadError(d.place, f"there is no warning called {code}", suggest(code, WARNINGS))
            if current:
                current.allowed.add(code)
    return current


def _from_rules(
    block: Block, rules: Rules, settings: Settings, yacc: Yacc | None, source: Sequence[Line], style: Style
) -> Current:
    settings.limits.require("max_rules", len(rules.productions), "the number of rules", "split the grammar")
    if yacc and yacc.start and all(p.lhs != yacc.start for p in rules.productions):
        raise ReadError(rules.places[0], f"the start symbol {yacc.start} has no rules")
    g = Grammar(
        rules.productions,
        yacc.start if yacc else None,
        settings.end_marker,
        tuple(yacc.levels) if yacc else (),
        settings.limits,
    )
    current = Current(g, None, source, style, rules.warnings)
    current.g = g = (
        _declared(block, rules.productions, g, current.warnings) if block.having("start", "end", *_LEVELS) else g
    )
    for d in block.having("token"):
        if defined := [name for name in _arguments(d) if name in g.rules]:
            raise ReadError(d.place, f"{defined[0]} has rules, so it cannot be a token")
    ranked = {s for level in g.levels for s in level.symbols}
    for p, place in zip(rules.productions, rules.places, strict=True) if not yacc else ():
        if p.prec and p.prec not in ranked:
            raise ReadError(
                place, f"%prec {p.prec} names nothing that has a precedence", f"declare it, as in %right {p.prec}"
            )
    current.warnings += shape_warnings(g, rules, g.terminals if yacc else current.style.tokens)
    return current
