"""Equations such as `FOLLOW(T) = FIRST(E') − {ε} ∪ FOLLOW(E) = {+, ), $}`, wherever in a run they stand."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...document.forms import Form
from ...document.runs import Run
from ...document.words import is_word, meaning_in
from ...grammars.arrows import CJK
from ...grammars.lexicon import Lexicon
from ...reading.productions import whole_rule
from ...reading.tables import SET_KINDS

_DEEPEST = 8
_LONGEST_ARGUMENT = 200
_NAME = Form(
    "the name of a set, up to its bracket",
    r"(?:(<<select nullable follow first>>)(?:_?1|₁)?[ _-]?(?:sets?|集合?|menge)?\s*"
    r"|(?<![\w+])((?:[a-z\u0370-\u04ff]{2,20})|(?<!\S)[^\x00-\u2fff]{2,8}|^[a-z](?=\([^()]+\) ?= ?\{)))[(\[]",
    yes=["FIRST(E)", "Follow [T']", "FIRST集(A)", "所以FOLLOW(A)", "Pierwsze(A)", "P(A) = {a}"],
    no=["first of all", "F(x)"],
)
_OPERATOR = Form(
    "a sign between two sets",
    r"\s*(∪|⋃|⊕|union\b|并(?=\s*[{A-Z])|∩|∧|∨|[Uu](?![\w'])|U(?=F[IiOo])|\+|-|–|∖|\\|/(?=\s*[{ε]))\s*",
    yes=[" ∪ {a}", " U FOLLOW(A)", " - {ε}"],
    no=[" = {a}", " Unless"],
)
_EQUALS = Form(
    "the sign between a set's name and its value",
    r"\s*(?::=|==?(?!>)|:|→|->|⇒|=>|is\b|为|是)\s*",
    yes=[" = {a}", ": a, b", " is {a}"],
    no=[" ∪ {a}", " island"],
)
MAY_BE_AN_EQUATION = re.compile(r"[)\]}∅Φφ]\s*(?:[=:→⇒为是]|->|is\b)|=")
_CLOSERS = {closer: re.compile(re.escape(closer)) for closer in ")]"}
_TRUTH = re.compile(r"(?:true|false)(?=\s*[∧∨])|(?<=[∧∨] )(?:true|false)")
_AFTER_ARGUMENT = re.compile(r"\s*(?:$|[}=:∪⋃∩∧∨U+\-–∖\\,;.→⇒{]|is\b|\)\s*(?:$|[-∪U=])|[^\x00-\u2fff])")
_REMARK = Form(
    "a remark after members that have no braces",
    rf"\s{{2,}}[(/#←-]\S*\s*\w\w|\s//|\s\(\w\w+ |\s?\(?{CJK}{{2}}|\.\s+[A-Z]\w+ |。",
    yes=["a, b  // by rule 2", "a, b (since A vanishes)", "falseです"],
    no=["a, ( b", "id, )"],
)


class Term(NamedTuple):
    #: "named", "set" for a literal, "bare" for members without braces, or "group".
    form: str
    #: The argument of a named set, or else the term itself.
    run: Run
    #: One of SET_KINDS, or the word itself for a name that is not known.
    name: str = ""
    parts: Side = ()


#: Terms, each with the sign before it: ∪, − or ∩.
Side = tuple[tuple[str, Term], ...]


class Equation(NamedTuple):
    """Sides that are said to be equal."""

    sides: list[Side]
    start: int
    stop: int


def _kind_meant(word: str) -> str | None:
    """Null(A), and FISRT(A) with its letters mixed up."""
    mistyped = (kind for kind in SET_KINDS if sorted(kind) == sorted(word))
    return "nullable" if is_word(word, "vanishes") else next(mistyped, None)


class _Reader:
    def __init__(self, lexicon: Lexicon, run: Run) -> None:
        self.lexicon, self.run, self.text = lexicon, run, run.text

    def side(self, at: int, depth: int = 0, in_braces: bool = False) -> tuple[Side, int] | None:
        terms: list[tuple[str, Term]] = []
        sign, stop = "∪", at
        while term := self.term(at, depth, bool(terms) or in_braces):
            terms.append((sign, term[0]))
            stop = term[1]
            comma = re.compile(r"\s*(,)\s*").match(self.text, stop) if in_braces else None
            if not (operator := comma or _OPERATOR.at(self.text, stop)):
                break
            sign, at = "−" if operator[1] in "-–∖\\/" else "∩" if operator[1] in "∩∧" else "∪", operator.end()
        else:
            if terms and self.text[stop:at].strip() in ("∪", "⋃"):  # a union with something that is no set
                return (*terms, ("∪", Term("bare", self.run.cut(at if self.text[at:] else stop)))), len(self.text)
        return (tuple(terms), stop) if terms else None

    def term(self, at: int, depth: int, may_be_member: bool) -> tuple[Term, int] | None:
        text, opener = self.text, self.text[at : at + 1]
        if (name := _NAME.at(text, at)) and (stop := self.argument_end(name.end())):
            kind = meaning_in(name[1], *SET_KINDS) if name[1] else _kind_meant(name[2])
            return Term("named", self.run.cut(name.end(), stop), kind or name[2]), stop + 1
        if opener == "{" or (opener == "[" and re.search(r"\]\W*$", text)):
            return self.braces(at, depth)
        if opener == "(" and depth < _DEEPEST and (inner := self.side(self.after_spaces(at + 1), depth + 1)):
            stop = self.after_spaces(inner[1])
            return Term("group", self.run.cut(at, stop), parts=inner[0]), stop + (text[stop : stop + 1] == ")")
        if truth := _TRUTH.match(text, at):
            return Term("bare", self.run.cut(*truth.span())), truth.end()
        member = self.lexicon.scan(text[: at + _LONGEST_ARGUMENT], at, 1)[:1] if may_be_member else []
        is_alone = member and re.compile(r"\s*(?:$|[,}=∪U)-])").match(text, member[0].stop)
        if opener and (opener in "∅Φφ" or is_alone):
            stop = member[0].stop if is_alone else at + 1
            return Term("set", self.run.cut(at, stop)), stop
        return None

    def after_spaces(self, at: int) -> int:
        return len(self.text) - len(self.text[at:].lstrip())

    def braces(self, at: int, depth: int) -> tuple[Term, int] | None:
        """A literal, unless sets are named inside it, as in { FIRST(B) − ε, $ }."""
        stop = self.literal_end(at)
        name = _NAME.find(self.text[:stop], at) if stop else None
        if name and name[1] and depth < _DEEPEST and (inner := self.side(self.after_spaces(at + 1), depth + 1, True)):
            close = self.after_spaces(inner[1])
            if self.text[close : close + 1] in ("}", "]"):
                return Term("group", self.run.cut(at, close + 1), parts=inner[0]), close + 1
        return (Term("set", self.run.cut(at, stop)), stop) if stop else None

    def literal_end(self, at: int) -> int:
        text, closer = self.text, "}" if self.text[at] == "{" else "]"
        if closer not in self.lexicon.symbols:
            return text.find(closer, at) + 1
        for close in re.compile(rf"\{closer}(?=\s*(?:[∪=-]\s*[{{(]|[∪=,;-]?\s*(\w)))").finditer(text, at + 1):
            if not close[1] or _NAME.at(text, close.start(1)):
                return close.end()
        return text.rfind(closer, at) + 1

    def argument_end(self, start: int) -> int:
        """Brackets may be terminals too, so of the closing ones, the first after which it reads as symbols."""
        text, closer = self.text, ")" if self.text[start - 1] == "(" else "]"
        ends = [end.start() for end in _CLOSERS[closer].finditer(text, start + 1, start + _LONGEST_ARGUMENT)]
        fitting = [k for k in ends if _AFTER_ARGUMENT.match(text, k + 1)]
        if len(fitting) > 1:
            arguments = {k: text[start:k] for k in fitting}
            readable = [
                k for k, a in arguments.items() if self.lexicon.split(a) is not None or whole_rule(self.lexicon, a)
            ]
            fitting = [k for k in readable if arguments[k].count("(") == arguments[k].count(")")] or readable or fitting
        if ends and fitting and fitting[0] != ends[0] and self.lexicon.nonterminal(text[start : ends[0]]):
            is_remarked = text[ends[0] + 1 :].startswith(" (") and self.lexicon.split(text[start : fitting[0]]) is None
            fitting = ends if is_remarked else fitting
        return (fitting or ends or [0])[0]

    def bare(self, at: int) -> tuple[Side, int]:
        """Members without braces go on up to the next set, a remark or the end."""
        following = (m for m in _NAME.all(self.text) if m.start() > at and m[1] and self.text[m.start() - 1] in " ,;")
        stop = min(m.start() if m else len(self.text) for m in (next(following, None), _REMARK.find(self.text, at + 1)))
        value = self.run.cut(at, stop)
        mark = value.text[-1:]
        is_punctuated = (
            len(value.text) > 1 and mark in ".;," and (mark not in self.lexicon.symbols or stop < len(self.text))
        )
        return (("∪", Term("bare", value.cut(0, -1) if is_punctuated else value)),), stop

    def sides(self, at: int, is_value: bool = False) -> tuple[list[Side], int]:
        """`is_value` says that the set's name and the sign after it have been read already."""
        sides: list[Side] = []
        while side := self.side(at):
            follows_name = len(sides) + is_value == 0
            equals = _EQUALS.at(self.text, side[1])
            if not follows_name and re.compile(r"\s*\{|[^{(]*\}").match(self.text, side[1]) and not equals:
                break  # more of the set follows, so this was no whole side
            sides.append(side[0])
            gives_a_set = equals and self.text[equals.end() : equals.end() + 1] == "{"
            if not equals or not (follows_name or equals[0].strip() in ("=", "==") or gives_a_set):
                return sides, side[1]
            if equals[0].strip() in ("→", "->", "⇒", "=>") and _NAME.at(self.text, equals.end()):
                return sides, side[1]  # one set flows into another
            at = equals.end()
        if not sides and not is_value:
            return [], at + 1
        last, stop = self.bare(at)
        return [*sides, last], stop


