"""Statements about sets in running text: in a line, a list item, a sentence or a label."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ...document.forms import Form
from ...document.runs import Run, joined
from ...document.words import find_word, meaning_in
from ...grammars.arrows import ARROW, CJK
from ...grammars.lexicon import Lexicon
from ...grammars.schemas import is_schematic
from ...reading.leftovers import is_prose
from ...reading.members import Habit, read_set
from ...reading.registry import LEFT_OPEN
from ...reading.tables import SET_KINDS, kind_of_header
from .equations import MAY_BE_AN_EQUATION, Equation, Side, names_a_set, read_equations, read_value
from .statements import Statement, read_truth

#: The kind of a statement that names none, until its content or the check has told.
UNNAMED = "?"
_LONGEST_EQUATION = 2000
_EQUATION = re.compile(r"\W*\w+\(.+\) ?=")
_LABEL = re.compile(r"([^:=(]{2,40}?)\s*[:=]\s*(?=\S)")
_OPENING = Form(
    "what may come before a statement that opens its line",
    rf"^[\W\d]*(?:[^\s:=]{{1,24}}(?: [^\s:=]{{1,24}}){{0,2}}\s*[:,]\s*|(?i:so|thus|hence|and|then) |{CJK}{{1,3}}\s*)?$",
    yes=["1. ", "∴ ", "Therefore: ", "so ", "所以"],
    no=["So we finally get ", "It is not true that "],
)
_BARE = Form(
    "a subject and its set, without the set's name",
    r"^(?:[-*•]\s+)?(\S.{0,80}?)\s*(?:(?::|=|→|->)\s*(?=[{\[∅])|(?=\{))(?=.*[}\]∅]\W*$)"
    r"|^(?:[-*•]\s+)?([^\s:=]{1,40})\s*[:=](?![:=>])\s*(?=\S)",
    yes=["A : { x, z }", "P:m t u", "L → x R : { x }", "S = { '$' }"],
    no=["A → a B", "see the table"],
)
_FIELD = Form(
    "a set's name and its value, without the subject",
    r"(?<![^\s,;])(<<select nullable follow first>>)(?: sets?|集合?)?\s*[=:]\s*",
    yes=["FIRST = {a}", "E: FIRST = {a}, FOLLOW = {$}", "Nullable: A, B"],
    no=["FIRST(A) = {a}"],
)
_NEARLY = Form(
    "a line that starts like a statement about a set",
    r"^\W{0,3}<<select nullable follow first>>\W{0,3}\w{0,3}'*\W{0,3}(?:=|\{)",
    yes=["FIRST A) = {a}", "FOLLOW{B} = {b}"],
    no=["First, let x = 1", "FIRST sets"],
)
_BUILDER = Form(
    "a definition in set-builder notation",
    r"\{\s*\w\s*(?:∈[^|]{1,9})?[|:]\s*\S.*(?:⇒|=\*?>|∈|→|->)",
    yes=["{ a | S ⇒* ...Aa... }", "{a ∈ T : A => a}"],
    no=["{ a | b }"],
)


@dataclass
class Context:
    """What the labels above have said. A line that names neither a kind nor a subject takes them from here."""

    kind: str | None = None
    subject: Run | None = None
    #: Lines that seem to give a set, but in no form that is known.
    strays: list[Run] = field(default_factory=list)


@lru_cache(maxsize=4096)
def kind_of_title(text: str) -> str | None:
    """The kind of set that a heading or label names, if it names just one."""
    if len(text) > 40 or len(text.split()) > 4 or re.search(r"[={(]", text) or not find_word(text, *SET_KINDS):
        return None
    kinds = [kind for kind in SET_KINDS if find_word(text, kind)]
    return kinds[0] if len(kinds) == 1 else None


def whole_equations(lines: Sequence[Run]) -> list[Run]:
    """An equation goes on in a line that starts with a sign, and in the line after one that is still open."""
    if len(lines) < 2:
        return list(lines)
    groups: list[list[Run]] = []
    text = ""
    for line in lines:
        is_open = text.endswith(("=", "∪")) or (text.endswith((",", "{")) and text.count("{") > text.count("}"))
        closes = line.text[:1] == "}" and text.count("{") > text.count("}")
        goes_on = line.text.startswith(("=", "∪")) or ((is_open or closes) and not _EQUATION.match(line.text))
        is_result = line.text[:1] == "{" and line.is_indented and re.search(r"\)\s*=.*[(∪U]", text) and not is_open
        if groups and len(text) < _LONGEST_EQUATION and (goes_on or is_result):
            groups[-1] += [line] if goes_on else [_with_equals(groups[-1].pop(), line)]
            text = f"{text} {line.text}"
        else:
            groups.append([line])
            text = line.text
    return [group[0] if len(group) == 1 else joined(group) for group in groups]


def _with_equals(left: Run, right: Run) -> Run:
    return joined([left, right], " = ")


def _is_generic(lexicon: Lexicon, run: Run, equation: Equation) -> bool:
    """A definition or a rule of the algorithm, which is about no symbol in particular."""
    first, last = equation.sides[0][0][1], equation.sides[-1][0][1]
    if is_schematic(run.text, lexicon.symbols) or _BUILDER.find(last.run.text):
        return True
    is_its_own_set = last.run.text.strip("{ }") == first.run.text and len(first.run.text) == 1
    return is_its_own_set and lexicon.one(first.run.text) not in lexicon.g.terminals


def _is_value(lexicon: Lexicon, kind: str, side: Side) -> bool:
    """Whether text without braces reads as a value. After a colon, it may as well be an explanation."""
    term = side[-1][1]
    if term.form != "bare" or term.run.text in LEFT_OPEN:
        return True
    if kind == "nullable":
        return bool(term.run.text) and read_truth(term.run.text) is not None
    written = read_set(lexicon, term.run, Habit(wrapped=False))
    return (
        bool(term.run.text) and 2 * len(written.strangers) < max(1, len(written.members)) and len(written.strangers) < 2
    )


def _of_equation(lexicon: Lexicon, run: Run, equation: Equation, opens: bool, rest: Run) -> Iterator[Statement]:
    """Each set of a chain that is of the first one's kind is said to have the last value."""
    *named, last = equation.sides
    head = named[0][0][1]
    is_working = len(named[0]) > 1 or re.search(r"[∪∩(-]\s*$|[)}]\s*U\s*$", run.text[: equation.start].lstrip("(-* "))
    if is_working or _is_generic(lexicon, run, equation):
        return
    if not _is_value(lexicon, head.name, last):
        after_name = run.text[head.run.position_in(run) + len(head.run.text) + 1 :].lstrip()
        is_stated = opens and after_name.startswith("=") and head.name in SET_KINDS
        if len(named) > 1 and is_prose(lexicon, last[-1][1].run.text):  # a chain that ends in words
            *named, last = named
        elif not is_stated:
            return
    working = [side for side in named[1:] if len(side) > 1 or side[0][1].name != head.name]
    for (_, term), *others in named:
        if term.name == head.name and term.form == "named" and not others and last != (("∪", term),):
            sides = [*working, last] if term is head else [last]
            own = rest if term is head else None
            yield Statement(head.name, term.run, sides, rest=own, in_sentence=not opens, name=head.name)


