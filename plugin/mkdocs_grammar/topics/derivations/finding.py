"""Finding derivations and sequences of reductions: in a line, a sentence, a form to a line, or a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...analysis.grammar import Grammar, Production, Symbols
from ...document.forms import Form as Pattern
from ...document.grids import Grid
from ...document.passages import Passage
from ...document.runs import CODE, MATH, Run
from ...document.words import find_word, meaning_in
from ...grammars.arrows import ARROW
from ...grammars.lexicon import Lexicon
from ...reading.leftovers import is_prose
from ...reading.productions import Rule, productions_in, whole_rule
from ...reading.registry import Artefact
from ...reading.tables import is_lr_table, is_trace, kind_of_header
from .relation import places
from .steps import (
    DOUBLE,
    EQUALS,
    MIXED,
    SINGLE,
    Chain,
    Form,
    is_form_with_numbers,
    read_chain,
    sentences,
    symbols_of,
    without_label,
)

_SIGN_OF_A_STEP = re.compile("[⇒⇐⊢=>→←]")
_ONE_RULE = re.compile(r"[^\s→>]+\s*(?:→|->)[^→>]+")
_BOUNDS = re.compile(r"\b[01] ?<= ?[a-z](?:, ?[a-z])* ?<=? ?[a-z]\b")
_STEP_NUMBER = re.compile(r"^\d+\s*[|.):]?\s+")
_FEWEST_PRINTED_RULES = 4
_WORD = re.compile(r"[^\W\d]")


@dataclass(eq=False)
class Derivation(Artefact):
    forms: list[Form]
    #: The arrow between its forms, if it has one.
    arrow: Pattern | None = None

    def may_belong_to(self, lexicon: Lexicon) -> bool:
        """Words may stand before the first form, and a number for a token."""
        texts = [form.run.text for form in self.forms[1:]]
        return any(text[:1].isdecimal() or lexicon.of_input.scan(text, most=1) for text in texts)


def _without_arrow(cell: Run) -> Run:
    arrow = DOUBLE.find(cell.text)
    return cell.cut(arrow.end()) if arrow else cell


def _in_grid(lexicon: Lexicon, passage: Passage, grid: Grid) -> Derivation | None:
    """The forms are in the fullest column that has the start symbol alone in some row."""
    g, header = lexicon.g, [cell.text for cell in grid.header]
    is_of_symbols = all(len(text) < 4 and text.isascii() for text in header[1:]) or any(map(kind_of_header, header))
    if is_of_symbols or is_trace(grid) or is_lr_table(grid):
        return None
    body = [[_without_arrow(cell) for cell in row] for row in grid.rows[1:]]
    columns = {c: [symbols_of(lexicon, row[c].text) for row in body] for c in range(len(header))}
    columns = {c: forms for c, forms in columns.items() if (g.start,) in forms}
    if not columns:
        return None
    best = max(columns, key=lambda c: sum(len(form or ()) for form in columns[c]))
    is_one_step = len(body) == 2 and not all(form and form[0] in g.rules for form in columns[best])
    if all(len(form or ()) < 2 for form in columns[best]) and not is_one_step and not find_word(header[0], "step"):
        return None  # a list of the nonterminals
    named = {meaning_in(text, "handle", "action"): c for c, text in enumerate(header) if c != best}
    forms = []
    for row, symbols in zip(body, columns[best], strict=True):
        remarks = [
            cell
            for c, cell in enumerate(row)
            if c != best and (re.search(ARROW, cell.text) or c == named.get("action"))
        ]
        forms.append(
            Form(row[best], symbols, remarks=tuple(remarks), handle=row[named["handle"]] if "handle" in named else None)
        )
    return Derivation(grid.place, [passage], grid.cells, [form for form in forms if form.run.text])


def _lists_rules(lexicon: Lexicon, text: str) -> bool:
    """A → a B, B → b"""
    later = productions_in(lexicon, text)[1:]
    are_apart = all(text[: rule.start].rstrip().endswith((",", ";")) for rule in later)
    return bool(later) and are_apart and all(lexicon.production(*rule.rule) for rule in later)


def _quotes_rules(line: Run) -> bool:
    """Both `A → a A` and `A → b`: each formula of the sentence is one rule, with words between them."""
    if len(spans := [span for span in line.styled(CODE | MATH) if SINGLE.find(span.text)]) < 2:
        return False
    gaps = (line.text[a.position_in(line) + len(a.text) : b.position_in(line)] for a, b in pairwise(spans))
    return all(_ONE_RULE.fullmatch(s.text) for s in spans) and all(map(_WORD.search, gaps))


def _names_what_it_expands(lexicon: Lexicon, rules: Sequence[Rule | None]) -> bool:
    """Each line has the symbol that is replaced before its arrow, and the whole new form after it."""
    steps = [rule for rule in rules if rule]
    are_forms = 2 * sum(not lexicon.production(*rule) for rule in steps) > len(steps) > 2
    follow_on = all(
        len(after) >= len(before) - 1 and lhs in (*before, steps[0][0]) for (_, before), (lhs, after) in pairwise(steps)
    )
    return are_forms and follow_on and steps[0][0] == lexicon.g.start


def _are_rules_or_items(lexicon: Lexicon, texts: list[str], under_way: bool) -> bool:
    if any("•" in text or ("|" in text and "|" not in lexicon.symbols) for text in texts):
        return True
    if "." not in lexicon.symbols and len(texts) > 1 and all("." in text for text in texts):
        return True
    if all(_lists_rules(lexicon, text) for text in texts):
        return True
    rules = [whole_rule(lexicon, text) for text in texts]
    if _names_what_it_expands(lexicon, rules):
        return False
    heads = {rule[0] for rule in rules if rule}
    are_productions = all(rule and lexicon.production(*rule) for rule in rules)
    return (are_productions and len(rules) > 1 and not under_way) or (all(rules) and len(heads) > 1)


def _arrow_of(lexicon: Lexicon, lines: Sequence[Run], under_way: bool) -> Pattern | None:
    texts = [line.text for line in lines if _SIGN_OF_A_STEP.search(line.text)]
    if not texts:
        return None
    compares = [text for text in texts if "<=" in text and ("<=" in lexicon.symbols or _BOUNDS.search(text))]
    if any(DOUBLE.find(text) for text in texts if text not in compares):
        return DOUBLE
    if arrowed := [text for text in texts if SINGLE.find(text)]:
        return None if _are_rules_or_items(lexicon, arrowed, under_way) else SINGLE
    sides = [side for line in lines for side in line.text.split("=") if side.strip()]
    are_equated = (
        "=" not in lexicon.symbols and len(sides) > 2 and sum(text.count("=") for text in texts) >= len(sides) - 1
    )
    return EQUALS if are_equated and lexicon.split(sides[0]) == (lexicon.g.start,) and lexicon.split(sides[1]) else None


class _Gatherer:
    """Gathers the forms of one derivation, line by line."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon, self.g = lexicon, lexicon.g
        self.forms: list[Form] = []
        self.passages: list[Passage] = []
        self.arrow: Pattern | None = None
        self.dangles = False
        #: Whether prose has come between. A line that starts with an arrow still goes on from before it.
        self.paused = False
        #: Whether the lines in hand start with the symbol that they replace.
        self.names_symbols = False

    def is_derivation(self) -> bool:
        forms, start = self.forms, (self.g.start,)
        starts = {start, self.lexicon.top.productions[0].rhs}
        if len(forms) < 2 or not (self.arrow or not starts.isdisjoint([forms[0].symbols, forms[-1].symbols])):
            return False
        first, second = forms[0].symbols, forms[1].symbols
        is_a_sentence = first == start and second is not None and not any(s in self.g.rules for s in second)
        if len(forms) == 2 and self.arrow is not DOUBLE and not (is_a_sentence or (not self.arrow and second == start)):
            return False  # a lone A → α is a rule that the prose quotes
        readable = sum(form.symbols is not None for form in forms)
        return first is not None or 2 * readable > len(forms) or (len(forms) > 2 and len(forms[0].run.text) < 12)

    def finish(self) -> Iterator[Derivation]:
        if self.is_derivation():
            runs = [form.run for form in self.forms]
            yield Derivation(runs[0].source, self.passages, runs, self.forms, self.arrow)
        self.forms, self.passages, self.arrow, self.dangles = [], [], None, False

    def is_finished(self) -> bool:
        last = self.forms[-1].symbols
        return last is not None and not any(s in self.g.rules for s in last)

    def is_reduced(self) -> bool:
        return self.forms[-1].symbols == (self.g.start,) != self.forms[0].symbols and not self.dangles

    def has_ended(self) -> bool:
        """Reductions start with a sentence, and derivations end with one."""
        return len(self.forms) > 1 and self.is_finished()

    def repeats(self, head: Form, following: Form) -> bool:
        """Whether a line opens with the form that it goes on from, or with the start symbol again."""
        first, last = self.forms[0].symbols, self.forms[-1].symbols
        is_afresh = any(following.symbols == form.symbols for form in self.forms[1:])
        is_afresh |= self.lexicon.production(self.g.start, following.symbols or ()) is not None
        is_expanded = len(head.symbols or ()) == 1 and set(head.symbols or ()) <= {*(last or ()), self.g.start}
        return (
            head.symbols == last
            or (self.names_symbols and is_expanded)
            or (head.symbols == first and not self.is_finished() and not is_afresh and not self.paused)
        )

    def goes_on_with(self, passage: Passage, chain: Chain, arrow: Pattern | None) -> bool:
        if not self.forms or (chain.head and self.is_reduced()):
            return False
        if chain.head and chain.forms and not self.dangles:
            is_whole = len(chain.forms) > 1 and chain.head.symbols != self.forms[-1].symbols
            is_beside = chain.head.run.number < self.forms[-1].run.number
            return not (is_whole or is_beside) and self.repeats(chain.head, chain.forms[0])
        if chain.head:
            in_one_list = passage.kind == self.passages[-1].kind == "item" and not self.arrow
            is_near = in_one_list or (not self.paused and (not self.arrow or passage is self.passages[-1]))
            return self.dangles or (is_near and not self.has_ended())
        return not (self.paused and self.has_ended())

    def take(self, passage: Passage, chain: Chain, arrow: Pattern | None) -> Iterator[Derivation]:
        goes_on = self.goes_on_with(passage, chain, arrow)
        if not goes_on:
            yield from self.finish()
        if chain.head and (not goes_on or self.dangles or not chain.forms):
            self.forms.append(chain.head)
        elif not self.forms and chain.forms:  # the start symbol goes without saying
            self.forms.append(Form(chain.forms[0].run.cut(0, 0), (self.g.start,)))
        self.forms += chain.forms
        self.passages += [passage] * (self.passages[-1:] != [passage])
        self.arrow = self.arrow if self.arrow is DOUBLE or not (chain.forms or chain.dangles) else arrow
        self.dangles, self.paused = chain.dangles, False

    def chain(self, run: Run, arrow: Pattern | None) -> Chain | None:
        """Beside ⇒, a → belongs to a remark, unless only taking it for a step makes the line readable."""
        has_an_arrow = (arrow or self.forms) and _SIGN_OF_A_STEP.search(run.text)
        is_awaited = self.dangles or (self.forms and not self.paused)
        if not (
            has_an_arrow or is_awaited or self.lexicon.of_input.starting_at(without_label(self.lexicon, run).text, 0)
        ):
            return None
        chain = read_chain(self.lexicon, run, arrow or DOUBLE)
        if arrow is DOUBLE and not chain.is_readable and (mixed := read_chain(self.lexicon, run, MIXED)).is_readable:
            return mixed
        if chain.forms or chain.dangles:
            quotes_a_rule = (
                arrow is SINGLE and len(chain.forms) == 1 and (self.arrow is DOUBLE or not chain.is_readable)
            )
            return (
                None
                if quotes_a_rule and chain.head and (chain.head.symbols != (self.g.start,) or self.arrow is DOUBLE)
                else chain
            )
        may_have_lexemes = self.forms and not self.paused and is_form_with_numbers(self.lexicon, run.text)
        if chain.head is None or (chain.head.symbols is None and not (self.dangles or may_have_lexemes)):
            return None
        at = chain.head.run.position_in(run)
        label, remark = run.text[:at], run.text[at + len(chain.head.run.text) :]
        is_about_phrases = label.rstrip().endswith(":") and (remark.startswith(",") or find_word(label, "handle"))
        if self.arrow and not self.dangles and is_about_phrases:
            return None
        starts_a_sentence = is_prose(self.lexicon, remark) and not re.match(r"\s\s|\t|\s*[(\[/#←]", remark)
        return None if starts_a_sentence and not self.dangles else chain


