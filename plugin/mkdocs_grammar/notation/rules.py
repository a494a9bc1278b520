"""Lines of text to productions."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..analysis.chomsky import Rule, Unrestricted
from ..analysis.grammar import Production, Symbols, spell
from .alternatives import alternatives, empty_words, expand_ranges
from .characters import fold, spellings
from .ebnf import SIGNS, Expander
from .latex import STYLED_WORD
from .layout import Written, read_layout
from .markup import plain_lines
from .source import Finding, Line, ReadError, quoted
from .splitting import HELD, USUAL, Splitter, is_short
from .symbols import ARROW

_QUOTE = re.compile(
    r"""(?<![\w'}])(?<!\w\$)'(\\.|[^'\s]*|\s|\w+(?: \w+)+)'(?!'(?:\s|$))|(?<![\w'])"((?:\\.|[^"\\])*|\\)"|(?<!\S)'(')'(?!\S)"""
    r"|(?<!\S)//.*|^//.*|(?<!\S)/\*\s.*?\*/"
)
_ANGLED = re.compile(r"<([^\W\d][\w'-]*(?: [\w'-]+)*)>('*)")
_PREC = re.compile(r"\s*%prec\s+(\S+)\s*$")


@dataclass
class Style:
    """What the author has declared about how to read the rules."""

    tokens: list[str] = field(default_factory=list)
    symbols: str = ""
    ebnf: bool = False
    #: Names known from another grammar, which are whole wherever they occur.
    nonterminals: Symbols = ()


@dataclass
class Rules:
    productions: list[Production]
    places: list[Line]
    warnings: list[Finding] = field(default_factory=list)
    #: Set instead of `productions` when some left side has several symbols.
    unrestricted: Unrestricted | None = None


class _Held:
    """Quoted terminals and bracketed names, each hidden behind one private character."""

    def __init__(self) -> None:
        self.text: dict[str, str] = {}
        self._codes: dict[tuple[str, bool], str] = {}
        self.angled: set[str] = set()

    def hide(self, name: str, angled: bool = False) -> str:
        code = self._codes.setdefault((name, angled), chr(0xF0000 + len(self._codes) % 0xFFF0))
        self.text[code] = name
        if angled:
            self.angled.add(code)
        return code

    def quotes(self, match: re.Match[str]) -> str:
        name = next((group for group in match.groups() if group is not None), None)
        if name is None:
            return ""
        if math := re.fullmatch(r"\\([$#{}&%_|'\"\\])", name):
            name = math[1]
        return self.hide("␣" if name.isspace() else name) if name else "ε"


