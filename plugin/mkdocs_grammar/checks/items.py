"""Hand-written LR item sets, in any numbering."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..analysis.errors import LimitError
from ..analysis.grammar import augmented, spell
from ..analysis.limits import Budget
from ..analysis.lr import table as lr
from ..notation.dotted import Item, read_items
from ..notation.items import Collection, find_items
from ..notation.source import Finding, Line, listing, unreadable
from ..notation.symbols import vocabulary
from ..views import reasons
from ..views.text import item, words
from .lr_rows import conventions
from .registry import IF_MEANT, Job, check, difference, mismatch

#: The item after a shifted end marker, which has no counterpart here.
_PAST_THE_END = -1


class _Set(NamedTuple):
    place: Line
    #: Each item with its lookaheads, and where it is written.
    items: dict[int, tuple[int, Line]]
    #: What is written there but is no item of the grammar.
    strangers: list[Finding]


class _Comparison:
    def __init__(self, job: Job, found: Collection, method: str, as_written: bool) -> None:
        self.job, self.found = job, found
        self.table = table = lr.table(job.g, method, as_written=as_written)
        self.g, self.items = table.g, table.automaton.items
        self.has_lookaheads = method in ("lalr", "lr1")
        dotted = zip(self.items.production, self.items.dot, strict=True)
        self.numbers = {(p.lhs, p.rhs, dot): number for number, (p, dot) in enumerate(dotted)}
        sets: dict[str, _Set] = {}
        for own in found.sets:
            target = sets.setdefault(own.name, _Set(own.place, {}, []))
            for line in own.texts:
                self._add(target, read_items(self.g, vocabulary(augmented(job.g)), line))
        self.sets = {
            name: own
            for name, own in sets.items()
            if list(own.items) != [_PAST_THE_END] and (own.items or own.strangers or not job.partial)
        }
        self.pairing = self._pair()
        self.names = {state: name for name, state in self.pairing.items()}

    def _add(self, target: _Set, items: list[Item]) -> None:
        for one in items:
            number, lookaheads = self._number(one), one.lookaheads
            if number is None:
                rule = f"{one.lhs} → {spell(one.before + one.after)}"
                target.strangers.append(mismatch(one.place, f"{rule} is no production of the grammar"))
            elif not lookaheads <= self.g.bit.keys():
                target.strangers.append(mismatch(one.place, "only terminals and the end marker can be lookaheads"))
            else:
                target.items[number] = (target.items.get(number, (0,))[0] | self.g.mask(lookaheads), one.place)

    def _number(self, one: Item) -> int | None:
        top, side, dot = self.g.productions[0], one.before + one.after, len(one.before)
        if one.lhs != top.lhs and one.lhs in self.job.g.rules:
            return self.numbers.get((one.lhs, side, dot))
        plain = top.rhs[: self.table.automaton.final]  # the added start symbol may have any name, and an end marker
        if side not in (plain, (*plain, self.g.end)):
            return None
        return _PAST_THE_END if dot > len(plain) else dot

    def _required(self, state: int) -> dict[int, int]:
        items = self.table.items(state)
        only_kernel = self.found.only_kernels or "kernel" in self.job.options
        return {i: items[i] for i in self.table.automaton.kernels[state]} if only_kernel else items

    def _likeness(self, own: _Set, state: int) -> float:
        """From 0 to 1. Kernel items count threefold, and lookaheads for a third."""
        right = self._required(state)
        weight = {i: 3 if self.items.dot[i] or not i else 1 for i in right.keys() | own.items.keys()}
        score = 0.0
        for i in sorted(right.keys() & own.items.keys()):
            both, either = right[i] & own.items[i][0], right[i] | own.items[i][0]
            score += weight[i] * (2 + (both.bit_count() / either.bit_count() if self.has_lookaheads and either else 1))
        return score / (3 * sum(weight.values()))

    def _pair(self) -> dict[str, int]:
        budget = Budget(self.g.limits, "matching the item sets")
        states = range(len(self.table.goto))
        holders: dict[int, list[int]] = {}
        for state in states:
            for i in self.table.automaton.kernels[state]:
                holders.setdefault(i, []).append(state)
        scored = []
        for name, own in self.sets.items():
            near = dict.fromkeys(state for i in own.items for state in holders.get(i, ())) or states
            budget.spend(len(near) * (10 + len(own.items)))
            scored += [(self._likeness(own, state), name == str(state), name, state) for state in near]
        pairing: dict[str, int] = {}
        for score, _, name, state in sorted(scored, key=lambda entry: entry[:2], reverse=True):
            if score and name not in pairing and state not in pairing.values():
                pairing[name] = state
        if len(self.sets) == len(states):  # what is left over on both sides belongs together
            spare = [state for state in states if state not in pairing.values()]
            pairing |= zip([name for name in self.sets if name not in pairing], spare, strict=True)
        return pairing

    def _show(self, numbers: Iterable[int], lookaheads: dict[int, int] | None = None) -> str:
        return "; ".join(words(item(self.g, i, lookaheads[i] if lookaheads else 0)) for i in numbers)

    def _why(self, state: int, number: int) -> str:
        if not number:
            return "it is the start item"
        if self.items.dot[number]:
            return f"{self._show([number])} comes from moving the dot of {self._show([number - 1])}"
        lhs = self.items.production[number].lhs
        cause = self._show([next(i for i in self.table.items(state) if self.items.next[i] == lhs)])
        return f"the closure is incomplete: {cause} has {lhs} after its dot, which brings in every production of {lhs}"

    def _members(self, title: str, own: _Set, state: int) -> Iterator[Finding]:
        right = self.table.items(state)
        missing = [i for i in self._required(state) if i not in own.items and not own.strangers]
        extra = [i for i in own.items if i not in right and i != _PAST_THE_END]
        miswritten = len(missing) == len(extra)
        if missing and not miswritten:
            yield mismatch(own.place, f"{title} lacks {self._show(missing, right)}", self._why(state, missing[0]))
        for k, i in enumerate(extra):
            instead = f", but {self._show([missing[k]], right)}" if miswritten else ""
            why = f"its kernel is {reasons.kernel(self.table, state)}"
            yield mismatch(own.items[i][1], f"{title} should not hold {self._show([i])}{instead}", why)

    def _lookaheads(self, title: str, own: _Set, state: int) -> Finding | None:
        """Only the first that is wrong, since the others of a set usually follow from it."""
        right = self.table.items(state)
        for i, (mask, place) in own.items.items():
            left_out = not mask and (self.job.partial or i <= self.table.automaton.final)
            is_follow = self.table.method == "slr" and mask == self.table.reductions[state].get(i)
            if i not in right or mask == right[i] or left_out or is_follow:
                continue
            if not self.has_lookaheads:
                return mismatch(place, f"in {title}, {self._show([i])} has lookaheads, but LR(0) items have none")
            missing, extra = (listing(self.g.members(part)) for part in (right[i] & ~mask, mask & ~right[i]))
            why = "a closure item gets FIRST of what follows its left side in the items that bring it in"
            if self.items.dot[i]:
                why = f"it keeps the lookaheads of {self._show([i - 1])} in the states that lead here"
            message = f"in {title}, the lookaheads of {self._show([i])} {difference(missing, extra, plural=True)}"
            return mismatch(place, message, why, f"the item is {self._show([i], right)}")
        return None

    def _transitions(self) -> Iterator[Finding]:
        for place, source, typed, target in self.found.transitions:
            symbol = vocabulary(self.g).one(typed) or ""
            if source not in self.pairing or symbol == self.g.end:
                continue
            right = self.table.goto[self.pairing[source]].get(symbol)
            if right is None:
                why = f"none of its items has {typed} after the dot"
                yield mismatch(place, f"I{source} has no transition on {typed}", why)
            elif right != self.pairing.get(target) and (right in self.names or target in self.pairing):
                name = f"I{self.names[right]}" if right in self.names else "another set"
                yield mismatch(place, f"goto(I{source}, {typed}) is {name}, not I{target}")

    def findings(self) -> Iterator[Finding]:
        table = self.table
        for name, own in self.sets.items():
            title = f"I{name}" if name else "the set"
            yield from own.strangers
            if name in self.pairing:
                yield from self._members(title, own, self.pairing[name])
                yield from filter(None, [self._lookaheads(title, own, self.pairing[name])])
            elif not own.strangers:
                sets = f"{len(table.goto)} {lr.METHODS[table.method]} item sets"
                yield mismatch(own.place, f"{title} is none of the {sets}, or repeats one")
        yield from self._transitions()
        for state in range(len(table.goto)):
            if state not in self.names and not self.job.partial:
                message = f"the collection lacks the set with the kernel {reasons.kernel(table, state)}"
                yield mismatch(self.found.place, message, IF_MEANT)


def _findings(job: Job, found: Collection, method: str) -> list[Finding]:
    readings = dict.fromkeys(convention.as_written for convention in conventions(job.g))
    return min((list(_Comparison(job, found, method, as_written).findings()) for as_written in readings), key=len)


def _right_method(job: Job, found: Collection) -> str | None:
    try:
        return next((method for method in ("lr0", "lalr", "lr1") if not _findings(job, found, method)), None)
    except LimitError:
        return None


@check("M-items", find_items, "collection of item sets", "kernel merged")
def judge(job: Job, found: Collection) -> list[Finding]:
    if not any(own.texts for own in found.sets):
        raise unreadable(found.place, "there is no item here to compare")
    findings = _findings(job, found, job.method)
    if findings and (other := _right_method(job, found)):
        verdict = f"these are the {lr.METHODS[other]} item sets, not the {lr.METHODS[job.method]} ones"
        return [findings[0]._replace(message=f"{verdict}: {findings[0].message}")]
    return findings