def _replayed(g: Grammar, productions: Sequence[Production], order: str) -> list[Symbols] | None:
    forms: list[Symbols] = [(g.start,)]
    for p in productions:
        if not (at := [k for k in places(g, forms[-1], order) if forms[-1][k] == p.lhs]):
            return None
        forms.append(forms[-1][: at[0]] + p.rhs + forms[-1][at[0] + 1 :])
    return forms


def _by_its_productions(lexicon: Lexicon, passage: Passage) -> Derivation | None:
    """A parser prints only the productions that it uses. That one comes twice tells them from a grammar."""
    is_long_enough = len(passage.lines) >= _FEWEST_PRINTED_RULES
    if not (is_long_enough and any("→" in line.text or ">" in line.text for line in passage.lines)):
        return None
    texts = [_STEP_NUMBER.sub("", line.text) for line in passage.lines]
    if len({"".join(text.split()) for text in texts}) == len(texts):
        return None
    rules = [whole_rule(lexicon, text) if "→" in text or ">" in text else None for text in texts]
    used = [
        (line, p) for line, rule in zip(passage.lines, rules, strict=False) if rule and (p := lexicon.production(*rule))
    ]
    if len({p for _, p in used}) == len(used) or len(used) < sum(map(bool, rules)):
        return None
    lines, productions = zip(*used, strict=True)
    if forms := _replayed(lexicon.g, productions, "leftmost"):
        runs = [lines[0].cut(0, 0), *lines]
    elif forms := _replayed(lexicon.g, productions[::-1], "rightmost"):
        forms, runs = forms[::-1], [*lines, lines[-1].cut(0, 0)]
    return Derivation(lines[0].source, [passage], list(lines), list(map(Form, runs, forms))) if forms else None