def read_rules(lines: Iterable[Line], style: Style | None = None) -> Rules:
    style = style or Style()
    held = _Held()
    source = [line.saying(_QUOTE.sub(held.quotes, re.sub(HELD, "\ufffd", fold(line.text)))) for line in lines]
    hints = {word for line in source for word in STYLED_WORD.findall(line.text)}
    hints |= {w for line in source for w in re.findall(r"(?:\*\*|`)([a-z]{2,})(?:\*\*|`)", line.text)}
    literal = {"*", *style.tokens} | {"**" for line in source if re.search(r"\s\*\*\s|\w\*\*[\w(]+(\||$)", line.text)}
    printed = _hide_angles(list(plain_lines(source, literal)), held)
    written = read_layout(printed)
    if not written:
        return Rules([], [])
    wide = _wide_left_sides(written, style)
    names = _nonterminals(written, wide)
    sides, doubtful = alternatives(written, set(names))
    sides = [expand_ranges(rule, own, held.text) for rule, own in zip(written, sides, strict=True)]
    sides = [[held.hide(s[1]) if s[:1] == "\0" else s for s in own] for own in sides]
    empty = empty_words(sides, {*style.tokens, *names})
    precs = [[m[1] if (m := _PREC.search(s)) else None for s in own] for own in sides]
    sides = [[_spaced(_PREC.sub("", s), empty, style.ebnf) for s in own] for own in sides]
    hints = {word for word in hints if not any(is_short(a) and a.isupper() and a in word for a in names)}
    texts = [s for own in sides for s in own] + sorted(wide)
    mode = style.symbols or ("letters" if wide and all(re.fullmatch(r"\S{0,9}", s) for s in texts) else "")
    splitter = Splitter([*names, *style.nonterminals], [*style.tokens, *(hints - set(names))], texts, mode)
    split = [[splitter.split(s) for s in own] for own in sides]
    name_of = _Names(held, names, split, style.ebnf)
    result = Rules([], [], _guesses(splitter, written, doubtful))
    if wide:
        left = [splitter.split(r.lhs) if r.lhs in wide else [r.lhs] for r in written]
        rules = [Rule(name_of(lhs), name_of(rhs)) for lhs, own in zip(left, split, strict=True) for rhs in own]
        if any(not r.lhs for r in rules) or all(len(r.lhs) == 1 for r in rules):
            place = next(r.place for r in written if r.lhs in wide)
            raise ReadError(place, "the left side of this rule is not a nonterminal")
        capitals = [s for r in rules for s in (*r.lhs, *r.rhs) if s[0].isupper() or s in name_of(names)]
        result.unrestricted = Unrestricted(tuple(rules), tuple(dict.fromkeys(capitals)), rules[0].lhs[0])
        result.places = [r.place for r in written if r.lhs in wide]
        return result
    expander = Expander([*held.text.values(), *names, *(s for own in split for side in own for s in side)])
    numbers: list[int | None] = []
    for rule, own, own_precs in zip(written, split, precs, strict=True):
        lhs = splitter.known.get(rule.lhs, rule.lhs)
        rows = [(lhs, tuple(side)) for side in own]
        if style.ebnf:
            tokens = [s for side in own for s in ("|", *side)][1:]
            rows = [(lhs, side) for side in expander.expand(name_of([lhs])[0], tokens, rule.place)] + expander.added
            expander.added = []
        for k, (a, rhs) in enumerate(rows):
            prec = own_precs[k] if len(rows) == len(own) else None
            result.productions.append(Production(name_of([a])[0], name_of(rhs), -1, prec and name_of([prec])[0]))
            result.places.append(rule.place)
            numbers.append(rule.number if len(rows) == 1 else None)
    _number(result, numbers, written)
    return result


def _hide_angles(lines: list[Line], held: _Held) -> list[Line]:
    """`<name>` is one symbol in BNF. Elsewhere, as in `S → <S>S`, the brackets may be terminals."""
    bnf = any(re.search(rf"{_ANGLED.pattern}\s*(?:{ARROW}|[:=])", line.text) for line in lines)

    def hide(match: re.Match[str]) -> str:
        around = match.string[max(0, match.start() - 1) : match.start()] + match.string[match.end() : match.end() + 1]
        apart = len(match[1]) > 1 and not around.strip(" |")
        return held.hide(match[1] + match[2], angled=True) if bnf or apart else match[0]

    return [line.saying(_ANGLED.sub(hide, line.text)) for line in lines]


def _spaced(side: str, empty: set[str], ebnf: bool) -> str:
    if side in empty:
        return ""
    if "ε" in empty:
        side = side.replace("ε", " ").replace("%empty", " ")
    return re.sub(r"[][(){}*+?]", r" \g<0> ", side) if ebnf else side


def _wide_left_sides(written: list[Written], style: Style) -> set[str]:
    """The left sides that are several symbols, as in `CB → BC`, and not one name."""
    wide = set()
    for rule in written:
        lhs = rule.lhs
        if re.fullmatch(rf"{HELD}'*|[^\W\d](?:[\w'\"-]|(?<=_)\{{\w+\}})*", lhs):
            if is_short(lhs) or lhs.islower() or len(lhs) > 4 or style.symbols == "words" or lhs.lower() in USUAL:
                continue
            if not is_short(written[0].lhs) and len(written) > 1 and not lhs[0].islower():
                continue
            if any(lhs in side.split() and len(side.split()) > 1 for r in written for side in r.body.split("|")):
                continue
            elsewhere = " ".join(f"{r.lhs} {r.body}" for r in written).replace(lhs, " ")
            if re.fullmatch(r"[a-z][A-Z]\w*", lhs) or all(c in elsewhere for c in lhs):
                wide.add(lhs)
        elif re.search("[A-Z]", lhs) and all(re.fullmatch(r"[^\s|,:]{1,3}|[A-Z]\w*'*", w) for w in lhs.split()):
            wide.add(lhs)
        else:
            raise ReadError(
                rule.place,
                f"the left side {quoted(re.sub(HELD, '…', lhs))} is not a nonterminal",
                "a name with spaces or signs goes in angle brackets, as in <if stmt>",
            )
    return wide


