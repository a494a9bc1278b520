"""Judging hand-written derivations and reductions, step by step."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from ...analysis.grammar import Production, Symbols, spell
from ...document.chunks import Cue
from ...document.forms import Form as Pattern
from ...document.passages import Passage
from ...document.runs import Run
from ...document.words import find_word, is_word
from ...grammars.arrows import CJK
from ...grammars.lexicon import Lexicon
from ...grammars.schemas import is_schematic
from ...reading.leftovers import is_prose
from ...reading.productions import whole_rule, written
from ...reading.registry import Job, audited, check
from ...report.faults import Fault, Kind, Ledger, Words
from ...report.findings import unreadable
from ...report.phrases import IF_MEANT, quoted
from .finding import Derivation, find_derivations
from .relation import derives, places, steps
from .remarks import judge_remarks, quoted_rules
from .steps import DOUBLE, SINGLE, Form, is_form_with_numbers

_MOST_OPTIONS = 8
_WORDS_OF_A_COMMENT = 3
_ORDERS = {"leftmost": r"(?i)\b(?:lmd?|l|ₗₘ|left)\b", "rightmost": r"(?i)\b(?:rmd?|r|ᵣₘ|right)\b"}


_DOTS = Pattern(
    "dots for steps that are left out",
    rf"^[….⋮ ?]*$|^(?:…|\.\.\.)[….]*\W*(?:[^\W\d]{{4}}|{CJK})",
    yes=["...", "⋮", "… (forever)"],
    no=["… a b"],
)


def _is_dots(form: Form) -> bool:
    return form.symbols is None and _DOTS.at(form.run.text) is not None


def _is_comment(job: Job, form: Form) -> bool:
    """Words after the last arrow, such as "→ so it is a sentence"."""
    words = re.findall(rf"[^\W\d_]{{2,}}|{CJK}", form.run.text) if form.symbols is None else []
    return (
        sum(job.lexicon.split(word) is None and not re.search("[A-Z]", word[1:]) for word in words)
        >= _WORDS_OF_A_COMMENT
    )


def _with_strangers(job: Job, form: Form) -> Form:
    """A form with one strange letter or sign is plainly a form, only a wrong one."""
    letters = re.findall(r"[^\W_]'*|\S", form.run.text) if form.symbols is None else []
    strange = {letter for letter in letters if job.lexicon.one(letter) is None}
    if len(strange) != 1 or len(letters) < 2 or not re.fullmatch(r"[A-Za-z+*/()-]'*", *strange):
        return form
    return form._replace(symbols=tuple(filter(None, (job.lexicon.names.get(letter, letter) for letter in letters))))


class _Judge:
    """Holds the forms from the start symbol on, so reductions are turned round."""

    def __init__(self, job: Job, found: Derivation) -> None:
        self.job, self.g, self.ledger = job, job.lexicon.top, Ledger(job.name)
        self.order = "rightmost" if job.name == "reductions" else job.name
        self.starts = [(job.g.start,), (self.g.start,), self.g.productions[0].rhs]
        forms = [self.without_marker(_with_strangers(job, form) if job.is_audit else form) for form in found.forms]
        if job.partial:  # a row of dots stands for several steps
            after_dots = [False, *map(_is_dots, forms)]
            forms = [f._replace(many=f.many or after_dots[k]) for k, f in enumerate(forms) if not _is_dots(f)]
        if len(forms) > 2 and _is_comment(job, forms[-1]):
            forms.pop()
        if len(forms) < 2:
            raise unreadable(found.place, "the derivation has no step to check")
        self.backwards = (job.name == "reductions" or "backwards" in job.options) and forms[
            0
        ].symbols not in self.starts
        if self.backwards:
            arrows = [forms[0], *forms[:0:-1]]
            forms = [
                form._replace(many=own.many, label=own.label) for form, own in zip(forms[::-1], arrows, strict=True)
            ]
        self.forms = forms

    def without_marker(self, form: Form) -> Form:
        if form.symbols and not self.g.writes_end and self.g.end in (form.symbols[0], form.symbols[-1]):
            symbols = form.symbols[form.symbols[0] == self.g.end :]
            return form._replace(symbols=symbols[: len(symbols) - (symbols[-1:] == (self.g.end,))])
        return form

    def order_of(self, after: Form) -> str:
        """An arrow that is marked lm or rm says so of its own step."""
        return next((order for order, mark in _ORDERS.items() if re.search(mark, after.label)), self.order)

    def may_be_several(self, before: Form, after: Form) -> bool:
        """One arrow stands for one step where a remark names the one production that it uses."""
        names_its_rule = len(quoted_rules(self.job, before if self.backwards else after)) == 1
        counts_steps = after.label.isdecimal() and int(after.label[:9]) > 1
        return after.many or counts_steps or ("loose" in self.job.options and not names_its_rule)

    def wrong_step(self, before: Form, after: Form, old: Symbols, new: Symbols) -> Words:
        g, order = self.g, self.order_of(after)
        step, own = f"{spell(old)} ⇒{'*' if after.many else ''} {spell(new)}", places(g, old, order)
        results = [spell(old[:k] + p.rhs + old[k + 1 :]) for k in own[:_MOST_OPTIONS] for p in g.rules[old[k]]]
        options = f"from {spell(old)}, one step gives {'  or  '.join(results[:_MOST_OPTIONS]) or 'nothing'}"
        for rule in quoted_rules(self.job, before if self.backwards else after):
            if not self.job.lexicon.production(*rule):
                return Words(f"the step {step} uses {written(rule)}, which is no production", [options])
        for k, p in steps(g, old, new):
            message = f"{step} is not {order}: it expands the {p.lhs} further {'left' if k < own[0] else 'right'}"
            wanted = f"a {order} derivation expands {old[own[0]]} (symbol {own[0] + 1}) first"
            return Words(message, ["the handle is further to the left"] if self.backwards else [wanted, options])
        if old == new or not derives(g, old, new):
            return Words(f"no production makes the step {step}", [options])
        if self.may_be_several(before, after):
            return Words(f"{step} has no {order} derivation")
        return Words(f"{step} takes more than one step", [options, "write ⇒* for several steps, or add the flag loose"])

    def step(self, k: int, before: Form, after: Form) -> list[Production]:
        """Judges one step, and gives the productions that could make it."""
        g, order, old, new = self.g, self.order_of(after), before.symbols, after.symbols
        place = (before if self.backwards else after).run.place
        if old is None or new is None:
            return []
        used = [p for _, p in steps(g, old, new, order)]
        self.ledger.rules.update(p[:2] for _, p in steps(g, old, new))
        is_repeated = old == new and not after.many
        drops_epsilon = is_repeated and any(not found.symbol for found in self.job.lexicon.scan(before.run.text))
        if (
            used
            or drops_epsilon
            or (self.may_be_several(before, after) and (is_repeated or derives(g, old, new, order)))
        ):
            self.ledger.agree(("step", k), place)
            if not (used or after.many or drops_epsilon):
                self.ledger.infer("one arrow may stand for several steps", "loose")
        else:
            wording = partial(self.wrong_step, before, after, old, new)
            self.ledger.faults.append(Fault(Kind.WRONG, place, wording, ("step", k), (old, new), order))
        return used

    def drop_echoes(self) -> None:
        """A wrong form spoils the step into it and the step out of it, but is one mistake."""
        faults = {fault.subject: fault for fault in self.ledger.disagreements}
        for k in range(len(self.forms) - 2):
            old, new = self.forms[k].symbols or (), self.forms[k + 2].symbols or ()
            pair = [faults.get(("step", k)), faults.get(("step", k + 1))]
            if all(fault in self.ledger.faults for fault in pair) and derives(self.g, old, new):
                self.ledger.faults.remove(pair[not self.backwards] or self.ledger.faults[0])

    def ends(self) -> None:
        job, ledger, first, last = self.job, self.ledger, self.forms[0], self.forms[-1]
        opens = "the reductions end in" if self.backwards else "the derivation starts in"
        closes = "the reductions start from" if self.backwards else "the derivation ends in"
        if first.symbols is not None and first.symbols not in self.starts and not job.partial:
            echoes = [fault for fault in ledger.disagreements if fault.subject == ("step", 0)]
            if echoes and derives(self.g, self.starts[0], self.forms[1].symbols or ()):
                ledger.faults.remove(echoes[0])
            ledger.add(
                Kind.OMITS,
                first.run.place,
                f"{opens} {first.run.text}, not in the start symbol {job.g.start}",
                IF_MEANT,
            )
        if job.tokens is not None and (end := last.symbols) is not None and not ledger.disagreements:
            wanted = job.g.sentence(job.tokens) if end[-1:] == (self.g.end,) else job.tokens
            if end != wanted and not (job.partial and derives(self.g, end, wanted)):
                ledger.add(Kind.WRONG, last.run.place, f"{closes} {spell(end)}, not {spell(wanted)}")

    def judge(self) -> Ledger:
        ledger = self.ledger
        for form in self.forms:
            strange = [s for s in form.symbols or () if s not in self.job.lexicon.names]
            ledger.symbols.update(s for s in form.symbols or () if s not in strange)
            ledger.strange_symbols += strange
            if form.symbols is None:
                strangers = self.job.lexicon.of_input.strangers(form.run.text)
                why = f"{quoted(strangers[0])} is no symbol of the grammar" if strangers else ""
                ledger.unread(form.run.place, f"cannot read the form {quoted(form.run.text)}", why)
                ledger.strange_symbols += strangers
        taken = [self.step(k, *pair) for k, pair in enumerate(pairwise(self.forms))]
        self.drop_echoes()
        self.ends()
        judge_remarks(self.job, self.forms, taken, ledger)
        return ledger


def _step_below(job: Job, found: Derivation) -> Run | None:
    """The next line of its fence, if that has its arrow, but is no production and starts no other derivation."""
    passage, last = found.passages[-1], max(run.number for run in found.runs)
    below = next((line for line in passage.lines if line.number == last + 1), None)
    arrow = found.arrow.find(below.text) if below and found.arrow and passage.kind == "fence" else None
    if not (below and arrow):
        return None
    head, rule = job.lexicon.split(below.text[: arrow.start()]), whole_rule(job.lexicon, below.text)
    starts_with_terminals = bool(head) and not any(symbol in job.g.rules for symbol in head or ())
    return below if starts_with_terminals and len(head or ()) == 1 and not rule else None


@check(
    "derivation leftmost rightmost reductions",
    find_derivations,
    "derivation",
    "tree=N loose backwards",
    takes_input=True,
)
def judge(job: Job, found: Derivation) -> Ledger:
    ledger = _Judge(job, found).judge()
    if below := _step_below(job, found):
        ledger.add(Kind.LEFT_OVER, below.place, f"{quoted(below.text)} looks like a further step, but is not checked")
    return ledger


def _orders_in(text: str) -> list[str]:
    """Not a question, nor "the rightmost nonterminal"."""
    words = {order: find_word(text, order) for order in _ORDERS if not text.endswith("?")}
    return [order for order, word in words.items() if word and not find_word(text[word.end() :][:16], "nonterminals")]


def _order_called(found: Derivation) -> tuple[str, bool]:
    """The order that a derivation is said to have, and whether that is said of this very one."""
    label = found.forms[0].run.source.text.partition(found.forms[0].run.text or "⇒")[0]
    own, lead, heading = map(_orders_in, (label, found.lead[-120:], found.heading))
    if not any(form.label for form in found.forms[2:]):  # a mark on the first arrow alone is for all
        own = [order for order, mark in _ORDERS.items() if re.search(mark, found.forms[1].label)] or own
    orders = own or lead or heading
    if len(orders) != 1 or (not own and re.search(r"\b(?:not|nor|neither|another|other)\b|不是|\?$", found.lead)):
        return "derivation", True
    return orders[0], bool(own or lead) or len(found.lead.split()) <= 3


def _is_prose(job: Job, found: Derivation) -> bool:
    """Arrows also join the stages of a compiler, and the premise of an argument to its conclusion."""
    unread = [form.run.text for form in found.forms if form.symbols is None and not _is_dots(form)]
    unread = [text for text in unread if not is_form_with_numbers(job.lexicon, text)]
    if any(is_schematic(text, job.lexicon.symbols) or re.search(r"\w\s*(?:…|\.\.\.)|\^", text) for text in unread):
        return True
    if any(len(remark.text) > 1 and is_word(remark.text, "shift") for form in found.forms for remark in form.remarks):
        return True  # the rows of a trace
    if any(is_schematic(remark.text, job.lexicon.symbols) for form in found.forms[:-1] for remark in form.remarks):
        return True
    readable = len(found.forms) - len(unread)
    if not unread or (readable > 1 and readable >= len(unread)):
        return False
    looks_like_forms = all(
        re.search(r"[A-Z]", text) and not re.search(r"[^\W\d]{4}|[^\x00-\u2fff]|[={]", text) for text in unread[:-1]
    )
    return not (
        found.arrow is DOUBLE and len(found.forms) > 2 and looks_like_forms and not is_prose(job.lexicon, unread[0][:1])
    )


def _single_steps(job: Job, found: Derivation, backwards: bool) -> int:
    """Where no ⇒ says so, only steps show that strings of symbols are a derivation."""
    forms = [form.symbols or () for form in found.forms][:: -1 if backwards else 1]
    return sum(any(steps(job.lexicon.top, old, new)) for old, new in pairwise(forms))


def _is_one_chain(found: Derivation) -> bool:
    """One line with nothing but forms between its arrows. An arrow to the left more often starts a remark."""
    are_bare = all(form.symbols is not None and not form.remarks for form in found.forms[:-1])
    return len(found.lines) == 1 and are_bare and "←" not in found.place.text


_CUE = Cue(
    Pattern(
        "a sign of steps",
        r"⇒|⇐|⊢|⟹|=>|=&gt|Rightarrow|Longright|\\implies|RArr|Rarr|rArr",
        yes=["S ⇒ a"],
        no=["A → a | b"],
    ),
    Pattern(
        "an arrow that another arrow or line follows",
        r"(?:→|->|←|rightarrow|\\to\b|&gt)[^|]*?(?:→|->|←|rightarrow|\\to\b|&gt|\n)",
        yes=["S → aS → aa"],
        no=["A → a | b"],
    ),
    Pattern("a chain of equals signs", r"[A-Z](?<!\w.)\W{0,3}=[^=\n{]+=", yes=["S = aS = aa"], no=["N = {S} = V"]),
    Pattern(
        "a line that is a name, or starts with an arrow",
        r"(?m)^\W*(?:[A-Z]\w*\W*$|→|->|\\to\b|\\rightarrow)",
        yes=["- S", "a\n→ b"],
        no=["A → a | b"],
    ),
    in_tables=True,
    starts_in_prose=False,
)


def _find_unmarked(passages: Sequence[Passage], lexicon: Lexicon) -> Iterator[Derivation]:
    """Two forms without ⇒ between them are a rule that the text quotes."""
    return (found for found in find_derivations(passages, lexicon) if len(found.forms) > 2 or found.arrow is DOUBLE)


@audited("derivation", _find_unmarked, "derivation", _CUE)
def audit(job: Job, found: Derivation) -> Ledger | None:
    if _is_prose(job, found) or sum(not _is_dots(form) for form in found.forms) < 2:
        return None
    start, (first, *_, last) = (job.g.start,), [form.symbols for form in found.forms]
    order, is_certain = _order_called(found)
    backwards = last in (start, (job.lexicon.top.start,)) and first != start
    job = job.as_check("derivation", "partial", "loose", *["backwards"] * backwards)
    ledger = judge(job, found)
    ledger.flags.update(["backwards"] * backwards)
    wrong = ledger.disagreements
    ledger.strange_rules.update(
        fault.written
        for fault in wrong
        if isinstance(fault.written, tuple) and not any(steps(job.lexicon.top, *fault.written))
    )
    ledger.rules.update(statement.subject for statement in ledger.agreed[len(ledger.rules) :])
    single_steps = _single_steps(job, found, backwards)
    has_few_steps = 2 * single_steps < len(found.forms) - bool(found.arrow)
    may_be_rules = found.arrow is SINGLE and not _is_one_chain(found) and (wrong or len(found.lines) == 1)
    if may_be_rules and single_steps < 2:
        return None  # rules of one nonterminal, each in a line or among words
    awaits_lexemes = found.arrow and any(word.isdecimal() for word in ledger.strange_symbols) and ledger.agreed
    if awaits_lexemes:
        return ledger
    if found.arrow is not DOUBLE and has_few_steps and (wrong or not found.arrow):
        return None
    if wrong and start not in (first, last):
        ledger.doubt = "it does not start from the start symbol, so it may be about something else"
    if wrong or (order == "derivation" and not backwards):
        return ledger
    ordered = judge(job.as_check("reductions" if backwards else order), found)
    if backwards and ordered.disagreements:
        return ledger  # reductions in any order, unless they are said to be canonical
    if ordered.disagreements and not is_certain:
        ordered.doubt = "it is a derivation, but not in the order of its heading"
    return ordered