def _column_by_column(lexicon: Lexicon, lines: list[Run], arrow: Pattern) -> list[Run]:
    """Derivations may stand side by side: the first line starts each, and the others have one step of each."""
    if len(lines) < 2 or lines[0].text.count(lexicon.g.start) < 2:
        return lines
    heads = list(re.finditer(rf"(?<!\S){re.escape(lexicon.g.start)}(?=\s*(?:⇒|=>|→|->))", lines[0].text))
    steps = [[found.start() for found in arrow.all(line.text)] for line in lines[1:]] if len(heads) > 1 else []
    if not steps or len(list(arrow.all(lines[0].text))) != len(heads) or len(steps[0]) != len(heads):
        return lines
    if any(not own or own[0] or len(own) > len(heads) for own in steps):
        return lines
    columns: list[list[Run]] = [[] for _ in heads]
    margins = [lines[1].cut(start).place.column for start in steps[0]]
    for line, starts in zip(lines, [[head.start() for head in heads], *steps], strict=True):
        for k, piece in enumerate(map(line.cut, starts, [*starts[1:], None])):
            nearest = min(range(len(margins)), key=lambda c: abs(margins[c] - piece.place.column))
            columns[k if len(starts) == len(heads) else nearest].append(piece)
    return [piece for column in columns for piece in column]