def _named(lexicon: Lexicon, run: Run) -> list[Statement]:
    if not (equations := read_equations(lexicon, run)):
        return []
    found: list[Statement] = []
    opens, at = False, 0
    for equation, stop in zip(equations, [*(e.start for e in equations[1:]), len(run.text)], strict=False):
        before = run.text[at : equation.start]
        opens = opens and len(re.findall(r"\w+", before)) < 2 if at else _OPENING.at(before) is not None
        found += _of_equation(lexicon, run, equation, opens, run.cut(equation.stop, stop))
        at = equation.stop
    return found


def _with_value(lexicon: Lexicon, kind: str, subject: Run, value: Run) -> list[Statement]:
    sides, stop = read_value(lexicon, value)
    is_value = _is_value(lexicon, kind, sides[-1]) and not _BUILDER.find(value.text)
    return [Statement(kind, subject, sides, rest=value.cut(stop), name=kind)] if is_value else []


def _fields(lexicon: Lexicon, run: Run, context: Context) -> list[Statement]:
    """`E: FIRST = {…}, FOLLOW = {…}`, or the same under a label that is only `E`."""
    if not (find_word(run.text, *SET_KINDS) and (fields := list(_FIELD.all(run.text)))):
        return []
    label = run.cut(0, len(run.text[: fields[0].start()].rstrip(" :=,-→>")))
    subject = label if re.search(r"\w", label.text) else context.subject
    found = []
    for own, stop in zip(fields, [*(f.start() for f in fields[1:]), len(run.text)], strict=False):
        kind, value = meaning_in(own[1], *SET_KINDS) or "", run.cut(own.end(), len(run.text[:stop].rstrip(" ,;")))
        if subject and lexicon.nonterminal(subject.text):
            found += _with_value(lexicon, kind, subject, value)
    return found


def _nullable_list(lexicon: Lexicon, run: Run) -> list[Statement]:
    label = _LABEL.match(run.text)
    if not label or kind_of_header(label[1]) != "nullable":
        return []
    found = _with_value(lexicon, "first", run.cut(0, label.end(1)), run.cut(label.end()))
    for statement in found:
        statement.kind, statement.is_list = "nullable", True
    return found


def _bare(lexicon: Lexicon, run: Run, context: Context) -> list[Statement]:
    found = _BARE.at(run.text)
    if not found:
        return []
    subject = run.cut(*found.span(1 if found[1] else 2))
    is_production = re.search(ARROW, subject.text) and lexicon.nonterminal(re.split(ARROW, subject.text)[0])
    is_foreign_name = context.kind and found[1] and re.fullmatch(r"[A-Z]\w*'*|<[^<>]+>", subject.text)
    if not (lexicon.nonterminal(subject.text) or is_foreign_name or (is_production and found[0].rstrip()[-1] in ":=")):
        return []
    kind = "select" if is_production and context.kind != "first" else context.kind or UNNAMED
    return _with_value(lexicon, kind, subject, run.cut(found.end()))


def may_state_a_set(runs: Sequence[Run]) -> bool:
    text = "\n".join([run.text for run in runs])
    return ":" in text or "{" in text or MAY_BE_AN_EQUATION.search(text) is not None


def statements_in(lexicon: Lexicon, run: Run, context: Context) -> list[Statement]:
    """Also keeps `context` up to date."""
    text = run.text
    found = _named(lexicon, run)
    if not found and (":" in text or "=" in text or "{" in text):
        found = _fields(lexicon, run, context) or _nullable_list(lexicon, run) or _bare(lexicon, run, context)
    if found:
        return found
    if lexicon.nonterminal(text.rstrip(":")):
        context.subject = run.cut(0, len(text.rstrip(":")))
    elif kind := kind_of_title(text):
        context.kind, context.subject = kind, None
    elif (
        ("=" in text or "{" in text)
        and _NEARLY.at(text)
        and not (read_equations(lexicon, run) or names_a_set(run) or _FIELD.at(text))
    ):
        context.strays.append(run)
    elif len(text) > 40:
        context.subject = None
    return []
