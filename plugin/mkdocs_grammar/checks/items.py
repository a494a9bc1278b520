"""Hand-written LR item sets, in any numbering."""

from __future__ import annotations

from ..analysis.errors import LimitError
from ..analysis.grammar import augmented, spell
from ..analysis.limits import Budget
from ..analysis.lr import table as lr
from ..notation.items import Collection, Item, ItemSet, find_items, read_items
from ..notation.source import Finding, Line, listing, unreadable
from ..notation.symbols import vocabulary
from ..views.text import item, words
from .lr_table import conventions
from .registry import Job, check, mismatch

#: Item → its lookaheads, and where it is written.
Written = dict[int, tuple[int, Line]]


class _Comparison:
    def __init__(self, job: Job, found: Collection, method: str, as_written: bool) -> None:
        self.job, self.found = job, found
        self.table = table = lr.table(job.g, method, as_written=as_written)
        self.g, self.items = table.g, table.automaton.items
        self.looks = method in ("lalr", "lr1")
        self.findings: list[Finding] = []
        self.numbers = {
            (p.lhs, p.rhs, dot): k for k, (p, dot) in enumerate(zip(self.items.production, self.items.dot, strict=True))
        }
        merged: dict[str, ItemSet] = {}
        for own in found.sets:
            merged.setdefault(own.name, ItemSet(own.name, own.place)).texts += own.texts
        self.sets = {name: (own, self._written(own)) for name, own in merged.items()}
        # A last state after a shifted end marker has no counterpart.
        self.sets = {
            name: pair for name, pair in self.sets.items() if list(pair[1]) != [-1] and (pair[1] or not job.partial)
        }
        self.pairing = self._pair()
        self._compare()

    def _written(self, own: ItemSet) -> Written:
        g = self.g
        written: Written = {}
        for one in (i for line in own.texts for i in read_items(g, vocabulary(augmented(self.job.g)), line)):
            number = self._number(one)
            if number is None:
                self.findings.append(
                    mismatch(one.place, f"{one.lhs} → {spell(one.before + one.after)} is no production of the grammar")
                )
            elif one.lookaheads and not one.lookaheads <= g.bit.keys():
                self.findings.append(mismatch(one.place, "only terminals and the end marker can be lookaheads"))
            else:
                written[number] = (written.get(number, (0,))[0] | g.mask(one.lookaheads or ()), one.place)
        return written

    def _number(self, one: Item) -> int | None:
        g, top = self.g, self.g.productions[0]
        side, dot = one.before + one.after, len(one.before)
        if one.lhs == top.lhs or one.lhs not in self.job.g.rules:  # the added start symbol, under any name
            plain = top.rhs[: self.table.automaton.final]
            return None if side not in (plain, (*plain, g.end)) else -1 if dot > len(plain) else dot
        return self.numbers.get((one.lhs, side, dot))

    def _right(self, state: int) -> dict[int, int]:
        items = self.table.items(state)
        return {i: items[i] for i in self.table.automaton.kernels[state]} if "kernel" in self.job.options else items

    def _pair(self) -> dict[str, int]:
        budget = Budget(self.g.limits, "matching the item sets")
        holders: dict[int, list[int]] = {}
        for state, kernel in enumerate(self.table.automaton.kernels):
            for i in kernel:
                holders.setdefault(i, []).append(state)
        scored = []
        for name, (_, written) in self.sets.items():
            near = dict.fromkeys(s for i in written for s in holders.get(i, ())) or range(len(self.table.goto))
            for state in near:
                right = self._right(state)
                budget.spend(len(right))
                both = right.keys() | written.keys()
                weight = {i: 3 if self.items.dot[i] or not i else 1 for i in both}
                same = sum(
                    weight[i] * (2 + self._overlap(right[i], written[i][0])) for i in right.keys() & written.keys()
                )
                scored.append((same / (3 * sum(weight.values())), name == str(state), name, state))
        pairing: dict[str, int] = {}
        for score, _, name, state in sorted(scored, key=lambda s: s[:2], reverse=True):
            if (
                name not in pairing
                and state not in pairing.values()
                and (score or len(self.sets) == len(self.table.goto))
            ):
                pairing[name] = state
        if len(self.sets) == len(self.table.goto):  # what is left over on both sides belongs together
            pairing |= zip(
                [n for n in self.sets if n not in pairing],
                [s for s in range(len(self.sets)) if s not in pairing.values()],
                strict=True,
            )
        return pairing

    def _overlap(self, right: int, written: int) -> float:
        return (right & written).bit_count() / (right | written).bit_count() if self.looks and right | written else 1

    def _show(self, number: int, mask: int = 0) -> str:
        return words(item(self.g, number, mask))

    def _why(self, state: int, number: int) -> str:
        if self.items.dot[number] or not number:
            return (
                f"{self._show(number)} comes from moving the dot of {self._show(number - 1)}"
                if number
                else "it is the start item"
            )
        lhs = self.items.production[number].lhs
        cause = next(i for i in self.table.items(state) if self.items.next[i] == lhs)
        return f"the closure is incomplete: {self._show(cause)} has {lhs} after its dot, which brings in every production of {lhs}"

    def _wrong_lookaheads(self, place: Line, title: str, number: int, mask: int, right: int) -> Finding:
        if not self.looks:
            return mismatch(place, f"in {title}, {self._show(number)} has lookaheads, but LR(0) items have none")
        missing, extra = (listing(self.g.members(part)) for part in (right & ~mask, mask & ~right))
        faults = [f"lack {missing}"] * bool(missing) + [f"should not hold {extra}"] * bool(extra)
        why = "a closure item gets FIRST of what follows its left side in the items that bring it in"
        if self.items.dot[number]:
            why = f"it keeps the lookaheads of {self._show(number - 1)} in the states that lead here"
        message = f"in {title}, the lookaheads of {self._show(number)} {', and '.join(faults)}"
        return mismatch(place, message, why, f"the item is {self._show(number, right)}")

    def _compare(self) -> None:
        partial, add = self.job.partial, self.findings.append
        faulty = {f.place.number for f in self.findings}
        for name, (own, written) in self.sets.items():
            title = f"I{name}" if name else "the set"
            if name not in self.pairing:
                add(
                    mismatch(
                        own.place,
                        f"{title} is none of the {len(self.table.goto)} {lr.METHODS[self.table.method]} item sets, or repeats one",
                    )
                )
                continue
            state = self.pairing[name]
            right, full = self._right(state), self.table.items(state)
            missing = (
                [i for i in right if i not in written]
                if not partial and not any(x.number in faulty for x in own.texts)
                else []
            )
            extra = [i for i in written if i not in full and i >= 0]
            if missing and not (extra and len(missing) == len(extra)):
                add(
                    mismatch(
                        own.place,
                        f"{title} lacks {'; '.join(self._show(i, right[i]) for i in missing)}",
                        self._why(state, missing[0]),
                    )
                )
            for k, i in enumerate(extra):
                instead = f", but {self._show(missing[k], right[missing[k]])}" if len(missing) == len(extra) else ""
                add(
                    mismatch(
                        written[i][1],
                        f"{title} should not hold {self._show(i)}{instead}",
                        f"its kernel is {'; '.join(map(self._show, self.table.automaton.kernels[state]))}",
                    )
                )
            for i, (mask, place) in written.items():
                if (
                    i in full
                    and mask != full[i]
                    and not (not mask and (partial or i <= self.table.automaton.final))
                    and not (self.table.method == "slr" and mask == self.table.reductions[state].get(i))
                ):
                    add(self._wrong_lookaheads(place, title, i, mask, full[i]))
                    break
        names = {state: name for name, state in self.pairing.items()}
        for place, source, typed, target in self.found.transitions:
            symbol = vocabulary(self.g).one(typed)
            if source in self.pairing and symbol != self.g.end:
                right_target = self.table.goto[self.pairing[source]].get(symbol or "")
                if right_target is None:
                    add(
                        mismatch(
                            place,
                            f"I{source} has no transition on {typed}",
                            f"none of its items has {typed} after the dot",
                        )
                    )
                elif right_target != self.pairing.get(target) and (right_target in names or target in self.pairing):
                    add(
                        mismatch(
                            place,
                            f"goto(I{source}, {typed}) is {'I' + names[right_target] if right_target in names else 'another set'}, not I{target}",
                        )
                    )
        for state in range(len(self.table.goto)) if not partial else ():
            if state not in names:
                kernel = "; ".join(
                    self._show(i, self.table.items(state)[i]) for i in self.table.automaton.kernels[state]
                )
                add(
                    mismatch(
                        self.found.place,
                        f"the collection lacks the set with the kernel {kernel}",
                        "add the flag partial if it is meant to be incomplete",
                    )
                )


def faults(job: Job, found: Collection, method: str) -> list[Finding]:
    readings = dict.fromkeys(convention.as_written for convention in conventions(job.g))
    return min((_Comparison(job, found, method, as_written).findings for as_written in readings), key=len)


@check("M-items", find_items, "collection of item sets", "kernel merged")
def judge(job: Job, found: Collection) -> list[Finding]:
    if not any(own.texts for own in found.sets):
        raise unreadable(found.place, "there is no item here to compare")
    findings = faults(job, found, job.method)
    for method in ("lr0", "lalr", "lr1") if findings else ():
        try:
            if method != job.method and not faults(job, found, method):
                message = f"these are the {lr.METHODS[method]} item sets, not the {lr.METHODS[job.method]} ones: {findings[0].message}"
                return [findings[0]._replace(message=message)]
        except LimitError:
            break
    return findings