def _has_several_steps(text: str) -> bool:
    return len(text) > 2 and _SIGN_OF_A_STEP.search(text) is not None and len(list(DOUBLE.all(text))) > 1


def find_derivations(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Derivation]:
    gatherer = _Gatherer(lexicon)
    for passage in passages:
        if by_rules := _by_its_productions(lexicon, passage):
            yield from gatherer.finish()
            yield by_rules
            continue
        lines = passage.lines if passage.kind != "heading" else []
        # A fence with a step number, a form and a remark looks like a table too.
        is_table = not lines or (
            any(len(g.header) > 3 for g in passage.grids) and not any(DOUBLE.find(line.text) for line in lines)
        )
        if passage.kind == "heading" or (is_table and passage.grids):
            yield from gatherer.finish()
            tables = list(filter(None, (_in_grid(lexicon, passage, grid) for grid in passage.grids)))
            yield from tables
            lines = [] if tables or lines else [run for run in passage.runs if _has_several_steps(run.text)]
        arrow = _arrow_of(lexicon, lines, bool(gatherer.forms))
        lines = _column_by_column(lexicon, lines, arrow) if arrow else lines
        rules = [whole_rule(lexicon, line.text) for line in lines] if arrow is SINGLE and len(lines) > 2 else []
        gatherer.names_symbols = bool(rules) and _names_what_it_expands(lexicon, rules)
        gatherer.paused |= passage.kind == "fence" or not lines
        lines = [line for line in lines if not (arrow is SINGLE and _quotes_rules(line))]
        for run in (own for line in lines for own in (sentences(lexicon, line, arrow) if arrow else [line])):
            if chain := gatherer.chain(run, arrow):
                yield from gatherer.take(passage, chain, arrow)
            else:
                gatherer.paused = True
    yield from gatherer.finish()
