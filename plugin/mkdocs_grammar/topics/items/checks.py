"""Judging hand-written LR item sets in any numbering: each item and each transition on its own."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

from ...analysis.errors import LimitError
from ...analysis.grammar import Symbols
from ...analysis.limits import Budget
from ...analysis.lr import table as lr
from ...display import reasons
from ...display.text import item, words
from ...document.chunks import Cue
from ...document.forms import Form
from ...document.words import find_word
from ...reading.leftovers import holds_symbols, is_prose
from ...reading.productions import written
from ...reading.registry import Job, audited, check
from ...report.faults import Fault, Kind, Ledger, Words, best_of
from ...report.phrases import IF_MEANT, difference, listing, quoted
from ...report.places import Line
from ..lr import methods
from ..lr.actions import conventions
from .chains import Transition
from .dotted import Item
from .finding import Collection, ItemSet, find_items

#: The item after a shifted end marker, which has no counterpart here.
_PAST_THE_END = -1
_KERNEL_WEIGHT = 3
_ITEMS_FOR_A_SLIP = 6
#: A left side, and the symbols before and after the dot.
Dotted = tuple[str, Symbols, Symbols]


@dataclass
class _Set:
    written: ItemSet
    #: Each item with its lookaheads, and where it is written.
    items: dict[int, tuple[int, Line]] = field(default_factory=dict)
    #: How many things stand in it that are no items of the grammar. Each may be what it then seems to lack.
    strangers: int = 0

    @property
    def title(self) -> str:
        return _title(self.written.name)


def _title(name: str) -> str:
    return "the set" if name.startswith("#") else f"I{name}" if name[0].isdigit() else f"state {name}"


class _Judge:
    def __init__(self, job: Job, found: Collection, as_written: bool) -> None:
        self.job, self.found, self.ledger = job, found, Ledger(job.name)
        self.table = table = lr.table(job.g, job.method, as_written=as_written)
        self.g, self.items = table.g, table.automaton.items
        self.has_lookaheads = job.method in ("lalr", "lr1")
        dotted = zip(self.items.production, self.items.dot, strict=True)
        self.numbers = {(p.lhs, p.rhs, dot): number for number, (p, dot) in enumerate(dotted)}
        self.sets = [own for own in map(self.read, found.sets) if list(own.items) != [_PAST_THE_END]]
        self.pairing = self.pair()
        self.names = {state: name for name, state in reversed(self.pairing.items())}

    def number(self, one: Item) -> int | None:
        before = one.before or ()
        top, side, dot = self.g.productions[0], before + one.after, len(before)
        if one.lhs != top.lhs and one.lhs in self.job.g.rules:
            return self.numbers.get((one.lhs, side, dot))
        plain = top.rhs[: self.table.automaton.final]  # the added start symbol may have any name, and an end marker
        if side not in (plain, (*plain, self.g.end)):
            return None
        return _PAST_THE_END if dot > len(plain) else dot

    def read(self, own: ItemSet) -> _Set:
        target, ledger = _Set(own), self.ledger
        for one in own.items or own.kernel:
            place, number = one.run.place, None if one.before is None else self.number(one)
            rule = one.lhs, (one.before or ()) + one.after
            target.strangers += number is None or not one.lookaheads <= self.g.bit.keys()
            if one.before is None:
                advice = "an item reads A → α • β, or with lookaheads A → α • β, a/b"
                ledger.unread(place, f"cannot read {quoted(one.run.text)} as an item", advice)
                ledger.strange_symbols += self.job.lexicon.strangers(
                    re.sub(r"→|-+>|::=|[•.,/\[\]{}]", " ", one.run.text)
                )
            elif number is None:
                ledger.add(Kind.WRONG, place, f"{written(rule)} is no production of the grammar")
                ledger.strange_rules.add(rule)
            elif not one.lookaheads <= self.g.bit.keys():
                ledger.add(Kind.WRONG, place, "only terminals and the end marker can be lookaheads")
            else:
                ledger.rules.add(rule)
                ledger.symbols |= {one.lhs, *rule[1]}
                target.items[number] = (target.items.get(number, (0,))[0] | self.g.mask(one.lookaheads), place)
        return target

    def required(self, own: _Set, state: int) -> dict[int, int]:
        items = self.table.items(state)
        only_kernel = self.found.only_kernels or "kernel" in self.job.options or not own.written.items
        return {i: items[i] for i in self.table.automaton.kernels[state]} if only_kernel else items

    def likeness(self, own: _Set, state: int) -> float:
        """From 0 to 1. Lookaheads count for a third."""
        right = self.required(own, state)
        weight = {i: _KERNEL_WEIGHT if self.items.dot[i] or not i else 1 for i in right.keys() | own.items.keys()}
        score = 0.0
        for i in sorted(right.keys() & own.items.keys()):
            both, either = right[i] & own.items[i][0], right[i] | own.items[i][0]
            score += weight[i] * (2 + (both.bit_count() / either.bit_count() if self.has_lookaheads and either else 1))
        return score / (3 * sum(weight.values()))

    def pair(self) -> dict[str, int]:
        """Which state each name stands for. A set without a name may well be one that is there already."""
        budget, states = Budget(self.g.limits, "matching the item sets"), range(len(self.table.goto))
        holders: dict[int, list[int]] = {}
        for state in states:
            for i in self.table.automaton.kernels[state]:
                holders.setdefault(i, []).append(state)
        scored = []
        for own in (own for own in self.sets if own.items):
            name, near = own.written.name, dict.fromkeys(s for i in own.items for s in holders.get(i, ())) or states
            budget.spend(len(near) * (10 + len(own.items)))
            scored += [(self.likeness(own, state), name == str(state), name, state) for state in near]
        pairing: dict[str, int] = {}
        taken: set[int] = set()
        for score, _, name, state in sorted(scored, key=lambda entry: entry[:2], reverse=True):
            if score and name not in pairing and (state not in taken or name.startswith("#")):
                pairing[name] = state
                taken |= set() if name.startswith("#") else {state}
        names = list(dict.fromkeys(own.written.name for own in self.sets))
        if len(names) == len(states):  # what is left over on both sides belongs together
            spare = [state for state in states if state not in pairing.values()]
            pairing |= zip([name for name in names if name not in pairing], spare, strict=False)
        return pairing

    def show(self, numbers: Iterable[int], lookaheads: dict[int, int] | None = None) -> str:
        return "; ".join(words(item(self.g, i, lookaheads[i] if lookaheads else 0)) for i in numbers)

    def why(self, state: int, number: int) -> str:
        if not number:
            return "it is the start item"
        if self.items.dot[number]:
            return f"{self.show([number])} comes from moving the dot of {self.show([number - 1])}"
        lhs = self.items.production[number].lhs
        cause = self.show([next(i for i in self.table.items(state) if self.items.next[i] == lhs)])
        return f"the closure is incomplete: {cause} has {lhs} after its dot, which brings in every production of {lhs}"

    def members(self, own: _Set, state: int) -> None:
        right = self.table.items(state)
        missing = [i for i in self.required(own, state) if i not in own.items]
        extra = [i for i in own.items if i not in right and i != _PAST_THE_END]
        if len(missing) > len(extra) + own.strangers:
            wording = Words(f"{own.title} lacks {self.show(missing, right)}", [self.why(state, missing[0])])
            subject, said = (self.job.method, state), frozenset(own.items)
            self.ledger.faults.append(Fault(Kind.LACKS, own.written.place, wording, subject, said, frozenset(right)))
        elif not (missing or extra or own.strangers):
            self.ledger.agree((self.job.method, state), own.written.place)
        for k, i in enumerate(extra):
            instead = f", but {self.show([missing[k]], right)}" if len(missing) == len(extra) else ""
            message = f"{own.title} should not hold {self.show([i])}{instead}"
            self.ledger.add(Kind.WRONG, own.items[i][1], message, f"its kernel is {reasons.kernel(self.table, state)}")
        for one in own.written.kernel if own.written.items else ():
            if one.before is None or self.number(one) not in right:
                message = f"{own.title} is not the closure of {quoted(one.run.text)}"
                self.ledger.add(
                    Kind.WRONG, one.run.place, message, f"its kernel is {reasons.kernel(self.table, state)}"
                )

    def wrong_lookaheads(self, own: _Set, i: int, right: dict[int, int]) -> Words:
        if not self.has_lookaheads:
            return Words(f"in {own.title}, {self.show([i])} has lookaheads, but LR(0) items have none")
        mask = own.items[i][0]
        missing, extra = (listing(self.g.members(part)) for part in (right[i] & ~mask, mask & ~right[i]))
        why = "a closure item gets FIRST of what follows its left side in the items that bring it in"
        if self.items.dot[i]:
            why = f"it keeps the lookaheads of {self.show([i - 1])} in the states that lead here"
        message = f"in {own.title}, the lookaheads of {self.show([i])} {difference(missing, extra, plural=True)}"
        return Words(message, [why, f"the item is {self.show([i], right)}"])

    def lookaheads(self, own: _Set, state: int) -> None:
        right = self.table.items(state)
        for i, (mask, place) in own.items.items():
            left_out = not mask and (self.job.partial or i <= self.table.automaton.final)
            is_follow = self.table.method == "slr" and mask == self.table.reductions[state].get(i)
            if i in right and (mask == right[i] or left_out or is_follow):
                self.ledger.agree((state, i), place)
            elif i in right:
                # The same lookahead that is wrong in another item is the same slip, handed on.
                slips = frozenset(("lookahead", t, bool(mask & self.g.bit[t])) for t in self.g.members(mask ^ right[i]))
                wording = partial(self.wrong_lookaheads, own, i, right)
                self.ledger.faults.append(Fault(Kind.WRONG, place, wording, (state, i), mask, right[i], slips))

    def transition(self, move: Transition) -> None:
        place, source, typed, target = move.run.place, *move[1:]
        symbol, goto = self.job.lexicon.one(typed), self.table.goto
        if symbol == self.g.end and (target not in self.pairing or source not in self.pairing):
            return  # into the last state of those who shift the end marker
        if source not in self.pairing:  # an excerpt may name a state that it does not show
            sources = [s for s in range(len(goto)) if s not in self.names and (symbol or "") in goto[s]]
            if any(goto[s][symbol or ""] == self.pairing.get(target, goto[s][symbol or ""]) for s in sources):
                return self.ledger.agree(move[1:], place)
            self.ledger.add(Kind.WRONG, place, f"no set called {_title(source)} leads to {_title(target)} on {typed}")
            return None
        right = goto[self.pairing[source]].get(symbol or "")
        if right is None:
            why = f"none of its items has {typed} after the dot"
            self.ledger.add(Kind.WRONG, place, f"{_title(source)} has no transition on {typed}", why)
        elif right != self.pairing.get(target) and (right in self.names or target in self.pairing):
            name = _title(self.names[right]) if right in self.names else "another set"
            why = f"moving the dot over {typed} gives the kernel {reasons.kernel(self.table, right)}"
            self.ledger.add(Kind.WRONG, place, f"goto({_title(source)}, {typed}) is {name}, not {_title(target)}", why)
        else:
            self.ledger.agree(move[1:], place)
        return None

    def judge(self) -> Ledger:
        table, ledger = self.table, self.ledger
        for own in self.sets:
            if (state := self.pairing.get(own.written.name)) is not None:
                self.members(own, state)
                self.lookaheads(own, state)
            elif not own.strangers:
                sets = f"{len(table.goto)} {lr.METHODS[table.method]} item sets"
                ledger.add(Kind.WRONG, own.written.place, f"{own.title} is none of the {sets}, or repeats one")
        for move in self.found.transitions:
            self.transition(move)
        for run, rest in self.found.remarks:
            if not is_prose(self.job.lexicon, rest) and holds_symbols(self.job.lexicon, rest):
                ledger.add(Kind.LEFT_OVER, run.place, f"{quoted(rest)} has symbols of the grammar, but is not checked")
        for state in range(len(table.goto)) if not (self.job.partial or ledger.of(Kind.UNREAD)) else ():
            if state not in self.names:
                message = f"the collection lacks the set with the kernel {reasons.kernel(table, state)}"
                ledger.add(Kind.OMITS, self.found.place, message, IF_MEANT)
        return ledger


def _under_method(job: Job, found: Collection) -> Ledger:
    readings = dict.fromkeys(convention.as_written for convention in conventions(job.g))
    return best_of(_Judge(job, found, as_written).judge() for as_written in readings)


def _right_method(job: Job, found: Collection) -> str | None:
    try:
        ledgers = ((m, _under_method(job.as_check(f"{m}-items"), found)) for m in ("lr0", "lalr", "lr1"))
        return next((method for method, ledger in ledgers if not ledger.misfit[0]), None)
    except LimitError:
        return None


@check("M-items", find_items, "collection of item sets", "kernel merged")
def judge(job: Job, found: Collection) -> Ledger:
    ledger = _under_method(job, found)
    if ledger.disagreements and job.method in ("lr0", "slr") and _lists_every_item(job, found):
        return judge_each_item(job, found)
    if ledger.misfit[0] and (other := _right_method(job, found)):
        first = [*ledger.disagreements, *ledger.faults][0].worded()
        verdict = f"these are the {lr.METHODS[other]} item sets, not the {lr.METHODS[job.method]} ones"
        ledger.faults = [Fault(Kind.WRONG, first.place, Words(f"{verdict}: {first.message}", first.reasons))]
    return ledger


def _methods_for(found: Collection) -> list[str]:
    """Lookaheads on items that are not complete show LR(1) or LALR(1), and on complete ones alone perhaps SLR(1)."""
    items = [one for own in found.sets for one in (*own.items, *own.kernel)]
    if not any(one.lookaheads for one in items):
        return ["lr0"]
    fitting = ["lr1", "lalr", *["slr"] * (not any(one.lookaheads and one.after for one in items))]
    named = [method for method in methods.mentioned(found) if method in fitting]
    return list(dict.fromkeys([*named, *fitting]))


def _is_offered_as_whole(found: Collection, lacking: int) -> bool:
    """Most of the sets, numbered without a gap, under the name of the whole collection and with no dots after them."""
    is_in_order = [own.name for own in found.sets] == [str(k) for k in range(len(found.sets))]
    texts = [found.lead, *(run.text for passage in found.passages for run in passage.runs)]
    is_cut_short = any(re.search(r"…|\.\.\.|⋮", text) or find_word(text, "excerpt") for text in texts)
    is_called_so = find_word(found.lead, "collection") and len(found.passages) == 1
    return is_in_order and bool(is_called_so) and not is_cut_short and 1 < lacking < len(found.sets)


def _places_of_the_dot(job: Job, found: Collection) -> tuple[set[Dotted], set[Dotted]]:
    """The items that are written, and all those of the productions that they have."""
    items = {(one.lhs, one.before or (), one.after) for own in found.sets for one in own.items}
    rules = {(lhs, before + after) for lhs, before, after in items if job.lexicon.production(lhs, before + after)}
    return items, {(lhs, rhs[:k], rhs[k:]) for lhs, rhs in rules for k in range(len(rhs) + 1)}


def _lists_every_item(job: Job, found: Collection) -> bool:
    """No state, but each place of the dot in some productions. A long list may have a slip."""
    items, every = _places_of_the_dot(job, found)
    is_nameless = all(own.name.startswith("#") for own in found.sets)
    return is_nameless and _ITEMS_FOR_A_SLIP * len(items ^ every) <= len(every)


def _add_missing_items(job: Job, found: Collection, ledger: Ledger) -> None:
    """Of a list that goes through most productions of the grammar."""
    items, every = _places_of_the_dot(job, found)
    listed = {(lhs, after) for lhs, before, after in every if not before}
    left_out = [p for p in job.g.productions if p[:2] not in listed]
    if not ledger.faults and not job.partial and len(left_out) < len(listed):
        for lhs, before, after in [*sorted(every - items), *((p.lhs, (), p.rhs) for p in left_out)]:
            message = f"the list lacks the item {' '.join((lhs, '→', *before, '•', *after))}"
            ledger.add(Kind.OMITS, found.place, message, IF_MEANT)


@check("items", find_items, "list of items")
def judge_each_item(job: Job, found: Collection) -> Ledger:
    """They need not be one state."""
    ledger = Ledger("items")
    for one in (one for own in found.sets for one in own.items):
        rule = one.lhs, (one.before or ()) + one.after
        if one.before is None:
            ledger.unread(one.run.place, f"cannot read {quoted(one.run.text)} as an item", "an item reads A → α • β")
        elif job.lexicon.production(*rule):
            ledger.agree(one[1:4], one.run.place)
            ledger.symbols |= {one.lhs, *rule[1]}
        else:
            ledger.add(Kind.WRONG, one.run.place, f"{written(rule)} is no production of the grammar")
    if _lists_every_item(job, found):
        _add_missing_items(job, found, ledger)
    return ledger


_CUE = Cue(
    Form(
        "a sign of an item",
        r"(?:→|>|::=|&gt|arrow|\\to)[^\n]{0,200}?(?:•|\.(?<![a-z]{3}\.)|\.\S|\\bullet|dot)",
        yes=["A → a • B"],
        no=["A → a B"],
    ),
    reach=12,
)


@audited("lr0-items", find_items, "collection of items", _CUE)
def audit(job: Job, found: Collection) -> Ledger:
    def as_excerpt(method: str, *flags: str) -> Ledger:
        ledger = _under_method(job.as_check(f"{method}-items", *flags), found)
        if not _is_offered_as_whole(found, len(ledger.of(Kind.OMITS))):
            ledger.excuse_omissions(len(found.sets))
        return ledger

    ledger = best_of(map(as_excerpt, _methods_for(found)))
    unclosed = ledger.of(Kind.LACKS)
    if unclosed and not (kernels := as_excerpt(ledger.name.partition("-")[0], "kernel")).of(Kind.LACKS):
        has_closures = any(
            one.before == () and one.after and own is not found.sets[0] for own in found.sets for one in own.items
        )
        if len(unclosed) > 1 and not has_closures:
            kernels.infer("it shows only the kernels", "kernel")
            return kernels
        if (
            len(found.sets) < 3
            and len(unclosed) == len(ledger.disagreements)
            and all(len(own.items) < 2 or own.name[0] == "#" for own in found.sets)
        ):
            ledger.doubt = "it may show only a kernel, or an unfinished closure"
    if ledger.disagreements and 2 * found.discussed >= len(found.sets) and found.discussed > 1:
        ledger.doubt = "it works the sets out in sentences, so some of its items may be only steps"
    if ledger.disagreements and _lists_every_item(job, found):
        return judge_each_item(job, found)
    if ledger.disagreements and found.is_working:
        ledger.doubt = "it works through the items one by one, and gives no whole sets"
    in_a_sentence = any(is_prose(job.lexicon, re.sub(r"\(.*\)", "", rest)) for _, rest in found.remarks)
    if in_a_sentence and len(found.sets) < 3 and len(ledger.of(Kind.LACKS)) == len(ledger.disagreements) > 0:
        ledger.doubt = "a sentence names some of its items, and may not mean to give them all"
    if (
        ledger.disagreements
        and all(own.name.startswith("#") and not own.kernel for own in found.sets)
        and not found.transitions
    ):
        ledger.doubt = "it has no label, so its items may not be meant as one state"
    return ledger
