"""What one run says about states: their names, their items and the transitions between them.

A chain is all that is said to be one state, as in `I₂ = goto(I₀, a) = closure({A → a•B}) = {A → a•B, B → •b}`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...analysis.names import SUBSCRIPTS, TO_DIGITS
from ...document.caches import page_cache
from ...document.forms import Form
from ...document.runs import END_OVER, OVER, Run
from ...grammars.arrows import ARROW, CJK
from ...grammars.lexicon import Lexicon
from ...reading.productions import READ
from ...reading.states import state_name
from .dotted import Item, read_items

_LETTERED = r"(?:[IqSsJCX]|CC)\s?_?(?:\(\d+\)|\d+(?:[-_,]\d+)*)"
_STATE = rf"(?:{_LETTERED}|\d+)"
_GOTO = Form(
    "a transition as a function",
    rf"(?:(?<![^\W\d])[^\W\d]{{1,5}}\s*|(?<![\w)]))[(\[]\s*({_STATE})\s*,\s*([^\s{READ}].{{0,40}}?)\s*[)\]]"
    rf"(?=\s*(?:$|[=:→,;{{{READ}]|->|\)\s*(?:$|[=:])|[^\W\d]{{2}}|[^\x00-\u2fff]))",
    yes=["goto(I0, E) = I1", "GO(I0, () =", "τ(0,S) nasce", "(I2, a):"],
    no=["goto(I, X)", "FIRST(A)"],
)
_EDGE = Form(
    "a transition as an arrow",
    rf"({_STATE}|(?<=,)(?=\s*--))\s*(?:(?:-{{1,3}}|—)\s*(\S{{1,40}}?)\s*(?:-{{1,3}}>|→|—>)|→{OVER}([^{END_OVER}]+){END_OVER})\s*({_STATE})",
    yes=["I0 --Z--> I1", "I1, --a--> I2", "0 -a-> 2", f"I_0 →{OVER}a{END_OVER} I_2"],
    no=["I0 → I1", "a → 2"],
)
_MOVE = Form(
    "a transition from the state in hand",
    rf"(?:on\s+)?([^\s{READ}]{{1,40}}?)\s*"
    rf"(?:(?:\s{CJK}{{1,6}}\s*)?{ARROW}|:|,?\s(?i:go ?to)(?: state)?)\s*({_STATE})(?![\w•])[,;]?",
    yes=["S → 1", "a: I2", "on b goto 4"],
    no=["S → aB", "I2:"],
)
_TOWARDS_A_STATE = re.compile(rf"(?:[→⇒>:=⟧]|(?i:to|state))\s*{_STATE}")
_NUMBER_AFTER_A_GOTO = re.compile(r"\x02\s*(?:=|→|->)\s*(\d+)\W*$")
_DIGIT, _LETTER_OR_DIGIT = re.compile(r"\d"), re.compile(r"\w")
_SUBSCRIPT = re.compile(f"[{SUBSCRIPTS}]")
_BLOTS = re.compile(rf"[{READ}\x02]+")
_NAME = Form(
    "the name of a state among other text",
    r"<<state>>\s*:?\s*(?:[iqs]_?)?(\d+(?:[-,]\d+)*|[a-z](?=\s*[:=]))(?![a-z\d])"
    r"|(?<![a-z\d'])(?:[iqsjcx]|cc)(?:\s?_?(\d+(?:[-_,]\d+)*)|\((\d+)\))(?![a-z\d])",
    yes=["I4", "lo stato 1:", "CC_2", "状態K:", "<X1>"],
    no=["item", "a set of items"],
)
_LABEL = Form(
    "a bare number or letter as the label of a state",
    rf"^\W*(\d+(?:-\d+)*|[A-Z])\s*[:=]\s*(?=[{{\[{READ}]|$)",
    yes=[f"0:{READ}", "K = {"],
    no=["1. A", "S: 1"],
)
_CLOSURE = Form(
    "the items whose closure is taken",
    rf"(?<![^\W\d])[^\W\d]{{2,12}}(?:_?\d)?\s*\(\s*[{{\[]*\s*{READ}[{READ}\s,;{{}}\[\]]*\)|(?i:closure)\s*\{{[^{{}}]*\}}",
    yes=[f"closure({{ {READ} }})", f"CLOSURE_0([{READ}] [{READ}])"],
    no=[f"{{ {READ} }}", "goto(I0, a)"],
)


class Transition(NamedTuple):
    run: Run
    #: "" for the state in hand.
    source: str
    symbol: str
    target: str = ""


#: A name, a goto or an item, after its position and before whether it stands in closure(…).
Event = tuple[int, str | Transition | Item, bool]


@dataclass
class Chain:
    names: list[str] = field(default_factory=list)
    #: The transitions that lead to this state.
    ways_in: list[Transition] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    #: The items inside closure(…).
    kernel: list[Item] = field(default_factory=list)


class Said(NamedTuple):
    chains: list[Chain]
    transitions: list[Transition]
    #: The text before the first item or transition, and all that is none of these, nor a name.
    lead: str
    rest: str
    #: Whether a name opens it, as against a sentence that mentions one.
    is_labelled: bool


class _Skeleton:
    """The text of a run, in which each piece that has been read is blotted out."""

    def __init__(self, run: Run) -> None:
        self.run, self.text = run, run.text.translate(TO_DIGITS) if _SUBSCRIPT.search(run.text) else run.text

    def blot(self, start: int, stop: int, sign: str = " ") -> None:
        self.text = self.text[:start] + sign * (stop - start) + self.text[stop:]

    def take(self, form: Form, signs: str = "") -> list[re.Match[str]]:
        """If `signs` are given, the form has one of them."""
        if signs and not any(map(self.text.__contains__, signs)):
            return []
        matches = list(form.all(self.text))
        for found in matches:
            self.blot(*found.span(), "\x02")
        return matches

    def transition(self, found: re.Match[str], source: str, symbol: int, target: str = "") -> Transition:
        names = (state_name(text) or "" for text in (source, target))
        return Transition(
            self.run.cut(*found.span()), next(names), self.run.text[slice(*found.span(symbol))], next(names)
        )


def _chains(text: str, events: list[Event]) -> list[Chain]:
    """A name or a goto starts another chain, unless an equals sign ties it to this one."""
    chains = [Chain()]
    for at, event, is_kernel in sorted(events, key=lambda event: event[0]):
        chain = chains[-1]
        if isinstance(event, Item):
            (chain.kernel if is_kernel else chain.items).append(event)
            continue
        is_tied = text[:at].rstrip(" <(").endswith(("=", "∪", "+", "→", "->"))
        is_taken = chain.names if isinstance(event, str) else chain.ways_in
        if not is_tied and (chain.items or (is_taken and (chain.ways_in or chain.kernel))):
            chains.append(chain := Chain())
        if isinstance(event, str):
            chain.names.append(event)
        else:
            chain.ways_in.append(event)
    return chains if events else []


def _items(lexicon: Lexicon, run: Run) -> list[Item]:
    """Up to the first later one that has neither a dot nor symbols."""
    items: list[Item] = []
    for item in read_items(lexicon, run):
        if item.has_dot or lexicon.nonterminal(item.lhs):
            if items and not item.has_dot and item.before is None:
                break
            items.append(item)
    return items


def _take_transitions(lexicon: Lexicon, skeleton: _Skeleton) -> tuple[list[Transition], list[Event]]:
    """Those that name where they lead, and the gotos, which a chain may tie to a name."""
    transitions = [skeleton.transition(m, m[1], 2 if m[2] else 3, m[4]) for m in skeleton.take(_EDGE, "→>")]
    for k in range(1, len(transitions)):  # I0 --a--> I1, --b--> I2
        transitions[k] = transitions[k]._replace(source=transitions[k].source or transitions[k - 1].source)
    gotos: list[Event] = [(m.start(), skeleton.transition(m, m[1], 2), False) for m in skeleton.take(_GOTO, ",")]
    moves = list(_MOVE.all(skeleton.text)) if _TOWARDS_A_STATE.search(skeleton.text) else []
    if len(moves) > 1 or (moves and lexicon.one(skeleton.run.text[slice(*moves[0].span(1))])):
        transitions += [skeleton.transition(m, "", 1, m[2]) for m in skeleton.take(_MOVE)]
    return transitions, gotos


def _take_names(skeleton: _Skeleton) -> list[Event]:
    names = [(m.start(), m) for m in (*skeleton.take(_NAME), *skeleton.take(_LABEL, ":="))]
    names += [(m.start(1), m) for m in _NUMBER_AFTER_A_GOTO.finditer(skeleton.text)]
    typed = ((at, next(filter(None, m.groups()))) for at, m in names)
    return [(at, state_name(name) or name.upper(), False) for at, name in typed]


@page_cache(256)
def read_run(lexicon: Lexicon, run: Run) -> Said:
    skeleton, items = _Skeleton(run), _items(lexicon, run)
    for item in items:
        skeleton.blot(start := item.run.position_in(run), start + len(item.run.text), READ)
    has_words = _LETTER_OR_DIGIT.search(skeleton.text) is not None
    closures = [range(*found.span()) for found in _CLOSURE.all(skeleton.text)] if items and has_words else []
    events: list[Event] = [
        (at := item.run.position_in(run), item, any(at in own for own in closures)) for item in items
    ]
    first = events[0][0] if events else len(run.text)
    has_digits = _DIGIT.search(skeleton.text) is not None
    transitions, gotos = _take_transitions(lexicon, skeleton) if has_digits else ([], [])
    if has_digits or (has_words and (items or "{" in run.text)):
        for span in closures:
            skeleton.blot(span.start, max(span.start, skeleton.text.find(READ, span.start)))
        events += gotos + _take_names(skeleton)
    before_a_name, name, _ = skeleton.text.partition("\x02")
    is_labelled = bool(name) and not re.search(r"[^\W\d]", before_a_name)
    rest = _BLOTS.sub(" ", skeleton.text)
    return Said(_chains(run.text, events), transitions, skeleton.text[:first].replace("\x02", " "), rest, is_labelled)