def _nonterminals(written: list[Written], wide: set[str]) -> list[str]:
    """One spelling for each left side, so that `A_1` and `A₁` are one."""
    seen: dict[str, str] = {}
    for rule in written:
        if rule.lhs not in wide:
            rule.lhs = seen.setdefault(rule.lhs, rule.lhs)
            seen = dict.fromkeys(spellings(rule.lhs), rule.lhs) | seen if not rule.lhs.isalpha() else seen
    return list(dict.fromkeys(rule.lhs for rule in written if rule.lhs not in wide))


class _Names:
    """Gives hidden symbols their names back. A terminal that is spelt like a nonterminal keeps its quotes."""

    def __init__(self, held: _Held, nonterminals: list[str], split: list[list[list[str]]], ebnf: bool) -> None:
        defined = {held.text.get(a, a) for a in nonterminals}
        bare = {s for own in split for side in own for s in side if not (ebnf and s in SIGNS)}
        self._names = {}
        for code, name in held.text.items():
            if code not in held.angled:
                self._names[code] = f"'{name}'" if name in defined or name == "ε" else name
            else:
                clash = code in nonterminals and name in bare and name not in nonterminals
                self._names[code] = f"<{name}>" if clash else name
        for code, name in held.text.items():  # <digit> ::= "digit" needs only one of the two marked
            if code not in held.angled and f"<{name}>" in self._names.values():
                self._names[code] = name

    def __call__(self, symbols: Iterable[str]) -> Symbols:
        return tuple(self._names.get(s, s) for s in symbols)


def _guesses(splitter: Splitter, written: list[Written], slashed: list[Written]) -> list[Finding]:
    advice = "settle it with %token for a word that is one symbol, or with %symbols letters or %symbols words"
    found = []
    for run, reading in splitter.guesses.values():
        place = next((rule.place for rule in written if run in rule.body), written[0].place)
        how = "one symbol" if len(reading) == 1 else f"the symbols {spell(reading)}"
        found.append(Finding(place, "guess", f"{quoted(run)} is read as {how}", (advice,), "warning"))
    advice = "write | between alternatives, or '/' for the operator"
    return found + [Finding(r.place, "guess", "/ is read as a terminal", (advice,), "warning") for r in slashed]


def _number(rules: Rules, numbers: list[int | None], written: list[Written]) -> None:
    """Keep the author's numbers if each production has its own, and drop repeated productions."""
    rows = list(zip(rules.productions, rules.places, numbers, strict=True))
    if numbers[0] is None and len(rows) > 1 and None not in numbers[1:] and 0 not in numbers:
        rows[0] = (*rows[0][:2], 0)  # only the augmented rule is left without one
    given = [n for _, _, n in rows if n is not None]
    if len(set(given)) == len(rows):
        rows = [(p._replace(number=n or 0), place, n) for p, place, n in rows]
        if len({rule.place.number for rule in written}) < len(written):  # typed in columns
            rows.sort(key=lambda row: row[0].number)
    elif written[0].number == 0 and numbers[0] == 0:
        rows = [(p._replace(number=k), place, k) for k, (p, place, _) in enumerate(rows)]
    kept: dict[tuple[str, Symbols], tuple[Production, Line]] = {}
    for p, place, _ in rows:
        if kept.setdefault((p.lhs, p.rhs), (p, place))[0] is not p:
            rules.warnings.append(
                Finding(place, "duplicate-rule", f"{p} is written twice, and counts once", (), "warning")
            )
    rules.productions = [p for p, _ in kept.values()]
    rules.places = [place for _, place in kept.values()]