def read_equations(lexicon: Lexicon, run: Run) -> list[Equation]:
    if not (("(" in run.text or "[" in run.text) and MAY_BE_AN_EQUATION.search(run.text)):
        return []
    reader, found, at = _Reader(lexicon, run), [], 0
    while name := _NAME.find(run.text, at):
        sides, stop = reader.sides(name.start())
        if len(sides) > 1:
            found.append(Equation(sides, name.start(), stop))
        is_known = bool(name[1]) or (len(sides) > 1 and sides[-1][0][1].form != "bare")
        at = max(stop, name.end()) if is_known else name.end()
    return found


def read_value(lexicon: Lexicon, run: Run) -> tuple[list[Side], int]:
    """A value whose set is named elsewhere, by a header or a label, with any working before it."""
    return _Reader(lexicon, run).sides(0, is_value=True)


def names_a_set(run: Run) -> tuple[str, Run] | None:
    """The kind and the argument, if the run is just that, as in a cell or a label `FOLLOW(A)`."""
    name = _NAME.at(run.text) if ")" in run.text or "]" in run.text else None
    whole = name and name[1] and re.compile(r"([^=]+)[)\]]\s*[:=]?").fullmatch(run.text, name.end())
    return (meaning_in(name[1], *SET_KINDS) or "", run.cut(*whole.span(1))) if name and whole else None
